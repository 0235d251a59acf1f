// Runs of C programs under a random scheduler, which switches threads far more often than an engine's runs do.
import { Interpreter } from "../../cpds/integers/interpreter.js";

const MOST_MOVES = 5000;

/** A run that fails the first assertion, or undefined if this schedule gives none. */
export function randomRun(program, { below, pick }) {
  const interpreter = new Interpreter(program);
  const run = [];
  let thread = 0;
  for (let tries = 0; tries < MOST_MOVES; tries++) {
    if (below(3) === 0) thread = below(program.threads.length);
    const wanted = program.locations[interpreter.locationOf(thread)].edges[0]?.inputs ?? [];
    const inputs = wanted.map((each) =>
      BigInt.asUintN(program.variables[each].width, pick([0n, 1n, 2n, -77n])),
    );
    const edge = interpreter.step(thread, inputs);
    if (edge) run.push({ thread, edge, inputs });
    if (program.queries[0].locations.includes(interpreter.locationOf(thread))) return run;
  }
  return undefined;
}
