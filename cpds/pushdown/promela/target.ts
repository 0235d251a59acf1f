// The query as statements. A pattern's automaton runs down the stack, on sets of nodes.
import type { Budget } from "../../budget.js";
import { ANY_SYMBOL, type ConfigurationSet, fromPatterns } from "../../saturation/configuration-set.js";
import { binary, not } from "../data/expression.js";
import { ANY_STATE, type ConfigurationPattern, type Query, type Target } from "../model.js";
import { fails } from "./expressions.js";
import { codeOf, type EncodedProcess } from "./process.js";
import type { EncodedStep } from "./step.js";
import { anyOf, assignments, type Code, dStep, loop } from "./text.js";
import type { EncodedVariables } from "./variables.js";

export interface EncodedModel {
  readonly processes: readonly EncodedProcess[];
  readonly variables: EncodedVariables;
  readonly steps: readonly EncodedStep[];
}

const missIf = (test: string) => `target_missed = target_missed || ${test};`;

/** Its code fails an assertion if the query holds, and leaves every variable as it was. */
export function targetTest(query: Query, { processes, variables, steps }: EncodedModel, budget: Budget) {
  const { targets, when, ending, line } = query;
  let nodes = 1;
  const count = (process: EncodedProcess, patterns: readonly ConfigurationPattern[]) => {
    const set = fromPatterns(patterns, budget);
    nodes = Math.max(nodes, set.final.length);
    return match(set, process);
  };
  const code = targets.flatMap((target) => [
    ...target.anyOf.flatMap(({ process, patterns }) => count(processes[process], patterns)),
    missIf(isMissed(target)),
    "matches = 0;",
  ]);
  if (when !== undefined) code.push(missIf(variables.text(binary("||", fails(when), not(when)), line)));

  const noteRest = (process: EncodedProcess) => {
    const { rules, final = [] } = process.subject;
    const hasRule = anyOf([...new Set(rules.map((rule) => process.isAt(rule)))]);
    if (final.length === 0) return `restless = restless || ${hasRule};`;
    return [...count(process, final), `restless = restless || matches == 0 && ${hasRule};`, "matches = 0;"];
  };
  const search = (outcome: "taken" | "fails") => [
    `/* Is there a step that ${outcome === "taken" ? "can be taken" : "goes out of range"}? */`,
    ...steps.flatMap((step, index) => step.search(outcome, `tried_${index}`)),
    missIf(outcome === "taken" ? "step_found" : "!step_found"),
    "step_found = false;",
  ];
  const ends =
    ending === "deadlock"
      ? [...processes.flatMap(noteRest), missIf("!restless"), "restless = false;", ...search("taken")]
      : ending && search("fails");
  const flags = `bool node_now[${nodes}], node_next[${nodes}], target_missed, restless, step_found;`;
  return {
    declarations: [flags, "int read_at, matches;"],
    bytes: 2 * nodes + 24,
    code: [...code, ...(ends ?? []), "assert(target_missed);", "target_missed = false"],
  };
}

function isMissed({ anyOf: { length }, count = { at: "least", number: 1 } }: Target): string {
  const number = Math.max(-1, Math.min(count.number, length + 1));
  return `matches ${count.at === "least" ? "<" : ">"} ${number}`;
}

/** Adds 1 to `matches` if the process is in the set. */
function match({ starts, edges, final }: ConfigurationSet, { state, stack, height }: EncodedProcess): Code {
  const nodes = [...final.keys()];
  const waysInto = nodes.map((): string[] => []);
  for (const from of nodes) {
    for (const { symbol, to } of edges[from]) {
      const reads = symbol === ANY_SYMBOL ? "" : ` && ${stack}[read_at] == ${codeOf(symbol)}`;
      waysInto[to].push(`node_now[${from}]${reads}`);
    }
  }
  const advance = [
    ...nodes.map((node) => `node_next[${node}] = ${anyOf(waysInto[node])};`),
    ...nodes.map((node) => `node_now[${node}] = node_next[${node}]; node_next[${node}] = false;`),
  ];
  const isIn = (wanted: number) => (wanted === ANY_STATE ? "true" : `(${state} == ${wanted})`);
  const enter = starts.map((start) => `node_now[${start.node}] = ${isIn(start.state)};`);
  const accepted = anyOf(nodes.filter((node) => final[node]).map((node) => `node_now[${node}]`));
  const code = [
    ...assignments(enter),
    `read_at = ${height};`,
    ...loop("read_at > 0", [...assignments(advance), "read_at--"]),
    `matches = matches + ${accepted};`,
    ...assignments(nodes.map((node) => `node_now[${node}] = false;`)),
  ];
  // One d_step is faster, but they do not nest.
  return code.some((line) => line.includes("d_step")) ? code : dStep(code);
}
