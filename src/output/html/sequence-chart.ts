// A run as a message sequence chart. It is a list on a grid, so that it can be searched, copied and read aloud.

import { sortedSet } from "../../../cpds/collections.js";
import { inParts } from "../alike.js";
import { byPlace, type SourceLines } from "../source-lines.js";
import { fileLabel, plural } from "../terminal/text.js";
import { stackText, topOf } from "../trace/stack.js";
import { type ProcessState, statesAt, type Trace, type TraceMove, type TraceStep } from "../trace/trace.js";
import { valuesAround } from "../trace/values.js";
import { type Content, type Html, html } from "./html.js";
import { type Column, fold, listed, table } from "./parts.js";

const STEPS_IN_A_PART = 250;
/** Of a run that the page has no room for. */
const STEPS_AT_EACH_END = 100;
const STEPS_AT_EACH_END_WHEN_FULL = 10;
/** A longer chart scrolls under its heading. */
const STEPS_IN_SIGHT = 40;
const MOVES_IN_A_PAGE = 60_000;
/** With more processes a step may be out of sight, so its number also names who moves. */
const PROCESSES_IN_SIGHT = 6;
const LONGEST_STRETCH = 12;
const STEPS_BEFORE_A_MARK = 2;
const LONGEST_SOURCE_LINE = 300;

const movesIn = (steps: readonly TraceStep[]) => steps.reduce((sum, { moves }) => sum + moves.length, 0);
const heldText = (locks: readonly string[]) => locks.length > 0 && `holds ${locks.join(", ")}`;

/** Draws the charts of one page, which share its room. */
export class SequenceCharts {
  private room = MOVES_IN_A_PAGE;

  constructor(private readonly linesOf: SourceLines = () => []) {}

  draw(trace: Trace): Content {
    const { steps, end } = trace;
    const around = trace.kind === "pushdown" ? Object.values(valuesAround(trace, false)) : [];
    const [opening, closing] = around.map((text) => text && html`<p class="values">${text}</p>`);
    if (steps.length === 0 && !end) return [html`<p>The target holds at the start.</p>`, opening];
    const chart = new Chart(trace, this.linesOf);
    const atEachEnd = this.room > 0 ? STEPS_AT_EACH_END : STEPS_AT_EACH_END_WHEN_FULL;
    const fits = movesIn(steps) <= this.room || steps.length <= 2 * atEachEnd;
    this.room -= movesIn(fits ? steps : [...steps.slice(0, atEachEnd), ...steps.slice(-atEachEnd)]);
    return [chart.key(), opening, fits ? chart.whole() : chart.ends(atEachEnd), closing, chart.sourceLines()];
  }
}

class Chart {
  /** From 1, for each process that moves. */
  private readonly columns: Map<number, number>;
  private readonly moves: readonly TraceMove[];

  constructor(
    private readonly trace: Trace,
    private readonly linesOf: SourceLines,
  ) {
    this.moves = [...trace.steps.flatMap(({ moves }) => moves), ...(trace.end?.moves ?? [])];
    const moving = new Set(this.moves.map(({ process }) => process));
    this.columns = new Map([...moving].sort((a, b) => a - b).map((process, at) => [process, at + 1]));
  }

  key(): Html {
    const { steps, processes, end } = this.trace;
    const idle = processes.filter((_, process) => !this.columns.has(process)).map(({ name }) => name);
    const joint = steps.filter(({ moves }) => moves.length > 1);
    return html`<p class="dim">${plural(steps.length, "step")}, from top to bottom.
      ${joint.some(({ isDirected }) => isDirected) && "An arrow goes from the sender to each process that receives."}
      ${joint.some(({ isDirected }) => !isDirected) && "A bar joins the processes that take an action together."}
      ${(end || steps.some(({ marked }) => marked)) && "◆ marks what the result is about."}
      ${idle.length > 0 && `Without a step, and not drawn: ${listed(idle)}.`}</p>`;
  }

  whole(): Content {
    const { steps } = this.trace;
    if (steps.length <= STEPS_IN_A_PART) return this.part(0, steps.length);
    const parts = inParts(steps, STEPS_IN_A_PART).map((part, index, all) => {
      const from = index * STEPS_IN_A_PART;
      const hasMark = part.some(({ marked }) => marked);
      const summary = `Steps ${from + 1}–${from + part.length}${hasMark ? " ◆" : ""}`;
      const isOpen = hasMark || index === 0 || index === all.length - 1;
      return fold(summary, this.part(from, from + part.length), isOpen);
    });
    return html`<div class="parts">${parts}</div>`;
  }

  ends(atEachEnd: number): Content {
    const { length } = this.trace.steps;
    const [gapFrom, gapTo] = [atEachEnd, length - atEachEnd];
    return [
      this.part(0, gapFrom),
      html`<p>The page has no room for steps ${gapFrom + 1}–${gapTo}; --json and --trace full have them.</p>`,
      this.part(gapTo, length),
    ];
  }

  sourceLines(): Content {
    const lines = [...new Map(this.moves.map((move) => [this.placeOf(move), move])).values()]
      .filter((move) => this.sourceOf(move))
      .sort(byPlace);
    const columns: Column<TraceMove>[] = [
      { title: "Place", kind: "number", cell: (move) => this.placeOf(move) },
      { title: "Source", cell: (move) => html`<code>${this.sourceOf(move)}</code>` },
    ];
    const listing = table("Source lines", columns, lines);
    return lines.length > 0 && fold("Source lines", listing, lines.length <= 12);
  }

  private sourceOf({ file, line, source = "" }: TraceMove): string {
    const text = (this.linesOf(file)[line - 1] ?? source).trim().replaceAll("\t", " ");
    return text.length > LONGEST_SOURCE_LINE ? `${text.slice(0, LONGEST_SOURCE_LINE)}…` : text;
  }

  private placeOf({ file, line }: TraceMove): string {
    return file === this.trace.file ? `line ${line}` : `${fileLabel(file)}:${line}`;
  }

  private part(from: number, to: number): Html {
    const { processes, steps, title, end } = this.trace;
    const row = (style: string, label: string, cell: (process: number) => Content) =>
      html`<div class="row ${style}"><span class="gutter">${label}</span>${[...this.columns.keys()].map(
        (process) => html`<div>${cell(process)}</div>`,
      )}</div>`;
    const standing = (label: string, taken: number) => {
      const texts = statesAt(this.trace, taken).map((state) => this.stateText(state));
      return texts.some(Boolean) && row("states", label, (process) => texts[process]);
    };
    const wide = this.columns.size > PROCESSES_IN_SIGHT && " wide";
    const folds = this.foldsIn(from, to);
    const folded = [...folds].reduce((sum, [start, end]) => sum + end - start, 0);
    const long = to - from - folded > STEPS_IN_SIGHT && " long";
    return html`<div class="scroll chart${wide}${long}" role="group" tabindex="0" aria-label="Steps ${from + 1} to ${to} of ${title}" style="--processes:${this.columns.size}"><div>
      ${row("processes", "Step", (process) => html`<b>${processes[process].name}</b>`)}
      ${standing(from === 0 ? "start" : "before", from)}
      <ol start="${from + 1}">${this.rows(from, to, folds)}</ol>
      ${end && to === steps.length && html`<ul>${this.step(end)}</ul>`}
      ${standing(to === steps.length ? "end" : "after", to)}
      </div></div>`;
  }

  /** The long stretches that lead to a marked step, as the end for each start. */
  private foldsIn(from: number, to: number): Map<number, number> {
    const folds = new Map<number, number>();
    for (let [start, at] = [from, from]; at < to; at++) {
      if (!this.trace.steps[at].marked) continue;
      if (at - start > LONGEST_STRETCH) folds.set(start, at - STEPS_BEFORE_A_MARK);
      start = at + 1;
    }
    return folds;
  }

  private rows(from: number, to: number, folds = new Map<number, number>()): Html[] {
    const rows: Html[] = [];
    for (let at = from; at < to; at = folds.get(at) ?? at + 1) {
      const end = folds.get(at);
      const stretch = end && html`<ol start="${at + 1}">${this.rows(at, end)}</ol>`;
      rows.push(
        stretch
          ? html`<li class="stretch" value="${end}">${fold(`Steps ${at + 1}–${end}`, stretch)}</li>`
          : this.step(this.trace.steps[at], at + 1),
      );
    }
    return rows;
  }

  private stateText({ state, stack, locks }: ProcessState): string {
    if (this.trace.stackOf === "symbols") return stackText(state, topOf(stack), false);
    return [state && `in ${state}`, heldText(locks)].filter(Boolean).join(", ");
  }

  private step(step: TraceStep, number?: number): Html {
    const { label, internal, marked, isDirected, moves, values = [] } = step;
    const columns = moves.map(({ process }) => this.columns.get(process) as number);
    const sorted = sortedSet(columns);
    const [first, last] = [sorted[0], sorted[sorted.length - 1]];
    const names = moves.map(({ process }) => this.trace.processes[process].name);
    const isLabelled = moves.length > 1 || (!internal && label !== "" && label !== moves[0].text);
    const action =
      isLabelled &&
      html`<div class="action" style="--at:${first};--span:${last - first + 1}"><b>${label}</b></div>`;
    const who =
      this.columns.size > PROCESSES_IN_SIGHT && html`<small aria-hidden="true">${listed(names)}</small>`;
    const changed = () => values.map(({ name, value }) => `${name} = ${value}`).join(", ");
    const boxes = moves.map((move, at) => {
      const facts = [move.sets ?? (at === 0 && changed()), heldText(move.after.locks)];
      const notes = facts.map((note) => note && html`<em>${note}</em>`);
      const source = marked && this.sourceOf(move);
      const arrow =
        isDirected && at > 0 && html` class="${columns[at] > columns[0] ? "from-left" : "from-right"}"`;
      const role = isDirected && (at === 0 ? " sends" : " receives");
      return html`<p${arrow} style="--at:${columns[at]}"><i>${names[at]}${role}: </i>${marked && "◆ "}${move.text} <small>${this.placeOf(move)}</small>${source && html`<code>${source}</code>`}${notes}</p>`;
    });
    const style = `row${internal ? " internal" : ""}${marked ? " marked" : ""}`;
    return html`<li class="${style}"><span class="gutter">${number}${who}</span>${action}${boxes}</li>\n`;
  }
}
