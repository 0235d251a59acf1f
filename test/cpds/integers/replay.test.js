// The results in released/ were written by release 8d7ef86 with `check NAME.c --json`, and must never be edited.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Budget, finish } from "../../../cpds/budget.js";
import { Reporter } from "../../../cpds/diagnostics.js";
import { IntegerNarrator, replayWithEnoughThreads } from "../../../cpds/integers/narration.js";
import { systemHost } from "../../../src/api/files/host.js";
import { lowerC } from "../../../src/frontends/c/lower.js";
import { preprocess } from "../../../src/frontends/c/preprocess.js";
import { hasCompiler } from "../../support/c.js";
import { randomRun } from "../../support/c-runs.js";
import { drawing } from "../../support/integer-programs.js";
import { concurrentPrograms } from "../../support/random-c.js";
import { scaled } from "../../support/scale.js";

const QUERY = { name: "assert", index: 0 };
const pathOf = (name) => join(import.meta.dirname, "../program/released", name);
const sourceOf = (name) => readFileSync(pathOf(`${name}.c`), "utf8");
const storedOf = (name) => JSON.parse(readFileSync(pathOf(`${name}.json`), "utf8")).queries[0].witness;
const movesOf = ({ steps }) => steps.map(({ moves }) => moves[0]);

async function open(source, threadsPerSite = 2) {
  const file = pathOf("main.c");
  const options = { dataModel: "ilp32", defines: new Map(), includeDir: [] };
  const { text, places } = await preprocess(file, source, options, systemHost);
  const program = await lowerC(text, new Reporter(places), { dataModel: "ilp32", threadsPerSite });
  const located = new Map();
  const narrator = new IntegerNarrator(program, (at) => {
    if (!located.has(at)) located.set(at, places.place(at));
    const { file: origin, line, column, sourceLine } = located.get(at);
    return { line, column, text: (origin === file ? "" : "account.h: ") + sourceLine.trim() };
  });
  return { program, narrator };
}

const replay = (source, witness, budget) =>
  replayWithEnoughThreads(witness, [1, 2, 4], async (count) =>
    finish((await open(source, count)).narrator.replay(QUERY, witness, budget)),
  );

function edited(witness, edit) {
  const copy = structuredClone(witness);
  edit(copy, movesOf(copy));
  return copy;
}

const stripped = (witness) =>
  edited(witness, (copy, moves) => {
    delete copy.threadsPerSite;
    for (const move of moves) Object.assign(move, { edges: undefined, inputs: undefined });
  });

const scrambled = (witness) =>
  edited(witness, (copy, moves) => {
    copy.threadsPerSite = 4;
    for (const move of moves)
      Object.assign(move, { edges: 7, inputs: ["9", "?", ...(move.inputs ?? []).reverse()] });
  });

const indexOfChange = (witness, name, value) =>
  movesOf(witness).findIndex(({ changes }) =>
    changes.some((each) => each.name === name && each.value === value),
  );

describe.each(["split-reads", "unstored-inputs", "handles", "recursion", ...(hasCompiler ? ["header"] : [])])(
  "the released witness of %s.c",
  (name) => {
    const [source, stored] = [sourceOf(name), storedOf(name)];

    test("replays whatever its counts say, and so does the witness that this gives", async () => {
      expect(await replay(source, scrambled(stored))).toMatchObject({ ok: true });
      expect((await replay(source, stripped(stored))).ok).toBe(name !== "unstored-inputs");
      const { witness } = await replay(source, stored);
      expect(stripped((await replay(source, stripped(witness))).witness)).toEqual(stripped(witness));
    });

    test("replays after its lines have moved or been edited", async () => {
      const { witness } = await replay(source.replaceAll("\n", "\n\n"), stored);
      expect(witness.end.line).toBe(2 * stored.end.line - 1);
      expect(await replay(`\n${source.replaceAll(";\n", "; // why\n")}`, stored)).toMatchObject({ ok: true });
    });

    test("is rejected without its last step", async () => {
      const shorter = edited(stored, ({ steps }) => steps.pop());
      expect(await replay(source, shorter)).toMatchObject({ ok: false, step: null });
    });
  },
);

describe.each([
  ["released", async (name) => storedOf(name)],
  ["new", async (name) => (await replay(sourceOf(name), storedOf(name))).witness],
])("a %s witness is rejected at the step that is false:", (_, witnessOf) => {
  test.each([
    ["a wrong value", (_steps, move) => Object.assign(move.changes[0], { value: 11 })],
    ["a change that does not happen", (_steps, move) => move.changes.push({ name: "level", value: 5 })],
    ["a wrong thread", (_steps, move) => Object.assign(move, { process: "main" })],
    ["an unknown thread", (_steps, move) => Object.assign(move, { process: "nobody" })],
    ["a wrong action", (steps, _move, at) => Object.assign(steps[at], { action: "return" })],
    ["a dropped write", (steps, _move, at) => steps.splice(at, 1)],
    ["two writes exchanged", (steps, _move, at) => steps.splice(at, 2, steps[at + 1], steps[at])],
  ])("%s", async (_fault, falsify) => {
    const witness = await witnessOf("recursion");
    const step = indexOfChange(witness, "level", 1);
    const falsified = edited(witness, ({ steps }, moves) => falsify(steps, moves[step], step));
    expect(await replay(sourceOf("recursion"), falsified)).toMatchObject({ ok: false, step });
  });

  test("a write that comes too early for the reads around it", async () => {
    const witness = await witnessOf("split-reads");
    const [from, to] = [indexOfChange(witness, "x", 2), indexOfChange(witness, "torn", 1)];
    const falsified = edited(witness, ({ steps }) => steps.splice(to, 0, ...steps.splice(from, 1)));
    const { ok, step } = await replay(sourceOf("split-reads"), falsified);
    expect({ ok, isLater: step > to }).toEqual({ ok: false, isLater: true });
  });
});

test("a new witness is rejected for a false read, choice or first value", async () => {
  for (const [name, field, wrong] of [
    ["recursion", "reads", [{ name: "level", value: 3 }]],
    ["unstored-inputs", "chosen", [7]],
  ]) {
    const { witness } = await replay(sourceOf(name), storedOf(name));
    const step = movesOf(witness).findIndex((move) => move[field]);
    const falsified = edited(witness, (_, moves) => Object.assign(moves[step], { [field]: wrong }));
    expect(await replay(sourceOf(name), falsified)).toMatchObject({ ok: false, step });
  }
  expect(
    await replay(sourceOf("recursion").replace("int level", "int level = 4"), storedOf("recursion")),
  ).toEqual({
    ok: false,
    step: null,
    message: "the program cannot start like this",
  });
});

test("a search that reaches a limit neither accepts nor rejects the witness", async () => {
  const budget = new Budget({ memory: { megabytes: 1, bytesInUse: () => Infinity } });
  budget.work = Number.MAX_SAFE_INTEGER;
  await expect(replay(sourceOf("recursion"), storedOf("recursion"), budget)).rejects.toMatchObject({
    limit: "memory",
  });
});

test("a thread that loops for ever without a trace ends the search", async () => {
  const source = sourceOf("recursion").replace("level = 10;", "while (__VERIFIER_nondet_int()); for (;;);");
  expect(await replay(source, storedOf("recursion"))).toMatchObject({ ok: false });
});

test("a witness shows what a reader needs, and no bookkeeping", async () => {
  const shown = async (name) => {
    const { witness } = await replay(sourceOf(name), storedOf(name));
    return [...witness.values, ...movesOf(witness).flatMap(({ changes }) => changes)]
      .filter(({ unused }) => !unused)
      .map(({ name, value, meaning }) => `${name}=${meaning ?? value}`);
  };
  expect(await shown("unstored-inputs")).toEqual(["unset=42", "scaled=1000", "n=0", "n=1", "n=2"]);
  expect(await shown("recursion")).toEqual(["level=0", "t=raise", "level=1", "level=10", "level=100"]);
  const handles = await shown("handles");
  expect(handles).toEqual(
    expect.arrayContaining(["amount=8", "mutex=locked", "mutex=unlocked", "table=locked"]),
  );
  expect(handles.join(" ")).not.toContain("changed");
});

test("reads of many threads that are known only by position are placed without trying their combinations", async () => {
  const source = `int x, y;
void *add(void *unused) { for (int i = 0; i < 6; i++) x = x + y; y++; return 0; }
int main(void) {
  pthread_t t[8];
  for (int i = 0; i < 8; i++) pthread_create(&t[i], 0, add, 0);
  for (int i = 0; i < 8; i++) pthread_join(t[i], 0);
  assert(0);
}`;
  const { program, narrator } = await open(source, 8);
  const witness = edited(narrator.witnessOf(QUERY, randomRun(program, drawing(1))), (_, moves) => {
    for (const move of moves) Object.assign(move, { reads: undefined, column: undefined });
  });
  const budget = new Budget({
    memory: { megabytes: 1, bytesInUse: () => (budget.work > 3e6 ? Infinity : 0) },
  });
  expect(finish(narrator.replay(QUERY, witness, budget))).toMatchObject({ ok: true });
});

test("random runs replay by their source alone, on a program with other lines and more threads", async () => {
  let replayed = 0;
  const holds = async (source, seed) => {
    const { program, narrator } = await open(source);
    const run = randomRun(program, drawing(seed));
    if (!run) return;
    const witness = stripped(narrator.witnessOf(QUERY, run));
    const other = (await open(`\n\n${source}`, 4)).narrator;
    expect(finish(other.replay(QUERY, witness))).toMatchObject({ ok: true });
    expect(movesOf(witness).filter(({ text }) => text.startsWith("pthread_join"))).toHaveLength(1);

    const step = indexOfChange(witness, "k2", 0);
    const falsified = edited(witness, (_, moves) => moves[step].changes.push({ name: "x", value: 123456 }));
    expect(finish(narrator.replay(QUERY, falsified))).toMatchObject({ ok: false, step });
    replayed++;
  };
  await fc.assert(fc.asyncProperty(concurrentPrograms, fc.nat(), holds), { seed: 11, numRuns: scaled(25) });
  expect(replayed).toBeGreaterThan(scaled(20));
});
