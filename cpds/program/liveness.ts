import { Budget } from "../budget.js";
import type { Edge, IntegerProgram } from "./program.js";
import { variablesIn } from "./terms.js";
import {
  type Bits,
  bitsOf,
  callsOf,
  edgesOf,
  gatherByProcedure,
  hasBit,
  readsOf,
  sharedVariables,
  usesOf,
  writesOf,
} from "./usage.js";

/** Where a variable's value can still reach a guard. A shared one that anything reads is live everywhere. */
export class Liveness {
  private readonly live: Bits[];
  private readonly everywhere: Bits;
  private readonly used: Bits[];
  /** By procedure: what some caller needs from its return. */
  private readonly returned: Bits[];

  constructor(
    private readonly program: IntegerProgram,
    budget = new Budget(),
  ) {
    const { locations, procedures } = program;
    const edges = edgesOf(program);
    this.everywhere = bitsOf(sharedVariables(program)) & bitsOf(new Set(edges.flatMap(readsOf)));
    this.live = locations.map(() => this.everywhere);
    this.returned = procedures.map(() => this.everywhere);
    this.used = gatherByProcedure(program, usesOf);

    const into = locations.map((): Edge[] => []);
    const returns = procedures.map((): Edge[] => []);
    for (const edge of edges)
      (edge.effect.kind === "return" ? returns[locations[edge.from].procedure] : into[edge.to]).push(edge);
    for (const [callee, calls] of callsOf(program).entries()) into[procedures[callee].start].push(...calls);

    const pending = new Set(edges.reverse());
    for (const edge of pending) {
      pending.delete(edge);
      budget.charge(20);
      if (edge.effect.kind === "call") {
        const { procedure, saves } = edge.effect;
        const more = this.live[edge.to] & ~bitsOf(saves) & ~this.returned[procedure];
        this.returned[procedure] |= more;
        if (more) for (const exit of returns[procedure]) pending.add(exit);
      }
      const more = this.before(edge) & ~this.live[edge.from];
      this.live[edge.from] |= more;
      if (more) for (const earlier of into[edge.from]) pending.add(earlier);
    }
  }

  isLive(location: number, variable: number): boolean {
    return hasBit(this.live[location], variable);
  }

  /** The edge without the inputs, assignments and saves that nothing depends on. */
  trim(edge: Edge): Edge {
    const after = this.after(edge);
    const assignments = edge.assignments.filter(({ variable }) => hasBit(after, variable));
    const effect =
      edge.effect.kind === "call"
        ? { ...edge.effect, saves: edge.effect.saves.filter((variable) => this.isLive(edge.to, variable)) }
        : edge.effect;
    const needed = this.afterInputs(edge);
    return {
      ...edge,
      inputs: edge.inputs.filter((variable) => hasBit(needed, variable)),
      assignments,
      effect,
    };
  }

  private after({ from, to, effect }: Edge): Bits {
    if (effect.kind === "return") return this.returned[this.program.locations[from].procedure];
    if (effect.kind !== "call") return this.live[to];
    // What the callee leaves alone is live for this caller's sake only.
    const used = this.used[effect.procedure];
    const inside = this.live[this.program.procedures[effect.procedure].start];
    return (inside & used) | (this.live[to] & ~used & ~bitsOf(effect.saves)) | this.everywhere;
  }

  private afterInputs(edge: Edge): Bits {
    const after = this.after(edge);
    const values = edge.assignments
      .filter(({ variable }) => hasBit(after, variable))
      .map(({ value }) => value);
    const saved = edge.effect.kind === "call" ? bitsOf(edge.effect.saves) & this.live[edge.to] : 0n;
    const assigned = bitsOf(writesOf({ ...edge, inputs: [] }));
    return (after & ~assigned) | bitsOf(variablesIn(edge.guard, ...values)) | saved;
  }

  private before(edge: Edge): Bits {
    return this.afterInputs(edge) & ~bitsOf(edge.inputs);
  }
}
