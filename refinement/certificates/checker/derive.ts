// Looks for a word of a grammar that an automaton accepts.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { SILENT } from "./components.js";
import { EMPTY, type Grammar } from "./grammar.js";

export interface Move {
  readonly target: number;
  /** What a word shows for it, if anything. */
  readonly name: string | null;
}

/** A finite automaton, explored on demand. */
export interface Acceptor {
  readonly start: number;
  read(state: number, letter: number): readonly Move[];
  /** The moves that read none of the grammar's letters. */
  idle(state: number): readonly Move[];
  accepts(state: number): boolean;
}

type Rope = string | null | { readonly left: Rope; readonly right: Rope };

const join = (left: Rope, right: Rope): Rope =>
  left === null ? right : right === null ? left : { left, right };

/** A nonterminal that is being derived from one state. The last nonterminal of a production reuses the frame, like a tail call. */
interface Frame {
  /** By nonterminal. */
  readonly seen: Map<number, Set<number>>;
  readonly exits: { readonly state: number; readonly word: Rope }[];
  readonly callers: { readonly frame: Frame; readonly next: number; readonly word: Rope }[];
}

/** Since its frame began, `word` has led to `state`; the nonterminal is what remains. */
interface Item {
  readonly frame: Frame;
  readonly nonterminal: number;
  readonly state: number;
  readonly word: Rope;
}

const LONGEST_WORD = 1000;

function spell(rope: Rope): string[] | undefined {
  const word: string[] = [];
  for (const pending = [rope]; pending.length > 0; ) {
    const part = pending.pop();
    if (typeof part === "string") word.push(part);
    else if (part) pending.push(part.right, part.left);
    if (word.length > LONGEST_WORD) return undefined;
  }
  return word;
}

/** null if there is no such word. A very long word is not spelt out. */
export function* commonWord(
  grammar: Grammar,
  acceptor: Acceptor,
  budget: Budget,
): Task<{ word?: string[] } | null> {
  let items: Item[] = [];
  const visit = (frame: Frame, nonterminal: number, state: number, before: Rope, last: Rope) => {
    budget.charge(2);
    const seen = getOrAdd(frame.seen, nonterminal, () => new Set<number>());
    if (seen.has(state)) return;
    seen.add(state);
    items.push({ frame, nonterminal, state, word: join(before, last) });
  };
  const open = (nonterminal: number, state: number): Frame => {
    const frame = { seen: new Map(), exits: [], callers: [] };
    visit(frame, nonterminal, state, null, null);
    return frame;
  };
  const frames = grammar.productions.map(() => new Map<number, Frame>());
  const root = open(grammar.start, acceptor.start);

  while (items.length > 0) {
    const round = items;
    items = [];
    for (const { frame, nonterminal, state, word } of round) {
      if (nonterminal === EMPTY) {
        if (frame === root && acceptor.accepts(state)) return { word: spell(word) };
        if (frame !== root) frame.exits.push({ state, word });
        for (const caller of frame.callers) visit(caller.frame, caller.next, state, caller.word, word);
      }
      for (const { target, name } of acceptor.idle(state)) visit(frame, nonterminal, target, word, name);
      for (const production of grammar.productions[nonterminal]) {
        const { next } = production;
        if ("call" in production) {
          const callee = getOrAdd(frames[production.call], state, () => open(production.call, state));
          callee.callers.push({ frame, next, word });
          for (const exit of callee.exits) visit(frame, next, exit.state, word, exit.word);
        } else if (production.letter === SILENT) visit(frame, next, state, word, null);
        else
          for (const { target, name } of acceptor.read(state, production.letter))
            visit(frame, next, target, word, name);
      }
      if (budget.spend(4 + grammar.productions[nonterminal].length)) yield;
    }
  }
  return null;
}
