// Splits objects into scalar cells, at the edges of their accesses.
import type { Assignment } from "../../cpds/integers/program.js";
import type { Term } from "../../cpds/program/terms.js";
import { partAt } from "./layout.js";
import { ANY, constantIn, INTEGER, NOTHING } from "./ranges.js";
import { assign, type Step } from "./step.js";
import type { Block, Cell } from "./unit.js";
import { type Value, Values } from "./values.js";

/** Bytes of an object, and the condition under which an instruction accesses them. */
export interface Span {
  readonly guard: Term;
  readonly block: Block;
  readonly offset: number;
  readonly size: number;
}

export function slice(values: Values, value: Value, offset: number, size: number): Value {
  const shifted = offset ? values.apply("lshr", value, values.constant(8 * offset, value.bits.width)) : value;
  return values.resize(shifted, 8 * size);
}

/** The parts do not overlap. */
function assemble(values: Values, parts: readonly (readonly [offset: number, Value])[], size: number): Value {
  const placed = parts.map(([offset, part]) => {
    const wide = values.resize(part, 8 * size);
    return offset ? values.apply("shl", wide, values.constant(8 * offset, 8 * size)) : wide;
  });
  return placed.length
    ? placed.reduce((all, next) => values.apply("or", all, next))
    : values.constant(0, 8 * size);
}

function initialValue({ unit, thread }: Step, block: Block, from: number, to: number): Value | undefined {
  const values = new Values(unit);
  const addressOf = (variable: number) =>
    values.addressOf(unit.staticBlock(~variable, block.owner ?? thread));
  const parts = (block.initial ?? []).flatMap(({ offset, value }) => {
    const [start, end] = [Math.max(from, offset), Math.min(to, offset + value.width / 8)];
    if (start >= end) return [];
    return [
      [start - from, slice(values, values.evaluate(value, addressOf), start - offset, end - start)] as const,
    ];
  });
  const whole = assemble(values, parts, to - from);
  return values.takeDoubt() === unit.terms.false && whole.bits.kind === "constant" ? whole : undefined;
}

function newCell(step: Step, block: Block, offset: number, end: number): Cell {
  const { unit } = step;
  const initial = initialValue(step, block, offset, end);
  const range = (block.initial && initial?.range) ?? NOTHING;
  const part = partAt(block.type, offset);
  const name = `${block.name}${part.path}${part.offset ? `+${part.offset}` : ""}`;
  const scope = block.frame && unit.program.procedures[block.frame.procedure].name;
  const holder = { bits: unit.named(name, 8 * (end - offset), part.type, scope, constantIn(range)) };
  unit.admit(holder, range, [...range.keys()][0]);
  const facts = { getsUnset: false, isMutex: true, showsUnset: false, isInexact: !initial };
  return { ...unit.slot(holder), range, offset, size: end - offset, ...facts };
}

/** The cells of a span. All who access the object start again if its cells change, and so fill the new ones. */
export function cellsOf(step: Step, { block, offset, size }: Omit<Span, "guard">, isRead: boolean): Cell[] {
  const { cells, accessors } = block;
  const end = offset + size;
  accessors.add(step.node);
  const replace = (index: number, count: number, ...edges: number[]) => {
    cells.splice(index, count, ...edges.slice(1).map((to, i) => newCell(step, block, edges[i], to)));
    step.unit.wake(accessors);
  };
  let index = 0;
  for (let high = cells.length; index < high; ) {
    const middle = (index + high) >> 1;
    if (cells[middle].offset + cells[middle].size <= offset) index = middle + 1;
    else high = middle;
  }
  const found: Cell[] = [];
  for (let at = offset; at < end; ) {
    const cell = cells[index];
    const [from, to] = cell ? [cell.offset, cell.offset + cell.size] : [end, end];
    if (at < from && isRead) replace(index, 0, at, Math.min(from, end));
    else if (at < from) at = from;
    else if (from < at) replace(index++, 1, from, at, to);
    else if (to > end) replace(index, 1, from, end, to);
    else {
      found.push(cells[index++]);
      at = to;
    }
  }
  return found;
}

function mayBeUnset({ node, thread }: Step, block: Block, cell: Cell): boolean {
  cell.readers.add(node);
  if (cell.getsUnset || block.initial) return cell.getsUnset;
  const isRenewedUnseen = block.repeats && block.owner !== thread;
  return isRenewedUnseen || !node.history.hasWritten({ block, offset: cell.offset, size: cell.size });
}

export function isUnset(step: Step, block: Block, cell: Cell): Term {
  if (!mayBeUnset(step, block, cell)) return step.terms.false;
  cell.isUnset ??= step.unit.hidden("unset", 1);
  return cell.isUnset;
}

export const markSet = ({ terms }: Step, cells: readonly Cell[]): Assignment[] =>
  cells.flatMap((cell) => (cell.isUnset ? [assign(cell.isUnset, terms.false)] : []));

/** The guard without the cases that cannot be followed. */
export function whereExact(step: Step, guard: Term, cells: readonly Cell[]): Term {
  const isInexact = cells.some((cell) => cell.isInexact) ? step.terms.true : step.terms.false;
  return step.except(guard, isInexact, "a variable starts with a part of an address");
}

/** Without `showsUnset`, the value is right only if all the cells are set. */
export function contents(step: Step, span: Span, cells: readonly Cell[], showsUnset: boolean): Value {
  const parts = cells.map((cell) => {
    if (showsUnset && mayBeUnset(step, span.block, cell)) {
      cell.showsUnset = true;
      step.widen(cell, ANY);
    }
    const isOthers = cell.isMutex && !step.node.history.mayHold({ ...span, offset: cell.offset });
    return [
      cell.offset - span.offset,
      step.read(cell, isOthers ? step.thread.handle.base : undefined),
    ] as const;
  });
  return assemble(step.values, parts, span.size);
}

export function write(step: Step, cell: Cell, value: Value): Assignment[] {
  const { op } = step.instruction;
  const own = op === "lock" || op === "store" ? step.thread.handle.base : INTEGER;
  if (cell.isMutex && [...value.range.keys()].some((base) => base !== INTEGER && base !== own)) {
    cell.isMutex = false;
    step.unit.wake(cell.readers);
  }
  return step.write(cell, value);
}

/** The thread's history once it has written the span. */
export const afterWriting = ({ node: { history } }: Step, span: Span) =>
  span.block.initial ? history : history.writing(span);

/** The cell with this byte, for a look at whether it is set. The bytes of a cell are set together. */
export function around(span: Span): Span {
  const cell = span.block.cells.find(
    ({ offset, size }) => offset <= span.offset && span.offset < offset + size,
  );
  return cell ? { ...span, offset: cell.offset, size: cell.size } : span;
}

export function store(step: Step, span: Span, value: Value): Assignment[] {
  const cells = cellsOf(step, span, false);
  const parts = cells.flatMap((cell) =>
    write(step, cell, slice(step.values, value, cell.offset - span.offset, cell.size)),
  );
  return [...parts, ...markSet(step, cells)];
}
