// A grammar as a process that runs its leftmost derivations.
import type { Source } from "../../../cpds/diagnostics.js";
import { NameTable } from "../../../cpds/pushdown/format/name-table.js";
import { ANY_STATE, INTERNAL, type Rule, type StackPattern } from "../../../cpds/pushdown/model.js";
import type { Grammar } from "./syntax.js";

/** It starts with symbol 0, and has read a word of the grammar when its stack is `accepting`. */
export interface Recogniser {
  readonly symbols: readonly string[];
  readonly rules: readonly Rule[];
  readonly accepting: StackPattern;
}

/**
 * The symbol `S.2.1` stands for the rest of S's second alternative after one item. So a terminal
 * is a step, a tail call is a step, and any other call leaves just one symbol below its callee.
 */
export function lower({ productions }: Grammar, terminals: NameTable, source: Source): Recogniser {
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
  return { symbols: symbols.names, rules, accepting: { kind: "sequence", parts: [] } };
}
