import { Budget } from "../budget.js";
import { Dataflow } from "../dataflow.js";
import { variablesIn } from "../program/terms.js";
import type { Edge, IntegerProgram } from "./program.js";
import {
  type Bits,
  bitsOf,
  edgesOf,
  exitOf,
  gatherByProcedure,
  hasBit,
  readsOf,
  sharedVariables,
  uniteBits,
  usesOf,
  writesOf,
} from "./usage.js";

const WORK_PER_EDGE = 20;

/** Where a variable's value can still reach a guard. A shared one that anything reads is live everywhere. */
export class Liveness {
  /** At a procedure's exit, it holds what some caller needs after the return. */
  private readonly flow = new Dataflow<Edge, Bits>((known, more, node) =>
    uniteBits(known ?? this.everywhere, more, node),
  );
  private readonly everywhere: Bits;
  private readonly used: Bits[];

  constructor(
    private readonly program: IntegerProgram,
    budget = new Budget(),
  ) {
    const { flow } = this;
    const edges = edgesOf(program);
    this.everywhere = bitsOf(sharedVariables(program)) & bitsOf(new Set(edges.flatMap(readsOf)));
    this.used = gatherByProcedure(program, usesOf);

    for (const edge of edges) flow.watch(this.nodeAfter(edge), edge);
    for (const edge of edges)
      if (edge.effect.kind === "call") flow.watch(program.procedures[edge.effect.procedure].start, edge);
    const apply = (edge: Edge) => {
      const { from, to, effect } = edge;
      if (effect.kind === "call") flow.add(exitOf(effect.procedure), this.at(to) & ~bitsOf(effect.saves));
      flow.add(from, this.afterInputs(edge) & ~bitsOf(edge.inputs));
    };
    flow.solve(edges.reverse(), apply, budget, WORK_PER_EDGE);
  }

  isLive(location: number, variable: number): boolean {
    return hasBit(this.at(location), variable);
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

  private at(node: number): Bits {
    return this.flow.values.get(node) ?? this.everywhere;
  }

  private nodeAfter({ from, to, effect }: Edge): number {
    return effect.kind === "return" ? exitOf(this.program.locations[from].procedure) : to;
  }

  private after(edge: Edge): Bits {
    const { to, effect } = edge;
    if (effect.kind !== "call") return this.at(this.nodeAfter(edge));
    // A variable that the callee does not use is live only if this caller needs it, whatever other callers do.
    const used = this.used[effect.procedure];
    const inside = this.at(this.program.procedures[effect.procedure].start);
    return (inside & used) | (this.at(to) & ~used & ~bitsOf(effect.saves)) | this.everywhere;
  }

  private afterInputs(edge: Edge): Bits {
    const after = this.after(edge);
    const values = edge.assignments
      .filter(({ variable }) => hasBit(after, variable))
      .map(({ value }) => value);
    const saved = edge.effect.kind === "call" ? bitsOf(edge.effect.saves) & this.at(edge.to) : 0n;
    const assigned = bitsOf(writesOf({ ...edge, inputs: [] }));
    return (after & ~assigned) | bitsOf(variablesIn(edge.guard, ...values)) | saved;
  }
}
