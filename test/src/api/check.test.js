import { expect, test } from "vitest";
import * as library from "../../../src/index.js";

const { certify, check, InputError, parseModel } = library;
const TEXT = `const N = 2;
  process P { init <s[0]>; for i in 1..N { <s[i - 1]> -> <s[i] below>; } <never> -> <>; }
  query deep { P: <_ below below below>; } query never { P: <never _*>; expect unreachable; }`;

test("exports only what the manual describes", () => {
  expect(Object.keys(library).sort()).toEqual([
    "InputError",
    "atomicity",
    "buildModel",
    "certify",
    "check",
    "checkShared",
    "convert",
    "indexModel",
    "load",
    "parseModel",
    "parseProgram",
    "races",
    "replay",
    "solve",
    "verify",
  ]);
});

test("answers every query in order, with progress", async () => {
  const rounds = [];
  const onProgress = (event, query) => event.type === "round" && rounds.push([query, event.round]);
  const results = await check(parseModel(TEXT, { defines: { N: 3 } }), { onProgress });
  expect(results).toMatchObject([
    { name: "deep", verdict: "reachable", expected: null },
    { name: "never", verdict: "unreachable", expected: "unreachable" },
  ]);
  expect(rounds).toEqual(results.flatMap(({ name, rounds }) => rounds.map((round) => [name, round])));
});

test("a signal that is already aborted decides nothing", async () => {
  const results = await check(parseModel(TEXT), { signal: AbortSignal.abort() });
  expect(results.map(({ verdict }) => verdict)).toEqual(["unknown", "unknown"]);
});

test("misspelt names and bad options are refused", async () => {
  expect(() => parseModel(TEXT, { defines: { n: 3 } })).toThrow('did you mean "N"');
  await expect(check(parseModel(TEXT), { query: "depe" })).rejects.toThrow(InputError);
  await expect(check(parseModel("process P { init <s>; }"))).rejects.toThrow("no query");
  await expect(check(parseModel(TEXT), { policy: "globl" })).rejects.toThrow(RangeError);
  await expect(check(parseModel(TEXT), { maxBound: 0 })).rejects.toThrow(RangeError);
});

test("a proof is handed out on request, and holds for its own query only", async () => {
  const model = parseModel(TEXT, { defines: { N: 3 } });
  expect((await check(model))[1]).not.toHaveProperty("proof");
  const [{ proof }] = await check(model, { query: "never", proof: true, symmetry: false });
  expect(await certify(model, "never", proof)).toEqual({ status: "holds" });
  expect(await certify(model, "deep", proof)).toMatchObject({ status: "fails" });
  expect(await certify(model, "never", proof, { signal: AbortSignal.abort() })).toMatchObject({
    status: "unknown",
  });
  await expect(certify(model, "nevre", proof)).rejects.toThrow(InputError);
  await expect(certify(model, "never", { kind: "automata" })).rejects.toThrow(InputError);
});
