import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import fc from "fast-check";
import { emlOf, lockPrograms } from "../test/support/random-eml.js";
import { printTable } from "./support/measure.js";

export const title = "The cpds engine with and without language strength reduction, half a second a query";

const SECONDS = 0.5;
const SMALL = ["lock-history", "recursive-walk", "stack-fixed", "stack", "start-order", "two-units"];

// The library does not offer the unreduced translation.
const INTERNALS = `
  export { Budget, finish } from "../cpds/budget.js";
  export { atomicityQueries } from "../cpds/locks/patterns.js";
  export { atomicityProblem, decide } from "../test/support/verify.js";
  export { translate } from "../abstractions/locks/translate.js";
  export { parseEml } from "../src/frontends/eml/parse.js";`;

async function loadInternals() {
  const bundle = new URL("../dist/strength-reduction.js", import.meta.url);
  const stdin = { contents: INTERNALS, resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
  const outfile = fileURLToPath(bundle);
  await build({ stdin, outfile, bundle: true, packages: "external", format: "esm", platform: "node" });
  return import(bundle).finally(() => rmSync(outfile));
}

export async function run() {
  const { Budget, finish, atomicityQueries, atomicityProblem, decide, translate, parseEml } =
    await loadInternals();
  const read = (name) => readFileSync(new URL(`../models/${name}.eml`, import.meta.url), "utf8");
  const queriesOf = (text) => {
    const { program } = parseEml(text);
    return atomicityQueries(program).map((query) => ({ program, query }));
  };
  const random = fc.sample(lockPrograms, { seed: 2026, numRuns: 20 }).map((sampled) => emlOf(sampled).text);
  const suites = [
    ["small models", SMALL.map(read).flatMap(queriesOf)],
    ["20 random programs", random.flatMap(queriesOf)],
    ["large.eml, every 67th", queriesOf(read("large")).filter((_, index) => index % 67 === 0)],
  ];

  async function answer({ program, query }, policy, reduced) {
    const started = performance.now();
    const { model } = finish(translate(atomicityProblem(program, query), new Budget(), reduced)).problem;
    const { verdict } = await decide(model, model.queries[0], { policy }, new Budget({ seconds: SECONDS }));
    return { verdict, seconds: (performance.now() - started) / 1000 };
  }

  const rows = [];
  for (const [name, queries] of suites) {
    for (const policy of ["auto", "individual-multi-step"]) {
      const [reduced, plain] = [[], []];
      for (const each of queries) {
        reduced.push(await answer(each, policy, true));
        plain.push(await answer(each, policy, false));
        const verdicts = [reduced, plain].map((answers) => answers.at(-1).verdict);
        if (verdicts.includes("reachable") && verdicts.includes("unreachable"))
          throw new Error(`the translations disagree on ${JSON.stringify(each.query)} of ${name}`);
      }
      const decided = (answers) => answers.filter(({ verdict }) => verdict !== "unknown").length;
      const total = (answers) => answers.reduce((sum, { seconds }) => sum + seconds, 0);
      const cells = [reduced, plain].flatMap((answers) => [
        `${((100 * decided(answers)) / queries.length).toFixed(1)}%`,
        total(answers).toFixed(2),
      ]);
      rows.push([name, policy, queries.length, ...cells, (total(plain) / total(reduced)).toFixed(1)]);
    }
  }
  printTable(
    ["programs", "policy", "queries", "decided with", "seconds", "decided without", "seconds", "ratio"],
    rows,
  );
}
