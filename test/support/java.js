import { lowerJava } from "../../src/frontends/java/lower.js";
import { atomicity, parseProgram } from "../../src/index.js";

/** The violated queries of a Java program, each with the model that it belongs to. */
export async function analyseJava(...texts) {
  const { models, warnings } = await lowerJava(
    texts.map((text, index) => ({ file: `F${index}.java`, text })),
  );
  const violations = [];
  for (const model of models) {
    const results = await atomicity(parseProgram(model.eml));
    violations.push(
      ...results.filter(({ verdict }) => verdict !== "safe").map((result) => ({ ...result, model })),
    );
  }
  return { models, warnings, violations };
}

/** "safe", "unknown", or the fields of its violations. */
export async function verdictOf(...texts) {
  const { models, violations } = await analyseJava(...texts);
  const sure = violations.filter(({ verdict, model }) => verdict === "violation" && !model.mayInvent);
  if (sure.length > 0) return [...new Set(sure.flatMap(({ locations }) => locations))].sort().join(" ");
  return violations.length > 0 || models.some(({ mayHide }) => mayHide) ? "unknown" : "safe";
}
