import { NameTable } from "../../../cpds/pushdown/format/name-table.js";
import type { Rule } from "../../../cpds/pushdown/model.js";
import type { Recogniser } from "./lower.js";

const MOST_SYMBOLS_IN_ONE = 8;
const MOST_GROWTH = 4;
const RULES_ALWAYS_ALLOWED = 2000;
const END = "(end)";

/**
 * The same recogniser with step rules only, which every method treats exactly: each whole stack
 * becomes one symbol, such as `Callee/Rest`. Null if the stacks are too deep or too many.
 */
export function flatten({ symbols, rules, accepting }: Recogniser): Recogniser | null {
  const rulesByTop = symbols.map((): Rule[] => []);
  for (const rule of rules) rulesByTop[rule.top].push(rule);

  const names = new NameTable();
  const stacks: (readonly number[])[] = [];
  const symbolFor = (stack: readonly number[]) => {
    const symbol = names.add(stack.map((each) => symbols[each]).join("/") || END);
    stacks[symbol] = stack;
    return symbol;
  };

  symbolFor([0]);
  const steps: Rule[] = [];
  for (const [top, stack] of stacks.entries()) {
    if (stack.length > MOST_SYMBOLS_IN_ONE) return null;
    if (steps.length > MOST_GROWTH * rules.length + RULES_ALWAYS_ALLOWED) return null;
    for (const rule of stack.length > 0 ? rulesByTop[stack[0]] : [])
      steps.push({ ...rule, top, push: [symbolFor([...rule.push, ...stack.slice(1)])] });
  }
  const end = names.find(END);
  // A grammar with no word has no end, and steps never empty the stack.
  return {
    symbols: names.names,
    rules: steps,
    accepting: end === undefined ? accepting : { kind: "symbol", symbol: end },
  };
}
