// A weight is a set of states together with how it came about, so that one of its states can be traced back.

import type { Budget, Task } from "../../cpds/budget.js";
import { LimitReached } from "../../cpds/reason.js";
import type { Semiring } from "../../cpds/saturation/semiring.js";
import { type Bdd, FALSE, TRUE } from "../solvers/bdd/functions.js";
import type { Change, Passing, Register, Space, Valuation } from "./space.js";

const MAX_EVENTS = 1_000_000;

export type RegisterMoves = readonly (readonly [from: Register, to: Register])[];

/** `Label` says what a step was, where that is worth reporting. */
export type Derivation<Label> = { readonly set: Bdd } & (
  | { readonly kind: "start" }
  | { readonly kind: "union"; readonly older: Derivation<Label>; readonly newer: Derivation<Label> }
  | ({ readonly from: Derivation<Label> } & Operation<Label>)
);

type Operation<Label> =
  | { readonly kind: "change"; readonly change: Change; readonly label?: Label }
  | { readonly kind: "move"; readonly moves: RegisterMoves; readonly label: Label }
  | { readonly kind: "enter"; readonly passing: Passing; readonly label: Label }
  | {
      readonly kind: "merge";
      readonly passing: Passing;
      readonly label: Label;
      readonly callee: Derivation<Label>;
    };

export const NOTHING: Derivation<never> = { kind: "start", set: FALSE };
export const EVERYTHING: Derivation<never> = { kind: "start", set: TRUE };

export function setsUnder<Label>(roots: Iterable<Derivation<Label>>): Bdd[] {
  const reached = new Set(roots);
  for (const node of reached) {
    if (node.kind === "union") reached.add(node.older).add(node.newer);
    if ("from" in node) reached.add(node.from);
    if (node.kind === "merge") reached.add(node.callee);
  }
  return [...reached].map(({ set }) => set);
}

export function unite<L>(space: Space, older: Derivation<L>, newer: Derivation<L>): Derivation<L> {
  const set = space.bdd.or(older.set, newer.set);
  if (set === older.set) return older;
  return older.set === FALSE ? newer : { kind: "union", set, older, newer };
}

export function changed<L>(space: Space, from: Derivation<L>, change: Change, label?: L): Derivation<L> {
  return { kind: "change", set: space.image(from.set, change), from, change, label };
}

/** Each rule applies itself to a weight, so one argument of `extend` is always the empty path. */
export function derivations<L>(
  space: Space,
  alsoLive: () => Iterable<Derivation<L>>,
): Semiring<Derivation<L>> {
  return {
    zero: NOTHING,
    one: EVERYTHING,
    combine: (older, newer) => unite(space, older, newer),
    extend: (a, b) => (a === EVERYTHING ? b : a),
    equals: (a, b) => a.set === b.set,
    collect: (live) => space.collect(() => setsUnder([...live(), ...alsoLive()])),
  };
}

export interface Event<Label> {
  readonly label: Label;
  /** The state afterwards. */
  readonly state: Valuation;
}

/** The labelled steps of a path to one state of a derivation, in order. `live` includes that derivation. */
export function* pathTo<Label>(
  end: Derivation<Label>,
  endState: Valuation,
  space: Space,
  budget: Budget,
  live: () => Iterable<Derivation<Label>>,
): Task<Event<Label>[]> {
  const events: Event<Label>[] = [];
  const callers: { node: Derivation<Label>; state: Valuation; label: Label }[] = [];
  let [node, state] = [end, endState];
  while (node.kind !== "start") {
    if (events.length > MAX_EVENTS) {
      throw new LimitReached(
        "size",
        `the run that was found has over ${MAX_EVENTS} steps and was not replayed`,
        "try a smaller program",
      );
    }
    if (budget.spend(1 + (state.length >> 2))) yield;
    if (node.kind === "union") node = space.bdd.evaluate(node.older.set, state) ? node.older : node.newer;
    else if (node.kind === "move") {
      events.push({ label: node.label, state });
      const earlier = [...state];
      for (const [from, to] of node.moves) earlier[from] = state[to];
      [node, state] = [node.from, earlier];
    } else if (node.kind === "change") {
      if (node.label !== undefined) events.push({ label: node.label, state });
      [node, state] = [node.from, space.before(node.from.set, node.change, state)];
    } else if (node.kind === "merge") {
      const { atCall, atReturn } = space.beforeMerging(node.from.set, node.passing, node.callee.set, state);
      callers.push({ node: node.from, state: atCall, label: node.label });
      [node, state] = [node.callee, atReturn];
    } else {
      // Several calls may reach this entry. If the path returned from it, the caller is the one that it returned to.
      const caller: (typeof callers)[number] = callers.pop() ?? {
        node: node.from,
        state: space.beforeEntering(node.from.set, node.passing, state),
        label: node.label,
      };
      events.push({ label: caller.label, state });
      [node, state] = [caller.node, caller.state];
    }
    space.collect(() => setsUnder(live()));
  }
  return events.reverse();
}
