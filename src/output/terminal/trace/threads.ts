// A run of threads that share memory, as a table that names a thread only where it takes over.
import type { ThreadPosition, ThreadStep, ThreadWitness } from "../../../../cpds/thread-witness.js";
import { bindingsText, effectText } from "../../trace/thread-wording.js";
import type { Palette } from "../palette.js";
import { drawTable, type Row } from "../table.js";
import { plural, printable } from "../text.js";

/** What a compact table shows at most. */
const MOST_ROWS = 60;
const MOST_VALUES = 12;
const LONGEST_TEXT = 48;
/** What it keeps of a longer one. */
const ROWS_AT_EACH_END = 20;
/** Steps in a row that change nothing are folded from this many. */
const FEWEST_FOLDED = 4;

/** Consecutive steps of one thread, from `first`, counted from 0. */
interface Stretch {
  readonly first: number;
  readonly steps: ThreadStep[];
}

const threadOf = ({ moves }: ThreadStep) => moves[0].process;

function stretchesOf(steps: readonly ThreadStep[], fold: boolean): Stretch[] {
  const isQuiet = (step: ThreadStep) => effectText(step, 1) === "";
  const stretches: Stretch[] = [];
  steps.forEach((step, first) => {
    const last = steps[first - 1];
    if (fold && last && threadOf(last) === threadOf(step) && isQuiet(last) && isQuiet(step))
      stretches[stretches.length - 1].steps.push(step);
    else stretches.push({ first, steps: [step] });
  });
  return stretches.flatMap((stretch) =>
    stretch.steps.length >= FEWEST_FOLDED
      ? stretch
      : stretch.steps.map((step, index) => ({ first: stretch.first + index, steps: [step] })),
  );
}

export async function drawThreadTrace(
  witness: ThreadWitness,
  full: boolean,
  palette: Palette,
): Promise<string[]> {
  const { steps, end, outcome, stackOf } = witness;
  const most = full ? Infinity : MOST_VALUES;
  let running: string | undefined;
  const cellsOf = (step: string, { process, procedure, line, text }: ThreadPosition, effect: string) => {
    const thread = process === running ? "" : process;
    running = process;
    const source = full || text.length <= LONGEST_TEXT ? text : `${text.slice(0, LONGEST_TEXT - 1)}…`;
    return [
      step,
      thread,
      ...(stackOf === "calls" ? [procedure] : []),
      line > 0 ? `${line}` : "",
      source,
      effect,
    ];
  };
  const rowOf = ({ first, steps: [step, ...others] }: Stretch): Row => {
    const [move] = step.moves;
    if (others.length === 0) return { cells: cellsOf(`${first + 1}`, move, effectText(step, most)) };
    const effect = `(${others.length + 1} steps change nothing)`;
    return { cells: cellsOf(`${first + 1}–${first + 1 + others.length}`, move, effect) };
  };

  const stretches = stretchesOf(steps, !full);
  const isLong = !full && stretches.length > MOST_ROWS;
  const rows = (isLong ? stretches.slice(0, ROWS_AT_EACH_END) : stretches).map(rowOf);
  if (isLong) {
    const tail = stretches.slice(-ROWS_AT_EACH_END);
    const hidden = tail[0].first - stretches[ROWS_AT_EACH_END].first;
    running = undefined;
    rows.push(
      { cells: [`… ${hidden} more steps; --trace full shows them …`], paint: palette.yellow },
      ...tail.map(rowOf),
    );
  }
  if (end) rows.push({ cells: cellsOf("", end, outcome), paint: palette.red });

  const procedure = stackOf === "calls" ? ["procedure"] : [];
  const header = { cells: ["step", "thread", ...procedure, "line", "source", "effect"], paint: palette.dim };
  const columns = [
    { alignRight: true },
    { paint: palette.cyan },
    ...procedure.map(() => ({})),
    { alignRight: true, paint: palette.dim },
    {},
    { paint: palette.bold },
  ];
  const table = rows.length > 0 ? [...(await drawTable(columns, [header, ...rows])), ""] : [];
  return [...drawStart(witness, most), ...table, printable(closing(witness))];
}

function drawStart({ values, threads }: ThreadWitness, most: number): string[] {
  const own = threads.map(({ process, locals = [], stack = [] }) => {
    if (stack.length > 0) return `${process} <${stack.join(" ")}>`;
    return locals.length > 0 ? `${process} has ${bindingsText(locals, most)}` : "";
  });
  const parts = [bindingsText(values, most), ...own].filter(Boolean);
  return parts.length > 0 ? [printable(`At the start: ${parts.join("; ")}`), ""] : [];
}

function closing({ steps, outcome }: ThreadWitness): string {
  const switches = steps.filter(
    (step, index) => index > 0 && threadOf(step) !== threadOf(steps[index - 1]),
  ).length;
  return `After ${plural(steps.length, "step")} and ${plural(switches, "context switch", "context switches")}, ${outcome}.`;
}
