// Joins consecutive edges where no other thread could tell the difference.
import type { Budget } from "../budget.js";
import { subtermsOf, type Term, type Terms } from "../program/terms.js";
import { invisibleEdges } from "./exclusion.js";
import type { Edge, IntegerProgram } from "./program.js";
import { edgesOf, readsOf, writesOf } from "./usage.js";

/** Keeps the terms of one edge shallow, and the solver's questions about it small. */
const MAX_TERMS = 200;
const MAX_SIBLINGS = 16;

function sizeOf({ guard, assignments }: Edge): number {
  return subtermsOf([guard, ...assignments.map(({ value }) => value)]).size + assignments.length;
}

/** One edge that does what the two do in turn, if an edge can say that. */
function compose(terms: Terms, first: Edge, second: Edge): Edge | undefined {
  const { effect } = second;
  if (first.effect.kind === "atomic" && (effect.kind === "call" || effect.kind === "return"))
    return undefined;
  if (effect.kind === "call" && writesOf(first).some((variable) => effect.saves.includes(variable)))
    return undefined;
  if (second.inputs.length > 0) {
    const needed = [...readsOf(first), ...first.inputs];
    if (second.inputs.some((variable) => needed.includes(variable))) return undefined;
  }
  const earlier = new Map(first.assignments.map(({ variable, value }) => [variable, value]));
  for (const variable of second.inputs) earlier.delete(variable);
  const done = new Map<Term, Term>();
  const moved = (term: Term) => terms.substitute(term, (variable) => earlier.get(variable), done);
  const values = new Map(earlier);
  for (const { variable, value } of second.assignments) values.set(variable, moved(value));
  const edge = {
    from: first.from,
    to: second.to,
    inputs: [...first.inputs, ...second.inputs],
    guard: terms.and(first.guard, moved(second.guard)),
    assignments: [...values].map(([variable, value]) => ({ variable, value })),
    effect: effect.kind === "step" ? first.effect : effect,
  };
  return sizeOf(edge) <= Math.max(MAX_TERMS, sizeOf(first), sizeOf(second)) ? edge : undefined;
}

export interface Merging {
  /** Locations where some edge is always enabled. It is kept up to date. */
  readonly neverWaits: Set<number>;
  readonly isAtomic: (location: number) => boolean | undefined;
  readonly onMerge: (merged: Edge, first: Edge, second: Edge) => void;
  readonly budget: Budget;
}

/** The edges of each location, after as many locations as possible are bypassed. Their number never grows. */
export function mergeEdges(program: IntegerProgram, merging: Merging): Edge[][] {
  const { terms, locations } = program;
  const { neverWaits, isAtomic, onMerge, budget } = merging;
  const invisible = invisibleEdges(program, budget);
  const starts = new Set([...program.procedures, ...program.threads].map(({ start }) => start));
  const out = locations.map(({ edges }) => [...edges]);
  const into = locations.map(() => new Set<Edge>());
  const link = (edge: Edge) => edge.effect.kind !== "return" && into[edge.to].add(edge);
  const unlink = (edge: Edge) => edge.effect.kind !== "return" && into[edge.to].delete(edge);
  edgesOf(program).forEach(link);
  out.forEach((edges, location) => {
    const guards = new Set(edges.map(({ guard }) => guard));
    if (guards.has(terms.true) || edges.some(({ guard }) => guards.has(terms.not(guard))))
      neverWaits.add(location);
  });

  function bypass(location: number): void {
    const [firsts, seconds] = [[...into[location]], out[location]];
    if (starts.has(location) || firsts.length === 0 || seconds.length === 0) return;
    if (firsts.length > 1 && seconds.length > 1) return;
    // The second edge may be taken early if nobody else can move, or if it is invisible and cannot wait.
    // Otherwise the first must be invisible, so that it may be taken late.
    const followsAtOnce =
      isAtomic(location) || (neverWaits.has(location) && seconds.every((edge) => invisible.has(edge)));
    const replacements = new Map<Edge, Edge[]>();
    for (const first of firsts) {
      budget.charge(100 * seconds.length);
      if (first.from === location || first.effect.kind === "call") return;
      if (!followsAtOnce && !invisible.has(first)) return;
      const siblings = out[first.from].length + seconds.length - 2;
      if (seconds.length > 1 && siblings > MAX_SIBLINGS) return;
      const merged: Edge[] = [];
      for (const second of seconds) {
        const edge = compose(terms, first, second);
        if (!edge || (edge.inputs.length > 0 && siblings > 0)) return;
        onMerge(edge, first, second);
        if (invisible.has(first) && invisible.has(second)) invisible.add(edge);
        if (edge.guard !== terms.false) merged.push(edge);
      }
      replacements.set(first, merged);
    }
    seconds.forEach(unlink);
    out[location] = [];
    for (const [first, merged] of replacements) {
      unlink(first);
      merged.forEach(link);
      out[first.from] = out[first.from].flatMap((edge) => (edge === first ? merged : [edge]));
      if (!neverWaits.has(location)) neverWaits.delete(first.from);
    }
  }

  // Merging a branch copies the edge before it into each path, so straight code goes first, and atomic sections first of all.
  for (const location of out.keys()) if (out[location].length === 1 && isAtomic(location)) bypass(location);
  for (const location of out.keys())
    if (out[location].length === 1 && into[location].size === 1) bypass(location);
  for (const location of out.keys()) bypass(location);
  return out;
}
