// Where the processes stand. Those that moved, and the chosen one, get the room first.
import { depthOf, statesAt, valuesAt } from "../../trace/trace.js";
import { plural } from "../text.js";
import { lockWords, stackWords, stateWords, valueWords } from "./changes.js";
import { CURSOR, movesAt, type Scene, type Size } from "./scene.js";
import { cell, flow, type Line, type Span, widthOf } from "./spans.js";

const INDENT = "    ";
const SHARED_ROWS = 2;
/** From this depth on, a stack's heading gives it. */
const DEEP = 4;

export function processesPane(scene: Scene, { width, height }: Size): Line[] {
  const { trace, position, palette } = scene;
  const movers = new Set(movesAt(scene, position).map(({ lane }) => lane));
  const cards = new Cards(scene, movers, width);
  const shared = cards.section("shared", cards.values(null), SHARED_ROWS, "  ");
  const room = height - shared.length;

  const chosen = scene.lane === null ? [] : [scene.lane];
  const urgent = [...new Set([...chosen, ...movers])];
  const wanted = chosen.length > 0 ? urgent : [...new Set([...urgent, ...trace.lanes.keys()])];
  const cardRows = trace.stackOf === "symbols" ? 2 : 3;
  const opened = urgent.length * cardRows < room ? urgent : chosen;
  const free = room - opened.length * (cardRows - 1);
  const everyone = wanted.length === trace.lanes.length && wanted.length <= free;
  const shown = everyone ? wanted : wanted.slice(0, Math.max(1, free - 1));
  const hidden = trace.lanes.length - shown.length;

  // Equal shares keep the processes in their rows from step to step.
  const share = Math.floor((everyone ? room : room - 1) / shown.length);
  const lines = shown
    .toSorted((a, b) => a - b)
    .flatMap((lane) => {
      if (share < cardRows) return opened.includes(lane) ? cards.card(lane, cardRows) : [cards.row(lane)];
      const card = cards.card(lane, share);
      const padding = Math.min(share, cardRows + 1) - card.length;
      return [...card, ...Array.from({ length: padding }, (): Line => [])];
    });
  if (hidden > 0) lines.push([[`  … ${plural(hidden, "more process", "more processes")}`, palette.dim]]);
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
    const widest = trace.lanes.reduce((most, { name }) => Math.max(most, widthOf(name)), 0);
    this.nameWidth = Math.min(widest, Math.floor(width * 0.4));
  }

  row(lane: number): Line {
    const { state, stack, locks } = this.words(lane);
    const { trace, palette } = this.scene;
    const [open, words, close] =
      trace.stackOf === "units" ? [locks.length > 0 ? "holds " : "", locks, ""] : ["<", stack, ">"];
    const lead = [this.name(lane), ...state.flatMap((word): Span[] => [word, [" "]])];
    const used = lead.reduce((sum, [text]) => sum + widthOf(text), open.length + close.length);
    const [inside = []] = flow(words, this.width - used, 1);
    return [...lead, [open, palette.dim], ...inside, [close, palette.dim]];
  }

  card(lane: number, rows: number): Line[] {
    const { trace, palette } = this.scene;
    const { state, stack, locks } = this.words(lane);
    const depth = depthOf(this.after[lane].stack);
    const facts = depth >= DEEP ? [...state, [`(${depth} deep)`, palette.dim] as const] : state;
    const whole = Math.min(widthOf(trace.lanes[lane].name), Math.floor(this.width * 0.7));
    const heading = [
      this.name(lane, Math.max(whole, this.nameWidth)),
      ...(flow(facts, Number.POSITIVE_INFINITY, 1)[0] ?? []),
    ];
    const held = this.section("holds", locks, rows > 4 ? 2 : 1);
    const values = this.section("", this.values(lane), rows > 4 ? 2 : 1);
    const label = trace.stackOf === "units" ? "units" : "";
    const frames = this.section(label, stack, Math.max(1, rows - 1 - held.length - values.length));
    if (frames.length === 0 && !label) frames.push([[`${INDENT}(empty)`, palette.dim]]);
    return [heading, ...frames, ...held, ...values].slice(0, rows);
  }

  section(label: string, words: Iterable<Span>, rows: number, indent = INDENT): Line[] {
    const lead = label ? `${indent}${label} ` : indent;
    return flow(words, this.width - lead.length, rows).map((line, index) => [
      [index === 0 ? lead : " ".repeat(lead.length), this.scene.palette.dim],
      ...line,
    ]);
  }

  values(owner: number | null): Span[] {
    const { trace, position, palette } = this.scene;
    const owned = this.allValues.filter(({ lane }) => lane === owner);
    return valueWords(owned, trace.steps[position - 1]?.values ?? [], palette);
  }

  private name(lane: number, width = this.nameWidth): Span {
    const { trace, palette } = this.scene;
    const moved = this.movers.has(lane);
    const text = `${moved ? CURSOR : " "} ${cell(trace.lanes[lane].name, width)} `;
    return [text, moved ? palette.bold : undefined];
  }

  private words(lane: number) {
    const { palette } = this.scene;
    const [before, after] = [this.before[lane], this.after[lane]];
    return {
      state: stateWords(before.state, after.state, palette),
      stack: stackWords(before.stack, after.stack, palette),
      locks: lockWords(before.locks, after.locks, palette),
    };
  }
}
