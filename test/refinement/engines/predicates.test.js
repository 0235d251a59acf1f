import { expect, test } from "vitest";
import { drive } from "../../../cpds/budget.js";
import { replayIntegers } from "../../../cpds/integers/interpreter.js";
import { predicates } from "../../../refinement/engines/predicates/index.js";
import { drawing, randomProgram, reachableLocations } from "../../support/integer-programs.js";
import { scaled } from "../../support/scale.js";
import { runAlone } from "../../support/verify.js";

/** The same behaviour, with some variables wider and seeming to take any value, so that they need predicates. */
function blurred(program, isBlurred) {
  const { terms } = program;
  const WIDE = 3;
  const variables = program.variables.map((each, index) =>
    isBlurred(index) ? { ...each, width: WIDE } : each,
  );
  const wide = (variable) => terms.variable(variable, WIDE);
  const read = (term) =>
    terms.substitute(term, (variable) =>
      isBlurred(variable) ? terms.resize(wide(variable), 2, false) : undefined,
    );
  const write = ({ variable, value }) => ({
    variable,
    value: terms.resize(read(value), variables[variable].width, false),
  });
  const locations = program.locations.map(({ procedure, edges }) => ({
    procedure,
    edges: edges.map((edge) => ({
      ...edge,
      guard: read(edge.guard),
      assignments: edge.assignments.map(write),
    })),
  }));
  const threads = program.threads.map((thread, index) => {
    const guess = variables.push({ ...variables[0], name: "guess", width: WIDE }) - 1;
    let { start } = thread;
    for (const variable of [...(index === 0 ? [0, 1] : []), 2 * index + 2, 2 * index + 3].filter(isBlurred)) {
      const guard = terms.apply("eq", wide(guess), wide(variable));
      const assignments = [{ variable, value: wide(guess) }];
      const edge = {
        from: locations.length,
        to: start,
        inputs: [guess],
        guard,
        assignments,
        effect: { kind: "step" },
      };
      start = locations.push({ procedure: locations[start].procedure, edges: [edge] }) - 1;
    }
    return { ...thread, start };
  });
  return { ...program, variables, locations, threads };
}

/** A late location that is reached, and all that are not. */
function* questions(first, count) {
  for (let seed = first; seed < first + count; seed++) {
    const program = randomProgram(seed);
    const reached = reachableLocations(program, 1500);
    if (!reached || reached.size < 8) continue;
    yield { seed, program, targets: [drawing(seed).pick([...reached].slice(-3))], verdict: "reachable" };
    const targets = [...program.locations.keys()].filter((location) => !reached.has(location));
    yield { seed, program, targets, verdict: "unreachable" };
  }
}

test.each([
  ["no", () => false, 0, scaled(30)],
  ["some", (variable) => variable % 2 === 0, 1000, 8],
  ["all", () => true, 2000, 5],
])(
  "verdicts agree with interleaving when %s variables need predicates",
  async (_, isBlurred, first, count) => {
    const counts = { asked: 0, refined: 0 };
    for (const { seed, program, targets, verdict } of questions(first, count)) {
      const asked = blurred(program, isBlurred);
      const finding = await drive(runAlone(predicates, asked, targets));
      expect(finding.verdict, `seed ${seed}`).toBe(verdict);
      if (finding.run) replayIntegers(asked, targets, finding.run);
      counts.asked++;
      if (finding.predicates?.terms.length > 0) counts.refined++;
    }
    expect(counts.asked).toBeGreaterThan(count / 2);
    if (isBlurred(0)) expect(counts.refined).toBeGreaterThan(1);
  },
);
