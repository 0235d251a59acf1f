// The steps around the reader's position.
import { stepAt } from "../../trace/trace.js";
import { CURSOR, movesAt, type Scene, type Size } from "./navigation.js";
import { cell, type Line, type Span, widthOf, windowStart } from "./spans.js";

const MARK = "●";
const LABEL_SHARE = 0.45;
const START = "(start)";

export function stepsPane(scene: Scene, positions: readonly number[], { width, height }: Size): Line[] {
  const { trace, palette } = scene;
  const first = windowStart(positions.indexOf(scene.position), height, positions.length);
  const digits = `${trace.steps.length}`.length;
  const labelWidth = Math.min(widestLabel(scene), Math.floor(width * LABEL_SHARE));

  return positions.slice(first, first + height).map((position): Line => {
    const step = stepAt(trace, position);
    const number = position > trace.steps.length ? "" : `${position}`;
    const current = position === scene.position;
    const quiet = !step || step.internal;
    const moves = movesAt(scene, position).flatMap(({ process, text, after }): Span[] => [
      [`  ${trace.processes[process].name} `, quiet ? palette.dim : palette.bold],
      [text === step?.label && after.state ? `in ${after.state}` : text, quiet ? palette.dim : undefined],
    ]);
    const line: Span[] = [
      [`${current ? CURSOR : " "} ${number.padStart(digits)} `, palette.dim],
      [step?.marked ? `${MARK} ` : "  ", palette.red],
      [
        cell(step?.label ?? START, labelWidth),
        quiet ? palette.dim : step.marked ? palette.red : palette.cyan,
      ],
      ...moves,
    ];
    return current ? [[cell(line.map(([text]) => text).join(""), width), palette.inverse]] : line;
  });
}

const widestLabels = new WeakMap<object, number>();

/** Over the whole run, so that the columns stand still while the list scrolls. */
function widestLabel({ trace }: Scene): number {
  const widest =
    widestLabels.get(trace) ??
    [...new Set([...trace.steps, trace.end].map((step) => step?.label ?? ""))].reduce(
      (most, label) => Math.max(most, widthOf(label)),
      START.length,
    );
  widestLabels.set(trace, widest);
  return widest;
}
