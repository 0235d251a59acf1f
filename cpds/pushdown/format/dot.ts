import { ANY_STATE, INTERNAL, type Model, type Process } from "../model.js";
import { escapeInvisible, ROLE_MARKS } from "./print.js";

/**
 * The processes as a Graphviz drawing. A node is a stack symbol. A rule is an arrow to its new top symbol, or
 * to the ring "pop", with a dashed arrow to each symbol that it leaves below the top.
 */
export function printDot(model: Model): string {
  const clusters = model.processes.map((each, index) => printCluster(each, `p${index}`, model));
  return `digraph model {\n  node [shape=box, style=rounded];\n${clusters.join("")}}\n`;
}

function printCluster(subject: Process, id: string, model: Model): string {
  const { name, states, symbols, initial, rules } = subject;
  const node = (symbol: number | undefined) => `${id}_${symbol ?? "pop"}`;
  const lines = [label([name]), `${id}_start [shape=point]`];
  for (const [symbol, text] of symbols.entries()) lines.push(`${node(symbol)} [${label([text])}]`);
  if (initial.stack.length === 0 || rules.some(({ push }) => push.length === 0)) {
    lines.push(`${node(undefined)} [shape=doublecircle, label="pop"]`);
  }

  function addArrows(origin: string, stack: readonly number[], notes: readonly string[]): void {
    const word = stack.length > 1 ? [`<${stack.map((symbol) => symbols[symbol]).join(" ")}>`] : [];
    lines.push(`${origin} -> ${node(stack[0])} [${label([...notes, ...word])}]`);
    for (const below of new Set(stack.slice(1))) lines.push(`${origin} -> ${node(below)} [style=dashed]`);
  }

  addArrows(`${id}_start`, initial.stack, states.length === 0 ? [] : [states[initial.state]]);
  for (const { from, top, to, push, action, role } of rules) {
    const notes = action === INTERNAL ? [] : [model.actions[action].name + ROLE_MARKS[role]];
    if (from !== ANY_STATE && states.length > 0) notes.push(`${states[from]} → ${states[to]}`);
    addArrows(node(top), push, notes);
  }
  return `  subgraph cluster_${id} {\n${lines.map((line) => `    ${line};\n`).join("")}  }\n`;
}

/** Graphviz refuses a string of more than 16 kB, and nobody reads one. */
const LONGEST_LINE = 300;

function label(lines: readonly string[]): string {
  const escaped = lines.map((line) =>
    escapeInvisible(line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line)
      .replace(/["\\]/g, "\\$&")
      // Graphviz reads HTML entities even in plain labels.
      .replaceAll("&", "&amp;"),
  );
  return `label="${escaped.join("\\n")}"`;
}
