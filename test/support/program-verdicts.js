// The verdicts on queries of a program over memory: "violated", "holds", or "unknown: " and why.
import { verifyTogether } from "../../refinement/verify.js";
import { SteadyBudget } from "./budgets.js";

export async function verdictsOn(model, property, queries) {
  const verdicts = [];
  const onOutcome = ({ verdict: { kind, reason } }, index) => {
    verdicts[index] = reason ? `${kind}: ${reason.message}` : kind;
  };
  const problems = queries.map((query) => ({ kind: "program", model, property, query }));
  await verifyTogether(problems, {}, new SteadyBudget({ seconds: 20 }), { onOutcome });
  return verdicts;
}

export const verdictsOnChecks = (model, all) =>
  verdictsOn(
    model,
    "reachability",
    all.map((check) => ({ check, all })),
  );
