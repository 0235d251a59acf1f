// A rule whose names have variables in their indices stands for one rule for each value of those indices.
import { combinations, Numbering, sortedSet } from "../../collections.js";
import type { Name } from "../../diagnostics.js";
import { attempt, evaluate, valuationsOf } from "../data/evaluate.js";
import { binary, countOf, type Expression, joined, membersOf, not } from "../data/expression.js";
import { intervalOf, isDefined, mayFail } from "../data/intervals.js";
import { expressionKey } from "../data/keys.js";
import { NO_DATA, type RuleData } from "../model.js";
import type { Scope } from "./scope.js";
import type { NameSyntax, RuleOf, RuleSyntax } from "./syntax.js";

const FEW_VALUATIONS = 4096;
const MOST_VALUATIONS = 2 ** 20;

/** Hears of work before it is done, and throws if that is too much. */
interface Limits {
  rules(count: number): void;
  iterations(count: number): void;
  /** For a plain action whose names cannot be listed exactly, which would put too many into the alphabet. */
  refuse(): never;
}

const isBare = (index: Expression) => typeof index !== "number" && index.kind === "variable";

/** The values that the indices can have together. Unless some must be `exact`, they may be too many where the variables have many. */
function forEachValue(
  indices: readonly Expression[],
  exact: readonly Expression[],
  limits: Limits,
  visit: (values: readonly number[]) => void,
): void {
  const { count: valuations, all } = valuationsOf(indices);
  if (valuations > (exact.every(isBare) ? FEW_VALUATIONS : MOST_VALUATIONS)) {
    if (!exact.every(isBare)) limits.refuse();
    const intervals = indices.map((index) => intervalOf(index));
    limits.rules(countOf(intervals));
    for (const values of combinations(intervals.map(membersOf))) visit(values);
    return;
  }
  limits.iterations(valuations);
  const found = new Numbering<(number | null)[]>();
  for (const values of all) {
    const results = indices.map((index) => attempt(() => evaluate(index, values)));
    const known = results.map((result) => (typeof result === "number" ? result : null));
    found.numberOf(known.join(), known);
  }
  // Where an index fails, there must still be a rule for out_of_range to find. It stands for any of its values.
  const possible = indices.map((_, at) => sortedSet(found.values.flatMap((known) => known[at] ?? [])));
  const seen = new Set<string>();
  for (const known of found.values) {
    for (const choice of combinations(
      known.map((value, at) => (value !== null ? [value] : possible[at].length > 0 ? possible[at] : [0])),
    )) {
      if (seen.has(choice.join())) continue;
      seen.add(choice.join());
      limits.rules(1);
      visit(choice);
    }
  }
}

export function writeOut(
  rule: RuleSyntax,
  scope: Scope,
  limits: Limits,
  add: (rule: RuleOf<Name>, data?: RuleData) => void,
): void {
  const open = new Numbering<Expression>();
  const prepare = (name: NameSyntax): ((values: readonly number[]) => Name) => {
    const indices = name.indices.map((index) => {
      const lowered = scope.lower(index, true);
      return typeof lowered === "number" ? lowered : { open: open.numberOf(expressionKey(lowered), lowered) };
    });
    return (values) => ({
      text:
        name.text + indices.map((one) => `[${typeof one === "number" ? one : values[one.open]}]`).join(""),
      at: name.at,
    });
  };
  const action = rule.action && prepare(rule.action);
  const inAlphabet = rule.role === "plain" ? [...open.values] : [];
  const [from, to] = [rule.from, rule.to].map((name) => name && prepare(name));
  const [top, ...push] = [rule.top, ...rule.push].map(prepare);
  const named = (values: readonly number[]): RuleOf<Name> => ({
    ...rule,
    from: from?.(values) ?? null,
    top: top(values),
    to: to?.(values) ?? null,
    push: push.map((name) => name(values)),
    action: action?.(values) ?? null,
  });
  const data = rule.data && scope.data(rule.data);
  if (open.values.length === 0) {
    add(named([]), data);
    return;
  }
  const { guard, ...rest } = data ?? NO_DATA;
  forEachValue(open.values, inAlphabet, limits, (values) => {
    const tests = open.values.map((index, at) => binary("==", index, values[at]));
    // The rule is out of the step if an index has another value or the guard is false, even if something else fails.
    const fits = tests.map((test) => binary("||", not(isDefined(test)), test));
    add(named(values), { ...rest, guard: joined("&&", [...fits, guard, ...tests.filter(mayFail)]) });
  });
}
