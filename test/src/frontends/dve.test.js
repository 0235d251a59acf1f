import { expect, test } from "vitest";
import { convert, load, verify } from "../../../src/index.js";

const open = (text, options) => load([{ file: "m.dve", text }], options);
const single = (declarations, body) =>
  `${declarations} process P { state a, b; init a; trans a -> b { ${body} }; } system async;`;

/** The conversion to .cpds must agree. */
async function reaches(text, target) {
  const source = await open(text, { target });
  const converted = await load([{ file: "m.cpds", text: (await convert(source, "cpds")).text }]);
  const [[own], [other]] = [await verify(source, "reachability"), await verify(converted, "reachability")];
  expect(other.verdict).toBe(own.verdict);
  return own.verdict === "reachable";
}

test.each([
  ["byte x = 255;", "x = x + 2", "x == 1"],
  ["byte x;", "x = x - 1", "x == 255"],
  ["int x = 32767;", "x = x + 1", "x == -32768"],
  ["int x = -7, y;", "y = x % 2, x = x / 2", "x == -3 and y == -1"],
  ["int x = 30000; byte y;", "y = x * x * 3 < 0", "y"],
  ["byte x = 6;", "x = (x & 3 | 8) << 1 ^ ~-2", "x == 21"],
  ["byte x[3] = { 4 }, y[1] = { 5, 6 };", "x[1] = x[2] + y[0]", "x[0] == 4 && x[1] == 5"],
  ["const byte N = 2, T[N] = { 3, 9 }; byte x;", "x = T[N - 1]", "x == 9"],
  ["byte x;", "x = (false imply false) + (true imply false) + not 0 + P.b", "x == 3"],
])("%s with the effect %s gives %s", async (declarations, effect, target) => {
  const text = single(declarations, `effect ${effect};`);
  expect([
    await reaches(text, `P.b and (${target})`),
    await reaches(text, `P.b and not (${target})`),
  ]).toEqual([true, false]);
});

const PAIR = `byte x; channel c; channel { byte, int } d[0];
  process S { state a, b, e; init a; trans a -> b { sync c!x + 300; effect x = x * 2; },
    b -> e { guard R->got == 44; sync d!{ 257, 257 }; }; }
  process R { byte got; int p, q; state a, b; init a; trans a -> b { sync c?got; effect x = got + 1; },
    b -> b { sync d?{ p, q }; }, -> a { guard false; }; }
  system async;`;

test("a rendezvous stores the value, then runs the receiver's effects, and then the sender's", async () => {
  expect(await reaches(PAIR, "S.e and x == 90 and R->p == 1 and R->q == 257")).toBe(true);
  expect(await reaches(PAIR, "R.b and x != 90")).toBe(false);
});

test("a state without a step is a deadlock, and every state counts", async () => {
  const [stuck] = await verify(await open(PAIR), "deadlock");
  expect(stuck.waits.map(({ process }) => process)).toEqual(["S", "R"]);
  expect(stuck.witness.variables.map(({ name }) => name)).toEqual(["x", "got", "p", "q"]);
  const ring = (name) => `process ${name} { state a, b, c; init a; trans a -> b {}, b -> c {}, c -> a {}; }`;
  const source = await open(`${ring("P")} ${ring("Q")} system async;`);
  expect(await verify(source, "deadlock", { symmetry: false })).toMatchObject([
    { verdict: "safe", states: 9 },
  ]);
  expect(await verify(source, "deadlock")).toMatchObject([{ verdict: "safe", states: 6 }]);
});

test("assertions are the queries of a file without a target", async () => {
  const text =
    "byte x; process P { state a, b; init a; assert a: x == 0, b: x == 0; trans a -> b { effect x = 1; }; } system async;";
  const results = await verify(await open(text), "reachability");
  expect(results.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual([
    "P.a unreachable",
    "P.b reachable",
  ]);
  await expect(verify(await open(PAIR), "reachability")).rejects.toThrow("nothing to check");
});

test("a step past an array is said with the verdict", async () => {
  const source = await open(single("byte x[2], i = 2;", "effect x[i] = 1;"), { target: "P.b" });
  expect(await verify(source, "reachability")).toMatchObject([
    { verdict: "unreachable", warnings: [{ code: "out-of-range" }] },
  ]);
});

const columnOf = (marked) => marked.indexOf("‸") + 1;

test.each([
  ["unsupported", single("channel { byte } ‸c[2];", "")],
  ["unsupported", "process P { state a; init a; ‸commit a; } system async;"],
  ["unsupported", "process P { state a; init a; } ‸system sync;"],
  ["unknown-variable", single("", "guard ‸x;")],
  ["unknown-state", single("", "guard P.‸c;")],
  ["unknown-process", single("", "guard ‸Q.a;")],
  ["unknown-channel", single("", "sync ‸c!;")],
  ["private-variable", single("process Q { byte x; state a; init a; }", "guard ‸x;")],
  ["not-a-variable", single("const byte N = 1;", "effect ‸N = 2;")],
  ["not-a-constant", single("byte x, ‸y[x];", "")],
  ["duplicate-name", single("byte x; int ‸x;", "")],
  ["missing-init", "process ‸P { state a; } system async;"],
  ["syntax", single("byte x;", "effect x =‸= 1;")],
])("%s: %s", async (code, marked) => {
  await expect(open(marked.replace("‸", ""))).rejects.toMatchObject({
    diagnostics: [{ code, line: 1, column: columnOf(marked) }],
  });
});

test("a mistake in the target has its place there", async () => {
  await expect(open(PAIR, { target: "S.a and R.c" })).rejects.toMatchObject({
    diagnostics: [{ file: "--target", column: 11 }],
  });
});

test.each([
  ["mixed-operators", single("byte x;", "guard true or x ‸and x;")],
  ["missing-index", single("byte x[2];", "effect ‸x = 1;")],
  ["wrapped-value", single("byte ‸x = 256;", "")],
  [
    "unsupported",
    single("process Q { state q; init q; accept q; }", "").replace("async", "async property ‸Q"),
  ],
])("warning %s: %s", async (code, marked) => {
  expect((await open(marked.replace("‸", ""))).warnings).toMatchObject([{ code, column: columnOf(marked) }]);
});
