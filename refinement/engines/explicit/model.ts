// All that the transactions of one search share.
import type { Budget } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Program } from "../../../cpds/program/program.js";
import { type Term, Terms } from "../../../cpds/program/terms.js";
import { Conditions } from "./conditions.js";
import { Memory } from "./memory.js";
import { Objects } from "./objects.js";
import { type Aims, Routine } from "./routines.js";
import { type Block, type Group, States } from "./states.js";
import { Boxes, Pointer } from "./values.js";

export class Model {
  /** Over symbols, and apart from the program's, which are over registers. */
  readonly terms = new Terms();
  readonly conditions: Conditions;
  readonly objects: Objects;
  readonly boxes: Boxes;
  readonly states: States;
  /** By static object. */
  readonly pointers: readonly Pointer[];
  /** By static object: what a constant holds, or a thread-local variable at first. */
  readonly constants: Block[] = [];
  /** The symbols that stand for addresses, with their objects. */
  readonly addressed = new Map<Term, number>();
  private readonly routines: Routine[] = [];
  private readonly symbols = new Map<string, Term>();

  constructor(
    readonly program: Program,
    readonly aims: Aims,
    readonly budget: Budget,
  ) {
    this.conditions = new Conditions(this.terms, budget);
    this.objects = new Objects(program);
    this.boxes = new Boxes(this.objects.firstDynamic, (term) => this.conditions.symbolsIn(term));
    this.states = new States(this.boxes, budget);
    this.pointers = this.objects.ofStatic.map((object) => new Pointer(object, 0));
  }

  routine(index: number): Routine {
    this.routines[index] ??= new Routine(this.program.procedures[index], index, this.aims);
    return this.routines[index];
  }

  memoryOf(groups: readonly Group[]): Memory {
    return new Memory(groups, this.constants, this.states, this.boxes);
  }

  symbol(name: string, width: number): Term {
    return getOrAdd(this.symbols, `${name} ${width}`, () => this.terms.variable(this.symbols.size, width));
  }

  addressSymbol(object: number): Term {
    const symbol = this.symbol(`&${object}`, this.program.pointerWidth);
    this.addressed.set(symbol, object);
    return symbol;
  }
}
