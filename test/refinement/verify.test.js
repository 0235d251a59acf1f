import { expect, test } from "vitest";
import { checkModel, loadModel, modelOf, visibleActions } from "../support/checking.js";

test.each([
  ["anbn", "balanced", {}],
  ["bluetooth-v1", "crash", {}],
  ["bluetooth-v2", "crash", {}],
  ["client-server", "two_inside", {}],
  ["doubling", "even", {}],
  ["post-correspondence", "solution", {}],
  ["producer-consumer", "six_waiting", {}],
  ["reentrant-lock", "both_inside", { LEAK: 1 }],
])("auto finds %s %s, the same way every time", async (name, query, defines) => {
  const [first, second] = [
    await checkModel(loadModel(name, defines), { query }),
    await checkModel(loadModel(name, defines), { query }),
  ];
  expect(first.verdict).toBe("reachable");
  expect(second.witness).toEqual(first.witness);
});

test("the shortest solution of Post's problem has 13 actions", async () => {
  const actions = visibleActions(await checkModel(loadModel("post-correspondence")));
  expect(actions.join(" ")).toBe("tile[3] tile[2] tile[3] tile[1] a a b b b a a b b");
});

test("different endings are proved by suffixes and never by prefixes", async () => {
  const model = loadModel("different-endings");
  expect((await checkModel(model, { abstraction: "suffix" })).verdict).toBe("unreachable");
  expect(await checkModel(model, { abstraction: "prefix", maxBound: 20 })).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("--max-bound"),
  });
});

test("bifix keeps the beginning of a word together with its end", async () => {
  const side = (name, afterA, afterB) => `process ${name} { init <s>;
    <s> -> <more ${afterA}> on a; <s> -> <more ${afterB}> on b;
    <more> -> <more> on x; <more> -> <>; <c> -> <> on c; <d> -> <> on d; }`;
  const model = modelOf(`${side("L", "c", "d")} ${side("R", "d", "c")} query q { L: <>; R: <>; }`);
  const verdictBy = async (abstraction) => (await checkModel(model, { abstraction, maxBound: 6 })).verdict;
  expect(await Promise.all(["prefix", "suffix", "bifix"].map(verdictBy))).toEqual([
    "unknown",
    "unknown",
    "unreachable",
  ]);
});

test("one member may serve two `some` targets only with one configuration", async () => {
  const verdictWith = async (members, targets) => {
    const process = `process W[i in 1..${members}] { init <s>; <s> -> <x y>; <s> -> <y y>; }`;
    return (await checkModel(modelOf(`${process} process V { init <v>; } query q { ${targets} }`))).verdict;
  };
  expect(await verdictWith(2, "some W: <s>; some W: <x _>; some W: <y _>;")).toBe("unreachable");
  expect(await verdictWith(3, "some W: <s>; some W: <x _>; some W: <y _>;")).toBe("reachable");
  expect(await verdictWith(2, "some W: <s>; some W: <x _>; some W: <_ y>;")).toBe("reachable");
});

test("a process never meets itself", async () => {
  const lonely =
    "process P[i in 1..N] { init <s>; <s> -> <t> on m!; <s> -> <t> on m?; } query q { some P: <t>; }";
  expect((await checkModel(modelOf(`const N = 1; ${lonely}`))).verdict).toBe("unreachable");
  expect((await checkModel(modelOf(`const N = 2; ${lonely}`))).verdict).toBe("reachable");
});

test("a process with 2^40 silent steps does not keep the other methods from deciding", async () => {
  const model =
    modelOf(`process P { init <l[40] end>; for d in 1..40 { <l[d]> -> <l[d - 1] l[d - 1]>; } <l[0]> -> <>; <end> -> <> on a; }
    process Q { init <q>; alphabet a; } query q { P: <>; }`);
  expect((await checkModel(model)).verdict).toBe("unreachable");
});

test("a run too long to replay is not reported as a verdict", async () => {
  const model =
    modelOf(`process P { init <l[40]>; for d in 1..40 { <l[d]> -> <l[d - 1] l[d - 1]>; } <l[0]> -> <>; }
    query q { P: <>; }`);
  expect(await checkModel(model, { abstraction: "prefix" })).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("not replayed"),
  });
});

test.each([
  ["--timeout", () => ({ seconds: 0.05 })],
  ["cancelled", () => ({ signal: AbortSignal.timeout(50) })],
  [
    "--max-memory",
    (readings = { count: 0 }) => ({ memory: { megabytes: 8, bytesInUse: () => readings.count++ * 2 ** 20 } }),
  ],
])("an endless refinement ends with the reason %s", async (reason, limits) => {
  const outcome = await checkModel(loadModel("different-middles"), { policy: "global", limits: limits() });
  expect(outcome).toMatchObject({ verdict: "unknown", reason: expect.stringContaining(reason) });
});
