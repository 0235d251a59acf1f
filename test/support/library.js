// Asks the questions of the three commands about a C text.
import { Budget } from "../../cpds/budget.js";
import { checksOf } from "../../cpds/program/sites.js";
import { verifyTogether } from "../../refinement/verify.js";

async function verdictsOf(model, property, queries) {
  const verdicts = [];
  const problems = queries.map((query) => ({ kind: "program", model, property, query }));
  const onOutcome = ({ verdict }, index) => {
    verdicts[index] = verdict;
  };
  await verifyTogether(problems, {}, new Budget(), { onOutcome });
  return verdicts;
}

/** Each check that fails, as its line and kind, and each reason why one is not decided. */
export async function failuresOf(program, kinds = ["assertions", "memory", "threads"]) {
  const all = checksOf(program, kinds);
  const verdicts = await verdictsOf(
    program,
    "reachability",
    all.map((check) => ({ check, all })),
  );
  const failures = verdicts.flatMap(({ kind, reason }, index) =>
    kind === "violated"
      ? `${program.place(all[index].sites[0]).line} ${all[index].kind}`
      : (reason?.message ?? []),
  );
  return [...new Set(failures)].sort();
}

export const racesOf = async (program) =>
  (await verdictsOf(program, "data-race", [{ origin: null, listed: new Set() }]))[0].kind;

export const deadlocksOf = async (program) => (await verdictsOf(program, "deadlock", [undefined]))[0].kind;
