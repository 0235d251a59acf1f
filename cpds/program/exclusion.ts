// What keeps other threads from moving: a lock that is held, a thread not yet started, or one that has ended.
import type { Budget } from "../budget.js";
import { getOrAdd } from "../collections.js";
import type { Edge, IntegerProgram } from "./program.js";
import type { Term } from "./terms.js";
import { type Bits, bitsOf, callsOf, edgesOf, gatherByProcedure, readsOf, writesOf } from "./usage.js";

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

/** Facts are bits: for each thread that it has not started and that it has ended, then for each lock that it is held. */
class Exclusion {
  /** By location: what surely holds when a thread stands there. */
  private readonly facts: (Bits | undefined)[] = [];
  private readonly writers = new Map<number, Edge[]>();
  /** Variables that an edge changes from zero to a constant, and their facts. */
  private readonly locks = new Map<number, number>();
  /** By thread: a variable that another must write before it can start. */
  private readonly gates: (number | undefined)[];
  /** The last edges of threads whose end another waits for. */
  private readonly endings = new Set<Edge>();
  private readonly gained = new Map<Edge, Bits>();
  private readonly lost = new Map<Edge, number[]>();
  /** Facts of the locks that only their holder opens. */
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
    this.propagate();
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
      const before = this.facts[edge.from] ?? 0n;
      const facts = ((before | this.after(edge)) & ~this.unstarted) | (before & this.after(edge));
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
        const kept = (this.facts[edge.from] ?? 0n) & ~bitsOf(this.lost.get(edge) ?? []);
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

  private after(edge: Edge): Bits {
    return (
      ((this.facts[edge.from] ?? 0n) & ~bitsOf(this.lost.get(edge) ?? [])) | (this.gained.get(edge) ?? 0n)
    );
  }

  /** The edge never writes the lock while another thread holds it. */
  private respects(edge: Edge, lock: number, held: number): boolean {
    const facts = this.facts[edge.from];
    if (facts === undefined || facts & bitsOf([held]) || demandsOf(edge).get(lock) === 0n) return true;
    return this.program.threads.every(
      (_, other) => other === this.threadOf(edge) || facts & this.idle(other),
    );
  }

  private propagate(): void {
    const { program, facts } = this;
    const pending = new Set<number>();
    const reach = (location: number, holding: Bits) => {
      const met = (facts[location] ?? holding) & holding;
      if (met !== facts[location]) pending.add(location);
      facts[location] = met;
    };
    program.threads.forEach(({ start }, thread) => {
      const isStartedHere = (gate: number, other: number) =>
        other !== thread &&
        (this.writers.get(gate) ?? []).every((edge) => [thread, other].includes(this.threadOf(edge)));
      reach(
        start,
        bitsOf(
          this.gates.flatMap((gate, other) =>
            gate !== undefined && isStartedHere(gate, other) ? other : [],
          ),
        ),
      );
    });
    const calls = callsOf(program);
    const lostInside = gatherByProcedure(program, (edge) => this.lost.get(edge) ?? []);
    const exits: (Bits | undefined)[] = [];
    for (const location of pending) {
      pending.delete(location);
      const { edges, procedure } = program.locations[location];
      for (const edge of edges) {
        this.budget.charge(10);
        const [{ effect }, after] = [edge, this.after(edge)];
        if (effect.kind === "return") {
          const met = (exits[procedure] ?? after) & after;
          if (met !== exits[procedure])
            for (const { from } of calls[procedure]) if (facts[from] !== undefined) pending.add(from);
          exits[procedure] = met;
        } else if (effect.kind === "call") {
          reach(program.procedures[effect.procedure].start, after);
          const exit = exits[effect.procedure];
          if (exit !== undefined) reach(edge.to, exit | (after & ~lostInside[effect.procedure]));
        } else reach(edge.to, after);
      }
    }
  }
}

/** The edges that commute with whatever another thread can do just before or after them. */
export function invisibleEdges(program: IntegerProgram, budget: Budget): Set<Edge> {
  return new Exclusion(program, budget).invisibleEdges();
}
