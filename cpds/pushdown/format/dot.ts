import { ANY_STATE, INTERNAL, type Model, type Process, ROLE_MARKS } from "../model.js";
import { escapeInvisible } from "./print.js";
import { DataPrinter } from "./print-data.js";

/**
 * The processes as a Graphviz drawing. A node is a stack symbol. A rule is an arrow to its new top symbol, or
 * to the ring "pop", with a dashed arrow to each symbol that it leaves below the top.
 */
export function printDot(model: Model): string {
  const printer = new DataPrinter(model);
  const clusters = model.processes.map((each, index) => printCluster(each, index, model, printer));
  const shared = printer.declarations(null);
  const variables = shared.length > 0 ? `  variables [shape=note, style=solid, ${label(shared)}];\n` : "";
  return `digraph model {\n  node [shape=box, style=rounded];\n${variables}${clusters.join("")}}\n`;
}

function printCluster(subject: Process, index: number, model: Model, printer: DataPrinter): string {
  const id = `p${index}`;
  const { name, states, symbols, initial, rules } = subject;
  const node = (symbol: number | undefined) => `${id}_${symbol ?? "pop"}`;
  const lines = [label([name, ...printer.declarations(index)]), `${id}_start [shape=point]`];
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
  for (const { from, top, to, push, action, role, data } of rules) {
    const name = action === INTERNAL ? "" : model.actions[action].name + ROLE_MARKS[role];
    const notes = [(name + (data ? printer.tail(data) : "")).trimStart()].filter(Boolean);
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
