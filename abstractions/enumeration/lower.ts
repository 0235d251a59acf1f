// A fixed set of threads as a CPDS (Kidd 2009, section 4.6). One finite process holds the globals and whether some
// thread is in an atomic section. A thread's visible step is a rendezvous with it that names the values before and after.

import { canBe } from "../../cpds/boolean/evaluate.js";
import { type BooleanQuery, isVisible } from "../../cpds/boolean/program.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { NameTable, Numbering } from "../../cpds/collections.js";
import type { RuleDescription } from "../../cpds/pushdown/format/description.js";
import {
  type Action,
  ANY_STACK,
  ANY_STATE,
  type Condition,
  INTERNAL,
  type Model,
  type Process,
  type Role,
  type Rule,
} from "../../cpds/pushdown/model.js";
import { bitsOf, type Frames, type Outcome } from "./frames.js";
import type { Reach } from "./reach.js";

/** What a rule of the CPDS means in the program, if anything. */
export type Meaning =
  | { readonly kind: "globals"; readonly globals: number }
  | { readonly kind: "start"; readonly frame: number }
  | { readonly kind: "move"; readonly outcome: Outcome; readonly visible: boolean };

/** A rule in names. An absent state or action is undefined in a draft, and null in a witness. */
type NamedRule = Pick<Draft, "top" | "push"> & Partial<Record<"from" | "to" | "action", string | null>>;

export const ruleKey = (process: string, { from, top, to, push, action }: NamedRule) =>
  JSON.stringify([process, from, top, to, push, action]);

interface Draft extends RuleDescription {
  readonly line: number;
  readonly meaning?: Meaning;
}

const SHARED = "Shared";
const [START, ENDED, FAILED, FREE, ATOMIC] = ["start", "ended", "target", "free", "atomic"];

const returning = (mode: string, values: readonly boolean[]) => `${mode} returning ${bitsOf(values)}`;

export class Lowerer {
  private readonly actions = new Numbering<Action>();
  /** By `ruleKey`. */
  readonly meanings = new Map<string, Meaning>();
  /** By action. */
  private readonly sharedRules = new Map<string, Draft>();
  private readonly modes: readonly string[];
  private readonly returnsValues: boolean;

  constructor(
    readonly frames: Frames,
    private readonly reach: Reach,
    private readonly query: BooleanQuery,
    private readonly budget: Budget,
  ) {
    this.modes = frames.program.points.some(({ rules }) => rules.some(({ kind }) => kind === "atomic"))
      ? [FREE, ATOMIC]
      : [FREE];
    this.returnsValues = frames.frames.values.some(({ awaits }) => awaits);
  }

  /** Spawns beyond `threads` create threads that never run. */
  *lower(threads: number): Task<Model> {
    const { program } = this.frames;
    const processes: Process[] = [];
    for (const [kind, reached] of this.reach.frames.entries()) {
      const thread = program.threads[kind];
      const count = thread ? 1 : threads - kind;
      const drafts = count > 0 ? yield* this.draftsOf(reached, thread?.start) : [];
      for (let number = 1; number <= count; number++) {
        processes.push(this.processOf(thread?.name ?? `Spawned[${number}]`, FREE, drafts));
        if (this.budget.spend(1)) yield;
      }
    }
    const beginnings = this.reach.initial.map(
      (globals): Draft => ({
        top: START,
        push: [this.sharedName(globals, FREE)],
        line: 0,
        meaning: { kind: "globals", globals },
      }),
    );
    // A query can name only symbols that a rule has.
    const shared = [...beginnings, ...this.sharedRules.values(), { top: FAILED, push: [FAILED], line: 0 }];
    processes.push(this.processOf(SHARED, undefined, shared));
    const { name, line, expected } = this.query;
    const targets = this.conditions(processes).map((condition) => ({ anyOf: [condition] }));
    return { actions: this.actions.values, processes, queries: [{ name, line, expected, targets }] };
  }

  private frameName(frame: number): string {
    const { point, locals, isRoot, awaits } = this.frames.at(frame);
    const { program } = this.frames;
    const { name, procedure, rules } = program.points[point];
    const where = name ?? `${program.procedures[procedure].name}:${rules[0]?.line ?? ""}#${point}`;
    const awaited = awaits && `awaits ${awaits.map((result) => result ?? "_")}`;
    return [where, bitsOf(locals), isRoot && "first", awaited].filter(Boolean).join(" ");
  }

  private sharedName(globals: number, mode: string): string {
    return `${bitsOf(this.frames.valuations.values[globals]) || "-"}${mode === ATOMIC ? " atomic" : ""}`;
  }

  /** The thread's side of a rendezvous that takes the shared process from one symbol to another. */
  private meeting(before: string, after: string, line: number): { action: string; role: Role } {
    const action = `${before} to ${after}`;
    if (!this.sharedRules.has(action))
      this.sharedRules.set(action, { top: before, push: [after], action, role: "receive", line });
    return { action, role: "send" };
  }

  /** `start` is absent for the spawned threads. */
  private *draftsOf(reached: ReadonlySet<number>, start: number | undefined): Task<Draft[]> {
    const { frames, reach } = this;
    const drafts: Draft[] = [{ top: ENDED, push: [ENDED], line: 0 }];
    const firsts = start === undefined ? reach.spawned : frames.framesAt(start, true);
    for (const frame of firsts) {
      const name = this.frameName(frame);
      const birth = start === undefined && { action: `spawn ${name}`, role: "receive" as const };
      drafts.push({ top: START, push: [name], line: 0, meaning: { kind: "start", frame }, ...birth });
    }
    for (const frame of reached) {
      for (const mode of this.modes) {
        if (!frames.at(frame).awaits)
          for (const globals of reach.valuations) this.draftMoves(drafts, frame, globals, mode);
        if (this.returnsValues) this.draftResumptions(drafts, frame, mode);
        if (this.budget.spend(12 * reach.valuations.length)) yield;
      }
    }
    return drafts;
  }

  private draftMoves(drafts: Draft[], frame: number, globals: number, mode: string): void {
    const { frames } = this;
    const { target, line } = this.query;
    const top = this.frameName(frame);
    const before = this.sharedName(globals, mode);
    const places = target.kind === "some" ? target.places : [];
    if (places.some(({ point, condition }) => frames.meets(frame, globals, point, condition)))
      drafts.push({ from: mode, top, to: mode, push: [top], line, ...this.meeting(before, FAILED, line) });
    for (const outcome of frames.outcomesOf(frame, globals)) {
      const { rule, data, created } = outcome;
      const ends = rule.kind === "end" || (rule.kind === "return" && frames.at(frame).isRoot);
      const next = ends ? FREE : rule.kind === "atomic" ? (rule.enters ? ATOMIC : FREE) : mode;
      const visible = next !== mode || isVisible(rule, frames.program.globals.length);
      if (!visible && globals > 0) continue;
      const rest = outcome.frame === undefined ? [] : [this.frameName(outcome.frame)];
      const move = {
        from: mode,
        top,
        to: next,
        line: rule.line,
        meaning: { kind: "move", outcome, visible } as const,
        ...(visible && this.meeting(before, this.sharedName(outcome.globals, next), rule.line)),
      };
      if (ends) drafts.push({ ...move, push: [ENDED] });
      else if (rule.kind === "return")
        drafts.push({ ...move, to: this.returnsValues ? returning(next, data) : next, push: [] });
      else if (rule.kind === "call")
        drafts.push({ ...move, push: [this.frameName(created as number), ...rest] });
      else if (rule.kind !== "spawn") drafts.push({ ...move, push: rest });
      else {
        const action = `spawn ${this.frameName(created as number)}`;
        const handing = { top: `${rest[0]}, to ${action}`, push: rest, line: rule.line };
        // The spawn may also go on alone, leaving a thread that never runs. That is its only way once every process is taken.
        drafts.push({ ...move, push: [handing.top] }, { ...handing, action, role: "send" }, handing);
      }
    }
  }

  private draftResumptions(drafts: Draft[], frame: number, mode: string): void {
    for (const [procedure, callers] of this.reach.callers) {
      for (const values of callers.has(frame) ? (this.reach.returns.get(procedure)?.values() ?? []) : []) {
        const push = [this.frameName(this.frames.resumed(frame, values))];
        drafts.push({ from: returning(mode, values), top: this.frameName(frame), to: mode, push, line: 0 });
      }
    }
  }

  private processOf(name: string, state: string | undefined, drafts: readonly Draft[]): Process {
    const [states, symbols] = [new NameTable(), new NameTable()];
    const stateOf = (text?: string) => (text === undefined ? ANY_STATE : states.add(text));
    const symbolOf = (text: string) => symbols.add(text);
    const initial = { state: Math.max(0, stateOf(state)), stack: [symbolOf(START)] };
    const seen = new Set<string>();
    const rules: Rule[] = [];
    for (const { from, top, to, push, action, role = "plain", line, meaning } of drafts) {
      const key = ruleKey(name, { from: from ?? state, top, to: to ?? state, push, action });
      this.budget.charge(16);
      if (seen.has(key)) continue;
      seen.add(key);
      if (meaning) this.meanings.set(key, meaning);
      const number =
        action === undefined ? INTERNAL : this.actions.numberOf(action, { name: action, pairwise: true });
      const rewrite = { from: stateOf(from), top: symbolOf(top), to: stateOf(to), push: push.map(symbolOf) };
      rules.push({ ...rewrite, action: number, role, line });
    }
    return { name, states: states.values, symbols: symbols.values, initial, rules, alphabet: [] };
  }

  /** A query must name some symbol, so a target that no frame or valuation fits becomes an unreachable symbol. */
  private conditions(processes: readonly Process[]): Condition[] {
    const { frames, reach } = this;
    const { target } = this.query;
    const at = (process: number, names: readonly string[], state = ANY_STATE): Condition => {
      const symbols = [...new Set(names)]
        .map((name) => processes[process].symbols.indexOf(name))
        .filter((symbol) => symbol >= 0);
      return {
        process,
        patterns: symbols.map((symbol) => ({
          state,
          stack: { kind: "sequence", parts: [{ kind: "symbol", symbol }, ANY_STACK] },
        })),
      };
    };
    const shared = processes.length - 1;
    const failed = at(shared, [FAILED]);
    if (target.kind === "some") return [failed];
    const fitting = reach.valuations.filter((globals) =>
      canBe(true, target.condition, frames.valuations.values[globals]),
    );
    const conditions = target.tops.map((top, thread) => {
      if (top === null) return at(thread, [ENDED], 0);
      const there = [...reach.frames[thread]].filter((frame) => frames.meets(frame, 0, top));
      return at(
        thread,
        there.map((frame) => this.frameName(frame)),
        0,
      );
    });
    conditions.push(
      at(
        shared,
        fitting.map((globals) => this.sharedName(globals, FREE)),
      ),
    );
    return conditions.some(({ patterns }) => patterns.length === 0) ? [failed] : conditions;
  }
}
