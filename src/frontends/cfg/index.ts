// Grammars as a model: one process for each, and one query that they all finish on the same word.

import { NameTable } from "../../../cpds/collections.js";
import { didYouMean, quote, Reporter, Source } from "../../../cpds/diagnostics.js";
import { LIMITS, tooMany } from "../../../cpds/pushdown/format/limits.js";
import { ANY_STATE, type Model, ruleCount } from "../../../cpds/pushdown/model.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import type { Loaded, Sources } from "../front-end.js";
import { parseGrammars } from "./grammar.generated.js";
import { lower } from "./lower.js";
import type { Grammar } from "./syntax.js";

export function load({ file, text }: Sources): Loaded {
  const source = new Source(text, file);
  const grammars = parseSource(source, parseGrammars);
  const reporter = new Reporter(source);
  if (grammars.length > LIMITS.processes.most)
    reporter.fail(grammars[LIMITS.processes.most].at, "limit", tooMany("processes"));
  for (const grammar of grammars) checkNonterminals(grammar, reporter);
  const warnings = reporter.finish();

  const terminals = new NameTable();
  const recognisers = grammars.map((grammar) => lower(grammar, terminals, source));
  if (grammars.length * terminals.values.length > LIMITS.entries.most)
    reporter.fail(grammars[0].at, "limit", tooMany("entries"));

  // Each grammar knows every terminal, and so forbids those for which it has no rule.
  const alphabet = [...terminals.values.keys()];
  const targets = recognisers.map(({ accepting }, process) => ({
    anyOf: [{ process, patterns: [{ state: ANY_STATE, stack: accepting }] }],
  }));
  const model: Model = {
    actions: terminals.values.map((name) => ({ name, pairwise: false })),
    processes: recognisers.map(({ symbols, rules }, index) => ({
      name: `Grammar[${index + 1}]`,
      states: [],
      symbols,
      initial: { state: 0, stack: [0] },
      rules,
      alphabet,
    })),
    queries: [{ name: "common_word", line: source.lineAt(grammars[0].at), targets, expected: null }],
  };
  return { models: [{ kind: "pushdown", model, asksForWord: true }], warnings, size: ruleCount(model) };
}

function checkNonterminals({ productions }: Grammar, reporter: Reporter): void {
  const defined = new Set(productions.map(({ left }) => left));
  const items = productions.flatMap(({ alternatives }) => alternatives.flatMap(({ items }) => items));
  for (const { terminal, text, at } of items) {
    if (terminal || defined.has(text)) continue;
    reporter.error(at, "unknown-nonterminal", `${quote(text)} has no rule in this grammar`, () =>
      items.some((item) => item.terminal && item.text === text)
        ? "put it in quotes if you mean the terminal"
        : (didYouMean(text, defined) ?? "add a rule for it, or put it in quotes if it is a terminal"),
    );
  }
}
