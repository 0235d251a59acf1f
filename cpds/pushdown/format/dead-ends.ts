// A name that no rule starts from ends its process without a word. Mostly that is meant, but not if it is a misspelling.
import type { Budget } from "../../budget.js";
import { quote, type Reporter } from "../../diagnostics.js";
import type { ConfigurationPattern, Process, StackPattern } from "../model.js";
import { familyOf, indicesOf, stemOf } from "./families.js";

/** Pairs such as "wait" and "want" are common among short words. */
const SHORTEST_TO_REPLACE_IN = 5;

/** Whether `typed` has one letter too many or too few, two in the wrong order, or a wrong one. "voted" is no slip for "vote". */
function isSlipFor(typed: string, meant: string): boolean {
  if (typed === meant + meant.at(-1)) return !/\d$/.test(meant);
  if (stemOf(typed) === stemOf(meant) || Math.max(typed.length, meant.length) < 3) return false;
  let at = 0;
  while (typed[at] === meant[at]) at++;
  const agree = (typedFrom: number, meantFrom: number) =>
    typed.slice(at + typedFrom) === meant.slice(at + meantFrom);
  if (at === meant.length) return agree(1, 0) && !/[dnrsy\d]/.test(typed[at]);
  if (agree(1, 0) || agree(0, 1)) return at > 0 && !/\d/.test(typed[at] + meant[at]);
  if (agree(1, 1)) return at + 1 < meant.length && meant.length >= SHORTEST_TO_REPLACE_IN;
  return typed[at] === meant[at + 1] && typed[at + 1] === meant[at] && agree(2, 2);
}

function symbolsIn(pattern: StackPattern): number[] {
  if (pattern.kind === "symbol") return [pattern.symbol];
  return "parts" in pattern
    ? pattern.parts.flatMap(symbolsIn)
    : "body" in pattern
      ? symbolsIn(pattern.body)
      : [];
}

/** `asked` are the patterns that the queries have for the process. `places` are those of its rules, and `fired` those that it can take. */
export function warnOfDeadEnds(
  { symbols, states, initial, rules, final = [] }: Process,
  asked: readonly ConfigurationPattern[],
  places: readonly number[],
  fired: ReadonlySet<number>,
  reporter: Reporter,
  budget: Budget,
): void {
  const patterns = [...asked, ...final];
  const kinds = [
    {
      names: symbols,
      first: initial.stack,
      left: rules.map(({ top }) => top),
      made: rules.map(({ push }, rule) => (fired.has(rule) ? push : [])),
      named: patterns.flatMap(({ stack }) => symbolsIn(stack)),
    },
    {
      names: states,
      first: [initial.state],
      left: rules.map(({ from }) => from),
      made: rules.map(({ to }, rule) => (fired.has(rule) ? [to] : [])),
      named: patterns.map(({ state }) => state),
    },
  ];
  for (const { names, first, left, made, named } of kinds) {
    const known = new Set([...left, ...named]);
    const occurring = new Set([...first, ...made.flat()]);
    for (const [rule, own] of made.entries()) {
      for (const stray of own.filter((one) => one >= 0 && one < names.length && !known.has(one))) {
        budget.charge(4 * names.length);
        const [name, family] = [names[stray], familyOf(names[stray])];
        // If the right name never occurs, its dead rules say more. Among indices, that is the sign of a range that is off.
        const meant = names.find(
          (other, index) =>
            known.has(index) &&
            (familyOf(other) === family
              ? !occurring.has(index)
              : occurring.has(index) &&
                indicesOf(other) === indicesOf(name) &&
                isSlipFor(family, familyOf(other))),
        );
        if (meant === undefined) continue;
        const guess =
          familyOf(meant) === family
            ? `${quote(meant)} never occurs, so a range may be off.`
            : `did you mean ${quote(meant)}?`;
        const hint = `${guess} If the process should stop there, name it in a final line`;
        reporter.warn(places[rule], "dead-end", `no rule starts from ${quote(name)}`, hint);
      }
    }
  }
}
