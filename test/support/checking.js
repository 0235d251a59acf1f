import { readFileSync } from "node:fs";
import { parseModel } from "../../cpds/pushdown/format/parse.js";
import { SteadyBudget } from "./budgets.js";
import { decide } from "./verify.js";

export const PUBLISHED = ["global", "multi-step", "individual", "individual-multi-step"];

export function loadModel(name, defines = {}) {
  const text = readFileSync(new URL(`../../models/${name}.cpds`, import.meta.url), "utf8");
  return parseModel(text, { defines: new Map(Object.entries(defines)) }).model;
}

export const modelOf = (text) => parseModel(text, {}).model;

export function checkModel(model, { query, limits, onProgress, ...options } = {}) {
  const chosen = model.queries.find(({ name }) => query === undefined || name === query);
  return decide(model, chosen, options, new SteadyBudget(limits), onProgress);
}

export const visibleActions = ({ witness }) =>
  witness.steps.map(({ action }) => action).filter((action) => action !== null);
