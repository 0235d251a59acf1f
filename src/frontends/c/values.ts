// What an expression gives: a value, or an object that holds one.
import type { Term } from "../../../cpds/program/terms.js";
import { type Type, VOID } from "./types.js";

/** One term for each cell of the type. The terms mention only variables that no other thread can touch. */
export interface Value {
  readonly type: Type;
  readonly terms: readonly Term[];
}

export const NOTHING: Value = { type: VOID, terms: [] };

/** An object that an lvalue may turn out to be: its first cell, and the condition under which it is meant. */
export interface Choice {
  readonly condition: Term;
  readonly cell: number;
  /** For an element of an array. */
  readonly element?: { readonly index: number; readonly length: number };
}

export interface Lvalue {
  readonly type: Type;
  /** Other threads may reach it, so each access to a cell is a step. */
  readonly isShared: boolean;
  /** False behind a pointer: `choices` may then be called only when all code has been lowered. */
  readonly isKnown: boolean;
  /** Their conditions exclude each other. */
  readonly choices: () => readonly Choice[];
  /** What has gone wrong when no condition holds. */
  readonly fault: string;
}
