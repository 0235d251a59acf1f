// EML has no data, so where a step depends on how far its process has come, that is written into the control flow.
import { getOrAdd } from "../../../../../cpds/collections.js";
import {
  bracket,
  choice,
  closureOf,
  leadingTo,
  NEVER,
  Routine,
  repeat,
  sequence,
  type Term,
} from "../terms.js";

/** What a step does if the counter is `from`, and what the counter is afterwards. It never goes down. */
export type Move = readonly [from: number, to: number, term: Term];

interface Counted {
  readonly kind: "sequence";
  readonly parts: readonly Term[];
  readonly counter: string;
  readonly moves: readonly Move[];
  /** What main must do first. */
  readonly preamble?: Term;
}

/** Each process has a counter of its own by this name, which starts at 0. There must be a move from each value. */
export function counted(counter: string, moves: readonly Move[], preamble?: Term): Term {
  const step: Counted = {
    kind: "sequence",
    parts: moves.map(([, , term]) => term),
    counter,
    moves,
    preamble,
  };
  return step;
}

const isCounted = (term: Term): term is Counted => "counter" in term;

function resolve(body: Term, counter: string): Term {
  const terms = closureOf([body]);
  const isStep = (term: Term): term is Counted => isCounted(term) && term.counter === counter;
  const counting = leadingTo(terms, isStep);
  const last = Math.max(0, ...[...terms].filter(isStep).flatMap(({ moves }) => moves.map(([, to]) => to)));
  const range = (from: number, to: number) =>
    Array.from({ length: to - from + 1 }, (_, index) => from + index);
  const known = new Map<Term | Routine, Map<number, Term>>();
  const once = (key: Term | Routine, from: number, to: number, make: () => Term) =>
    getOrAdd(
      getOrAdd(known, key, () => new Map<number, Term>()),
      from * (last + 1) + to,
      make,
    );

  /** The paths through a term that take the counter from one value to another. */
  const paths = (term: Term, from: number, to: number): Term => {
    if (!counting.has(term)) return from === to ? term : NEVER;
    return once(term.kind === "call" ? term.routine : term, from, to, () => {
      if (isStep(term))
        return choice(...term.moves.flatMap(([a, b, step]) => (a === from && b === to ? step : [])));
      switch (term.kind) {
        case "choice":
          return choice(...term.parts.map((part) => paths(part, from, to)));
        case "sequence": {
          let ends = range(from, to).map((value) => paths(term.parts[0], from, value));
          for (const part of term.parts.slice(1)) {
            const before = ends;
            ends = range(from, to).map((value) =>
              choice(
                ...range(from, value).map((middle) =>
                  sequence(before[middle - from], paths(part, middle, value)),
                ),
              ),
            );
          }
          return ends[to - from];
        }
        case "repeat": {
          const onwards = range(from + 1, to).map((next) =>
            sequence(paths(term.body, from, next), paths(term, next, to)),
          );
          return sequence(repeat(paths(term.body, from, from)), ...(from === to ? [] : [choice(...onwards)]));
        }
        case "bracket":
          return bracket(term.guard, paths(term.body, from, to), term.origin, term.end);
        case "call":
          return {
            kind: "call",
            routine: new Routine(term.routine.name, () => paths(term.routine.body, from, to)),
          };
        default:
          return term;
      }
    });
  };
  return choice(...range(0, last).map((to) => paths(body, 0, to)));
}

/** The bodies of the processes, by name and with main first, without their counted steps. */
export function resolveCounters(processes: ReadonlyMap<string, Term>): Map<string, Term> {
  const preambles = new Map<string, Term>();
  const resolved = [...processes].map(([name, body]): [string, Term] => {
    const steps = [...closureOf([body])].filter(isCounted);
    for (const { counter, preamble } of steps) if (preamble) preambles.set(counter, preamble);
    return [name, [...new Set(steps.map(({ counter }) => counter))].reduce(resolve, body)];
  });
  return new Map(
    resolved.map(([name, body], index) => [name, index === 0 ? sequence(...preambles.values(), body) : body]),
  );
}
