// What keeps other threads from moving: a lock that is held, a thread not yet started, or one that has ended.
import type { Budget } from "../budget.js";
import { getOrAdd } from "../collections.js";
import type { Term } from "../program/terms.js";
import { solveForwards } from "./forward.js";
import type { Edge, IntegerProgram } from "./program.js";
import { type Bits, bitsOf, edgesOf, gatherByProcedure, hasBit, readsOf, writesOf } from "./usage.js";

/** The values that an edge's guard demands of variables. */
function demandsOf({ guard, inputs }: Edge): Map<number, bigint> {
  const demands = new Map<number, bigint>();
  const conjuncts = new Set<Term>([guard]);
  for (const term of conjuncts) {
    const [a, b] = term.operands;
    if (term.kind === "and") conjuncts.add(a).add(b);
    else if (term.kind === "variable") demands.set(term.variable, 1n);
    else if (a?.kind === "variable" && b?.kind === "constant") {
      if (term.kind === "eq") demands.set(a.variable, b.value);
      if (term.kind === "xor") demands.set(a.variable, 1n ^ b.value);
    }
  }
  for (const variable of inputs) demands.delete(variable);
  return demands;
}

function constantWritten({ assignments }: Edge, written: number): bigint | undefined {
  const value = assignments.find(({ variable }) => variable === written)?.value;
  return value?.kind === "constant" ? value.value : undefined;
}

/** A fact is a bit. Each thread has one for "not started", then each has one for "ended", then each lock one for "held". */
class Exclusion {
  /** By location: what surely holds when a thread stands there. */
  private readonly facts: ReadonlyMap<number, Bits>;
  private readonly writers = new Map<number, Edge[]>();
  /** A lock is a variable that some edge changes from zero to a constant. This gives the bit of each. */
  private readonly locks = new Map<number, number>();
  /** By thread: a variable that another must write before it can start. */
  private readonly gates: (number | undefined)[];
  /** The last edges of threads whose end another waits for. */
  private readonly endings = new Set<Edge>();
  private readonly gained = new Map<Edge, Bits>();
  private readonly lost = new Map<Edge, number[]>();
  /** The bits of the locks that no thread writes while another holds them. */
  private soundLocks: Bits = 0n;

  constructor(
    private readonly program: IntegerProgram,
    private readonly budget: Budget,
  ) {
    const edges = edgesOf(program);
    for (const edge of edges)
      for (const variable of writesOf(edge)) getOrAdd(this.writers, variable, () => []).push(edge);
    this.gates = program.threads.map(({ start }) => this.gateAt(start));
    for (const edge of edges) this.gained.set(edge, bitsOf(this.gainsOf(edge)));
    for (const edge of edges) this.lost.set(edge, this.lossesOf(edge));
    this.facts = this.propagate();
    for (const [lock, fact] of this.locks)
      if (this.writers.get(lock)?.every((edge) => this.respects(edge, lock, fact)))
        this.soundLocks |= bitsOf([fact]);
  }

  invisibleEdges(): Set<Edge> {
    const edges = edgesOf(this.program);
    // For each variable, the different circumstances in which it is used and written.
    type Access = { readonly thread: number; readonly facts: Bits };
    const [uses, writes] = [0, 1].map(() => new Map<number, Map<string, Access>>());
    for (const edge of edges) {
      const before = this.facts.get(edge.from) ?? 0n;
      const after = this.after(edge, before);
      const facts = ((before | after) & ~this.unstarted) | (before & after);
      const access = { thread: this.threadOf(edge), facts };
      const note = (table: typeof uses, variable: number) =>
        getOrAdd(table, variable, () => new Map()).set(`${access.thread} ${facts}`, access);
      for (const variable of [...readsOf(edge), ...writesOf(edge)]) note(uses, variable);
      for (const variable of writesOf(edge)) note(writes, variable);
    }
    return new Set(
      edges.filter((edge) => {
        this.budget.charge(50);
        if (edge.effect.kind === "atomic" || this.endings.has(edge)) return false;
        const thread = this.threadOf(edge);
        const kept = (this.facts.get(edge.from) ?? 0n) & ~bitsOf(this.lost.get(edge) ?? []);
        // The other edge is disabled both before and after this one, or this one before and after the other.
        const isApart = (other: Access) =>
          other.thread === thread ||
          ((kept & other.facts & this.soundLocks) |
            (kept & this.idle(other.thread)) |
            (other.facts & this.idle(thread))) !==
            0n;
        const allApart = (table: typeof uses, variables: number[]) =>
          variables.every((variable) => [...(table.get(variable)?.values() ?? [])].every(isApart));
        return allApart(writes, readsOf(edge)) && allApart(uses, writesOf(edge));
      }),
    );
  }

  /** The values of the locks that a thread surely holds before an edge. */
  heldValues(): (edge: Edge) => Map<number, Term> {
    const { terms, variables, threads } = this.program;
    const byThread = threads.map((_, thread) =>
      [...this.locks].flatMap(([lock, fact]) => {
        const takes = (edge: Edge) =>
          this.threadOf(edge) === thread && hasBit(this.gained.get(edge) ?? 0n, fact);
        const [value, ...others] = new Set(
          this.writers
            .get(lock)
            ?.filter(takes)
            .map((edge) => constantWritten(edge, lock)),
        );
        const isKnown = value && others.length === 0 && hasBit(this.soundLocks, fact);
        return isKnown ? [{ lock, fact, value: terms.constant(value, variables[lock].width) }] : [];
      }),
    );
    return (edge) => {
      const held = byThread[this.threadOf(edge)].filter(({ fact }) =>
        hasBit(this.facts.get(edge.from) ?? 0n, fact),
      );
      return new Map(held.map(({ lock, value }) => [lock, value]));
    };
  }

  private get unstarted(): Bits {
    return (1n << BigInt(this.program.threads.length)) - 1n;
  }

  private idle(thread: number): Bits {
    return bitsOf([thread, this.program.threads.length + thread]);
  }

  private threadOf({ from }: Edge): number {
    return this.program.procedures[this.program.locations[from].procedure].thread;
  }

  private isInitially(variable: number, value: bigint): boolean {
    const { initial, width } = this.program.variables[variable];
    return BigInt.asUintN(width, initial) === value;
  }

  private gateAt(start: number): number | undefined {
    const unmet = this.program.locations[start].edges.map((edge) =>
      [...demandsOf(edge)].filter((demand) => !this.isInitially(...demand)).map(([variable]) => variable),
    );
    return unmet[0]?.find((variable) => unmet.every((variables) => variables.includes(variable)));
  }

  private gainsOf(edge: Edge): number[] {
    const { threads, locations } = this.program;
    const gains: number[] = [];
    for (const [variable, value] of demandsOf(edge)) {
      if (value === 0n && constantWritten(edge, variable))
        gains.push(getOrAdd(this.locks, variable, () => 2 * threads.length + this.locks.size));
      if (this.isInitially(variable, value)) continue;
      const writers = this.writers.get(variable) ?? [];
      this.budget.charge(writers.length);
      const causes = writers.filter((writer) => (constantWritten(writer, variable) ?? value) === value);
      const isLast = ({ effect, to }: Edge) =>
        effect.kind !== "call" && effect.kind !== "return" && locations[to].edges.length === 0;
      const [thread, ...others] = new Set(causes.map((cause) => this.threadOf(cause)));
      if (thread === undefined || others.length > 0 || !causes.every(isLast)) continue;
      gains.push(threads.length + thread);
      for (const cause of causes) this.endings.add(cause);
    }
    return gains;
  }

  private lossesOf(edge: Edge): number[] {
    return writesOf(edge).flatMap((variable) => [
      ...[this.locks.get(variable) ?? []].flat(),
      ...this.gates.flatMap((gate, thread) => (gate === variable ? thread : [])),
    ]);
  }

  private after(edge: Edge, before: Bits): Bits {
    return (before & ~bitsOf(this.lost.get(edge) ?? [])) | (this.gained.get(edge) ?? 0n);
  }

  /** The edge never writes the lock while another thread holds it. */
  private respects(edge: Edge, lock: number, held: number): boolean {
    const facts = this.facts.get(edge.from);
    if (facts === undefined || facts & bitsOf([held]) || demandsOf(edge).get(lock) === 0n) return true;
    return this.program.threads.every(
      (_, other) => other === this.threadOf(edge) || facts & this.idle(other),
    );
  }

  /** The threads that surely have not started when this one does, because only the two write their gates. */
  private unstartedAtStartOf(thread: number): Bits {
    const isOurs = (gate: number, other: number) =>
      (this.writers.get(gate) ?? []).every((edge) => [thread, other].includes(this.threadOf(edge)));
    const waits = (gate: number | undefined, other: number) =>
      gate !== undefined && other !== thread && isOurs(gate, other);
    return bitsOf(this.gates.flatMap((gate, other) => (waits(gate, other) ? other : [])));
  }

  private propagate(): Map<number, Bits> {
    const lostInside = gatherByProcedure(this.program, (edge) => this.lost.get(edge) ?? []);
    return solveForwards<Bits>(this.program, {
      join: (known, more) => (known === undefined ? more : known & ~more ? known & more : undefined),
      atStart: (thread) => this.unstartedAtStartOf(thread),
      after: (edge, before) => {
        this.budget.charge(10);
        return this.after(edge, before);
      },
      resume: (_, { procedure }, _before, entry, exit) => exit | (entry & ~lostInside[procedure]),
    });
  }
}

export const heldValues = (program: IntegerProgram, budget: Budget) =>
  new Exclusion(program, budget).heldValues();

/** The edges that commute with whatever another thread can do just before or after them. */
export function invisibleEdges(program: IntegerProgram, budget: Budget): Set<Edge> {
  return new Exclusion(program, budget).invisibleEdges();
}
