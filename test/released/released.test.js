// Each folder here holds what the release of that commit wrote, and must never be edited. Run in that folder
// with --json, a row of commands.tsv gave that status and that result.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { cpdsJson } from "../support/cli.js";
import { project, TSC } from "../support/manual.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^[0-9a-f]{7}$/.test(name));

/** The keys of these are the user's names, and not fields. */
const MAPS = new Set(["bounds", "defines"]);

/** Every field as a path with its type. The entries of a list count as one. */
function fieldsOf(value, path = "", found = new Set()) {
  if (Array.isArray(value)) for (const entry of value) fieldsOf(entry, `${path}[]`, found);
  else if (value === null) found.add(path);
  else if (typeof value !== "object") found.add(path).add(`${path}: ${typeof value}`);
  else
    for (const [key, field] of Object.entries(value))
      fieldsOf(MAPS.has(key) ? null : field, `${path}.${key}`, found.add(path));
  return found;
}

function expectKept(now, then) {
  const fields = fieldsOf(now);
  expect([...fieldsOf(then)].filter((field) => !fields.has(field))).toEqual([]);
  const [answers, earlier] = [now, then].map(({ queries, runs }) => queries ?? runs);
  if (!earlier) return expect(now).toMatchObject(then);
  expect(answers.map(({ name }) => name)).toEqual(earlier.map(({ name }) => name));
  const decided = (list) =>
    list.filter((_, at) => earlier[at].verdict !== "unknown").map((one) => one.verdict);
  expect(decided(answers)).toEqual(decided(earlier));
}

describe.each(releases)("what release %s wrote", (release) => {
  const cwd = join(import.meta.dirname, release);
  const run = (...args) => cpdsJson(args, { cwd });
  const stored = (name) => JSON.parse(readFileSync(join(cwd, name), "utf8"));
  const rows = readFileSync(join(cwd, "commands.tsv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split("\t"));

  test.each(rows)("%s gives the same answers and fields", async (command, status, result) => {
    const now = await run(...command.split(" "));
    expect(now.status, now.stderr).toBe(Number(status));
    expectKept(now.json, stored(result));
  });

  const witnessesIn = (result) => stored(result).queries?.filter(({ witness }) => witness) ?? [];
  test.each(rows.filter(([, , result]) => witnessesIn(result).length > 0))(
    "the witnesses of %s replay",
    async (command, _, result) => {
      const { status, json } = await run("replay", command.split(" ")[1], result);
      expect(json.replays.map(({ name, ok, message }) => ({ name, ok, message }))).toEqual(
        witnessesIn(result).map(({ name }) => ({ name, ok: true })),
      );
      expect(status).toBe(0);
    },
  );

  test.each(readdirSync(cwd).filter((name) => name.endsWith(".certificate.json")))(
    "%s certifies",
    async (certificate) => {
      const { files, queries } = stored(certificate);
      const { status, json } = await run("certify", files[0], certificate);
      expect(json.proofs).toMatchObject(queries.map(({ name }) => ({ name, status: "holds" })));
      expect(status).toBe(0);
    },
  );

  test("the shards merge to the whole run", async () => {
    const { status, json } = await run("merge", "shard-2.json", "shard-1.json");
    expect(status).toBe(1);
    expectKept(json, stored("stack.json"));
  });

  test("a program that uses every export of its library compiles and runs", async () => {
    const text = readFileSync(join(cwd, "library-user.ts"), "utf8");
    const user = project();
    user.write("user.ts", text);
    user.write("user.js", transformSync(text, { loader: "ts", target: "node20" }).code);
    await user.run(process.execPath, ...TSC, "user.ts");
    expect(await user.run(process.execPath, "user.js")).toBe("every export works\n");
  });
});
