import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  certify,
  check,
  checkShared,
  convert,
  InputError,
  load,
  parseModel,
  parseProgram,
  races,
  replay,
  verify,
} from "../../../src/index.js";
import { root } from "../../support/cli.js";

const model = (name) => join(root, "models", name);
const text = (file, content) => [{ file, text: content }];
const verdicts = (results) => [...new Set(results.map(({ verdict }) => verdict))].sort();
const stored = (result) => JSON.parse(JSON.stringify(result));

test.each([
  ["anbn.cpds", "reachability", "reachable"],
  ["palindromes.cfg", "reachability", "reachable"],
  ["bluetooth.bp", "reachability", "unknown", { threads: 2, contextBound: 0 }],
  ["handshake.pds", "reachability", "unreachable"],
  ["bluetooth-v1.c", "reachability", "reachable"],
  ["recursive-walk.eml", "data-race", "violation"],
  ["Tickets.java", "atomicity", "violation"],
  ["Tickets.java", "data-race", "safe"],
])("%s answers %s, and each witness replays", async (file, property, verdict, options) => {
  const source = await load(model(file));
  const results = await verify(source, property, options);
  expect(verdicts(results)).toContain(verdict);
  for (const result of results.filter(({ witness }) => witness)) {
    expect(await replay(source, stored(result))).toMatchObject({ ok: true });
    const cut = { ...result, witness: { ...result.witness, steps: result.witness.steps.slice(0, 1) } };
    expect(await replay(source, stored(cut))).toMatchObject({ ok: false });
  }
});

test("defines and settings reach the front end", async () => {
  const program = text("w.c", "int main(void) { assert(sizeof(long) == W); }");
  const ask = async (options) => verdicts(await verify(await load(program, options), "reachability"));
  expect(await ask({ defines: { W: 8 } })).toEqual(["reachable"]);
  expect(await ask({ defines: { W: "4 + 4" }, dataModel: "lp64" })).toEqual(["unreachable"]);
});

test("the texts of several Java files are one program", async () => {
  const source = await load([
    { file: "C.java", text: "class C { static int n; static void inc() { n++; } }" },
    {
      file: "M.java",
      text: "class M { public static void main(String[] a) { new Thread(C::inc).start(); C.inc(); } }",
    },
  ]);
  expect(await verify(source, "data-race")).toContainEqual(
    expect.objectContaining({ location: "C.n", verdict: "violation" }),
  );
  expect((await convert(source, "eml")).text).toContain('write "C.n"');
});

test("a proof of a Boolean program certifies, and its CPDS has the same verdict", async () => {
  const source = await load(model("recursive-walk.bp"));
  const [{ name, proof }] = await verify(source, "reachability", { proof: true });
  expect(await certify(source, name, proof)).toEqual({ status: "holds" });
  const lowered = parseModel((await convert(source, "cpds")).text);
  expect(verdicts(await verify(lowered, "reachability"))).toEqual(["unreachable"]);
});

test("a property that no engine decides is unknown", async () => {
  const results = await verify(await load(model("Tickets.java")), "reachability");
  expect(results).toMatchObject([{ verdict: "unknown", reason: expect.stringContaining("no engine") }]);
});

test("mistakes are errors, never verdicts", async () => {
  const source = await load(model("anbn.cpds"));
  await expect(load(model("missing.cpds"))).rejects.toThrow(InputError);
  await expect(load(model("anbn.cpds"), { defines: { TYPO: 1 } })).rejects.toThrow(InputError);
  await expect(load([model("anbn.cpds"), model("doubling.cpds")])).rejects.toThrow("one Java program");
  await expect(load([model("Tickets.java"), model("stack.eml")])).rejects.toThrow("one Java program");
  await expect(load(model("anbn.cpds"), { label: "L" })).rejects.toThrow("label does not apply");
  await expect(verify(source, "atomicity")).rejects.toThrow(InputError);
  await expect(verify(source, "liveness")).rejects.toThrow(RangeError);
  await expect(verify(source, "reachability", { query: "typo" })).rejects.toThrow(InputError);
  await expect(
    verify(await load(text("a.c", "int main(void) { return 0; }")), "reachability"),
  ).rejects.toThrow("nothing to check");
  await expect(verify({ warnings: [] }, "reachability")).rejects.toThrow(TypeError);
  await expect(replay(source, { name: "balanced", verdict: "unreachable" })).rejects.toThrow("no witness");
});

test("no input or option is dropped in silence", async () => {
  const threads = readFileSync(model("bluetooth.bp"), "utf8");
  await expect(load([model("Tickets.java"), ...text("C.java", "class C {}")])).rejects.toThrow("not both");
  await expect(verify(await load(text("a.bp", threads)), "reachability", { label: "L" })).rejects.toThrow(
    "option of load",
  );
  await expect(checkShared(threads, { method: "sequential" })).rejects.toThrow("takes one thread");
  for (const bound of [{ contextBound: null }, { threads: Infinity }])
    await expect(checkShared(threads, bound)).rejects.toThrow(RangeError);
});

test("a function ignores the options of another", async () => {
  const program = parseProgram(readFileSync(model("recursive-walk.eml"), "utf8"));
  expect(verdicts(await races(program, { processes: [] }))).toContain("violation");
  const safe = parseModel("process P { init <a>; <b> -> <b>; } query q { P: <b>; }");
  expect(verdicts(await check(safe, { threads: 2, label: "L" }))).toEqual(["unreachable"]);
});
