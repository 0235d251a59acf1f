import fc from "fast-check";
import { check, parseModel } from "../dist/index.js";
import { explore } from "../test/support/explicit-search.js";
import { grammarSystems, recursiveSystems, textOf } from "../test/support/random-systems.js";
import { printTable } from "./support/measure.js";

export const title = "Seeded random models of two to four recursive processes, half a second each";

const MODELS = 2000;

async function measure(family, systems) {
  const counts = new Map();
  for (const groups of fc.sample(systems, { seed: 2026, numRuns: MODELS })) {
    const [{ verdict, method }] = await check(parseModel(textOf(groups)), { timeout: 0.5 });
    const { shortest, complete } = explore(groups);
    const wrong =
      verdict === "unreachable"
        ? shortest !== null
        : verdict === "reachable" && shortest === null && complete;
    const outcome = wrong ? "WRONG" : [verdict, method].filter(Boolean).join(" by ");
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  }
  const rows = [...counts].sort(([, a], [, b]) => b - a);
  printTable(
    [family, "models", "share"],
    rows.map(([outcome, count]) => [outcome, count, `${((100 * count) / MODELS).toFixed(1)}%`]),
  );
}

export async function run() {
  await measure("random rules", recursiveSystems);
  await measure("grammars over shared letters", grammarSystems);
}
