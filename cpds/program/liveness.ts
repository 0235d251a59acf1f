// Which registers a procedure may still read.
import { Dataflow, type Join } from "../dataflow.js";
import type { Instruction, Procedure } from "./program.js";
import { type Term, variablesIn } from "./terms.js";

export function termsOf(instruction: Instruction): Term[] {
  const isTerm = (field: unknown): field is Term => field instanceof Object && "operands" in field;
  const terms: Term[] = [];
  for (const field of Object.values(instruction)) {
    if (Array.isArray(field)) for (const each of field) isTerm(each) && terms.push(each);
    else if (isTerm(field)) terms.push(field);
  }
  return terms;
}

/** The positions at which a thread can stand next, in the same procedure. */
export function successorsOf(instruction: Instruction, position: number): number[] {
  const { op } = instruction;
  if (op === "jump") return [instruction.target];
  if (op === "branch") return [instruction.ifTrue, instruction.ifFalse];
  return op === "return" || op === "cutoff" || op === "exit" || op === "end" ? [] : [position + 1];
}

const unite: Join<bigint> = (known = 0n, more) => (more & ~known ? known | more : undefined);
const maskOf = (registers: Iterable<number>) =>
  [...registers].reduce((mask, register) => (register < 0 ? mask : mask | (1n << BigInt(register))), 0n);

/** The registers of a mask, from the lowest. */
export function registersIn(mask: bigint): number[] {
  const [digits, found] = [mask.toString(2), [] as number[]];
  for (let at = digits.indexOf("1"); at >= 0; at = digits.indexOf("1", at + 1))
    found.push(digits.length - 1 - at);
  return found.reverse();
}

/** For each position, a mask of the registers that are live before it. Loops read their counters only if `countsRounds`. */
export function liveRegisters({ code }: Procedure, countsRounds = false): bigint[] {
  const flow = new Dataflow<number, bigint>(unite);
  const effects = code.map((instruction, position) => {
    const next = successorsOf(instruction, position);
    for (const successor of next) flow.watch(successor, position);
    const written = maskOf("to" in instruction && instruction.to !== undefined ? [instruction.to] : []);
    let read = maskOf(variablesIn(...termsOf(instruction)));
    if (instruction.op === "update") read = (read & ~written) | maskOf(variablesIn(instruction.address));
    if (instruction.op === "round" && countsRounds) read = maskOf([instruction.counter]);
    return { next, read, written };
  });
  const liveAt = (position: number) => flow.values.get(position) ?? 0n;
  flow.solve([...code.keys()].reverse(), (position) => {
    const { next, read, written } = effects[position];
    flow.add(position, read | (next.reduce((live, each) => live | liveAt(each), 0n) & ~written));
  });
  return code.map((_, position) => liveAt(position));
}
