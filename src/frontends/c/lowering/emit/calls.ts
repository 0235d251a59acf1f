// How arguments and results are passed. The caller copies a struct and passes its address, and the address for a
// struct that is returned comes before the arguments. Those without a parameter lie in a buffer, whose address is last.
import type { Lvalue } from "../../../../../cpds/program/program.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import type { Expr } from "../typed.js";
import { dataTypeOf, isAggregate, roundUp, sizeOf, type Type, widthOf } from "../types.js";
import type { Frame } from "./frame.js";
import { allocateTemporary, copy, offsetBy, release, store } from "./memory.js";
import { evaluate, memoryOf, valueWidth } from "./values.js";

/** The room that an argument takes in the buffer. */
export const slotSize = (type: Type, word: number) => roundUp(sizeOf(type), word);

function pointeeOf(argument: Expr): Lvalue | undefined {
  if (argument.type.kind !== "pointer") return undefined;
  if (argument.kind === "convert" && argument.operand.type.kind === "pointer") {
    const inner = argument.operand;
    if (inner.type.kind === "pointer" && inner.type.to.kind !== "void") return pointeeOf(inner);
  }
  if (!argument.text) return undefined;
  if (argument.kind === "address") return { text: argument.text(), type: dataTypeOf(argument.operand.type) };
  return { text: `*${argument.text()}`, type: dataTypeOf(argument.type.to) };
}

export function call(
  f: Frame,
  { callee: pointer, signature, args, type, at }: Expr & { kind: "call" },
  isUsed: boolean,
): Term {
  const { code } = f;
  const word = code.image.pointerWidth / 8;
  const heldCallee = code.hold(evaluate(f, pointer), at);
  const owned: Term[] = [];
  const held = args.map((argument) => {
    if (!isAggregate(argument.type)) return code.hold(evaluate(f, argument), at);
    const source = memoryOf(f, argument);
    const own = allocateTemporary(code, argument.type, at);
    copy(code, own, source);
    owned.push(own.address);
    return () => own.address;
  });
  const values = held.map((each) => each());
  if (signature.isVariadic) {
    const count = signature.parameters.length;
    const rest = values.splice(count);
    const size = args.slice(count).reduce((sum, argument) => sum + slotSize(argument.type, word), 0);
    const { address } =
      rest.length > 0 ? allocateTemporary(code, pointer.type, at, size) : { address: code.word(0) };
    let offset = 0;
    for (const [i, value] of rest.entries()) {
      const slot = {
        type: { ...args[count + i].type, isAtomic: undefined },
        at,
        address: offsetBy(code, address, offset),
      };
      if (isAggregate(slot.type)) copy(code, slot, { ...slot, address: value });
      else store(code, slot, value);
      offset += slotSize(slot.type, word);
    }
    if (rest.length > 0) owned.push(address);
    values.push(address);
  }
  const result = isAggregate(type) ? f.keep(allocateTemporary(code, type, at)).address : undefined;
  const to = isUsed && !result && type.kind !== "void" ? code.temporary(widthOf(type)) : undefined;
  const callee = heldCallee();
  const pointees = !code.isLibrary && code.image.procedureAt(callee)?.isLibrary ? args.map(pointeeOf) : [];
  code.emit(
    {
      op: "call",
      callee,
      args: result ? [result, ...values] : values,
      ...(to !== undefined && { to }),
      ...(pointees.some(Boolean) && { pointees: result ? [undefined, ...pointees] : pointees }),
    },
    at,
  );
  for (const address of owned) release(code, address, at);
  return result ?? (to === undefined ? code.terms.constant(0, valueWidth(f, type)) : code.read(to));
}
