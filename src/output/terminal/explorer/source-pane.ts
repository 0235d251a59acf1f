// The source line of each move, among its neighbours.
import { groupsBy } from "../../alike.js";
import type { SourceLines } from "../../source-lines.js";
import type { TraceMove } from "../../trace/trace.js";
import { plural } from "../text.js";
import { CURSOR, movesAt, type Scene, type Size } from "./navigation.js";
import { fold, type Line, windowStart } from "./spans.js";

/** A heading, and a line that is folded once. */
const FEWEST_ROWS = 3;
/** A heading, why the process cannot go on, and its line. */
const FEWEST_ROWS_AT_END = 5;
const TAB = "  ";

export function sourcePane(scene: Scene, linesOf: SourceLines, { width, height }: Size): Line[] {
  // The list of steps has no room for what each process waits for.
  const explains = scene.trace.kind === "pushdown" && scene.position > scene.trace.steps.length;
  const fewest = explains ? FEWEST_ROWS_AT_END : FEWEST_ROWS;
  const moves = groupsBy(movesAt(scene, scene.position), ({ file, line, text }) => [
    file,
    line,
    explains && text,
  ]);
  if (moves.length === 0) return [[["No step has been taken.", "dim"]]];
  const room = moves.length * fewest > height ? height - 1 : height;
  const shown = moves.slice(0, Math.max(1, Math.floor(room / fewest)));
  const size = { width, height: Math.floor(room / shown.length) };
  const lines = shown.flatMap((alike) => {
    const why = explains ? fold(alike[0].text, width, Math.max(1, size.height - 2)) : [];
    const [heading, ...body] = excerpt(scene, alike, linesOf(alike[0].file), {
      width,
      height: size.height - why.length,
    });
    return [heading, ...why.map((text): Line => [[text, "red"]]), ...body];
  });
  const hidden = moves.length - shown.length;
  const more = explains ? `${hidden} more; p chooses a process` : plural(hidden, "more line");
  return hidden > 0 ? [...lines, [[`… ${more}`, "dim"]]] : lines;
}

function excerpt(
  { trace }: Scene,
  [{ process, file, line, source: recorded = "" }, ...others]: readonly TraceMove[],
  source: readonly string[],
  { width, height }: Size,
): Line[] {
  const heading: Line = [
    [trace.processes[process].name, "bold"],
    [others.length > 0 ? ` and ${plural(others.length, "other")}` : ""],
    [file === trace.file ? ` at line ${line}` : ` at ${file}:${line}`, "dim"],
  ];
  if (source[line - 1] === undefined)
    return [heading, ...fold(recorded, width, height - 1).map((text): Line => [[text, "yellow"]])];

  const rows = Math.max(1, height - 1);
  const digits = `${source.length}`.length;
  const expanded = (index: number) => source[index].replaceAll("\t", TAB).trimEnd();
  const around = (count: number) => {
    const first = windowStart(line - 1, count, source.length);
    return Array.from({ length: Math.min(count, source.length) }, (_, offset) => first + offset);
  };
  const indents = around(rows).map((index) => expanded(index).search(/\S/));
  const indent = Math.min(...indents.filter((columns) => columns >= 0));
  const gutter = (mark: string, number: string) => `${mark} ${number.padStart(digits)} `;
  const own = fold(expanded(line - 1).slice(indent), width - gutter(" ", "").length - TAB.length, rows);

  const body = around(rows - own.length + 1).flatMap((index): Line[] =>
    index === line - 1
      ? own.map((text, part) => [
          [part === 0 ? gutter(CURSOR, `${line}`) : gutter(" ", "") + TAB, "yellow"],
          [text, "yellow"],
        ])
      : [[[gutter(" ", `${index + 1}`), "dim"], [expanded(index).slice(indent)]]],
  );
  return [heading, ...body];
}
