import { LimitReached } from "../../../cpds/reason.js";
import type { Exports, Kernel } from "./kernel.js";

declare const bdd: unique symbol;

/** A Boolean function. Two functions of one kernel are equal exactly when they are `===`. */
export type Bdd = number & { readonly [bdd]: true };

export const FALSE = 0 as Bdd;
export const TRUE = 1 as Bdd;

/** Operations recurse natively, one call for each variable: this many fit Node's stack. */
export const MAX_VARIABLES = 4096;

export function asVariable(index: number): number {
  if (!Number.isInteger(index) || index < 0) throw new RangeError(`${index} is not a variable`);
  if (index >= MAX_VARIABLES) {
    throw new LimitReached(
      "size",
      `more than ${MAX_VARIABLES} BDD variables are needed`,
      "try less or narrower data",
    );
  }
  return index;
}

/** A simultaneous substitution of variables. Results are cached for each object, so make it once. */
export class Renaming {
  private static made = 0;
  readonly id = Renaming.made++;
  readonly targets = Uint16Array.from({ length: MAX_VARIABLES }, (_, variable) => variable);

  constructor(pairs: Iterable<readonly [from: number, to: number]>) {
    for (const [from, to] of pairs) this.targets[asVariable(from)] = asVariable(to);
  }
}

/** Boolean functions as reduced ordered BDDs. A smaller variable is nearer the root. */
export class Functions {
  private readonly wasm: Exports;

  constructor(private readonly kernel: Kernel) {
    this.wasm = kernel.wasm;
  }

  variable(index: number): Bdd {
    return this.wasm.variable(asVariable(index)) as Bdd;
  }

  not(f: Bdd): Bdd {
    return this.xor(f, TRUE);
  }

  and(f: Bdd, g: Bdd): Bdd {
    return this.wasm.and(f, g) as Bdd;
  }

  or(f: Bdd, g: Bdd): Bdd {
    return this.wasm.or(f, g) as Bdd;
  }

  xor(f: Bdd, g: Bdd): Bdd {
    return this.wasm.xor(f, g) as Bdd;
  }

  ite(condition: Bdd, ifTrue: Bdd, ifFalse: Bdd): Bdd {
    return this.wasm.ite(condition, ifTrue, ifFalse) as Bdd;
  }

  /** The conjunction of these variables, which is how a quantifier names them. A root like any other. */
  cube(variables: Iterable<number>): Bdd {
    const descending = [...variables].sort((a, b) => b - a);
    return descending.reduce<Bdd>((cube, index) => this.and(this.variable(index), cube), TRUE);
  }

  exists(f: Bdd, cube: Bdd): Bdd {
    return this.andExists(f, TRUE, cube);
  }

  /** `exists(and(f, g), cube)`, without building the conjunction. */
  andExists(f: Bdd, g: Bdd, cube: Bdd): Bdd {
    return this.wasm.andExists(f, g, cube) as Bdd;
  }

  /** Linear when the renaming keeps the order of f's variables. */
  rename(f: Bdd, renaming: Renaming): Bdd {
    this.kernel.renamedVariables = renaming.targets;
    return this.wasm.rename(f, renaming.id) as Bdd;
  }

  /** How many assignments to the cube's variables satisfy f, which must depend on no others. */
  count(f: Bdd, cube: Bdd): bigint {
    const { wasm } = this;
    const variables = new Set(this.pick(cube)?.keys());
    const counts = new Map<number, bigint>([
      [FALSE, 0n],
      [TRUE, 1n << BigInt(variables.size)],
    ]);
    const countOf = (node: number): bigint => {
      let count = counts.get(node);
      if (count !== undefined) return count;
      if (!variables.has(wasm.label(node)))
        throw new RangeError(`variable ${wasm.label(node)} is not in the cube`);
      this.kernel.budget.charge(1);
      count = (countOf(wasm.low(node)) + countOf(wasm.high(node))) >> 1n;
      counts.set(node, count);
      return count;
    };
    return countOf(wasm.checked(f));
  }

  /** The first variable of a function that is not constant, and what remains for each of its values. */
  split(f: Bdd): { variable: number; ifFalse: Bdd; ifTrue: Bdd } {
    const { wasm } = this;
    return {
      variable: wasm.label(wasm.checked(f)),
      ifFalse: wasm.low(f) as Bdd,
      ifTrue: wasm.high(f) as Bdd,
    };
  }

  evaluate(f: Bdd, values: readonly boolean[]): boolean {
    const { wasm } = this;
    let node = wasm.checked(f);
    while (node > TRUE) node = values[wasm.label(node)] ? wasm.high(node) : wasm.low(node);
    return node === TRUE;
  }

  /** One satisfying assignment, false wherever it can be; variables that it leaves out are free. */
  pick(f: Bdd): Map<number, boolean> | undefined {
    if (f === FALSE) return undefined;
    const { wasm } = this;
    const assignment = new Map<number, boolean>();
    for (let node = wasm.checked(f); node !== TRUE; ) {
      const value = wasm.low(node) === FALSE;
      assignment.set(wasm.label(node), value);
      node = value ? wasm.high(node) : wasm.low(node);
    }
    return assignment;
  }
}
