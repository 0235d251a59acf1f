// Copies and fills. No machine does them in one step, so each cell is a step of its own, and no proof rests on more.
import type { Term } from "../../cpds/program/terms.js";
import { spansAt } from "./accesses.js";
import { afterWriting, cellsOf, isUnset, markSet, type Span, whereExact, write } from "./cells.js";
import { assign, type Step, type Translations } from "./step.js";
import { type Cell, type Holder, tooLarge } from "./unit.js";

const MOST_COPIED_BYTES = 1 << 16;
const MOST_PAIRS = 4096;

/** Undefined if there is nothing more to do. */
function fixedSize(step: Step, term: Term): number | undefined {
  const size = step.number(term);
  if (size.kind === "constant" && size.value > 0n && size.value <= MOST_COPIED_BYTES)
    return Number(size.value);
  const isEmpty = step.terms.equals(size, 0);
  step.finish({ guard: isEmpty });
  step.cutoff(step.terms.not(isEmpty), "the number of bytes is not one small constant");
  return undefined;
}

/** Each cell of the target with its source, once both are split alike. */
function pairsOf(step: Step, from: Span, to: Span): (readonly [source: Cell, target: Cell])[] {
  const shift = from.offset - to.offset;
  const sourcesOf = ({ offset, size }: Cell) =>
    cellsOf(step, { ...from, offset: offset + shift, size }, true);
  for (const cell of cellsOf(step, to, false))
    for (const { offset, size } of sourcesOf(cell))
      cellsOf(step, { ...to, offset: offset - shift, size }, false);
  // Within one object the cells may not match yet. They have just changed then, so this is translated again.
  return cellsOf(step, to, false)
    .map((cell) => [sourcesOf(cell)[0], cell] as const)
    .filter(([source, target]) => source.size === target.size);
}

/** Unset bytes stay unset, and may then be read as something else than their source. */
function copy(step: Step, from: Span, to: Span): void {
  const { terms, unit, values } = step;
  const pairs = pairsOf(step, from, to);
  step.alternative(
    whereExact(
      step,
      to.guard,
      pairs.map(([source]) => source),
    ),
    () => {
      const writes = pairs.map(([source, cell]) => {
        const scratch = (what: string, width: number) =>
          step.once(
            `${what} ${cell.offset - to.offset} ${width}`,
            (): Holder => ({ bits: unit.hidden("temporary", width) }),
          );
        const [holder, value] = [scratch("value", 8 * cell.size), step.read(source)];
        const unset = isUnset(step, from.block, source);
        if (unset === terms.false) {
          step.prepare({ assignments: step.set(holder, value) });
          return [...write(step, cell, values.heldBy(holder, value.range)), ...markSet(step, [cell])];
        }
        if (!cell.getsUnset) unit.wake(cell.readers);
        cell.getsUnset = true;
        const flag = scratch("flag", 1).bits;
        const chosen = values.choose(unset, step.havoc(holder.bits), value);
        step.prepare({ assignments: [...step.set(holder, chosen), assign(flag, unset)] });
        const copied = { ...values.heldBy(holder, chosen.range), range: value.range };
        return [...write(step, cell, copied), ...(cell.isUnset ? [assign(cell.isUnset, flag)] : [])];
      });
      for (const assignments of writes.slice(0, -1)) step.prepare({ assignments });
      step.finish({ assignments: writes.at(-1), history: afterWriting(step, to) });
    },
  );
}

function fill(step: Step, span: Span, byte: Term): void {
  const { terms, values } = step;
  const writes = cellsOf(step, span, false).map((cell) => {
    const width = 8 * cell.size;
    const ones = terms.constant(BigInt.asUintN(width, -1n) / 255n, width);
    const value = values.integer(terms.apply("mul", terms.resize(byte, width, false), ones));
    return [...write(step, cell, value), ...markSet(step, [cell])];
  });
  step.alternative(span.guard, () => {
    for (const assignments of writes.slice(0, -1)) step.prepare({ assignments });
    step.finish({ assignments: writes.at(-1), history: afterWriting(step, span) });
  });
}

export const COPIES: Translations<"copy" | "fill"> = {
  copy(step, instruction) {
    const size = fixedSize(step, instruction.size);
    if (size === undefined) return;
    const [source, target] = [step.operand(instruction.source), step.operand(instruction.target)];
    let pairs = 0;
    for (const from of spansAt(step, source, size, false))
      for (const to of spansAt(step, target, size, true, from.guard)) {
        if (++pairs > MOST_PAIRS) throw tooLarge();
        const overlaps =
          from.block === to.block && from.offset !== to.offset && Math.abs(from.offset - to.offset) < size;
        if (overlaps && instruction.isDisjoint)
          step.fail(to.guard, "memory", "the source and the target of a copy can overlap");
        else copy(step, from, to);
      }
  },

  fill(step, instruction) {
    const size = fixedSize(step, instruction.size);
    if (size === undefined) return;
    const byte = step.terms.resize(step.number(instruction.byte), 8, false);
    for (const span of spansAt(step, step.operand(instruction.target), size, true)) fill(step, span, byte);
  },
};
