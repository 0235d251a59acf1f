import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findCases } from "../../../conformance/cases.js";
import { convert, load, replay, verify } from "../../../src/index.js";
import { ENDLESS_AND_FAILING, LINKED } from "../../support/c.js";
import { folderWith, root } from "../../support/cli.js";

const program = (text, options) => load([{ file: "a.c", text }], options);
const verdicts = (results) => Object.fromEntries(results.map(({ name, verdict }) => [name, verdict]));
const stored = (result) => JSON.parse(JSON.stringify(result));

const PROPERTIES = { check: "reachability", races: "data-race", deadlocks: "deadlock" };
const rows = findCases(join(root, "test/fixtures/c")).filter(({ issue }) => issue === "c");

test.each(rows)("$command $file is $verdict", async ({ folder, file, command, flags, verdict }) => {
  const source = await load(join(folder, file));
  const results = await verify(source, PROPERTIES[command], { check: flags[1]?.split(",") });
  const failures = results.filter(({ witness }) => witness);
  expect([...new Set((failures.length > 0 ? failures : results).map((one) => one.verdict))]).toEqual([
    verdict,
  ]);
  for (const failure of failures) expect(await replay(source, stored(failure))).toMatchObject({ ok: true });
});

describe("the kinds of check", () => {
  const TEXT = `#include <stdlib.h>
int main(void) {
  int *p = malloc(8), n = __VERIFIER_nondet_int();
  p[n & 1] = 1;
  if (n == 5) p[n] = 1;
  free(p);
  return n + 1;
}`;

  test("have a query for each line, and a result records them for its replay", async () => {
    const source = await program(TEXT);
    const byDefault = await verify(source, "reachability");
    expect(verdicts(byDefault)).toMatchObject({ "memory:4": "unreachable", "memory:5": "reachable" });
    expect(byDefault[0]).toMatchObject({
      kind: "memory",
      check: ["memory", "division", "shifts", "threads"],
      dataModel: "ilp32",
    });
    const all = await verify(source, "reachability", { check: ["all"] });
    expect(verdicts(all)).toMatchObject({ "overflow:7": "reachable", "leaks:3": "unreachable" });
    const overflow = all.find(({ name }) => name === "overflow:7");
    expect(await replay(source, stored(overflow))).toMatchObject({ ok: true });
  });

  test("say beside each proof that a run ends at a failure, if there is one", async () => {
    const notesOf = async (text) => (await verify(await program(text), "reachability"))[0].notes;
    expect(await notesOf("int main(void) { assert(1); assert(0); }")).toEqual([
      expect.stringContaining("up to"),
    ]);
    expect(await notesOf("int main(void) { assert(1); assert(1); }")).toBeUndefined();
  });

  test("must be known, and must have a place in the program", async () => {
    const source = await program(TEXT);
    await expect(verify(source, "reachability", { check: ["memroy"] })).rejects.toThrow("check must list");
    await expect(verify(source, "reachability", { check: ["assertions"] })).rejects.toThrow("no assertion");
    await expect(verify(source, "reachability", { check: ["shifts"] })).rejects.toThrow("no place");
    await expect(verify(source, "deadlock", { check: ["memory"] })).rejects.toThrow("reachability only");
  });
});

test("races have a query for each variable and allocation, and one for the rest", async () => {
  const results = await verify(
    await program(`#include <pthread.h>
#include <stdlib.h>
struct node { int count; } *shared;
void *work(void *local) {
  shared->count++;
  return *(void **)local = 0;
}
int main(void) {
  pthread_t t;
  void *local;
  shared = calloc(1, sizeof *shared);
  pthread_create(&t, 0, work, &local);
  shared->count = 2;
  local = 0;
}`),
    "data-race",
  );
  expect(verdicts(results)).toEqual({ shared: "safe", "heap:11": "violation", "other-memory": "violation" });
  expect(results[0]).toMatchObject({ location: "shared", accesses: [] });
  expect(results[1].location).toBe("shared->count");
  expect(results[1].accesses.map(({ line }) => line).sort()).toEqual([13, 5]);
});

test.each(Object.values(PROPERTIES))(
  "a bound on loops that cuts a run off proves no %s",
  async (property) => {
    const source = await program("int main(void) { for (int i = 0; i < 3; i++) assert(i < 3); }");
    const [cut] = await verify(source, property, { unwind: 2 });
    expect(cut).toMatchObject({
      verdict: "unknown",
      exhausted: true,
      reason: expect.stringContaining("--unwind"),
    });
    expect((await verify(source, property, { unwind: 3 }))[0].verdict).toMatch(/^(unreachable|safe)$/);
  },
);

test("a query that never ends holds back no result of a later one", async () => {
  const stop = new AbortController();
  const heard = [];
  const onResult = ({ name }) => heard.push(name) && stop.abort();
  const results = await verify(await program(ENDLESS_AND_FAILING), "reachability", {
    signal: stop.signal,
    onResult,
  });
  expect(heard).toEqual(["assert:6", "assert:5"]);
  expect(results.map(({ verdict }) => verdict)).toEqual(["unknown", "reachable"]);
});

test("linked files are one program, which is named after the file with main", async () => {
  const folder = folderWith(LINKED);
  const texts = Object.keys(LINKED).map((file) => ({ file, text: readFileSync(join(folder, file), "utf8") }));
  await expect(load(texts)).rejects.toThrow("with link");
  const source = await load(texts, { link: true });
  const results = await verify(source, "reachability");
  expect(results).toMatchObject([
    { file: "main.c", name: "assert:count.c:3", sourceFile: "count.c", line: 3, verdict: "reachable" },
    { file: "main.c", name: "assert:4", files: ["count.c", "main.c"], verdict: "unreachable" },
  ]);
  const fromFolder = await load(folder, { link: true });
  expect(await replay(fromFolder, stored(results[0]))).toMatchObject({ ok: true });
  expect((await convert(fromFolder, "bp")).text).toContain("assert");
});
