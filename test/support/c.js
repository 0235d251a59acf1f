import { spawnSync } from "node:child_process";
import { Reporter, Source } from "../../cpds/diagnostics.js";
import { Interpreter } from "../../cpds/integers/interpreter.js";
import { lowerC } from "../../src/frontends/c/lower.js";
import { SteadyBudget } from "./budgets.js";
import { decideAssertion } from "./verify.js";

export const hasCompiler = spawnSync("cc", ["--version"]).status === 0;

export function lower(text, options = {}) {
  const reporter = new Reporter(new Source(text, "test.c"));
  return lowerC(text, reporter, { dataModel: "ilp32", threadsPerSite: 3, ...options });
}

/** One for each assertion. Where a cutoff is in the way, its reason. */
export async function verdictsOf(text, options = {}) {
  const program = await lower(text, options);
  const verdicts = [];
  for (const query of program.queries.keys()) {
    const { verdict, limit, reason } = await decideAssertion(
      program,
      query,
      options,
      new SteadyBudget({ seconds: 20 }),
    );
    verdicts.push(limit === "model" ? /^test\.c:-?\d+: (.*?);/.exec(reason)[1] : verdict);
  }
  return verdicts;
}

/** Runs main alone, and gives the values of the array `out`. */
export async function outputOf(text, options) {
  const program = await lower(text, options).catch((error) => {
    throw new Error(`${error.message} in ${error.diagnostics?.[0].sourceLine}`, { cause: error });
  });
  const interpreter = new Interpreter(program);
  while (interpreter.step(0, []));
  const cutoff = program.cutoffs.find(({ location }) => location === interpreter.locationOf(0));
  if (cutoff) throw new Error(`${cutoff.reason}: ${text.slice(cutoff.at, cutoff.at + 80)}`);
  return program.variables.flatMap(({ name }, i) => (name.startsWith("out[") ? [interpreter.values[i]] : []));
}
