// A grammar as a process that runs its leftmost derivations.
import { NameTable } from "../../../cpds/collections.js";
import type { Source } from "../../../cpds/diagnostics.js";
import { ANY_STATE, INTERNAL, type Rule, type StackPattern } from "../../../cpds/pushdown/model.js";
import type { Grammar } from "./syntax.js";

/** It starts with symbol 0, and has read a word of the grammar when its stack is `accepting`. */
interface Recogniser {
  readonly symbols: readonly string[];
  readonly rules: readonly Rule[];
  readonly accepting: StackPattern;
}

export function lower(grammar: Grammar, terminals: NameTable, source: Source): Recogniser {
  const pushdown = derivations(grammar, terminals, source);
  return flatten(pushdown) ?? pushdown;
}

/**
 * The symbol `S.2.1` stands for the rest of S's second alternative after one item. So a terminal
 * is a step, a tail call is a step, and any other call leaves just one symbol below its callee.
 */
function derivations({ productions }: Grammar, terminals: NameTable, source: Source): Recogniser {
  const symbols = new NameTable();
  const rules: Rule[] = [];
  const alternativesSeen = new Map<string, number>();

  for (const { left, alternatives } of productions) {
    for (const { items, at } of alternatives) {
      const number = (alternativesSeen.get(left) ?? 0) + 1;
      alternativesSeen.set(left, number);
      const pending = [{ top: symbols.add(left), done: 0 }];

      const oneSymbolFor = (done: number): number[] => {
        if (done >= items.length) return [];
        if (done === items.length - 1 && !items[done].terminal) return [symbols.add(items[done].text)];
        const top = symbols.add(`${left}.${number}.${done}`);
        pending.push({ top, done });
        return [top];
      };
      const stackFor = (done: number): number[] =>
        done < items.length && !items[done].terminal
          ? [symbols.add(items[done].text), ...oneSymbolFor(done + 1)]
          : oneSymbolFor(done);

      for (const { top, done } of pending) {
        const item = items.at(done);
        rules.push({
          from: ANY_STATE,
          top,
          to: ANY_STATE,
          push: stackFor(item?.terminal ? done + 1 : done),
          action: item?.terminal ? terminals.add(item.text) : INTERNAL,
          role: "plain",
          line: source.lineAt(item?.at ?? at),
        });
      }
    }
  }
  return { symbols: symbols.values, rules, accepting: { kind: "sequence", parts: [] } };
}

const MOST_SYMBOLS_IN_ONE = 8;
const MOST_GROWTH = 4;
const RULES_ALWAYS_ALLOWED = 2000;
const END = "(end)";

/**
 * The same recogniser with step rules only, which every method treats exactly: each whole stack
 * becomes one symbol, such as `Callee/Rest`. Null if the stacks are too deep or too many.
 */
function flatten({ symbols, rules, accepting }: Recogniser): Recogniser | null {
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
  const atEnd = end === undefined ? accepting : ({ kind: "symbol", symbol: end } as const);
  return { symbols: names.values, rules: steps, accepting: atEnd };
}
