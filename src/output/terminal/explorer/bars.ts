// The rows above and below the panes.
import { fileLabel } from "../text.js";
import { landmarkOf, type Navigation } from "./navigation.js";
import type { Scene } from "./scene.js";
import { cell, type Line, type Span, widthOf } from "./spans.js";

const WIDTH_FOR_ALL_KEYS = 76;

export function titleBar({ timeline, palette }: Scene, { run, places }: Navigation, width: number): Line {
  const count = places.length > 1 ? `  run ${run + 1} of ${places.length}` : "";
  const room = width - count.length;
  const title = cell(timeline.title, Math.min(room, widthOf(timeline.title)));
  const rest = room - widthOf(title);
  const file = rest > "  …".length ? cell(`  ${fileLabel(timeline.file)}`, rest) : " ".repeat(rest);
  return [
    [title, palette.bold],
    [file, palette.dim],
    [count, palette.cyan],
  ];
}

export function stepsHeading({ timeline, position, lane }: Scene, { internal }: Navigation): string {
  return [
    `step ${position} of ${timeline.steps.length}`,
    lane !== null && `only ${timeline.lanes[lane].name}`,
    !internal && "internal steps hidden",
  ]
    .filter(Boolean)
    .join(" · ");
}

/** A horizontal line of exactly this width, with a heading in it. */
export function rule({ palette }: Scene, heading: string, width: number): Line {
  const text = cell(heading, Math.min(widthOf(heading), width - "─  ─".length));
  return [["─ ", palette.dim], [text], [` ${"─".repeat(width - widthOf(text) - 3)}`, palette.dim]];
}

/** Two rows. A question or a notice takes the place of the first. */
export function keyBar(
  { timeline, palette }: Scene,
  { prompt, notice, places }: Navigation,
  width: number,
): Line[] {
  const keys = (...pairs: (readonly [string, string])[]): Line =>
    pairs.flatMap(([key, meaning], index): Span[] => [
      [index > 0 ? `  ${key}` : key, palette.cyan],
      [` ${meaning}`, palette.dim],
    ]);
  if (prompt) {
    const question = prompt.asks === "step" ? `Go to step (0–${timeline.steps.length}): ` : "Only process: ";
    return [[[question, palette.bold], [`${prompt.text}▏`]], keys(["Enter", "accept"], ["Esc", "cancel"])];
  }
  const roomy = width >= WIDTH_FOR_ALL_KEYS;
  const landmark = landmarkOf(timeline);
  const runs = places.length > 1 ? [["Tab", roomy ? "next run" : "run"] as const] : [];
  const moving = roomy
    ? keys(
        ["↑↓", "step"],
        ["PgUp/PgDn", "page"],
        ["Home/End", "ends"],
        ["g", "go to"],
        ["n/N", `next/previous ${landmark}`],
      )
    : keys(["↑↓", "step"], ["g", "go to"], ["n/N", landmark]);
  const choosing = roomy
    ? keys(
        ["q", "quit"],
        ["p/P", "process"],
        ["/", "by name"],
        ["a", "all"],
        ["i", "internal steps"],
        ...runs,
      )
    : keys(["q", "quit"], ["p", "process"], ["i", "internal"], ...runs);
  return [notice ? [[notice, palette.yellow]] : moving, choosing];
}
