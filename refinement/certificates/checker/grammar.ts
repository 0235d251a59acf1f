// The words that take one process to its targets, as a context-free grammar.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../../cpds/collections.js";
import { ANY_STATE } from "../../../cpds/pushdown/model.js";
import { type Choices, type Component, SILENT } from "./components.js";
import { StackClasses } from "./targets.js";

/** The nonterminal of the empty word. It has no productions. */
export const EMPTY = 0;

/** A letter (perhaps SILENT) or a nonterminal, and then a nonterminal. */
export type Production =
  { readonly letter: number; readonly next: number } | { readonly call: number; readonly next: number };

/** Each word ends in a mark: the letter `firstMark + n` says that the process now meets `endings[n]`. */
export interface Grammar {
  readonly start: number;
  /** By nonterminal. */
  readonly productions: readonly (readonly Production[])[];
  readonly firstMark: number;
  readonly endings: readonly Choices[];
}

export const bodyOf = (production: Production) =>
  "call" in production ? [production.call, production.next] : [production.next];

/** A list of stack symbols, top first. Equal lists are one object. */
type Symbols = { readonly id: number; readonly top: number; readonly rest: Symbols } | null;

/** The runs that pop some symbols from some state: a nonterminal for each state that they can end in. */
interface Popping {
  readonly exits: Map<number, number>;
  readonly listeners: ((state: number, nonterminal: number) => void)[];
}

class Builder {
  readonly productions: Production[][] = [[]];
  readonly endings = new Numbering<Choices>();
  readonly agenda: (() => void)[] = [];
  private readonly lists = new Map<string, NonNullable<Symbols>>();
  private readonly poppings = new Map<string, Popping>();
  private readonly stayings = new Map<string, number>();
  private readonly stacked = new Map<string, number>();
  private readonly rulesByTop = new Map<number, number[]>();
  private readonly classes: StackClasses;

  constructor(
    private readonly component: Component,
    budget: Budget,
  ) {
    this.classes = new StackClasses(component.demands, budget);
    for (const [index, { top }] of component.process.rules.entries())
      getOrAdd(this.rulesByTop, top, () => []).push(index);
  }

  start(): number {
    const { state, stack } = this.component.process.initial;
    const [start, symbols, { empty }] = [this.fresh(), this.listOf(stack), this.classes];
    if (symbols) this.productions[start].push({ letter: SILENT, next: this.staying(state, symbols, empty) });
    this.onPopped(state, symbols, (exit, call) => {
      const next = this.fresh();
      this.mayEnd(next, exit, empty);
      this.productions[start].push({ call, next });
    });
    return start;
  }

  /** The runs that end at the targets before they have popped all the symbols, above a stack of class `below`. */
  private staying(state: number, symbols: NonNullable<Symbols>, below: number): number {
    return getOrAdd(this.stayings, `${state} ${symbols.id} ${below}`, () => {
      const head = this.fresh();
      const add = (production: Production) => this.productions[head].push(production);
      const { top, rest } = symbols;
      this.agenda.push(() => {
        if (rest) {
          const alone = this.cons(top, null);
          add({ letter: SILENT, next: this.staying(state, alone, this.classWith(rest, below)) });
          this.onPopped(state, alone, (exit, call) => add({ call, next: this.staying(exit, rest, below) }));
          return;
        }
        this.mayEnd(head, state, this.classes.push(below, top));
        for (const { letter, to, push } of this.moves(state, top)) {
          if (push) add({ letter, next: this.staying(to, push, below) });
        }
      });
      return head;
    });
  }

  /** Tells the listener, sooner or later, each state in which the symbols can be popped, with those runs. */
  private onPopped(state: number, symbols: Symbols, listener: Popping["listeners"][number]): void {
    const popping = symbols
      ? this.popping(state, symbols)
      : { exits: new Map([[state, EMPTY]]), listeners: [] as Popping["listeners"] };
    popping.listeners.push(listener);
    for (const [exit, nonterminal] of popping.exits) this.agenda.push(() => listener(exit, nonterminal));
  }

  private popping(state: number, { id, top, rest }: NonNullable<Symbols>): Popping {
    return getOrAdd(this.poppings, `${state} ${id}`, () => {
      const popping: Popping = { exits: new Map(), listeners: [] };
      const add = (exit: number, production: Production) => {
        const head = getOrAdd(popping.exits, exit, () => {
          const fresh = this.fresh();
          for (const listener of popping.listeners) this.agenda.push(() => listener(exit, fresh));
          return fresh;
        });
        this.productions[head].push(production);
      };
      this.agenda.push(() => {
        if (rest) {
          this.onPopped(state, this.cons(top, null), (middle, call) =>
            this.onPopped(middle, rest, (exit, next) => add(exit, { call, next })),
          );
          return;
        }
        for (const { letter, to, push } of this.moves(state, top)) {
          this.onPopped(to, push, (exit, next) => add(exit, { letter, next }));
        }
      });
      return popping;
    });
  }

  private mayEnd(head: number, state: number, stack: number): void {
    const met = this.classes.met(state, stack);
    if (met === null) return;
    const letter = this.component.labels.length + this.endings.numberOf(String(met), met);
    this.productions[head].push({ letter, next: EMPTY });
  }

  private moves(state: number, top: number) {
    return (this.rulesByTop.get(top) ?? []).flatMap((index) => {
      const { from, to, push } = this.component.process.rules[index];
      if (from !== ANY_STATE && from !== state) return [];
      return {
        letter: this.component.ruleLetters[index],
        to: from === ANY_STATE ? state : to,
        push: this.listOf(push),
      };
    });
  }

  /** The class of the stack that has the symbols on top of one of class `below`. */
  private classWith(symbols: Symbols, below: number): number {
    const pending: NonNullable<Symbols>[] = [];
    let list = symbols;
    for (; list && !this.stacked.has(`${list.id} ${below}`); list = list.rest) pending.push(list);
    let stack = list ? (this.stacked.get(`${list.id} ${below}`) as number) : below;
    for (const { id, top } of pending.reverse()) {
      stack = this.classes.push(stack, top);
      this.stacked.set(`${id} ${below}`, stack);
    }
    return stack;
  }

  private listOf(symbols: readonly number[]): Symbols {
    return symbols.reduceRight<Symbols>((rest, top) => this.cons(top, rest), null);
  }

  private cons(top: number, rest: Symbols): NonNullable<Symbols> {
    return getOrAdd(this.lists, `${top} ${rest?.id}`, () => ({ id: this.lists.size, top, rest }));
  }

  private fresh(): number {
    return this.productions.push([]) - 1;
  }
}

/** Drops the productions that derive no word. */
function productiveOnly(productions: Grammar["productions"]): Production[][] {
  const users = productions.map((): { head: number; body: number[] }[] => []);
  for (const [head, own] of productions.entries()) {
    for (const body of own.map(bodyOf)) for (const part of body) users[part].push({ head, body });
  }
  const productive = new Set([EMPTY]);
  const derives = (body: number[]) => body.every((part) => productive.has(part));
  for (const part of productive)
    for (const { head, body } of users[part]) if (derives(body)) productive.add(head);
  return productions.map((own) => own.filter((production) => derives(bodyOf(production))));
}

export function* grammarOf(component: Component, budget: Budget): Task<Grammar> {
  const builder = new Builder(component, budget);
  const start = builder.start();
  for (let step = builder.agenda.pop(); step; step = builder.agenda.pop()) {
    step();
    if (budget.spend(16)) yield;
  }
  const productions = productiveOnly(builder.productions);
  return { start, productions, firstMark: component.labels.length, endings: builder.endings.values };
}

/** The grammar of the same words, each read from its end. */
export function reversed(grammar: Grammar): Grammar {
  const added: Production[][] = [];
  const singles = new Map<number, number>();
  const only = (letter: number) =>
    getOrAdd(singles, letter, () => grammar.productions.length + added.push([{ letter, next: EMPTY }]) - 1);
  const turn = (production: Production): Production => {
    if ("call" in production) return { call: production.next, next: production.call };
    if (production.letter === SILENT || production.next === EMPTY) return production;
    return { call: production.next, next: only(production.letter) };
  };
  const turned = grammar.productions.map((own) => own.map(turn));
  return { ...grammar, productions: turned.concat(added) };
}
