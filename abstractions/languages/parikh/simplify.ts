// Shrinks a grammar and keeps its letter counts: z3's time grows quickly with the number of bodies.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, Numbering, reachableFrom } from "../../../cpds/collections.js";
import { componentsOf } from "./components.js";
import type { Body, Grammar } from "./grammar.js";

/** Inlining without a limit could double the length of bodies at each step. */
const LONGEST_INLINED = 12;
const PASSES = 3;
const BODY_WORK = 10;

export const isNonterminal = (item: number) => item >= 0;

/** The nonterminals that derive some letter. */
function* derivingLetters({ bodies }: Grammar, budget: Budget): Task<Set<number>> {
  const deriving = new Set<number>();
  const users: number[][] = bodies.map(() => []);
  for (const [head, own] of bodies.entries()) {
    for (const item of own.flat()) {
      if (isNonterminal(item)) users[item].push(head);
      else deriving.add(head);
    }
    if (budget.spend(BODY_WORK * own.length)) yield;
  }
  return reachableFrom(deriving, (nonterminal) => users[nonterminal]);
}

/** Erases nonterminals that derive no letter, merges those that derive each other, and inlines those with one short body. */
function* shrink(grammar: Grammar, budget: Budget): Task<Grammar> {
  const deriving = yield* derivingLetters(grammar, budget);
  const isUnit = (body: Body) => body.length === 1 && isNonterminal(body[0]);
  const units = grammar.bodies.map((own) => own.filter(isUnit).flat());
  const leaders = yield* componentsOf(units, budget);
  const classes = new Map<number, Body[]>();
  for (const [head, own] of grammar.bodies.entries()) {
    const merged = getOrAdd(classes, leaders[head], () => []);
    for (const body of own) merged.push(body);
  }

  // Classes come in the order of their first members, so a first body is rewritten in full at its turn.
  const replacements = new Map<number, Body>();
  const rewrite = (body: Body) =>
    body.flatMap((item) => (isNonterminal(item) ? (replacements.get(leaders[item]) as Body) : item));
  const kept: Body[][] = [];
  for (const [leader, own] of classes) {
    const only = own.length === 1 ? rewrite(own[0]) : null;
    if (!deriving.has(leader)) replacements.set(leader, []);
    else replacements.set(leader, only && only.length <= LONGEST_INLINED ? only : [kept.push(own) - 1]);
    if (budget.spend(BODY_WORK)) yield;
  }
  const bodies: Body[][] = [];
  for (const [head, own] of kept.entries()) {
    const distinct = new Numbering<Body>();
    for (const body of own) {
      const sorted = rewrite(body).sort((a, b) => a - b);
      if (sorted.length !== 1 || sorted[0] !== head) distinct.numberOf(sorted.join(), sorted);
      if (budget.spend(BODY_WORK)) yield;
    }
    bodies.push(distinct.values);
  }
  return { bodies, goals: grammar.goals.map((body) => body && rewrite(body)) };
}

/** Drops the nonterminals that no goal needs. */
function* trim({ bodies, goals }: Grammar, budget: Budget): Task<Grammar> {
  const needed = new Set(goals.flatMap((body) => body ?? []).filter(isNonterminal));
  for (const head of needed) {
    for (const item of bodies[head].flat()) if (isNonterminal(item)) needed.add(item);
    if (budget.spend(BODY_WORK * bodies[head].length)) yield;
  }
  const kept = Int32Array.from(needed).sort();
  const numbers = new Int32Array(bodies.length);
  for (const [number, head] of kept.entries()) numbers[head] = number;
  const rename = (body: Body) => body.map((item) => (isNonterminal(item) ? numbers[item] : item));
  return {
    bodies: Array.from(kept, (head) => bodies[head].map(rename)),
    goals: goals.map((body) => body && rename(body)),
  };
}

export function* simplify(grammar: Grammar, budget: Budget): Task<Grammar> {
  let smaller = yield* trim(grammar, budget);
  for (let pass = 0; pass < PASSES; pass++) smaller = yield* trim(yield* shrink(smaller, budget), budget);
  return smaller;
}
