// The query as statements that run each pattern's automaton down a stack, on sets of nodes.
import type { Budget } from "../../budget.js";
import { ANY_SYMBOL, type ConfigurationSet, fromPatterns } from "../../saturation/configuration-set.js";
import { ANY_STATE, type Query } from "../model.js";
import { codeOf, type EncodedProcess } from "./process.js";
import { anyOf, assignments, type Code, dStep, optionsOf } from "./text.js";

/** Its code fails an assertion if the query holds, and leaves every variable as it was. */
export function targetTest(query: Query, processes: readonly EncodedProcess[], budget: Budget) {
  let nodes = 1;
  const tests = query.targets.flatMap((target) => [
    ...target.anyOf.flatMap(({ process, patterns }) => {
      const set = fromPatterns(patterns, budget);
      nodes = Math.max(nodes, set.final.length);
      return match(set, processes[process]);
    }),
    "target_missed = target_missed || !target_met;",
    "target_met = false;",
  ]);
  const flags = `bool node_now[${nodes}], node_next[${nodes}], target_met, target_missed;`;
  return {
    declarations: [flags, "short read_at;"],
    bytes: 2 * nodes + 16,
    code: [...tests, "assert(target_missed);", "target_missed = false"],
  };
}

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
    "do",
    ...optionsOf([["read_at > 0 ->", ...assignments(advance), "read_at--"], ["else -> break"]]),
    "od;",
    `target_met = target_met || ${accepted};`,
    ...assignments(nodes.map((node) => `node_now[${node}] = false;`)),
  ];
  // One d_step is faster, but they do not nest.
  return code.some((line) => line.includes("d_step")) ? code : dStep(code);
}
