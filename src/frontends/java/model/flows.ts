// The paths through a piece of code, by how they end and by what is known at their end.
import {
  bracket,
  choice,
  type Guard,
  HALT,
  type Origin,
  repeat,
  SKIP,
  sequence,
  type Term,
} from "./terms.js";

/** What is known at a point of a run, by key. Isolation says what the keys and numbers mean. */
export type Known = ReadonlyMap<string, number>;

export const NOTHING_KNOWN: Known = new Map();

const keys = new WeakMap<Known, string>();

/** Equal for equal knowledge. */
export function keyOf(known: Known): string {
  let key = keys.get(known);
  if (key === undefined) {
    key = Array.from(known, ([name, value]) => `${name} ${value}`)
      .sort()
      .join();
    keys.set(known, key);
  }
  return key;
}

export const learning = (known: Known, key: string, value: number): Known => new Map(known).set(key, value);

export function keeping(known: Known, isKept: (key: string, value: number) => boolean): Known {
  const kept = [...known].filter(([key, value]) => isKept(key, value));
  return kept.length === known.size ? known : new Map(kept);
}

export interface Exit {
  /** NORMAL, the outcome of a condition, or the `to` of a jump. */
  readonly ending: string;
  readonly known: Known;
  readonly term: Term;
}

export type Flow = readonly Exit[];

export const NORMAL = "normal";
export const THROW = "throw";
export const HOLDS = "true";
export const FAILS = "false";

/** Past this many different states at one point, only what they agree on is kept. */
const MAX_STATES = 20;

export const ending = (ending: string, known: Known, term = SKIP): Flow => [{ ending, known, term }];
export const straight = (known: Known, term = SKIP): Flow => ending(NORMAL, known, term);

const isSame = (a: Known, b: Known) => a === b || keyOf(a) === keyOf(b);

export function either(...flows: Flow[]): Flow {
  const groups: [Exit, Term[]][] = [];
  for (const flow of flows) {
    for (const exit of flow) {
      const group = groups.find(([{ ending, known }]) => ending === exit.ending && isSame(known, exit.known));
      if (group) group[1].push(exit.term);
      else groups.push([exit, [exit.term]]);
    }
  }
  return groups.map(([exit, terms]) => (terms.length > 1 ? { ...exit, term: choice(...terms) } : exit));
}

export const mapTerms = (flow: Flow, change: (term: Term, ending: string) => Term): Flow =>
  flow.map((exit) => ({ ...exit, term: change(exit.term, exit.ending) }));
export const mapKnown = (flow: Flow, change: (known: Known) => Known): Flow =>
  either(flow.map((exit) => ({ ...exit, known: change(exit.known) })));
export const after = (before: Term, flow: Flow): Flow =>
  before === SKIP ? flow : mapTerms(flow, (term) => sequence(before, term));
export const only = (flow: Flow, ...endings: string[]): Flow =>
  flow.filter(({ ending }) => endings.includes(ending));
export const without = (flow: Flow, ...endings: string[]): Flow =>
  flow.filter(({ ending }) => !endings.includes(ending));
export const anyEnding = (flow: Flow): Term => choice(...flow.map(({ term }) => term));

/** Gives the paths with these endings another one. */
export function renamed(flow: Flow, to: string, ...endings: string[]): Flow {
  if (!flow.some(({ ending }) => endings.includes(ending))) return flow;
  return either(flow.map((exit) => (endings.includes(exit.ending) ? { ...exit, ending: to } : exit)));
}

export const underLock = (guard: Guard, flow: Flow, origin: Origin, end?: Origin): Flow =>
  mapTerms(flow, (term) => bracket(guard, term, origin, end));
export const asUnit = (flow: Flow, origin: Origin): Flow =>
  mapTerms(flow, (term) => bracket(null, term, origin));

const agreed = (known: Known, others: Flow) =>
  keeping(known, (key, value) => others.every((other) => other.known.get(key) === value));

/** Goes on with `next` where the flow ends in this way. */
export function followed(flow: Flow, next: (known: Known) => Flow, on = NORMAL): Flow {
  if (flow.length === 1) return flow[0].ending === on ? after(flow[0].term, next(flow[0].known)) : flow;
  const all = only(flow, on);
  const going = all.length > MAX_STATES ? mapKnown(all, (known) => agreed(known, all)) : all;
  return either(without(flow, on), ...going.map(({ known, term }) => after(term, next(known))));
}

/** Steps `from` up to `to`, one after another. Halving keeps the terms shallow, however many there are. */
export function inOrder(
  from: number,
  to: number,
  known: Known,
  step: (index: number, known: Known) => Flow,
): Flow {
  if (to - from <= 1) return to > from ? step(from, known) : straight(known);
  const middle = (from + to) >> 1;
  return followed(inOrder(from, middle, known, step), (next) => inOrder(middle, to, next, step));
}

/** Runs rounds for as long as they end normally. The states between rounds are eliminated one by one (Kleene). */
export function iterated(first: Known, round: (known: Known) => Flow): Flow {
  const states = [first];
  const rounds: Flow[] = [];
  const stateFor = (known: Known) => {
    const kept = states.length < MAX_STATES ? known : agreed(known, straight(first));
    return states.find((state) => isSame(state, kept)) ?? states[states.push(kept) - 1];
  };
  for (const state of states) {
    const flow = round(state);
    const again = mapKnown(only(flow, NORMAL), stateFor);
    const leaving = without(flow, NORMAL);
    // The steps of a loop that never ends must still be part of some path.
    rounds.push([...again, ...(leaving.length > 0 ? leaving : ending("break ", state, HALT))]);
  }
  for (let last = states.length - 1; last >= 0; last--) {
    const returns = ({ ending, known }: Exit) => ending === NORMAL && isSame(known, states[last]);
    const onwards = rounds[last].filter((exit) => !returns(exit));
    const whole = after(repeat(anyEnding(rounds[last].filter(returns))), onwards);
    rounds[last] = whole;
    for (let earlier = 0; earlier < last; earlier++)
      rounds[earlier] = either(
        ...rounds[earlier].map((exit) => (returns(exit) ? after(exit.term, whole) : [exit])),
      );
  }
  return rounds[0];
}
