// Resolves labels, and drops the instructions that only cost the search time.
import { getOrAdd, reachableFrom } from "../../../../../cpds/collections.js";
import { successorsOf, termsOf } from "../../../../../cpds/program/liveness.js";
import type { Instruction } from "../../../../../cpds/program/program.js";
import { type Term, variablesIn } from "../../../../../cpds/program/terms.js";

type Slots = readonly (Instruction | undefined)[];

function retargeted(instruction: Instruction, target: (old: number) => number): Instruction {
  const { op, at, isImplicit } = instruction;
  if (op === "jump") return { op, target: target(instruction.target), at, ...(isImplicit && { isImplicit }) };
  if (op !== "branch") return instruction;
  const { condition, ifTrue, ifFalse } = instruction;
  return { op, condition, ifTrue: target(ifTrue), ifFalse: target(ifFalse), at };
}

/** Without the empty slots. What led to one leads to the next instruction. */
function compacted(slots: Slots, positionOf = (target: number) => target): Instruction[] {
  let count = 0;
  const positions = slots.map((slot) => (slot ? count++ : count));
  const target = (old: number) => positions[positionOf(old)];
  return slots.filter((slot) => slot !== undefined).map((instruction) => retargeted(instruction, target));
}

/** Without the inputs for variables that are always assigned before they are read. */
function withoutDeadInputs(code: readonly Instruction[]): Slots {
  const isUnset = (each: Instruction) => each.op === "input" && each.source === "unset";
  const readers = new Map(
    code.flatMap((each) => (isUnset(each) && "to" in each ? [[each.to, [] as number[]]] : [])),
  );
  if (readers.size === 0) return code;
  const known = new Map<Term, number[]>();
  const candidatesIn = (term: Term): number[] =>
    getOrAdd(known, term, () => [...variablesIn(term)].filter((register) => readers.has(register)));
  const predecessors = new Map<number, number[]>();
  for (const [position, instruction] of code.entries()) {
    for (const next of successorsOf(instruction, position))
      getOrAdd(predecessors, next, () => []).push(position);
    const read = new Set<number>();
    for (const term of termsOf(instruction)) for (const register of candidatesIn(term)) read.add(register);
    if (instruction.op === "update" && !variablesIn(instruction.address).has(instruction.to))
      read.delete(instruction.to);
    for (const register of read) readers.get(register)?.push(position);
  }
  const needed = new Set<number>();
  for (const [register, positions] of readers) {
    const live = new Set(positions);
    for (const position of live)
      for (const before of predecessors.get(position) ?? []) {
        const instruction = code[before];
        ("to" in instruction && instruction.to === register ? needed : live).add(before);
      }
  }
  return code.map((each, position) => (isUnset(each) && !needed.has(position) ? undefined : each));
}

function withShortJumps(code: readonly Instruction[]): Slots {
  const ends = new Map<number, number>();
  const endOf = (start: number): number => {
    const path = new Set<number>();
    let position = start;
    for (let each = code[position]; each.op === "jump" && each.isImplicit; each = code[position]) {
      if (path.has(position) || ends.has(position)) break;
      path.add(position);
      position = each.target;
    }
    const end = ends.get(position) ?? position;
    for (const passed of path) ends.set(passed, end);
    return end;
  };
  const direct = code.map((instruction) => retargeted(instruction, endOf));
  const reached = reachableFrom([0], (position) => successorsOf(direct[position], position));
  const slots = direct.map((each, position) => (reached.has(position) ? each : undefined));
  for (let position = slots.length - 1, next = slots.length; position >= 0; position--) {
    const each = slots[position];
    if (each?.op === "jump" && each.isImplicit) {
      const target = direct[each.target];
      if (each.target === next) slots[position] = undefined;
      else if (target.op === "branch" || target.op === "return") slots[position] = target;
    }
    if (slots[position]) next = position;
  }
  return slots;
}

export function tidy(slots: Slots, positionOf: (label: number) => number): Instruction[] {
  return compacted(withShortJumps(compacted(withoutDeadInputs(compacted(slots, positionOf)))));
}
