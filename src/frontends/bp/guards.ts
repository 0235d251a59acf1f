// Which conditions of a procedure no thread waits at. Only the search for deadlocks tells them from the others.

import { evaluate } from "../../../cpds/boolean/evaluate.js";
import type { OpenPoint } from "../../../cpds/boolean/program.js";
import { successorsOf } from "../../../cpds/boolean/shape.js";
import { doesNothing } from "../../../cpds/boolean/shortcuts.js";

export class Guards {
  /** The points of `assume` and `constrain`. */
  readonly conditions = new Set<number>();
  /** The points at which the bodies of `if`, `else` and `while` end. */
  readonly ends = new Set<number>();
  /** By point: the nondeterministic branches, with the statement after them if their second rule leads there. */
  private readonly branches = new Map<number, number | undefined>();

  constructor(private readonly points: OpenPoint[]) {}

  branch(point: number, after?: number): void {
    this.branches.set(point, after);
  }

  endRunAt(point: number): void {
    this.points[point] = { ...this.points[point], endsRun: true };
  }

  /** In the straight line with which a program begins, a condition on values that are still open says what they may be. */
  restrictStart(first: number): void {
    const ways = new Map<number, number>();
    for (const { rules } of this.points)
      for (const next of rules.flatMap(successorsOf)) ways.set(next, (ways.get(next) ?? 0) + 1);
    const known: (boolean | undefined)[] = [];
    for (let at = first; ways.get(at) === 1; ) {
      const [rule, other] = this.points[at].rules;
      if (other || rule.kind !== "step") return;
      const { targets, values, constraint } = rule.update;
      const before = [...known];
      for (const [index, target] of targets.entries()) known[target] = evaluate(values[index], before);
      if (evaluate(constraint, before, known) === undefined) this.endRunAt(at);
      at = rule.to;
    }
  }

  /** The statement after a branch is an arm only if the body has a condition too, as in `while * do assume(c); … od assume(!c);`. */
  mark(): void {
    for (const [point, after] of this.branches) {
      const { rules } = this.points[point];
      const firsts = rules.map((rule) => ("to" in rule ? this.conditionAt(rule.to) : undefined));
      if (after !== undefined)
        firsts[1] =
          firsts[0] !== undefined && this.conditions.has(firsts[0]) ? this.conditionAt(after) : undefined;
      for (const [index, rule] of rules.entries()) {
        const first = firsts[index];
        if (rule.kind === "step" && first !== undefined && !this.isTrivial(first))
          rules[index] = { ...rule, isGuarded: true };
      }
    }
  }

  /** The condition or branch that comes first from here on, past skips and jumps, unless a body ends before it. */
  private conditionAt(start: number): number | undefined {
    const passed = new Set<number>();
    for (let at = start; !passed.has(at) && !this.ends.has(at); ) {
      if (this.conditions.has(at) || this.branches.has(at)) return at;
      const [rule] = this.points[at].rules;
      if (!this.isTrivial(at) || !("to" in rule)) break;
      passed.add(at);
      at = rule.to;
    }
    return undefined;
  }

  private isTrivial(point: number): boolean {
    const { rules } = this.points[point];
    return rules.length === 1 && doesNothing(rules[0]);
  }
}
