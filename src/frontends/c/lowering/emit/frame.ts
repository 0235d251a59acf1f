// The state in which one function's typed body becomes instructions.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import type { Expr, Global, Label, Local } from "../typed.js";
import { dataTypeOf, isBool, isScalar, widthOf } from "../types.js";
import type { Code } from "./code.js";
import { type InMemory, type Place, release } from "./memory.js";

/** The rules through which lowering is recursive. The value of an aggregate is the address of an object that holds it. */
export interface Rules {
  modify(frame: Frame, modify: Expr & { kind: "modify" }, isUsed: boolean): Term;
  update(frame: Frame, update: Expr & { kind: "update" }): Term;
  call(frame: Frame, call: Expr & { kind: "call" }, isUsed: boolean): Term;
  statements(frame: Frame, statements: Expr & { kind: "statements" }, isUsed: boolean): Term;
}

export const isRegister = ({ addressUses, type }: Local) => addressUses === 0 && isScalar(type);

export class Frame {
  /** The register of each local: it holds the value, or else the address. */
  readonly homes = new Map<Local, number>();
  readonly bindings = new Map<Expr, () => Term>();
  /** Both arms of each conditional are computed, so that an expression without effects is one term. */
  isEager = false;
  /** Emits a return, with what the function's conventions add. */
  leave: (value: Term | undefined, at: number, isImplicit?: boolean) => void = () => {};
  /** Where a struct is returned. */
  result?: InMemory;
  private readonly labels = new Map<Label, number>();
  private readonly counters = new Map<Label, number>();
  private temporaries: Term[] = [];

  constructor(
    readonly code: Code,
    readonly addressOf: (global: Global) => Term,
    readonly rules: Rules,
  ) {}

  homeOf(local: Local): number {
    return getOrAdd(this.homes, local, () => {
      const { name, type } = local;
      if (!isRegister(local)) return this.code.register({ width: this.code.image.pointerWidth });
      return this.code.variable({
        width: isBool(type) ? 1 : widthOf(type),
        ...(name && { name, type: dataTypeOf(type) }),
      });
    });
  }

  placeOf(variable: Local | Global, at: number): Place {
    const { name, type } = variable;
    const text = name ? () => name : undefined;
    if (variable.kind === "global") return { type, at, text, address: this.addressOf(variable) };
    const register = this.homeOf(variable);
    return isRegister(variable)
      ? { type, at, register }
      : { type, at, text, address: this.code.read(register) };
  }

  labelOf(label: Label): number {
    return getOrAdd(this.labels, label, () => this.code.label());
  }

  counterOf(loop: Label): number {
    return getOrAdd(this.counters, loop, () => this.code.register({ width: 32 }));
  }

  /** The object lives until the end of the full expression. */
  keep(temporary: InMemory): InMemory {
    this.temporaries.push(temporary.address);
    return temporary;
  }

  /** Lowers a full expression, and gives what frees its temporary objects. */
  full(write: () => void): (at: number) => void {
    const outer = this.temporaries;
    const own: Term[] = [];
    this.temporaries = own;
    write();
    this.temporaries = outer;
    return (at) => {
      for (const address of own) release(this.code, address, at);
    };
  }
}
