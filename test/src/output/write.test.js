import { linkSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { prepareOutput } from "../../../src/output/write.js";
import { cpds, folderWith } from "../../support/cli.js";

const MODEL = readFileSync("models/anbn.cpds", "utf8");

function prepare(kind, file, inputs) {
  const folder = folderWith({ "a.cpds": MODEL, "a.txt": MODEL, "b.txt": MODEL, plain: MODEL, empty: "" });
  symlinkSync("a.cpds", join(folder, "link.html"));
  linkSync(join(folder, "b.txt"), join(folder, "same.html"));
  return prepareOutput(
    kind,
    join(folder, file),
    inputs.map((input) => join(folder, input)),
  );
}

test.each([
  ...["a.cpds", "new.CPDS", "x.i", "x.h", "H.INIT", "h.spec", "X.java", "a.cpds:N=2..4", "link.html"].map(
    (file) => [file, [], "are sources"],
  ),
  ["same.html", ["b.txt"], "one of the inputs"],
  ["a.txt", ["b.txt"], "may be an input"],
  ["a.txt", ["b.txt:N=2..4"], "may be an input"],
  ["plain", ["a.cpds"], "may be an input"],
])("%s is refused beside the inputs %j", async (file, inputs, why) => {
  await expect(prepare("report", file, inputs)).rejects.toThrow(why);
});

test.each([
  ["a.txt", ["a.cpds"]],
  ["new.txt", ["b.txt"]],
  ["empty", ["plain"]],
])("%s is taken beside the inputs %j", async (file, inputs) => {
  await expect(prepare("report", file, inputs)).resolves.toBeTypeOf("function");
});

test("an earlier output may be replaced by its own flag, and by no other", async () => {
  const cwd = folderWith({ "m.cpds": MODEL });
  const flagsFor = (kinds) => kinds.flatMap((kind) => [`--${kind}`, kind]);
  const [ofCheck, ofCompare] = [
    ["report", "junit", "sarif", "certificate"],
    ["csv", "markdown"],
  ];
  await cpds(["check", "m.cpds", ...flagsFor(ofCheck)], { cwd });
  await cpds(["compare", "m.cpds", "--policy", "global", ...flagsFor(ofCompare)], { cwd });
  const kinds = [...ofCheck, ...ofCompare];
  for (const file of kinds) {
    for (const other of kinds.filter((kind) => kind !== file))
      await expect(prepareOutput(other, join(cwd, file), [])).rejects.toThrow("may be an input");
    await prepareOutput(file, join(cwd, file), []);
  }
});

test("a refused command line writes nothing", async () => {
  const files = { "a.cpds": MODEL, "b.cpds": MODEL, "old.xml": "old" };
  const cwd = folderWith(files);
  const { status } = await cpds(["check", "--junit", "old.xml", "--report", "a.cpds", "b.cpds"], { cwd });
  expect(status).toBe(2);
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
});
