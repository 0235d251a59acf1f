// The rows above and below the panes.
import { dotted, fileLabel } from "../text.js";
import { landmarkOf, type Navigation, type Scene } from "./navigation.js";
import { cell, type Line, type Span, widthOf } from "./spans.js";

const WIDTH_FOR_ALL_KEYS = 76;

export function titleBar({ trace }: Scene, { run, cursors }: Navigation, width: number): Line {
  const count = cursors.length > 1 ? `  run ${run + 1} of ${cursors.length}` : "";
  const room = width - count.length;
  const title = cell(trace.title, Math.min(room, widthOf(trace.title)));
  const rest = room - widthOf(title);
  const file = rest > "  …".length ? cell(`  ${fileLabel(trace.file)}`, rest) : " ".repeat(rest);
  return [
    [title, "bold"],
    [file, "dim"],
    [count, "cyan"],
  ];
}

export function stepsHeading({ trace, position, process }: Scene, { internal }: Navigation): string {
  return dotted(
    `step ${Math.min(position, trace.steps.length)} of ${trace.steps.length}`,
    position > trace.steps.length && trace.outcome,
    process !== null && `only ${trace.processes[process].name}`,
    !internal && "internal steps hidden",
  );
}

/** A horizontal line of exactly this width, with a heading in it. */
export function rule(heading: string, width: number): Line {
  const text = cell(heading, Math.min(widthOf(heading), width - "─  ─".length));
  return [["─ ", "dim"], [text], [` ${"─".repeat(width - widthOf(text) - 3)}`, "dim"]];
}

function legend(meanings: Record<string, string>): Line {
  return Object.entries(meanings).flatMap(([key, meaning], index): Span[] => [
    [index > 0 ? `  ${key}` : key, "cyan"],
    [` ${meaning}`, "dim"],
  ]);
}

/** Two rows. A question or a notice takes the place of the first. */
export function keyBar({ trace }: Scene, { prompt, notice, cursors }: Navigation, width: number): Line[] {
  if (prompt) {
    const question = prompt.asks === "step" ? `Go to step (0–${trace.steps.length}): ` : "Only process: ";
    return [[[question, "bold"], [`${prompt.text}▏`]], legend({ Enter: "accept", Esc: "cancel" })];
  }
  const roomy = width >= WIDTH_FOR_ALL_KEYS;
  const landmark = landmarkOf(trace);
  const jumps = { "PgUp/PgDn": "page", "Home/End": "ends" };
  const runs = cursors.length > 1 && { Tab: roomy ? "next run" : "run" };
  const moving = roomy
    ? legend({ "↑↓": "step", ...jumps, g: "go to", "n/N": `next/previous ${landmark}` })
    : legend({ "↑↓": "step", g: "go to", "n/N": landmark });
  const choosing = roomy
    ? legend({ q: "quit", "p/P": "process", "/": "by name", a: "all", i: "internal steps", ...runs })
    : legend({ q: "quit", p: "process", i: "internal", ...runs });
  return [notice ? [[notice, "yellow"]] : moving, choosing];
}
