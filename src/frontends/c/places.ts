// Reading and writing objects. An access through an index or a pointer has one edge for each object it may hit.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Term } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { copyTo, type Procedure, type Step, type Value } from "./procedure.js";
import { aliasKey, cellsOf, type Type } from "./types.js";
import { MAX_CELLS, type Unit } from "./unit.js";

/** An address is this plus the object's first cell. Integers that are cast to pointers must stay out of the range. */
export const FIRST_ADDRESS = 0x5a5a0000;
export const ENDED = 2;

export interface Choice {
  readonly condition: Term;
  readonly cell: number;
  /** For an element of an array. */
  readonly element?: { readonly index: number; readonly length: number };
}

export interface Place {
  readonly type: Type;
  /** Other threads may reach it, so each access to a cell is a step. */
  readonly isShared: boolean;
  /** Otherwise `choices` may be called only when all code has been lowered. */
  readonly isKnown: boolean;
  /** Their conditions exclude each other. */
  readonly choices: () => readonly Choice[];
  /** What has gone wrong when no condition holds. */
  readonly fault: string;
}

export function objectAt(code: Procedure, cell: number, type: Type, isShared: boolean): Place {
  return { type, isShared, isKnown: true, choices: () => [{ condition: code.terms.true, cell }], fault: "" };
}

export function partOf(place: Place, offset: number, type: Type): Place {
  const choices = () => place.choices().map(({ condition, cell }) => ({ condition, cell: cell + offset }));
  return { ...place, type, choices };
}

/** As a pointer's index: of the element that a choice names, the one `index` further on. */
export function displaced(code: Procedure, place: Place, index: Value, node: SyntaxNode): Place {
  const { terms, unit } = code;
  if (index.type.kind !== "integer") return unit.fail(node, "type", "an index must be an integer");
  const { width, isSigned } = index.type;
  const stride = unit.cellCount(place.type, node);
  const [term] = index.terms;
  const fitted = (by: bigint) => (isSigned ? BigInt.asIntN : BigInt.asUintN)(width, by);
  const choices = () =>
    place
      .choices()
      .flatMap(({ condition, cell, element: { index: from, length } = { index: 0, length: 1 } }) => {
        const all =
          term.kind === "constant" ? [from + Number(fitted(term.value))] : [...Array(length).keys()];
        unit.grow(node, all.length);
        return all
          .filter((to) => to >= 0 && to < length && fitted(BigInt(to - from)) === BigInt(to - from))
          .map((to) => ({
            condition: terms.and(condition, terms.equals(term, to - from)),
            cell: cell + (to - from) * stride,
            element: { index: to, length },
          }));
      });
  const fault = place.isKnown ? "the index can be out of bounds" : `${INVALID}, or the index out of bounds`;
  return { ...place, choices, fault };
}

export function firstElement(array: Place, of: Type, length: number): Place {
  const choices = () => array.choices().map((choice) => ({ ...choice, element: { index: 0, length } }));
  return { ...array, type: of, choices };
}

const INVALID = "the pointer can be null, dangling or of another type than its object";

export function pointedTo(code: Procedure, pointer: Term, type: Type): Place {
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

/** One step on the place. `act` gives the alternatives for the cell that it turns out to be. */
export function access(code: Procedure, place: Place, node: SyntaxNode, act: (cell: number) => Step[]): void {
  const { terms } = code;
  const write = () => {
    const to = code.location();
    let valid: Term[] = [];
    for (const { cell, condition: chosen } of place.choices()) {
      const condition = place.isKnown ? chosen : terms.and(chosen, isAlive(code, cell));
      valid.push(condition);
      for (const step of act(cell))
        code.edge(node, to, { ...step, guard: terms.and(condition, step.guard ?? terms.true) });
    }
    // In pairs, so that a long array gives a shallow term.
    while (valid.length > 1)
      valid = valid.flatMap((_, i, all) => (i % 2 ? [] : [terms.or(...all.slice(i, i + 2))]));
    code.cutoff(node, terms.not(terms.or(...valid)), place.fault);
    code.here = to;
  };
  if (place.isKnown) write();
  else code.postpone(node, write);
}

function onlyCell(code: Procedure, place: Place): number | undefined {
  const choices = place.isKnown ? place.choices() : [];
  return choices.length === 1 && choices[0].condition === code.terms.true ? choices[0].cell : undefined;
}

/** Copies between a place and terms: in one step if it is private, else a cell at a time. */
function transfer(
  code: Procedure,
  place: Place,
  node: SyntaxNode,
  copy: (cell: number, i: number) => Step["assignments"],
) {
  const all = [...Array(code.unit.cellCount(place.type, node)).keys()];
  for (const group of place.isShared ? all.map((i) => [i]) : [all])
    access(code, place, node, (cell) => [{ assignments: group.flatMap((i) => copy(cell + i, i) ?? []) }]);
}

export function load(code: Procedure, place: Place, node: SyntaxNode): Value {
  const { type } = place;
  if (type.kind === "array") return addressOf(code, firstElement(place, type.of, type.length ?? 0), node);
  const only = place.isShared ? undefined : onlyCell(code, place);
  if (only !== undefined) return code.contents(only, type);
  const copy = code.temporary(type, node);
  transfer(code, place, node, (cell, i) => copyTo(copy + i, [code.unit.read(cell)]));
  return code.contents(copy, type);
}

function writable({ unit }: Procedure, place: Place): Place {
  if (place.type.kind !== "integer" || place.type.width !== 8) return place;
  const choices = () => place.choices().filter(({ cell }) => !unit.literals.has(cell));
  return { ...place, choices, fault: `${place.fault}, or a string literal written to` };
}

/** Gives the value of the assignment. */
export function store(code: Procedure, place: Place, value: Value, node: SyntaxNode): Value {
  const only = place.isShared ? undefined : onlyCell(code, place);
  const stable = place.isShared || only !== undefined ? value : code.snapshot(node, value);
  transfer(code, writable(code, place), node, (cell, i) => copyTo(cell, [stable.terms[i]]));
  return only === undefined ? stable : code.contents(only, place.type);
}

export function addressOf(code: Procedure, place: Place, node: SyntaxNode): Value {
  const { unit, terms } = code;
  unit.cellCount(place.type, node);
  if (!place.isShared) unit.refuse(node, "the address of a temporary object");
  unit.addressed.push({ type: place.type, choices: place.choices });
  const type = unit.pointerTo(place.type);
  const only = onlyCell(code, place);
  if (only !== undefined) return { type, terms: [terms.constant(FIRST_ADDRESS + only, unit.word)] };
  const pointer = code.temporary(type, node);
  access(code, place, node, (cell) => [{ assignments: [code.set(pointer, FIRST_ADDRESS + cell)] }]);
  return code.contents(pointer, type);
}

export function isAddress({ terms }: Procedure, term: Term): Term {
  const offset = terms.apply("sub", term, terms.constant(FIRST_ADDRESS, term.width));
  return terms.apply("ult", offset, terms.constant(MAX_CELLS, term.width));
}

/** Gives the cells any values, as for an object without an initializer. A pointer then points to nothing. */
export function scramble(code: Procedure, first: number, type: Type, node: SyntaxNode): void {
  const cells = cellsOf(type).map((each, i) => ({ kind: each.type.kind, cell: first + i }));
  for (const { kind, cell } of cells) {
    const guard = kind === "pointer" ? code.terms.not(isAddress(code, code.unit.read(cell))) : undefined;
    code.step(node, kind === "sync" ? { assignments: [code.set(cell, 0)] } : { inputs: [cell], guard });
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
