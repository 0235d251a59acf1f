// CUBA's systems. The shared state is a number in the globals, lowest bit first, and each stack symbol is a point.

import { and, constant, not, variable } from "../../../cpds/boolean/expressions.js";
import {
  type BooleanProgram,
  NO_UPDATE,
  type OpenPoint,
  type Update,
} from "../../../cpds/boolean/program.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { Reporter, Source } from "../../../cpds/diagnostics.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import type { NamedText } from "../front-end.js";
import { parseState, parseSystem } from "./grammar.generated.js";
import type { Numeral } from "./syntax.js";

const MAX_SHARED_STATES = 2 ** 30;

class ThreadBuilder {
  private readonly symbols = new Map<number, number>();

  constructor(
    private readonly procedure: number,
    private readonly points: OpenPoint[],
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
      const call = { kind: "call", to: this.pointOf(stack[index]), start, args: [], results: [] } as const;
      this.points[at].rules.push({ from: at, update: at === from ? update : NO_UPDATE, line, ...call });
      at = start;
    }
  }
}

function readState({ file, text }: NamedText, states: number, threads: number) {
  const source = new Source(text, file);
  const { shared, stacks } = parseSource(source, parseState);
  const reporter = new Reporter(source);
  if (shared.value >= states)
    reporter.fail(shared.at, "unknown-state", `the system's shared states are 0 to ${states - 1}`);
  if (stacks.length !== threads) {
    const message = `this names ${stacks.length} stacks, but the system has ${threads} threads`;
    reporter.fail(shared.at, "arity", message);
  }
  return { shared, stacks, reporter };
}

/** Reads a system, with an initial state such as 0|1,9 and a target such as 20|23,-. Throws an InputError. */
export function parseCuba(system: NamedText, initial: NamedText, wanted: NamedText) {
  const source = new Source(system.text, system.file);
  const syntax = parseSource(source, parseSystem);
  const reporter = new Reporter(source);
  const highest = syntax.threads
    .flat()
    .flatMap(({ from, to }) => [from, to])
    .reduce((a, b) => (b.value > a.value ? b : a), { value: 0, at: 0 });
  const { value: declared, at } = syntax.states;
  const states = Math.max(declared, highest.value + 1);
  if (states > MAX_SHARED_STATES)
    reporter.fail(at, "limit", `a system may have ${MAX_SHARED_STATES.toLocaleString("en")} shared states`);
  if (states > declared)
    reporter.warn(highest.at, "state-range", `the first line allows only ${declared} shared states`);

  const bits = Array.from({ length: Math.ceil(Math.log2(states)) }, (_, bit) => bit);
  const isSet = ({ value }: Numeral, bit: number) => ((value >> bit) & 1) === 1;
  const sharedIs = (state: Numeral) =>
    and(...bits.map((bit) => (isSet(state, bit) ? variable(bit) : not(variable(bit)))));
  const start = readState(initial, states, syntax.threads.length);
  const end = readState(wanted, states, syntax.threads.length);

  const points: OpenPoint[] = [];
  const threads = syntax.threads.map((rules, index) => {
    const builder = new ThreadBuilder(index, points);
    for (const { from, top, to, push } of rules) {
      const targets = bits.filter((bit) => isSet(from, bit) !== isSet(to, bit));
      const values = targets.map((bit) => constant(isSet(to, bit)));
      const update = { targets, values, constraint: sharedIs(from) };
      builder.replace(builder.pointOf(top), update, push, source.lineAt(from.at));
    }
    const stack = start.stacks[index];
    const first = stack.length === 1 ? builder.pointOf(stack[0]) : builder.point();
    if (stack.length !== 1) builder.replace(first, NO_UPDATE, stack.toReversed(), 0);

    const [top, deeper] = end.stacks[index];
    if (deeper)
      end.reporter.fail(deeper.at, "deep-target", "a target names only the top symbol of each stack");
    if (top && !builder.knows(top)) {
      const message = `thread ${index + 1} has no symbol ${top.value}, so the target cannot be reached`;
      end.reporter.warn(top.at, "unknown-symbol", message);
    }
    return { name: `thread ${index + 1}`, start: first, top: top ? builder.pointOf(top) : null };
  });

  const name = `${end.shared.value}|${end.stacks.map(([top]) => top?.value ?? "-")}`;
  const tops = threads.map(({ top }) => top);
  const target = { kind: "all", tops, condition: sharedIs(end.shared) } as const;
  const program: BooleanProgram = {
    globals: bits.map((bit) => `shared[${bit}]`),
    initially: sharedIs(start.shared),
    procedures: threads.map((thread) => ({ name: thread.name, locals: [] })),
    points,
    threads: threads.map((thread) => ({ name: thread.name, start: thread.start })),
    queries: [{ name, line: source.lineAt(at), expected: null, target }],
  };
  return { program, warnings: [...reporter.finish(), ...end.reporter.finish()] };
}
