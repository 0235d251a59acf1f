// The words of one process's abstraction, for people to read.

import type { Budget, Task } from "../../cpds/budget.js";
import { labelName } from "../../cpds/pushdown/labels.js";
import { INTERNAL, type Model, type Query } from "../../cpds/pushdown/model.js";
import { compileNetwork, type Network } from "../../cpds/pushdown/network.js";
import { Kernel } from "../solvers/bdd/kernel.js";
import { NO_WORDS, type WordSet } from "../solvers/bdd/words.js";
import { AffixAbstraction, type AffixName } from "./affix.js";

export interface ListingOptions {
  readonly abstraction: AffixName;
  readonly bound: number;
  /** The most words to list. */
  readonly limit: number;
}

export interface Listing {
  readonly concrete: string[][];
  readonly abstract: string[][];
  readonly truncated: boolean;
}

/** The names that each letter stands for. The last letter stands for every rendezvous of the other processes. */
function namesOf({ model, components }: Network, process: number): string[][] {
  const own = components[process];
  const known = new Set(own.labels.flatMap(({ action, role }) => (role === "plain" ? action : [])));
  const actions = model.actions.flatMap(({ name }, action) => (known.has(action) ? [] : name));
  const alone = components.flatMap((other) =>
    other.labels.flatMap((label) =>
      other !== own && label.action === INTERNAL && label.data
        ? labelName(model, other.process.name, label)
        : [],
    ),
  );
  return [
    ...own.labels.map((label) => [labelName(model, own.process.name, label)]),
    [...actions, ...new Set(alone)],
  ];
}

/** In alphabetical order, from the end for suffixes. */
export function* listAbstraction(
  model: Model,
  query: Query,
  process: number,
  options: ListingOptions,
  budget: Budget,
): Task<Listing> {
  const network = yield* compileNetwork(model, query, budget);
  const abstraction = new AffixAbstraction(options.abstraction, new Kernel(budget), budget);
  const { words } = abstraction;
  // Goal 0 includes the others: `some` demands nothing of any one process.
  const [language] = yield* abstraction.languages(network.components[process].machine, options.bound);
  const names = namesOf(network, process);

  const listing = { concrete: [] as string[][], abstract: [] as string[][], truncated: false };
  const word: string[] = [];
  const pending: { rest: WordSet; length: number; last?: string }[] = [{ rest: language, length: 0 }];
  for (let next = pending.pop(); next && next.rest !== NO_WORDS; next = pending.pop()) {
    const { rest, length, last } = next;
    word.length = length;
    if (last !== undefined) word[length - 1] = last;
    if (words.hasEmptyWord(rest)) {
      if (listing.concrete.length + listing.abstract.length === options.limit)
        return { ...listing, truncated: true };
      listing[abstraction.isExactOn(length, options.bound) ? "concrete" : "abstract"].push(
        abstraction.readsBackwards ? word.toReversed() : [...word],
      );
    }
    // Letters that differ only in what they do with variables have one name.
    const byName = new Map<string, WordSet>();
    for (const [letter, after] of words.branches(rest))
      for (const name of names[letter]) byName.set(name, words.union(byName.get(name) ?? NO_WORDS, after));
    const branches = Array.from(byName, ([name, after]) => ({ rest: after, length: length + 1, last: name }));
    for (const branch of branches.sort((a, b) => (a.last < b.last ? 1 : -1))) pending.push(branch);
    if (budget.spend(1 + branches.length)) yield;
  }
  return listing;
}
