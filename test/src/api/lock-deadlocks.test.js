import { expect, test } from "vitest";
import { Input } from "../../../src/api/input.js";
import { replayClaim } from "../../../src/api/replay.js";
import { parseClaims } from "../../../src/api/results/stored-result.js";
import { sourceWithoutBytes } from "../../../src/api/sources.js";
import { load } from "../../../src/frontends/eml/index.js";
import { parseProgram, verify } from "../../../src/index.js";

const textOf = (...mains) =>
  `lock: a, w; readlock: r of w; event: e;\n${mains.map((main, index) => `process ${"PQR"[index]} { main { ${main} } }\n`).join("")}`;
const resultOf = async (text) => (await verify(parseProgram(text), "deadlock"))[0];

async function replays(text, result) {
  const source = { ...sourceWithoutBytes("a.eml", "eml"), property: "deadlock" };
  const saved = JSON.parse(JSON.stringify({ schema: 1, queries: [result] }));
  const [claim] = parseClaims(source, "result.json", saved).claims;
  return (await replayClaim(new Input(source, load({ file: "a.eml", text })), { claim, limits: {} })).ok;
}

const CROSSED = ["lock a; lock w; unlock w; unlock a;", "lock r; lock a; unlock a; unlock r;"];

test.each([
  [CROSSED, ["the lock w, which Q has held as r since line 3", "the lock a, which P has held since line 2"]],
  [["lock r; lock w; unlock w; unlock r;"], ["the lock w, which it has held as r since line 2"]],
  [["join P;"], ["its own end"]],
  [
    ["lock a; start Q; join Q; unlock a;", "lock a; unlock a;"],
    ["the lock a, which P has held since line 2", "the end of Q"],
  ],
  [["lock a;", "lock a; unlock a;"], ["the lock a, which P took at line 2 and ended without releasing"]],
  [
    ["lock a; await e; unlock a;", "lock a; unlock a; signal e;", "if (*) { signal e; }"],
    ["the lock a, which P has held since line 2", "the event e, which only Q could signal"],
  ],
])("the deadlock of %j is worded, and replays only as it is", async (mains, phrases) => {
  const text = textOf(...mains);
  const result = await resultOf(text);
  expect(result.waits.map(({ waitsFor }) => waitsFor).sort()).toEqual(phrases.toSorted());
  expect(await replays(`// moved\n${text}`, result)).toBe(true);
  const { steps, waits } = result.witness;
  expect(await replays(text, { ...result, witness: { steps, waits: waits.slice(1) } })).toBe(false);
});

test.each([
  [["lock a; trylock w; unlock w; unlock a;", CROSSED[1]]],
  [["lock a; lock r; unlock r; unlock a;", CROSSED[1]]],
  [["lock a; await e; unlock a;", "lock a; unlock a; signal e;", "signal e;"]],
  [["lock a; await e; unlock a;", "signal e; lock a; unlock a;"]],
  [["await e; signal e;"]],
])("%j is safe", async (mains) => {
  expect(await resultOf(textOf(...mains))).toMatchObject({ name: "deadlock", verdict: "safe", waits: [] });
});

test("a witness does not replay once its wait is a trylock", async () => {
  const text = textOf(...CROSSED);
  expect(await replays(text.replace("; lock w", "; trylock w"), await resultOf(text))).toBe(false);
});
