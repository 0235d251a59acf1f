// Reading and writing objects. An access through an index or a pointer has one edge for each object it may hit.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Assignment } from "../../../cpds/integers/program.js";
import type { Term } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { type Action, copyTo, ENDED, MAX_CELLS, type Procedure, type Unit } from "./procedure.js";
import { type ArrayType, aliasKey, cellsOf, type Type } from "./types.js";
import type { Choice, Lvalue, Value } from "./values.js";

/** An address is this plus the object's first cell. Integers that are cast to pointers must stay out of the range. */
export const FIRST_ADDRESS = 0x5a5a0000;

export function objectAt(code: Procedure, cell: number, type: Type, isShared: boolean): Lvalue {
  return { type, isShared, isKnown: true, choices: () => [{ condition: code.terms.true, cell }], fault: "" };
}

export function partOf(lvalue: Lvalue, offset: number, type: Type): Lvalue {
  const choices = () => lvalue.choices().map(({ condition, cell }) => ({ condition, cell: cell + offset }));
  return { ...lvalue, type, choices };
}

/** The element that lies `index` places after the lvalue, in the same array. */
export function displaced(code: Procedure, lvalue: Lvalue, index: Value, node: SyntaxNode): Lvalue {
  const { terms, unit } = code;
  if (index.type.kind !== "integer") return unit.fail(node, "type", "an index must be an integer");
  const { width, isSigned } = index.type;
  const stride = unit.cellCount(lvalue.type, node);
  const [term] = index.terms;
  const fitted = (by: bigint) => (isSigned ? BigInt.asIntN : BigInt.asUintN)(width, by);
  const moved = ({ condition, cell, element }: Choice): Choice[] => {
    const { index: from, length } = element ?? { index: 0, length: 1 };
    const all = term.kind === "constant" ? [from + Number(fitted(term.value))] : [...Array(length).keys()];
    unit.grow(node, all.length);
    return all
      .filter((to) => to >= 0 && to < length && fitted(BigInt(to - from)) === BigInt(to - from))
      .map((to) => ({
        condition: terms.and(condition, terms.equals(term, to - from)),
        cell: cell + (to - from) * stride,
        element: { index: to, length },
      }));
  };
  const fault = lvalue.isKnown ? "the index can be out of bounds" : `${INVALID}, or the index out of bounds`;
  return { ...lvalue, choices: () => lvalue.choices().flatMap(moved), fault };
}

export function firstElement(array: Lvalue, { of, length = 0 }: ArrayType): Lvalue {
  const choices = () => array.choices().map((choice) => ({ ...choice, element: { index: 0, length } }));
  return { ...array, type: of, choices };
}

const INVALID = "the pointer can be null, dangling or of another type than its object";

export function pointedTo(code: Procedure, pointer: Term, type: Type): Lvalue {
  const choices = () =>
    [...(code.unit.pointees.get(aliasKey(type))?.values() ?? [])]
      .map((choice) => ({ ...choice, condition: code.terms.equals(pointer, FIRST_ADDRESS + choice.cell) }))
      .filter(({ condition }) => condition !== code.terms.false);
  return { type, isShared: true, isKnown: false, choices, fault: INVALID };
}

function isAlive(code: Procedure, cell: number): Term {
  const { unit, terms } = code;
  const { procedure } = unit.variables[cell];
  if (procedure === null) return terms.true;
  const { thread } = unit.procedures[procedure];
  const running = unit.running.get(procedure);
  return terms.and(
    thread.mayEnd && thread !== code.thread ? terms.not(code.is(thread.state, ENDED)) : terms.true,
    running === undefined ? terms.true : code.is(running, 1),
  );
}

/** One step on the lvalue. `act` gives the alternatives for the cell that it turns out to be. */
export function access(code: Procedure, lvalue: Lvalue, node: SyntaxNode, act: (cell: number) => Action[]) {
  const { terms } = code;
  const write = () => {
    const to = code.location();
    let valid: Term[] = [];
    for (const { cell, condition: chosen } of lvalue.choices()) {
      const condition = lvalue.isKnown ? chosen : terms.and(chosen, isAlive(code, cell));
      valid.push(condition);
      for (const step of act(cell))
        code.edge(node, to, { ...step, guard: terms.and(condition, step.guard ?? terms.true) });
    }
    // In pairs, so that a long array gives a shallow term.
    while (valid.length > 1)
      valid = valid.flatMap((_, i, all) => (i % 2 ? [] : [terms.or(...all.slice(i, i + 2))]));
    code.cutoff(node, terms.not(terms.or(...valid)), lvalue.fault);
    code.here = to;
  };
  if (lvalue.isKnown) write();
  else code.postpone(node, write);
}

function onlyCell(code: Procedure, lvalue: Lvalue): number | undefined {
  const choices = lvalue.isKnown ? lvalue.choices() : [];
  return choices.length === 1 && choices[0].condition === code.terms.true ? choices[0].cell : undefined;
}

/** Gives the assignments that copy a cell, which is the object's `i`th. */
type Copy = (cell: number, i: number) => Assignment[];

/** Copies between an lvalue and terms: in one step if it is private, else a cell at a time. */
function transfer(code: Procedure, lvalue: Lvalue, node: SyntaxNode, copy: Copy): void {
  const all = [...Array(code.unit.cellCount(lvalue.type, node)).keys()];
  for (const group of lvalue.isShared ? all.map((i) => [i]) : [all])
    access(code, lvalue, node, (cell) => [{ assignments: group.flatMap((i) => copy(cell + i, i)) }]);
}

export function load(code: Procedure, lvalue: Lvalue, node: SyntaxNode): Value {
  const { type } = lvalue;
  if (type.kind === "array") return addressOf(code, firstElement(lvalue, type), node);
  const only = lvalue.isShared ? undefined : onlyCell(code, lvalue);
  if (only !== undefined) return code.contents(only, type);
  const copy = code.temporary(type, node);
  transfer(code, lvalue, node, (cell, i) => copyTo(copy + i, [code.unit.read(cell)]));
  return code.contents(copy, type);
}

function writable({ unit }: Procedure, lvalue: Lvalue): Lvalue {
  if (lvalue.type.kind !== "integer" || lvalue.type.width !== 8) return lvalue;
  const choices = () => lvalue.choices().filter(({ cell }) => !unit.literals.has(cell));
  return { ...lvalue, choices, fault: `${lvalue.fault}, or a string literal written to` };
}

/** Gives the value of the assignment. */
export function store(code: Procedure, lvalue: Lvalue, value: Value, node: SyntaxNode): Value {
  const only = lvalue.isShared ? undefined : onlyCell(code, lvalue);
  const stable = lvalue.isShared || only !== undefined ? value : code.snapshot(node, value);
  transfer(code, writable(code, lvalue), node, (cell, i) => copyTo(cell, [stable.terms[i]]));
  return only === undefined ? stable : code.contents(only, lvalue.type);
}

export function addressOf(code: Procedure, lvalue: Lvalue, node: SyntaxNode): Value {
  const { unit, terms } = code;
  unit.cellCount(lvalue.type, node);
  if (!lvalue.isShared) unit.refuse(node, "the address of a temporary object");
  unit.addressed.push({ type: lvalue.type, choices: lvalue.choices });
  const type = unit.pointerTo(lvalue.type);
  const only = onlyCell(code, lvalue);
  if (only !== undefined) return { type, terms: [terms.constant(FIRST_ADDRESS + only, unit.word)] };
  const pointer = code.temporary(type, node);
  access(code, lvalue, node, (cell) => [{ assignments: [code.set(pointer, FIRST_ADDRESS + cell)] }]);
  return code.contents(pointer, type);
}

export function isAddress({ terms }: Procedure, term: Term): Term {
  const offset = terms.apply("sub", term, terms.constant(FIRST_ADDRESS, term.width));
  return terms.apply("ult", offset, terms.constant(MAX_CELLS, term.width));
}

/** Gives the cells any values, as for an object without an initializer. A pointer then points to nothing. */
export function havoc(code: Procedure, first: number, type: Type, node: SyntaxNode): void {
  const cells = cellsOf(type).map((each, i) => ({ kind: each.type.kind, cell: first + i }));
  for (const { kind, cell } of cells) {
    const guard = kind === "pointer" ? code.terms.not(isAddress(code, code.unit.read(cell))) : undefined;
    const action = kind === "sync" ? { assignments: [code.set(cell, 0)] } : { inputs: [cell], guard };
    code.implicitly(() => code.step(node, action));
  }
}

/** An object's address is also that of its first part. Says whether it is new. */
function addPointee(unit: Unit, type: Type, choice: Choice): boolean {
  const known = getOrAdd(unit.pointees, aliasKey(type), () => new Map<number, Choice>());
  const { condition, cell } = choice;
  if (known.has(cell)) return false;
  known.set(cell, choice);
  if (type.kind === "array")
    addPointee(unit, type.of, { condition, cell, element: { index: 0, length: type.length ?? 0 } });
  else if (type.kind === "struct" && type.members?.length)
    addPointee(unit, type.members[0].type, { condition, cell });
  return true;
}

/** An address such as `&p->next` depends on other addresses, so this repeats until nothing is new. */
export function collectPointees(unit: Unit): void {
  for (let isGrowing = true; isGrowing; ) {
    isGrowing = false;
    for (const { type, choices } of unit.addressed)
      for (const choice of choices()) if (addPointee(unit, type, choice)) isGrowing = true;
  }
}
