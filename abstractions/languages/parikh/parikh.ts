// The letter counts of a machine's words, exactly, in SMT-LIB (Verma, Seidl and Schwentick, 2005).
import type { Budget, Task } from "../../../cpds/budget.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import { componentsOf } from "./components.js";
import { type Body, grammarOf } from "./grammar.js";
import { isNonterminal, simplify } from "./simplify.js";

/** Stands in the text for the name of the process, since alike processes share an image. */
const OWNER = "@";
const BODY_WORK = 30;

export const countOf = (owner: string, letter: number) => `${owner}n${letter}`;
/** 1 for the goal that the run ends in, and 0 for the others. */
export const choiceOf = (owner: string, goal: number) => `${owner}g${goal}`;
export const sum = (terms: readonly string[]) =>
  terms.length > 1 ? `(+ ${terms.join(" ")})` : (terms[0] ?? "0");

export interface ParikhImage {
  /** How many unknowns it has. */
  readonly size: number;
  /** Declares `countOf` each letter and `choiceOf` each goal, and ties them together. */
  constraintsFor(owner: string): string;
}

interface Use {
  /** How often the body is used. */
  readonly times: string;
  /** Undefined for the body of a goal. */
  readonly head?: number;
}

/**
 * Each nonterminal is replaced as often as it is produced. That alone would let a cycle run that nothing
 * enters, so one that is used must also be produced from outside its cycle, or by one of lower rank.
 */
export function* parikhImage(machine: Machine, budget: Budget): Task<ParikhImage> {
  const { bodies, goals } = yield* simplify(yield* grammarOf(machine, budget), budget);
  const mentioned = bodies.map((own) => own.flat().filter(isNonterminal));
  const leaders = yield* componentsOf(mentioned, budget);
  const lines: string[] = [];
  const producers: Use[][] = bodies.map(() => []);
  const emitters: string[][] = Array.from({ length: machine.letterCount }, () => []);
  const timesOf = (head: number, index: number) => `${OWNER}x${head}_${index}`;
  const rankOf = (head: number) => `${OWNER}r${head}`;
  const declare = (body: Body, use: Use) => {
    lines.push(`(declare-const ${use.times} Int)(assert (>= ${use.times} 0))`);
    for (const item of body) {
      if (isNonterminal(item)) producers[item].push(use);
      else emitters[~item].push(use.times);
    }
  };

  const choices = goals.map((body, goal) => {
    const times = choiceOf(OWNER, goal);
    declare(body ?? [], { times });
    if (!body) lines.push(`(assert (= ${times} 0))`);
    return times;
  });
  lines.push(`(assert (= ${sum(choices)} 1))`);
  for (const [head, own] of bodies.entries()) {
    lines.push(`(declare-const ${rankOf(head)} Int)`);
    for (const [index, body] of own.entries()) declare(body, { times: timesOf(head, index), head });
    if (budget.spend(BODY_WORK * own.length)) yield;
  }
  const size = lines.length + machine.letterCount;

  for (const [nonterminal, uses] of producers.entries()) {
    const replaced = sum(bodies[nonterminal].map((_, index) => timesOf(nonterminal, index)));
    lines.push(`(assert (= ${replaced} ${sum(uses.map(({ times }) => times))}))`);
    if (budget.spend(BODY_WORK * uses.length)) yield;
    const isInCycle = ({ head }: Use) => head !== undefined && leaders[head] === leaders[nonterminal];
    if (!uses.some(isInCycle)) continue;
    const entries = [...new Set(uses)]
      .filter(({ head }) => head !== nonterminal)
      .map((use) =>
        isInCycle(use)
          ? `(and (> ${use.times} 0) (< ${rankOf(use.head as number)} ${rankOf(nonterminal)}))`
          : `(> ${use.times} 0)`,
      );
    lines.push(`(assert (or (<= ${replaced} 0) ${entries.join(" ")}))`);
  }
  for (const [letter, terms] of emitters.entries()) {
    lines.push(`(define-fun ${countOf(OWNER, letter)} () Int ${sum(terms)})`);
  }
  const text = lines.join("\n");
  return { size, constraintsFor: (owner) => text.replaceAll(OWNER, owner) };
}
