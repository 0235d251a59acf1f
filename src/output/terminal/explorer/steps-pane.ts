// The steps around the reader's position.

import { getOrAdd } from "../../../../cpds/collections.js";
import { effectOf, stepAt, type Trace } from "../../trace/trace.js";
import { widest } from "../text.js";
import { CURSOR, movesAt, type Scene, type Size } from "./navigation.js";
import { cell, type Line, type Span, widthOf, windowStart } from "./spans.js";

const MARK = "●";
const LABEL_SHARE = 0.45;
const START = "(start)";

export function stepsPane(scene: Scene, positions: readonly number[], { width, height }: Size): Line[] {
  const { trace } = scene;
  const first = windowStart(positions.indexOf(scene.position), height, positions.length);
  const digits = `${trace.steps.length}`.length;
  const labelWidth = Math.min(widestLabel(trace), Math.floor(width * LABEL_SHARE));

  return positions.slice(first, first + height).map((position): Line => {
    const step = stepAt(trace, position);
    const number = position > trace.steps.length ? "" : `${position}`;
    const current = position === scene.position;
    const quiet = !step || step.internal;
    const moves = movesAt(scene, position).flatMap((move): Span[] => [
      [`  ${trace.processes[move.process].name} `, quiet ? "dim" : "bold"],
      [
        move.text === step?.label && move.after.state ? `in ${move.after.state}` : effectOf(move),
        quiet ? "dim" : undefined,
      ],
    ]);
    const line: Span[] = [
      [`${current ? CURSOR : " "} ${number.padStart(digits)} `, "dim"],
      [step?.marked ? `${MARK} ` : "  ", "red"],
      [cell(step?.label ?? START, labelWidth), quiet ? "dim" : step.marked ? "red" : "cyan"],
      ...moves,
    ];
    return current ? [[cell(line.map(([text]) => text).join(""), width), "inverse"]] : line;
  });
}

const widestLabels = new WeakMap<Trace, number>();

/** Over the whole run, so that the columns stand still while the list scrolls. */
function widestLabel(trace: Trace): number {
  const labels = () => new Set([...trace.steps, trace.end].map((step) => step?.label ?? ""));
  return getOrAdd(widestLabels, trace, () => widest([START, ...labels()], widthOf));
}
