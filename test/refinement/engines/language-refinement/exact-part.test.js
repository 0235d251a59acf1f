import { expect, test } from "vitest";
import { check, parseModel } from "../../../../src/index.js";

/** P takes as many b as a, and Q insists on `x a a a b b b b`. Only Q knows x. */
const WORD = [..."xaaabbbb"];
const MODEL = `
  process P { init up <z>; up <z> -> up <s z> on a; up <s> -> up <s s> on a; up <s> -> down <> on b; down <s> -> down <> on b; }
  process Q { init <q0>; ${WORD.map((action, at) => `<q${at}> -> <q${at + 1}> on ${action};`).join(" ")} }
  query q { Q: <q8>; }`;

async function firstSpurious(abstraction) {
  const events = [];
  await check(parseModel(MODEL), {
    abstraction,
    policy: "individual",
    onProgress: (event) => events.push(event),
  });
  return events.find(({ type }) => type === "spurious");
}

test.each([
  ["prefix", { from: 2, to: 8 }],
  ["alpha", { from: 1, to: 8 }],
  ["suffix", { from: 0, to: 7 }],
  ["bifix", { from: 2, to: 7 }],
  ["regular", { from: 7, to: 8 }],
])("%s at bound 1 is exact outside %j", async (abstraction, guessed) => {
  expect(await firstSpurious(abstraction)).toMatchObject({ attempt: abstraction, blamed: ["P"], guessed });
});
