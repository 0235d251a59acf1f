// Where the processes stand, with what the last step took away after "-" and what it added after "+".
// Those that moved, and the chosen one, get the room first.

import { depthOf, popped, type Stack, stackChange } from "../../trace/stack.js";
import { type NamedValue, statesAt, valuesAt } from "../../trace/trace.js";
import { inRanges, ownedBy } from "../../trace/values.js";
import { plural, widest } from "../text.js";
import { CURSOR, movesAt, type Scene, type Size } from "./navigation.js";
import { cell, flow, type Line, type Span, widthOf } from "./spans.js";

const INDENT = "    ";
const SHARED_ROWS = 2;
/** From this depth on, a stack's heading gives it. */
const DEEP = 4;
const SHORTEST_REPEAT = 4;

export function processesPane(scene: Scene, { width, height }: Size): Line[] {
  const { trace, position } = scene;
  const movers = new Set(movesAt(scene, position).map(({ process }) => process));
  const cards = new Cards(scene, movers, width);
  const shared = cards.section("shared", cards.values(null), SHARED_ROWS, "  ");
  const room = height - shared.length;

  const chosen = scene.process === null ? [] : [scene.process];
  const urgent = [...new Set([...chosen, ...movers])];
  const wanted = chosen.length > 0 ? urgent : [...new Set([...urgent, ...trace.processes.keys()])];
  const hasOwnValues = trace.values?.some(({ process }) => process !== null);
  const cardRows = trace.stackOf === "symbols" && !hasOwnValues ? 2 : 3;
  const opened = urgent.length * cardRows < room ? urgent : chosen;
  const free = room - opened.length * (cardRows - 1);
  const everyone = wanted.length === trace.processes.length && wanted.length <= free;
  const shown = everyone ? wanted : wanted.slice(0, Math.max(1, free - 1));
  const hidden = trace.processes.length - shown.length;

  // Equal shares keep the processes in their rows from step to step.
  const share = Math.floor((everyone ? room : room - 1) / shown.length);
  const lines = shown
    .toSorted((a, b) => a - b)
    .flatMap((process) => {
      if (share < cardRows)
        return opened.includes(process) ? cards.card(process, cardRows) : [cards.row(process)];
      const card = cards.card(process, share);
      const padding = Math.min(share, cardRows + 1) - card.length;
      return [...card, ...Array.from({ length: padding }, (): Line => [])];
    });
  if (hidden > 0) lines.push([[`  … ${plural(hidden, "more process", "more processes")}`, "dim"]]);
  return [...shared, ...lines];
}

class Cards {
  private readonly before;
  private readonly after;
  private readonly allValues;
  private readonly nameWidth;

  constructor(
    private readonly scene: Scene,
    private readonly movers: ReadonlySet<number>,
    private readonly width: number,
  ) {
    const { trace, position } = scene;
    this.before = statesAt(trace, Math.max(0, position - 1));
    this.after = statesAt(trace, position);
    this.allValues = valuesAt(trace, position);
    const names = trace.processes.map(({ name }) => name);
    this.nameWidth = Math.min(widest(names, widthOf), Math.floor(width * 0.4));
  }

  row(process: number): Line {
    const { state, stack, locks } = this.words(process);
    const { trace } = this.scene;
    const [open, words, close] =
      trace.stackOf === "units" ? [locks.length > 0 ? "holds " : "", locks, ""] : ["<", stack, ">"];
    const lead = [this.name(process), ...state.flatMap((word): Span[] => [word, [" "]])];
    const used = lead.reduce((sum, [text]) => sum + widthOf(text), open.length + close.length);
    const [inside = []] = flow(words, this.width - used, 1);
    return [...lead, [open, "dim"], ...inside, [close, "dim"]];
  }

  card(process: number, rows: number): Line[] {
    const { trace } = this.scene;
    const { state, stack, locks } = this.words(process);
    const depth = depthOf(this.after[process].stack);
    const facts = depth >= DEEP ? [...state, [`(${depth} deep)`, "dim"] as const] : state;
    const whole = Math.min(widthOf(trace.processes[process].name), Math.floor(this.width * 0.7));
    const [inHeading = []] = flow(facts, Infinity, 1);
    const heading = [this.name(process, Math.max(whole, this.nameWidth)), ...inHeading];
    const held = this.section("holds", locks, rows > 4 ? 2 : 1);
    const values = this.section("", this.values(process), rows > 4 ? 2 : 1);
    const label = trace.stackOf === "units" ? "units" : "";
    const frames = this.section(label, stack, Math.max(1, rows - 1 - held.length - values.length));
    if (frames.length === 0 && !label) frames.push([[`${INDENT}(empty)`, "dim"]]);
    return [heading, ...frames, ...held, ...values].slice(0, rows);
  }

  section(label: string, words: Iterable<Span>, rows: number, indent = INDENT): Line[] {
    const lead = label ? `${indent}${label} ` : indent;
    return flow(words, this.width - lead.length, rows).map((line, index) => [
      [index === 0 ? lead : " ".repeat(lead.length), "dim"],
      ...line,
    ]);
  }

  /** The changed ones first. */
  values(owner: number | null): Span[] {
    const { trace, position } = this.scene;
    const changed = new Set(trace.steps[position - 1]?.values);
    const owned = ownedBy(owner, this.allValues);
    const text = ({ name, value }: NamedValue) => `${name}=${value}`;
    return [
      ...inRanges(owned.filter((one) => changed.has(one))).map((one) => addedWord(text(one))),
      ...inRanges(owned.filter((one) => !changed.has(one))).map((one): Span => [text(one)]),
    ];
  }

  private name(process: number, width = this.nameWidth): Span {
    const { trace } = this.scene;
    const moved = this.movers.has(process);
    const text = `${moved ? CURSOR : " "} ${cell(trace.processes[process].name, width)} `;
    return [text, moved ? "bold" : undefined];
  }

  private words(process: number) {
    const [before, after] = [this.before[process], this.after[process]];
    return {
      state: stateWords(before.state, after.state),
      stack: stackWords(before.stack, after.stack),
      locks: lockWords(before.locks, after.locks),
    };
  }
}

const addedWord = (text: string): Span => [`+${text}`, "green"];
const removedWord = (text: string): Span => [`-${text}`, "red"];

function stateWords(before: string | null, after: string | null): Span[] {
  if (after === null) return [];
  return before === null || before === after ? [[after, "cyan"]] : [[before, "red"], ["→"], [after, "green"]];
}

/** Top first, and only as far as they are asked for. */
function* stackWords(before: Stack, after: Stack): Generator<Span> {
  const [removed, added] = stackChange(before, after);
  // A symbol that a rule pops and pushes back has not changed.
  while (removed.length > 0 && removed.at(-1) === added.at(-1)) {
    removed.pop();
    added.pop();
  }
  yield* removed.map(removedWord);
  yield* added.map(addedWord);
  let rest = after;
  for (let left = added.length; left > 0; left--) rest = popped(rest);
  while (rest) {
    const { top, depth } = rest;
    while (rest?.top === top) rest = rest.below;
    const repeats = depth - depthOf(rest);
    if (repeats >= SHORTEST_REPEAT) yield [`${top}×${repeats}`];
    else for (let i = 0; i < repeats; i++) yield [top];
  }
}

/** Innermost first, like a stack, so that a narrow row still has the change. */
function lockWords(before: readonly string[], after: readonly string[]): Span[] {
  const held = after.toReversed().map((lock): Span => (before.includes(lock) ? [lock] : addedWord(lock)));
  return [...before.filter((lock) => !after.includes(lock)).map(removedWord), ...held];
}
