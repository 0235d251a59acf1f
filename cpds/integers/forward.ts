// A forward analysis of each thread, in which all the callers of a procedure share one value at its exit.
import { Dataflow, type Join } from "../dataflow.js";
import type { Edge, IntegerProgram } from "./program.js";
import { edgesOf, exitOf } from "./usage.js";

export interface ForwardAnalysis<Value> {
  /** Its nodes are the locations, and `exitOf` each procedure. */
  readonly join: Join<Value>;
  atStart(thread: number): Value;
  /** The edges as they are with this value, without those that cannot be taken. By default they are unchanged. */
  edgesWith?(edges: readonly Edge[], before: Value): readonly Edge[];
  /** For a call, this is the value at the callee's entry. */
  after(edge: Edge, before: Value): Value;
  /** The value with which the caller goes on, from those before the call, at the entry and at the exit. */
  resume(
    call: Edge,
    effect: Edge["effect"] & { kind: "call" },
    before: Value,
    entry: Value,
    exit: Value,
  ): Value;
}

/** The value at each location that a thread can reach. */
export function solveForwards<Value>(program: IntegerProgram, analysis: ForwardAnalysis<Value>) {
  const { locations, procedures, threads } = program;
  const flow = new Dataflow<number, Value>(analysis.join);
  for (const location of locations.keys()) flow.watch(location, location);
  for (const { from, effect } of edgesOf(program))
    if (effect.kind === "call") flow.watch(exitOf(effect.procedure), from);
  for (const [thread, { start }] of threads.entries()) flow.add(start, analysis.atStart(thread));
  flow.solve([], (location) => {
    const { edges, procedure } = locations[location];
    const before = flow.values.get(location);
    if (before === undefined) return;
    for (const edge of analysis.edgesWith?.(edges, before) ?? edges) {
      const [{ effect }, after] = [edge, analysis.after(edge, before)];
      if (effect.kind === "call") {
        flow.add(procedures[effect.procedure].start, after);
        const exit = flow.values.get(exitOf(effect.procedure));
        if (exit !== undefined) flow.add(edge.to, analysis.resume(edge, effect, before, after, exit));
      } else flow.add(effect.kind === "return" ? exitOf(procedure) : edge.to, after);
    }
  });
  return flow.values;
}
