import { describe, expect, test } from "vitest";
import { Budget, drive, finish, within } from "../../../cpds/budget.js";
import { invisibleEdges } from "../../../cpds/integers/exclusion.js";
import { evaluate, replayIntegers } from "../../../cpds/integers/interpreter.js";
import { simplify } from "../../../cpds/integers/simplify.js";
import { edgesOf, sharedVariables, usesOf, writesOf } from "../../../cpds/integers/usage.js";
import { Terms } from "../../../cpds/program/terms.js";
import { limitOf } from "../../../cpds/reason.js";
import { bitPrecise } from "../../../refinement/engines/bit-precise/index.js";
import { compile, isNumber, Words } from "../../../refinement/engines/bit-precise/words.js";
import { Conditions } from "../../../refinement/engines/explicit/conditions.js";
import {
  allStates,
  drawing,
  randomProgram,
  randomTerm,
  randomValue,
  reachableLocations,
} from "../../support/integer-programs.js";
import { scaled } from "../../support/scale.js";
import { decideIntegers, runAlone } from "../../support/verify.js";

const SEEDS = scaled(250);

test("folding, evaluation and compiled terms agree with the plain meaning", () => {
  const variables = [1, 8, 8, 31, 32, 32, 64, 64].map((width, variable) => ({ width, variable }));
  let compiled = 0;
  for (let seed = 0; seed < 10 * SEEDS; seed++) {
    const [draw, terms] = [drawing(seed), new Terms()];
    const [term, meaning] = randomTerm(draw, terms, variables, draw.pick(variables).width, 1 + draw.below(4));
    const values = variables.map(({ width }) => randomValue(draw, width));
    const constants = variables.map(({ width, variable }) => terms.constant(values[variable], width));
    const words = new Words(terms);
    const word = compile(
      term,
      (variable) => variable,
    )(Int32Array.from(constants, (each) => words.wordOf(each)));
    const expected = terms.constant(meaning(values), term.width);
    expect(
      [
        evaluate(term, (variable) => values[variable]),
        terms.substitute(term, (variable) => constants[variable]).value,
        isNumber(word) ? word : words.wordOf(expected),
      ],
      `seed ${seed}`,
    ).toEqual([expected.value, expected.value, words.wordOf(expected)]);
    if (isNumber(word) && term.operands.length > 0) compiled++;
  }
  expect(compiled).toBeGreaterThan(SEEDS);
});

test("comparisons of an input with constants are decided without the solver", () => {
  const width = 9;
  let unsatisfiable = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const [{ below, pick }, terms] = [drawing(seed), new Terms()];
    const constant = () => terms.constant(below(2 ** width), width);
    const all = Array.from({ length: 4 }, () => {
      const sides = [terms.apply("add", terms.variable(0, width), constant()), constant()];
      const comparison = terms.apply(
        pick(["ult", "slt", "slt", "eq"]),
        ...(below(2) ? sides : sides.reverse()),
      );
      return below(3) ? terms.not(comparison) : comparison;
    });
    const whole = terms.and(...all);
    const expected = Array.from({ length: 2 ** width }).some((_, value) =>
      evaluate(whole, () => BigInt(value)),
    );
    expect(finish(new Conditions(terms, new Budget()).allows(0, whole)), `seed ${seed}`).toBe(expected);
    if (!expected) unsatisfiable++;
  }
  expect(Math.min(unsatisfiable, SEEDS - unsatisfiable)).toBeGreaterThan(SEEDS / 10);
});

test("an invisible edge never meets a conflicting edge of another thread", () => {
  const spoils = (a, b) => writesOf(a).some((variable) => usesOf(b).includes(variable));
  let protectedEdges = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const program = randomProgram(seed);
    const [invisible, shared] = [invisibleEdges(program, new Budget()), sharedVariables(program)];
    const moves = (allStates(program, 1000) ?? []).flatMap((state) => state.moves);
    const clashes = moves.filter(({ thread, edge, next }) =>
      next.moves.some(
        (other) =>
          other.thread !== thread &&
          (invisible.has(edge) || invisible.has(other.edge)) &&
          (spoils(edge, other.edge) || spoils(other.edge, edge)),
      ),
    );
    expect(clashes.length, `seed ${seed}`).toBe(0);
    for (const edge of new Set(moves.map((move) => move.edge)))
      if (invisible.has(edge) && usesOf(edge).some((variable) => shared.has(variable))) protectedEdges++;
  }
  expect(protectedEdges).toBeGreaterThan(SEEDS / 2);
});

describe.each([undefined, 1])("against naive interleaving, with context bound %s", (bound) => {
  test("simplifying and searching reach the same locations", async () => {
    const counts = { reachable: 0, not: 0, undecided: 0, before: 0, after: 0 };
    for (let seed = 0; seed < SEEDS; seed++) {
      const program = randomProgram(seed);
      const reached = reachableLocations(program, 1000, bound);
      if (!reached) continue;
      const simplified = simplify(program);
      counts.before += edgesOf(program).length;
      counts.after += edgesOf(simplified.program).length;
      for (const { edges } of simplified.program.locations)
        if (edges.some(({ inputs }) => inputs.length > 0)) expect(edges).toHaveLength(1);
      for (const locations of program.failures.map((failure) => [failure])) {
        const finding = await drive(
          within(10, runAlone(bitPrecise, simplified.program, locations, { contextBound: bound })),
        ).catch((error) => {
          if (!limitOf(error)) throw error;
        });
        const isReachable = reached.has(locations[0]);
        counts[finding ? (isReachable ? "reachable" : "not") : "undecided"]++;
        if (!finding) continue;
        expect(finding.verdict === "reachable", `seed ${seed}`).toBe(isReachable);
        if (isReachable) replayIntegers(program, locations, simplified.expand(finding.run));
        else if (bound !== undefined && finding.verdict === "unreachable")
          expect(reachableLocations(program, 500)?.has(locations[0]) ?? false, `seed ${seed}`).toBe(false);
      }
    }
    expect(Math.min(counts.reachable, counts.not)).toBeGreaterThan(SEEDS / 4);
    expect(counts.undecided).toBeLessThan(SEEDS / 10);
    expect(counts.after).toBeLessThan(counts.before / 2);
  });
});

describe("one thread with a 32-bit variable", () => {
  const terms = new Terms();
  const x = terms.variable(0, 32);
  const is = (value) => terms.equals(x, value);
  const read = { inputs: [0] };
  const count = { assignments: [{ variable: 0, value: terms.apply("add", x, terms.constant(1, 32)) }] };
  const programOf = (edges) => ({
    terms,
    variables: [{ name: "x", width: 32, initial: 0n, shown: "unsigned" }],
    locations: [0, 1, 2, 3, 4].map((location) => ({
      procedure: 0,
      edges: edges
        .filter(([from]) => from === location)
        .map(([from, to, rest]) => ({
          ...{ from, to, inputs: [], guard: terms.true, assignments: [], effect: { kind: "step" } },
          ...rest,
        })),
    })),
    procedures: [{ name: "main", thread: 0, start: 0 }],
    threads: [{ name: "main", start: 0 }],
    cutoffs: [],
  });
  const branch = (from, guard, yes, no) => [
    [from, yes, { guard }],
    [from, no, { guard: terms.not(guard) }],
  ];
  const decide = (program) => decideIntegers(program, [3], {}, new Budget({ seconds: 20 }));
  const above = (value) => terms.apply("ult", terms.constant(value, 32), x);

  test("a loop that reads inputs comes to an end", async () => {
    const program = programOf([[0, 1, read], ...branch(1, above(9), 2, 0), ...branch(2, is(5), 3, 0)]);
    expect(await decide(program)).toMatchObject({ verdict: "unreachable", method: "bit-precise" });
  });

  test("the solver finds an input that no guess does", { timeout: 30_000 }, async () => {
    const guard = terms.equals(terms.apply("mul", x, terms.constant(7, 32)), 7 * 123456);
    const { run } = await decide(programOf([[0, 1, read], ...branch(1, guard, 3, 2)]));
    expect(run[0].inputs).toEqual([123456n]);
  });

  test("a run that is not real, or ends elsewhere, is refused", () => {
    const program = programOf([[0, 1, read], ...branch(1, is(5), 3, 2)]);
    const [first, second] = edgesOf(program);
    const run = (value) => [
      { thread: 0, edge: first, inputs: [value] },
      { thread: 0, edge: second, inputs: [] },
    ];
    expect(replayIntegers(program, [3], run(5n))).toEqual({ thread: 0, location: 3 });
    expect(() => replayIntegers(program, [3], run(6n))).toThrow("step 2");
    expect(() => replayIntegers(program, [2], run(5n))).toThrow("target");
  });

  test("the search gives up before the memory is used up", async () => {
    const program = programOf([[0, 1, count], ...branch(1, is(0), 3, 0)]);
    const budget = new Budget({ memory: { megabytes: 1, bytesInUse: () => budget.work } });
    await expect(drive(runAlone(bitPrecise, program, [3], {}, budget))).rejects.toMatchObject({
      limit: "memory",
    });
    expect(budget.hasRoomFor(100_000)).toBe(true);
  });
});
