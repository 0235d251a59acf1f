import { describe, expect, onTestFinished, test } from "vitest";
import { load, verify } from "../../src/index.js";
import { cpds, cpdsJson, folderWith } from "../support/cli.js";
import { isFullRun } from "../support/scale.js";
import { hasTerminal, inTerminal } from "../support/terminal.js";

const check = async (text, ...flags) =>
  (await cpdsJson(["check", "a.c", ...flags], { files: { "a.c": text } })).json;
/** Without a process, where the command line adds nothing and would start z3 anew. */
const verified = async (text) => verify(await load([{ file: "a.c", text }]), "reachability");
const replay = (text, result) =>
  cpds(["replay", "a.c", "r.json"], { files: { "a.c": text, "r.json": JSON.stringify(result) } });
const movesOf = ({ queries }) => queries[0].witness.steps.map(({ moves }) => moves[0]);

const LOST_UPDATE = `int total;
void *add(void *unused) { total = total + 1; return 0; }
int main(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, add, 0);
  for (int i = 0; i < 2; i++) pthread_join(t[i], 0);
  assert(total == 2);
}`;

const WIDE = `long long x;
int main(void) {
  x = __VERIFIER_nondet_longlong();
  assert(x != -9007199254740993LL);
}`;

const COUNTERS = `unsigned a, b;
int main(void) {
  while (__VERIFIER_nondet_int()) { a++; b++; }
  assert(a == b);
}`;

test("a run through threads from one call site is shown by lines, and replays only on its program", async () => {
  const result = await check(LOST_UPDATE);
  expect(result.queries).toMatchObject([
    { name: "assert:7", verdict: "reachable", witness: { end: { line: 7 } } },
  ]);
  const writes = movesOf(result).filter(({ changes }) => changes.some(({ name }) => name === "total"));
  expect(writes).toMatchObject(
    Array(2).fill({ line: 2, changes: expect.arrayContaining([{ name: "total", value: 1, shared: true }]) }),
  );
  expect(writes[0].process).not.toBe(writes[1].process);
  delete result.queries[0].witness.threadsPerSite;
  expect((await replay(`\n\n${LOST_UPDATE}`, result)).status).toBe(0);
  expect((await replay(LOST_UPDATE.replace("== 2", ">= 1"), result)).status).toBe(1);
});

test("64-bit values survive JSON, and a false witness is rejected", async () => {
  const result = await check(WIDE);
  expect(movesOf(result).flatMap(({ changes }) => changes)).toEqual([
    { name: "x", value: "-9007199254740993", shared: true },
  ]);
  expect((await replay(WIDE, result)).status).toBe(0);
  for (const falsify of [
    (copy) =>
      Object.assign(
        movesOf(copy).find(({ chosen }) => chosen),
        { chosen: [1] },
      ),
    (copy) =>
      Object.assign(
        movesOf(copy).find(({ changes }) => changes.length > 0),
        { changes: [] },
      ),
    (copy) => copy.queries[0].witness.steps.pop(),
  ]) {
    const copy = structuredClone(result);
    falsify(copy);
    expect(await replay(WIDE, copy)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("does not replay"),
    });
  }
});

test("a proof lists its predicates, and says that it has no certificate", async () => {
  const { json, stderr } = await cpdsJson(["check", "a.c", "--certificate", "c.json"], {
    files: { "a.c": COUNTERS },
  });
  expect(json.queries[0]).toMatchObject({
    verdict: "unreachable",
    predicates: expect.arrayContaining([expect.stringMatching(/a == b|b == a/)]),
  });
  expect(stderr + JSON.stringify(json)).toContain("none is written for C");
});

test("undefined behaviour gives unknown, with its place", async () => {
  const queries = await verified(
    "int main(void) {\n int x = 1 / __VERIFIER_nondet_int();\n assert(x < 2);\n}",
  );
  expect(queries[0]).toMatchObject({ verdict: "unknown", reason: expect.stringMatching(/^a\.c:2: .*zero/) });
});

test("the data model applies, and replay takes it from the result", async () => {
  const text = "int main(void) { assert(sizeof(long) == 4); assert(1); }";
  expect((await check(text)).queries).toMatchObject([
    { name: "assert:1", verdict: "unreachable" },
    { name: "assert:1#2" },
  ]);
  const result = await check(text, "--data-model", "lp64");
  expect(result.queries[0].verdict).toBe("reachable");
  expect((await replay(text, result)).status).toBe(0);
});

test.each(["bp", "cpds"])("the abstraction as .%s can be checked in turn", async (to) => {
  for (const [value, verdict] of [
    [1, "unreachable"],
    [0, "reachable"],
  ]) {
    const files = { "a.c": `bool set;\nint main(void) { set = 1; assert(set == ${value}); }` };
    const { stdout } = await cpds(["convert", "a.c", "--to", to], { files });
    const { json } = await cpdsJson(["check", "-", "--format", to], { input: stdout });
    expect(json.queries.map((query) => query.verdict)).toEqual([verdict]);
  }
});

test.runIf(isFullRun && hasTerminal)(
  "the live view shows the loop over predicates and the one inside it",
  async () => {
    const text =
      "unsigned a, b; int main(void) { while (__VERIFIER_nondet_int()) { a++; b += 2 * a - 1; } assert(b == a * a); }";
    const terminal = inTerminal(["check", "a.c"], { cwd: folderWith({ "a.c": text }) });
    onTestFinished(terminal.dispose);
    expect(await terminal.waitFor(/predicates \d/)).toMatch(
      /thread-modular|context-bounded|sequential|counters/,
    );
  },
);

describe("preprocessing", () => {
  test("-D takes a name alone or any text, and replay takes it from the result", async () => {
    const text = "int main(void) { assert(ON + OCTAL + SUM != 12); }";
    const result = await check(text, "-DON", "-D", "OCTAL=010", "-D", "SUM=(1+2)");
    expect(result.queries[0]).toMatchObject({
      verdict: "reachable",
      defines: { ON: 1, OCTAL: "010", SUM: "(1+2)" },
    });
    expect((await replay(text, result)).status).toBe(0);
  });

  test.each([
    [1, 1, "reachable"],
    [2, 1, "unreachable"],
    [2, 2, "reachable"],
    [3, 2, "unreachable"],
  ])("Bluetooth driver %i with %i requests is %s, as its CPDS is", async (version, n, verdict) => {
    const files = ["c", "cpds"].map((extension) => `models/bluetooth-v${version}.${extension}`);
    const { json } = await cpdsJson(["check", ...files, "-D", `N=${n}`]);
    expect(json.queries.map((query) => query.verdict)).toEqual([verdict, verdict]);
  });
});

test("endless threads neither use up the time for more of them, nor lengthen the run", async () => {
  const queries = await verified(`int x;
void *work(void *unused) {
  assert(++x < 3);
  for (unsigned n = 0; ; ) n = n * 3 + 1 + (n == 77777);
}
int main(void) { pthread_t t; for (;;) pthread_create(&t, 0, work, 0); }`);
  expect(queries[0].verdict).toBe("reachable");
  expect(queries[0].witness.steps.length).toBeLessThan(20);
});
