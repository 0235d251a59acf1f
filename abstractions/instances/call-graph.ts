// What is known of the procedures: their loops, their live registers, and the calls that have been found so far.
import { getOrAdd, reachableFrom } from "../../cpds/collections.js";
import { liveRegisters, registersIn, successorsOf } from "../../cpds/program/liveness.js";
import type { Program } from "../../cpds/program/program.js";

/** The construction has assumed something of the calls that is false, and must begin again. */
export class Restart extends Error {}

export class CallGraph {
  private readonly callees = new Map<number, Set<number>>();
  private readonly reached = new Map<number, Set<number>>();
  private readonly live = new Map<number, number[][]>();
  private readonly neighbours = new Map<number, [other: number, from: number, to: number][][]>();
  private readonly ranges = new Map<string, Map<number, number>>();
  private readonly loops = new Map<number, Uint8Array>();
  /** Recursive procedures with an object that other frames can see. */
  private readonly exposing = new Set<number>();

  constructor(private readonly program: Program) {}

  liveAt(procedure: number, position: number): readonly number[] {
    const find = () =>
      liveRegisters(this.program.procedures[procedure]).map((mask) => registersIn(mask).reverse());
    return getOrAdd(this.live, procedure, find)[position];
  }

  /** The same for all positions that one value of a live register can pass between. */
  liveRangeOf(procedure: number, position: number, register: number): number {
    const { code } = this.program.procedures[procedure];
    const neighbours = getOrAdd(this.neighbours, procedure, () => {
      const links = code.map((): [other: number, from: number, to: number][] => []);
      for (const [from, instruction] of code.entries())
        for (const to of successorsOf(instruction, from)) {
          links[from].push([to, from, to]);
          links[to].push([from, from, to]);
        }
      return links;
    });
    const ranges = getOrAdd(this.ranges, `${procedure} ${register}`, () => new Map<number, number>());
    const carries = (from: number, to: number) =>
      !("to" in code[from] && code[from].to === register) && this.liveAt(procedure, to).includes(register);
    const next = (at: number) =>
      neighbours[at].flatMap(([other, from, to]) => (carries(from, to) ? other : []));
    if (!ranges.has(position)) for (const each of reachableFrom([position], next)) ranges.set(each, position);
    return ranges.get(position) as number;
  }

  /** Every cycle through a position has a jump that leads back across it. */
  mayLoop(procedure: number, position: number): boolean {
    const find = () => {
      const { code } = this.program.procedures[procedure];
      const marks = new Uint8Array(code.length);
      for (const [from, instruction] of code.entries())
        for (const to of successorsOf(instruction, from)) marks.fill(1, to, from + 1);
      return marks;
    };
    return getOrAdd(this.loops, procedure, find)[position] === 1;
  }

  /** By one call or more. */
  reaches(caller: number, callee: number): boolean {
    const next = (procedure: number) => this.callees.get(procedure) ?? [];
    return getOrAdd(this.reached, caller, () => reachableFrom(next(caller), next)).has(callee);
  }

  add(caller: number, callee: number): void {
    const known = getOrAdd(this.callees, caller, () => new Set());
    if (known.has(callee)) return;
    const closesCycle = (caller === callee || this.reaches(callee, caller)) && !this.reaches(caller, callee);
    known.add(callee);
    this.reached.clear();
    if (closesCycle) throw new Restart();
  }

  /** A pointer cannot tell one frame on a stack from another, so such a procedure gets a copy for each depth. */
  isUnrolled(procedure: number): boolean {
    return [...this.exposing].some(
      (other) => this.reaches(procedure, other) && this.reaches(other, procedure),
    );
  }

  /** Whether its frames take turns in the same variables, which a call saves. */
  isStacked(procedure: number): boolean {
    return this.reaches(procedure, procedure) && !this.isUnrolled(procedure);
  }

  expose(procedure: number): void {
    if (!this.isStacked(procedure)) return;
    this.exposing.add(procedure);
    throw new Restart();
  }
}
