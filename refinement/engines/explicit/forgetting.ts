// An abstraction for proofs: an array of numbers loses its contents once it has been changed. What a buffer or a log holds
// often differs between runs that are otherwise alike. Unset bytes can be anything, so every run of the program remains.
import type { DataType } from "../../../cpds/program/data-types.js";
import type { Program } from "../../../cpds/program/program.js";
import { newBlock } from "./memory.js";
import { LIVE } from "./states.js";
import type { Transaction } from "./transaction.js";
import { boxIn, isBoxed, Pointer, UNSET } from "./values.js";

/** A shorter array is likely to hold flags, on which a proof depends. */
const FEWEST_ELEMENTS = 4;

/** Characters are left alone, since a string needs its end. */
function isForgotten(type: DataType | undefined): boolean {
  if (type?.kind !== "array") return false;
  let { element } = type;
  while (element.kind === "array") element = element.element;
  return element.kind === "integer" && element.size > 1 && type.size >= FEWEST_ELEMENTS * element.size;
}

export function hasArraysToForget({ statics, procedures }: Program): boolean {
  return (
    statics.some(({ type, isConstant, isLibrary }) => !isConstant && !isLibrary && isForgotten(type)) ||
    procedures.some(
      ({ code, isLibrary }) =>
        !isLibrary && code.some((each) => each.op === "allocate" && isForgotten(each.type)),
    )
  );
}

export function forgetArrays({ memory, model, arithmetic }: Transaction): void {
  // No number can stand for a pointer.
  const isAddress = (code: number) => {
    const value = isBoxed(code) ? model.boxes.values[boxIn(code)] : 0;
    return value instanceof Pointer || arithmetic.isFromAddress(value);
  };
  for (const object of memory.changedObjects()) {
    if (!isForgotten(model.objects.infoOf(object).type)) continue;
    const { size, status, isShared, pages } = memory.get(object);
    if (status === LIVE && !pages.some((page) => page?.codes.some(isAddress)))
      memory.set(object, newBlock(size, UNSET, isShared));
  }
}
