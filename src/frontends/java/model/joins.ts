// EML's join waits for a process that may never start, while Java's returns at once. The two agree only after a start.
import { getOrAdd } from "../../../../cpds/collections.js";
import { closureOf, leadingTo, type Term, termsIn } from "./terms.js";

export type JoinUse = "plain" | "start first" | "ignore";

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

/** How each process of `bodies` may use a join of the process `name`. */
export function joinUses(name: string, bodies: readonly Term[]): JoinUse[] {
  const all = closureOf(bodies);
  const starting = leadingTo(all, (term) => term.kind === "start" && term.name === name);
  const joining = leadingTo(all, (term) => term.kind === "join" && term.name === name);
  const startsLater = (term: Term) => {
    if (term.kind === "repeat") return starting.has(term);
    const first = term.kind === "sequence" ? term.parts.findIndex((part) => joining.has(part)) : -1;
    return (
      first >= 0 &&
      termsIn(term)
        .slice(first + 1)
        .some((part) => starting.has(part))
    );
  };
  const mayJoinBeforeStart = [...joining].some(startsLater);
  return bodies.map((body) => {
    if (mayJoinBeforeStart || bodies.some((other) => other !== body && starting.has(other))) return "ignore";
    return alwaysStarts(body, name, starting) ? "plain" : "start first";
  });
}
