// How often each action can happen, as linear constraints (Verma, Seidl and Schwentick 2005).
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Reader, System } from "./components.js";
import { bodyOf, EMPTY, type Grammar, grammarOf } from "./grammar.js";

const sum = (terms: readonly string[]) => (terms.length > 1 ? `(+ ${terms.join(" ")})` : (terms[0] ?? "0"));

/** Counts the uses of each production in one derivation. Gives, by letter, the counts that add up to its own. */
function countDerivation(
  { start, productions }: Grammar,
  prefix: string,
  lines: string[],
): Map<number, string[]> {
  const letters = new Map<number, string[]>();
  const sources = new Map<number, { head: number; count: string }[]>([[start, []]]);
  const countOf = (head: number, index: number) => `${prefix}n${head}_${index}`;
  const depthOf = (head: number) => `${prefix}d${head}`;
  for (const head of sources.keys()) {
    lines.push(`(declare-const ${depthOf(head)} Int)`);
    for (const [index, production] of productions[head].entries()) {
      const count = countOf(head, index);
      lines.push(`(declare-const ${count} Int)`, `(assert (>= ${count} 0))`);
      if ("letter" in production) getOrAdd(letters, production.letter, () => []).push(count);
      for (const part of bodyOf(production))
        if (part !== EMPTY) getOrAdd(sources, part, () => []).push({ head, count });
    }
  }
  for (const [nonterminal, from] of sources) {
    const rewritten = sum(productions[nonterminal].map((_, index) => countOf(nonterminal, index)));
    const produced = [...(nonterminal === start ? ["1"] : []), ...from.map(({ count }) => count)];
    lines.push(`(assert (= ${rewritten} ${sum(produced)}))`);
    if (nonterminal === start) continue;
    // Without this, a cycle that the derivation never enters could be counted.
    const entries = from.map(
      ({ head, count }) => `(and (> ${count} 0) (< ${depthOf(head)} ${depthOf(nonterminal)}))`,
    );
    lines.push(`(assert (or (= ${rewritten} 0) ${entries.join(" ")}))`);
  }
  return letters;
}

/** SMT-LIB that every run to the query's target satisfies. */
export function* countingConstraints({ components, meetings, quotas }: System, budget: Budget): Task<string> {
  const lines: string[] = [];
  const counts: Map<number, string[]>[] = [];
  const marks: { met: bigint; terms: string[] }[] = [];
  for (const [index, component] of components.entries()) {
    const grammar = yield* grammarOf(component, budget);
    const letters = countDerivation(grammar, `p${index}`, lines);
    counts.push(letters);
    for (const [ending, met] of grammar.endings.entries())
      marks.push({ met, terms: letters.get(grammar.firstMark + ending) ?? [] });
  }
  const total = (readers: readonly Reader[]) =>
    sum(
      readers.flatMap(({ component, letters }) =>
        letters.flatMap((letter) => counts[component].get(letter) ?? []),
      ),
    );
  for (const { plain, send, receive, broadcast, listen } of meetings) {
    for (const listener of listen) {
      const others = broadcast.filter(({ component }) => component !== listener.component);
      lines.push(`(assert (= ${total([listener])} ${total(others)}))`);
    }
    if (plain.length > 1) lines.push(`(assert (= ${plain.map((reader) => total([reader])).join(" ")}))`);
    if (send.length + receive.length > 0) lines.push(`(assert (= ${total(send)} ${total(receive)}))`);
    for (const sender of send) {
      const others = receive.filter(({ component }) => component !== sender.component);
      if (others.length < receive.length) lines.push(`(assert (<= ${total([sender])} ${total(others)}))`);
      if (budget.spend(receive.length)) yield;
    }
  }
  for (const [choice, quota] of quotas)
    lines.push(
      `(assert (>= ${sum(marks.flatMap(({ met, terms }) => (met & choice ? terms : [])))} ${quota}))`,
    );
  return lines.join("\n");
}
