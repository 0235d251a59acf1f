// EML's join waits for a process that may never start, while Java's returns at once. The two agree only after a start.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { leadingTo, type Term, termsIn } from "../terms.js";

/** The statements that stand for a join. With none, the join is left out, which only allows more schedules. */
type JoinUse = readonly ("start" | "join")[];

function alwaysStarts(root: Term, name: string, starting: ReadonlySet<Term>): boolean {
  const known = new Map<Term, boolean>();
  const always = (term: Term): boolean =>
    starting.has(term) &&
    getOrAdd(known, term, () => {
      known.set(term, false);
      if (term.kind === "start") return term.name === name;
      return term.kind !== "repeat" && termsIn(term)[term.kind === "choice" ? "every" : "some"](always);
    });
  return always(root);
}

function useOf(name: string, bodies: readonly Term[], all: ReadonlySet<Term>): JoinUse {
  const starting = leadingTo(all, (term) => term.kind === "start" && term.name === name);
  const joining = leadingTo(all, (term) => term.kind === "join" && term.name === name);
  const startsLater = (term: Term) => {
    if (term.kind !== "sequence") return term.kind === "repeat" && starting.has(term);
    const first = term.parts.findIndex((part) => joining.has(part));
    return term.parts.slice(first + 1).some((part) => starting.has(part));
  };
  const joiners = bodies.filter((body) => joining.has(body));
  const isStartedByAnother = (joiner: Term) =>
    bodies.some((other) => other !== joiner && starting.has(other));
  if ([...joining].some(startsLater) || joiners.some(isStartedByAnother)) return [];
  return alwaysStarts(joiners[0], name, starting) ? ["join"] : ["start", "join"];
}

/** By the name of the joined process. `all` holds every term under the processes' `bodies`. */
export function joinUses(bodies: readonly Term[], all: ReadonlySet<Term>): Map<string, JoinUse> {
  const uses = new Map<string, JoinUse>();
  for (const term of all)
    if (term.kind === "join") getOrAdd(uses, term.name, () => useOf(term.name, bodies, all));
  return uses;
}
