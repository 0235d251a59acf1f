// The results in released/ were written by release 8d7ef86 with `check NAME.c --json`, and those in released-03a4de7/
// by that release. They must never be edited.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Budget } from "../../../../cpds/budget.js";
import { getOrAdd } from "../../../../cpds/collections.js";
import { drawing } from "../../../support/integer-programs.js";
import {
  narrated,
  problemOf,
  randomViolation,
  replayed,
  stored,
} from "../../../support/program-witnesses.js";
import { programOf } from "../../../support/programs.js";
import { randomThreads } from "../../../support/random-threads.js";
import { scaled } from "../../../support/scale.js";

const LATER = ["structs", "library", "fused"];
const pathOf = (name, extension) =>
  join(import.meta.dirname, LATER.includes(name) ? "../released-03a4de7" : "../released", name + extension);
const sourceOf = (name) => readFileSync(pathOf(name, ".c"), "utf8");
const storedOf = (name) => JSON.parse(readFileSync(pathOf(name, ".json"), "utf8")).queries[0].witness;
const movesOf = ({ steps }) => steps.map(({ moves }) => moves[0]);

const programs = new Map();
const open = async (source, about) =>
  problemOf(await getOrAdd(programs, source, () => programOf({ [pathOf("main", ".c")]: source })), about);
const replay = async (source, witness, budget) => replayed(await open(source), witness, budget);

function edited(witness, edit) {
  const copy = stored(witness);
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

describe.each(["split-reads", "unstored-inputs", "handles", "recursion", "header", ...LATER])(
  "the released witness of %s.c",
  (name) => {
    const [source, released] = [sourceOf(name), storedOf(name)];

    test("replays whatever its counts say, and so does the witness that this gives", async () => {
      expect(await replay(source, scrambled(released))).toMatchObject({ ok: true });
      expect((await replay(source, stripped(released))).ok).toBe(name !== "unstored-inputs");
      const { witness } = await replay(source, released);
      expect(stripped((await replay(source, stripped(witness))).witness)).toEqual(stripped(witness));
    });

    test("replays after its lines have moved or been edited", async () => {
      const { witness } = await replay(source.replaceAll("\n", "\n\n"), released);
      expect(witness.end.line).toBe(2 * released.end.line - 1);
      expect(await replay(`\n${source.replaceAll(";\n", "; // why\n")}`, released)).toMatchObject({
        ok: true,
      });
    });

    test("is rejected without its last step", async () => {
      const shorter = edited(released, ({ steps }) => steps.pop());
      expect(await replay(source, shorter)).toMatchObject({ ok: false, step: null });
    });
  },
);

describe.each([
  ["released", async (name) => storedOf(name)],
  ["new", async (name) => (await replay(sourceOf(name), storedOf(name))).witness],
])("a %s witness is rejected at the step that is false:", (_, witnessOf) => {
  test.each([
    ["a wrong value", (_steps, move) => Object.assign(move.changes.at(-1), { value: 11 })],
    ["the old value", (_steps, move) => Object.assign(move.changes.at(-1), { value: 0 })],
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

  test("a wrong value of a local that had none", async () => {
    const witness = await witnessOf("library");
    const step = indexOfChange(witness, "t[0]", 2);
    const falsified = edited(witness, (_, moves) =>
      Object.assign(moves[step].changes[0], { meaning: "main" }),
    );
    expect(await replay(sourceOf("library"), falsified)).toMatchObject({ ok: false, step });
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

test("reads of many threads that are known only by position are placed without trying their combinations", async () => {
  const problem = await open(`int x, y;
void *add(void *unused) { for (int i = 0; i < 6; i++) x = x + y; y++; return 0; }
int main(void) {
  pthread_t t[8];
  for (int i = 0; i < 8; i++) pthread_create(&t[i], 0, add, 0);
  for (int i = 0; i < 8; i++) pthread_join(t[i], 0);
  assert(0);
}`);
  const witness = edited(narrated(problem, randomViolation(problem, drawing(1))), (_, moves) => {
    for (const move of moves) Object.assign(move, { reads: undefined, column: undefined });
  });
  const budget = new Budget({
    memory: { megabytes: 1, bytesInUse: () => (budget.work > 3e6 ? Infinity : 0) },
  });
  expect(replayed(problem, witness, budget)).toMatchObject({ ok: true });
});

test("a witness must end in the violation that the query asks about", async () => {
  const source = `int x; pthread_mutex_t m; void *malloc(unsigned); void free(void *);
void *set(void *cell) {
  x = 1;
  *(int *) cell = 1;
  pthread_mutex_lock(&m);
  return 0;
}
int main(void) {
  pthread_t t;
  void *cell = malloc(4);
  pthread_create(&t, 0, set, cell);
  x = 2;
  if (__VERIFIER_nondet_bool())
    free(cell);
  pthread_mutex_lock(&m);
  pthread_join(t, 0);
}`;
  const problems = await Promise.all(["races", "deadlocks", "memory"].map((about) => open(source, about)));
  const [race, deadlock, fault] = problems.map((problem) => {
    const runs = Array.from({ length: 40 }, (_, seed) => randomViolation(problem, drawing(seed)));
    return narrated(problem, runs.find(Boolean));
  });
  for (const [own, witness] of [race, deadlock, fault].entries())
    expect(problems.map((problem) => replayed(problem, witness).ok)).toEqual(
      [0, 1, 2].map((each) => each === own),
    );
  const step = movesOf(fault).findIndex(({ text }) => text === "free(cell);");
  expect(
    replayed(
      problems[2],
      edited(fault, ({ steps }) => steps.splice(step, 1)),
    ).ok,
  ).toBe(false);
  expect(
    replayed(
      problems[0],
      edited(race, ({ steps }) => steps.pop()),
    ),
  ).toMatchObject({ ok: false, step: null });
});

test("the witnesses of random runs replay by their source alone, and not with a false value", async () => {
  const counts = { assertions: 0, memory: 0, leaks: 0, races: 0, deadlocks: 0, falsified: 0 };
  for (let seed = 0; seed < scaled(80); seed++) {
    const program = await programOf(
      `${randomThreads(seed).replace("main(", "inner(")}\nint main() { inner(); assert(0); }`,
    );
    for (const about of ["assertions", "memory", "leaks", "races", "deadlocks"]) {
      const problem = problemOf(program, about);
      const draw = drawing(seed);
      let run = randomViolation(problem, draw);
      for (let tries = 0; !run && about === "races" && tries < 8; tries++)
        run = randomViolation(problem, draw);
      if (!run) continue;
      const witness = stripped(narrated(problem, run));
      expect(replayed(problem, witness), `${about} of seed ${seed}`).toMatchObject({ ok: true });
      counts[about]++;

      const isData = ({ name }) => /^(x|y|a|guarded|ready|r)$/.test(name);
      const step = movesOf(witness).findLastIndex(({ changes }) => changes.some(isData));
      if (step < 0) continue;
      const falsified = edited(witness, (_, moves) =>
        Object.assign(moves[step].changes.find(isData), { value: 123456 }),
      );
      expect(replayed(problem, falsified), `${about} of seed ${seed}`).toMatchObject({ ok: false, step });
      counts.falsified++;
    }
  }
  expect(Math.min(counts.assertions, counts.races, counts.falsified)).toBeGreaterThan(scaled(10));
  expect(counts.deadlocks).toBeGreaterThan(0);
});
