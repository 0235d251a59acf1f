// An instance under construction. Its parts refer to each other.
import { getOrAdd } from "../../cpds/collections.js";
import type { Cutoff, Edge, IntegerProcedure, IntegerVariable } from "../../cpds/integers/program.js";
import type { DataType } from "../../cpds/program/data-types.js";
import type { CheckKind, Program, StaticObject } from "../../cpds/program/program.js";
import type { Check } from "../../cpds/program/queries.js";
import { type Term, Terms } from "../../cpds/program/terms.js";
import { LimitReached } from "../../cpds/reason.js";
import type { CallGraph } from "./call-graph.js";
import type { History } from "./history.js";
import { BASE_WIDTH, NOTHING, type Range, STALE, unite } from "./ranges.js";

const MOST_NODES = 50_000;
/** It bounds the objects too, so it must fit in a base. */
const MOST_VARIABLES = 20_000;

export type Scalar = Extract<Term, { readonly kind: "variable" }>;

/** The variables that hold one value. It gets a base when it first may refer to an object. */
export interface Holder {
  readonly bits: Scalar;
  base?: Scalar;
}

/** A holder with all that it ever holds, and the instructions that depend on that. */
export interface Slot {
  readonly holder: Holder;
  range: Range;
  readonly readers: Set<Node>;
}

/** Bytes of an object that are always accessed together. */
export interface Cell extends Slot {
  readonly offset: number;
  readonly size: number;
  /** A copy can make it unset again. */
  getsUnset: boolean;
  /** The only address that a thread puts in it is its own handle, by a lock or a store. */
  isMutex: boolean;
  /** Its value while it is unset is seen, so it must start as any value. */
  showsUnset: boolean;
  /** Only where something asks. */
  isUnset?: Scalar;
  /** Its initial value cannot be expressed. */
  isInexact: boolean;
}

/** An object, or all those that one instruction allocates in a frame, one after the other. */
export interface Block
  extends Pick<StaticObject, "name" | "size" | "type" | "procedure" | "isConstant" | "missing"> {
  readonly base: number;
  readonly region: "static" | "frame" | "heap";
  /** Without it, the bytes start unset. */
  readonly initial?: StaticObject["initial"];
  readonly partial?: string;
  readonly frame?: Frame;
  /** The thread with whose end it ends. */
  readonly owner?: Thread;
  readonly repeats?: boolean;
  readonly isDead?: Scalar;
  /** By offset. Bytes that nothing reads have none. */
  readonly cells: Cell[];
  readonly accessors: Set<Node>;
  /** All that may refer to it. */
  readonly holders: Set<Holder>;
}

export interface Thread {
  readonly index: number;
  name: string;
  /** The instructions that spawned it and its ancestors. */
  readonly lineage: readonly string[];
  readonly handle: Block;
  /** 0 until it starts. */
  readonly state: Scalar;
  readonly atomicDepth: Scalar;
}

/** One thread's copy of a procedure. It is either part of its one caller, or called by any number of them. */
export interface Frame {
  readonly id: number;
  readonly thread: Thread;
  readonly procedure: number;
  /** The integer program's procedure that it is part of. */
  readonly host: number;
  /** The first, if it has several. */
  readonly caller?: Frame;
  readonly isInlined: boolean;
  /** Tells apart the copies of a procedure that can be running at once. */
  readonly depth: number;
  /** Of the call, for a procedure of the library. */
  readonly site: number;
  readonly repeats: boolean;
  readonly nodes: Map<number, Node>;
  readonly blocks: Block[];
  /** The calls that wait to hear that it can return. */
  readonly calls: Set<Node>;
  /** The location after its return, and what is known there. */
  exit?: { readonly location: number; readonly history: History };
}

/** An instruction of a frame, with what its live registers may hold before it. */
export interface Node {
  readonly frame: Frame;
  readonly position: number;
  readonly location: number;
  readonly registers: Map<number, Range>;
  history: History;
}

export interface Request {
  /** How many threads or heap blocks an instruction gets if it can run more than once. */
  readonly perSite: number;
  /** The checks whose faults are targets, and all that the user has chosen. */
  readonly asked: readonly Check[];
  readonly all: readonly Check[];
}

/** A location without edges, at which a thread stands after a fault that a query reports. */
export interface Failure {
  readonly location: number;
  readonly kind: CheckKind;
  readonly site: number;
}

/** The instruction that an edge completes: its choice over the values before the edge, and the thread that it starts. */
export interface Completion {
  readonly input?: Term;
  readonly spawns?: number;
}

export function tooLarge(): LimitReached {
  return new LimitReached("method", "the program is too large for predicate abstraction");
}

export class Unit {
  readonly terms = new Terms();
  readonly variables: IntegerVariable[] = [];
  readonly locations: { procedure: number; edges: Edge[] }[] = [];
  readonly procedures: IntegerProcedure[] = [];
  readonly threads: Thread[] = [];
  /** By thread. */
  readonly starts: number[] = [];
  /** By base. */
  readonly blocks: Block[] = [];
  readonly frames: Frame[] = [];
  edges = 0;
  readonly nodes: Node[] = [];
  readonly pending = new Set<Node>();
  readonly cutoffs: Cutoff[] = [];
  readonly failures: Failure[] = [];
  readonly completions = new Map<Edge, Completion>();
  /** Edges are kept only once no range grows any more. */
  isSettled = false;
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly program: Program,
    readonly request: Request,
    readonly calls: CallGraph,
  ) {
    this.blocks.length = STALE + 1;
  }

  /** An instruction is translated many times, and must find what it made before. */
  once<T>(key: string, make: () => T): T {
    return getOrAdd(this.made as Map<string, T>, key, make);
  }

  hidden(name: string, width: number, initial = 0n): Scalar {
    return this.variable({ name, width, initial, shown: "hidden" });
  }

  named(name: string, width: number, type: DataType | undefined, scope?: string, initial = 0n): Scalar {
    const shown = type?.kind === "integer" && type.isSigned ? "signed" : "unsigned";
    return this.variable({ name, width, initial, shown, scope });
  }

  private variable(variable: IntegerVariable): Scalar {
    if (this.variables.length === MOST_VARIABLES) throw tooLarge();
    return this.terms.variable(this.variables.push(variable) - 1, variable.width) as Scalar;
  }

  /** Notes that the holder may get these values. */
  admit(holder: Holder, range: Range, initialBase = 0): void {
    for (const base of range.keys()) {
      if (base < STALE) continue;
      const { name } = this.variables[holder.bits.variable];
      holder.base ??= this.hidden(`object of ${name}`, BASE_WIDTH, BigInt(initialBase));
      this.blocks[base]?.holders.add(holder);
    }
  }

  slot(holder: Holder): Slot {
    return { holder, range: NOTHING, readers: new Set() };
  }

  block(described: Omit<Block, "base" | "cells" | "accessors" | "holders" | "isDead">): Block {
    if (this.blocks.length === MOST_VARIABLES) throw tooLarge();
    const canEnd = described.owner || described.region === "heap";
    const block: Block = {
      ...described,
      base: this.blocks.length,
      isDead: canEnd ? this.hidden(`end of ${described.name}`, 1) : undefined,
      cells: [],
      accessors: new Set(),
      holders: new Set(),
    };
    this.blocks.push(block);
    return block;
  }

  staticBlock(index: number, thread: Thread): Block {
    const object = this.program.statics[index];
    const owner = object.isThreadLocal && thread;
    return this.once(`static ${index} ${owner?.index}`, () =>
      this.block({ ...object, region: "static", owner }),
    );
  }

  /** Before the instruction at the position. Each use of a temporary has its own, lest their values and predicates mix. */
  register({ thread, procedure, depth }: Frame, index: number, position: number): Holder {
    const { name: scope, registers, isLibrary } = this.program.procedures[procedure];
    const { name, width, type } = registers[index];
    const use = name ? "" : this.calls.liveRangeOf(procedure, position, index);
    return this.once(`register ${thread.index} ${procedure} ${depth} ${index} ${use}`, () => ({
      bits: name && !isLibrary ? this.named(name, width, type, scope) : this.hidden("temporary", width),
    }));
  }

  location(procedure: number): number {
    return this.locations.push({ procedure, edges: [] }) - 1;
  }

  wake(nodes: Iterable<Node>): void {
    for (const node of nodes) this.pending.add(node);
  }

  /** Notes that a thread can stand at the position with such values, and gives its location. */
  reach(frame: Frame, position: number, history: History, rangeOf: (register: number) => Range): number {
    const node = getOrAdd(frame.nodes, position, () => {
      const made = { frame, position, location: this.location(frame.host), registers: new Map(), history };
      if (this.nodes.push(made) > MOST_NODES) throw tooLarge();
      this.pending.add(made);
      return made;
    });
    const joined = node.history.join(history);
    if (joined !== node.history) this.pending.add(node);
    node.history = joined;
    for (const register of this.calls.liveAt(frame.procedure, position)) {
      const known = node.registers.get(register);
      const all = unite(known ?? NOTHING, rangeOf(register));
      if (all === known) continue;
      node.registers.set(register, all);
      this.pending.add(node);
    }
    return node.location;
  }
}
