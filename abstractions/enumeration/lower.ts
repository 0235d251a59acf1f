// A fixed set of threads as a CPDS (Kidd 2009, section 4.6). One finite process holds the globals and whether some
// thread is in an atomic section. A thread's visible step is a rendezvous with it that names the values before and after.

import { canBe } from "../../cpds/boolean/evaluate.js";
import { type BooleanQuery, isVisible } from "../../cpds/boolean/program.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { Numbering } from "../../cpds/collections.js";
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

export interface Lowering {
  readonly model: Model;
  readonly frames: Frames;
  /** By `ruleKey`. */
  readonly meanings: ReadonlyMap<string, Meaning>;
}

const SHARED = "Shared";

export function ruleKey(
  process: string,
  from: string | null,
  top: string,
  to: string | null,
  push: readonly string[],
  action: string | null,
): string {
  return JSON.stringify([process, from, top, to, push, action]);
}

interface Draft {
  readonly from?: string;
  readonly top: string;
  readonly to?: string;
  readonly push: readonly string[];
  readonly action?: string;
  readonly role?: Role;
  readonly line: number;
  readonly meaning?: Meaning;
}

const [START, ENDED, FAILED, FREE, ATOMIC] = ["start", "ended", "target", "free", "atomic"];

export class Lowerer {
  private readonly actions = new Numbering<Action>();
  private readonly meanings = new Map<string, Meaning>();
  /** By action. */
  private readonly sharedRules = new Map<string, Draft>();
  private readonly modes: readonly string[];
  private readonly returnsValues: boolean;

  constructor(
    private readonly frames: Frames,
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
  *lower(threads: number): Task<Lowering> {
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
    processes.push(
      this.processOf(SHARED, undefined, [
        ...beginnings,
        ...this.sharedRules.values(),
        { top: FAILED, push: [FAILED], line: 0 },
      ]),
    );
    const { name, line, expected } = this.query;
    const targets = this.conditions(processes).map((condition) => ({ anyOf: [condition] }));
    const model = { actions: this.actions.values, processes, queries: [{ name, line, expected, targets }] };
    return { model, frames: this.frames, meanings: this.meanings };
  }

  private frameName(frame: number): string {
    const { point, locals, isRoot, awaits } = this.frames.frames.values[frame];
    const { program } = this.frames;
    const { name, procedure, rules } = program.points[point];
    const where = name ?? `${program.procedures[procedure].name}:${rules[0]?.line ?? ""}#${point}`;
    return [
      where,
      bitsOf(locals),
      isRoot ? "first" : "",
      awaits ? `awaits ${awaits.map((result) => result ?? "_")}` : "",
    ]
      .filter(Boolean)
      .join(" ");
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
      const birth =
        start === undefined ? { action: `spawn ${this.frameName(frame)}`, role: "receive" as const } : {};
      drafts.push({
        top: START,
        push: [this.frameName(frame)],
        line: 0,
        meaning: { kind: "start", frame },
        ...birth,
      });
    }
    for (const frame of reached) {
      for (const mode of this.modes) {
        if (!frames.frames.values[frame].awaits)
          for (const globals of reach.valuations) this.draftMoves(drafts, frame, globals, mode);
        if (this.returnsValues) this.draftResumptions(drafts, frame, mode);
        if (this.budget.spend(12 * reach.valuations.length)) yield;
      }
    }
    return drafts;
  }

  private draftMoves(drafts: Draft[], frame: number, globals: number, mode: string): void {
    const { frames } = this;
    const { target } = this.query;
    const top = this.frameName(frame);
    const before = this.sharedName(globals, mode);
    if (
      target.kind === "some" &&
      target.places.some(({ point, condition }) => frames.meets(frame, globals, point, condition))
    ) {
      drafts.push({
        from: mode,
        top,
        to: mode,
        push: [top],
        line: this.query.line,
        ...this.meeting(before, FAILED, this.query.line),
      });
    }
    for (const outcome of frames.outcomesOf(frame, globals)) {
      const { rule, data, created } = outcome;
      const ends = rule.kind === "end" || (rule.kind === "return" && frames.frames.values[frame].isRoot);
      const next = ends ? FREE : rule.kind === "atomic" ? (rule.enters ? ATOMIC : FREE) : mode;
      const visible = next !== mode || isVisible(rule, frames.program.globals.length);
      if (!visible && globals > 0) continue;
      const rest = outcome.frame === undefined ? [] : [this.frameName(outcome.frame)];
      const move = {
        from: mode,
        top,
        line: rule.line,
        meaning: { kind: "move", outcome, visible } as const,
        ...(visible && this.meeting(before, this.sharedName(outcome.globals, next), rule.line)),
      };
      if (ends) drafts.push({ ...move, to: next, push: [ENDED] });
      else if (rule.kind === "return")
        drafts.push({
          ...move,
          to: this.returnsValues ? `${next} returning ${bitsOf(data)}` : next,
          push: [],
        });
      else if (rule.kind === "call")
        drafts.push({ ...move, to: next, push: [this.frameName(created as number), ...rest] });
      else if (rule.kind !== "spawn") drafts.push({ ...move, to: next, push: rest });
      else {
        const action = `spawn ${this.frameName(created as number)}`;
        const handing = { top: `${rest[0]}, to ${action}`, push: rest, line: rule.line };
        // The spawn may also go on alone, leaving a thread that never runs. That is its only way once every process is taken.
        drafts.push(
          { ...move, to: next, push: [handing.top] },
          { ...handing, action, role: "send" },
          handing,
        );
      }
    }
  }

  private draftResumptions(drafts: Draft[], frame: number, mode: string): void {
    for (const [procedure, callers] of this.reach.callers) {
      for (const values of callers.has(frame) ? (this.reach.returns.get(procedure)?.values() ?? []) : []) {
        const push = [this.frameName(this.frames.resumed(frame, values))];
        drafts.push({
          from: `${mode} returning ${bitsOf(values)}`,
          top: this.frameName(frame),
          to: mode,
          push,
          line: 0,
        });
      }
    }
  }

  private processOf(name: string, state: string | undefined, drafts: readonly Draft[]): Process {
    const [states, symbols] = [new Numbering<string>(), new Numbering<string>()];
    const stateOf = (text?: string) => (text === undefined ? ANY_STATE : states.numberOf(text, text));
    const symbolOf = (text: string) => symbols.numberOf(text, text);
    const initial = { state: Math.max(0, stateOf(state)), stack: [symbolOf(START)] };
    const seen = new Set<string>();
    const rules = drafts.flatMap(({ from, top, to, push, action, role = "plain", line, meaning }): Rule[] => {
      const key = ruleKey(name, from ?? state ?? null, top, to ?? state ?? null, push, action ?? null);
      this.budget.charge(16);
      if (seen.has(key)) return [];
      seen.add(key);
      if (meaning) this.meanings.set(key, meaning);
      const number =
        action === undefined ? INTERNAL : this.actions.numberOf(action, { name: action, pairwise: true });
      return [
        {
          from: stateOf(from),
          top: symbolOf(top),
          to: stateOf(to),
          push: push.map(symbolOf),
          action: number,
          role,
          line,
        },
      ];
    });
    return { name, states: states.values, symbols: symbols.values, initial, rules, alphabet: [] };
  }

  /** A query must name some symbol, so a target that no frame or valuation fits becomes an unreachable symbol. */
  private conditions(processes: readonly Process[]): Condition[] {
    const { frames, reach } = this;
    const { target } = this.query;
    const at = (process: number, names: readonly string[], state: number): Condition => {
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
    const failed = at(shared, [FAILED], ANY_STATE);
    if (target.kind === "some") return [failed];
    const fitting = reach.valuations.filter((globals) =>
      canBe(true, target.condition, frames.valuations.values[globals]),
    );
    const conditions = [
      ...target.tops.map((top, thread) =>
        at(
          thread,
          top === null
            ? [ENDED]
            : [...reach.frames[thread]]
                .filter((frame) => frames.meets(frame, 0, top))
                .map((frame) => this.frameName(frame)),
          0,
        ),
      ),
      at(
        shared,
        fitting.map((globals) => this.sharedName(globals, FREE)),
        ANY_STATE,
      ),
    ];
    return conditions.some(({ patterns }) => patterns.length === 0) ? [failed] : conditions;
  }
}
