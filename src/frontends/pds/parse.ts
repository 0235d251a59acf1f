// CUBA's systems. The shared state is a number in the globals, lowest bit first, and each stack symbol is a point.

import { and, constant, not, variable } from "../../../cpds/boolean/expressions.js";
import {
  type BooleanPoint,
  type BooleanProgram,
  type BooleanRule,
  NO_UPDATE,
  type Update,
} from "../../../cpds/boolean/program.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type Diagnostic, Reporter, Source } from "../../../cpds/diagnostics.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import { parseState, parseSystem } from "./grammar.generated.js";
import type { Numeral, StateSyntax } from "./syntax.js";

/** A text with the name that diagnostics give it: a file's, or a flag's. */
export interface NamedText {
  readonly file: string;
  readonly text: string;
}

const MAX_SHARED_STATES = 2 ** 30;

class ThreadBuilder {
  private readonly symbols = new Map<number, number>();

  constructor(
    private readonly procedure: number,
    private readonly points: (BooleanPoint & { rules: BooleanRule[] })[],
  ) {}

  knows({ value }: Numeral): boolean {
    return this.symbols.has(value);
  }

  pointOf({ value }: Numeral): number {
    return getOrAdd(this.symbols, value, () => this.point(String(value)));
  }

  point(name?: string): number {
    return this.points.push({ procedure: this.procedure, rules: [], name }) - 1;
  }

  /** Replaces the top by a stack, listed top first. Past two symbols it goes through points that no target can name. */
  replace(from: number, update: Update, stack: readonly Numeral[], line: number): void {
    const { rules } = this.points[from];
    if (stack.length === 0) rules.push({ from, update, line, kind: "return", values: [] });
    else if (stack.length === 1) rules.push({ from, update, line, kind: "step", to: this.pointOf(stack[0]) });
    for (let [at, index] = [from, stack.length - 1]; index > 0; index--) {
      const start = index === 1 ? this.pointOf(stack[0]) : this.point();
      const to = this.pointOf(stack[index]);
      this.points[at].rules.push({
        from: at,
        update: index === stack.length - 1 ? update : NO_UPDATE,
        line,
        kind: "call",
        to,
        start,
        args: [],
        results: [],
      });
      at = start;
    }
  }
}

function readState(
  { file, text }: NamedText,
  states: number,
  threads: number,
): { state: StateSyntax; reporter: Reporter } {
  const source = new Source(text, file);
  const state = parseSource(source, parseState);
  const reporter = new Reporter(source);
  const { shared, stacks } = state;
  if (shared.value >= states)
    reporter.fail(shared.at, "unknown-state", `the system's shared states are 0 to ${states - 1}`);
  if (stacks.length !== threads)
    reporter.fail(
      shared.at,
      "arity",
      `this names ${stacks.length} stacks, but the system has ${threads} threads`,
    );
  return { state, reporter };
}

/** Reads a system, with an initial state such as 0|1,9 and a target such as 20|23,-. Throws an InputError. */
export function parseCuba(
  system: NamedText,
  initial: NamedText,
  wanted: NamedText,
): { program: BooleanProgram; warnings: Diagnostic[] } {
  const source = new Source(system.text, system.file);
  const syntax = parseSource(source, parseSystem);
  const reporter = new Reporter(source);
  const highest = syntax.threads
    .flat()
    .flatMap(({ from, to }) => [from, to])
    .reduce((a, b) => (b.value > a.value ? b : a), { value: 0, at: 0 });
  const states = Math.max(syntax.states.value, highest.value + 1);
  if (states > MAX_SHARED_STATES)
    reporter.fail(
      syntax.states.at,
      "limit",
      `a system may have ${MAX_SHARED_STATES.toLocaleString("en")} shared states`,
    );
  if (states > syntax.states.value)
    reporter.warn(
      highest.at,
      "state-range",
      `the first line allows only ${syntax.states.value} shared states`,
    );

  const bits = Array.from({ length: Math.ceil(Math.log2(states)) }, (_, bit) => bit);
  const isSet = ({ value }: Numeral, bit: number) => ((value >> bit) & 1) === 1;
  const sharedIs = (state: Numeral) =>
    and(...bits.map((bit) => (isSet(state, bit) ? variable(bit) : not(variable(bit)))));
  const start = readState(initial, states, syntax.threads.length);
  const end = readState(wanted, states, syntax.threads.length);

  const points: (BooleanPoint & { rules: BooleanRule[] })[] = [];
  const threads = syntax.threads.map((rules, index) => {
    const builder = new ThreadBuilder(index, points);
    for (const { from, top, to, push } of rules) {
      const targets = bits.filter((bit) => isSet(from, bit) !== isSet(to, bit));
      const update = {
        targets,
        values: targets.map((bit) => constant(isSet(to, bit))),
        constraint: sharedIs(from),
      };
      builder.replace(builder.pointOf(top), update, push, source.lineAt(from.at));
    }
    const stack = start.state.stacks[index];
    const first = stack.length === 1 ? builder.pointOf(stack[0]) : builder.point();
    if (stack.length !== 1) builder.replace(first, NO_UPDATE, stack.toReversed(), 0);

    const [top, deeper] = end.state.stacks[index];
    if (deeper)
      end.reporter.fail(deeper.at, "deep-target", "a target names only the top symbol of each stack");
    if (top && !builder.knows(top))
      end.reporter.warn(
        top.at,
        "unknown-symbol",
        `thread ${index + 1} has no symbol ${top.value}, so the target cannot be reached`,
      );
    return { name: `thread ${index + 1}`, start: first, top: top ? builder.pointOf(top) : null };
  });

  const name = `${end.state.shared.value}|${end.state.stacks.map(([top]) => top?.value ?? "-")}`;
  const target = {
    kind: "all",
    tops: threads.map(({ top }) => top),
    condition: sharedIs(end.state.shared),
  } as const;
  const program = {
    globals: bits.map((bit) => `shared[${bit}]`),
    initially: sharedIs(start.state.shared),
    procedures: threads.map((thread) => ({ name: thread.name, locals: [] })),
    points,
    threads: threads.map((thread) => ({ name: thread.name, start: thread.start })),
    queries: [{ name, line: source.lineAt(syntax.states.at), expected: null, target }],
  };
  return { program, warnings: [...reporter.finish(), ...end.reporter.finish()] };
}
