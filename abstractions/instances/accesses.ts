// Reading and writing memory. An access has one edge for each place that it may hit.
import type { Term } from "../../cpds/program/terms.js";
import { afterWriting, cellsOf, contents, isUnset, markSet, type Span, store, whereExact } from "./cells.js";
import { INTEGER } from "./ranges.js";
import type { Step, Translations } from "./step.js";
import type { Cell } from "./unit.js";
import { anyOf, type Value } from "./values.js";

const INVALID = "the pointer can be null or dangling, or the access out of bounds or a write to a constant";
const UNSET = "a lock or the like can be used before it is initialised";

/** The valid places. For all others it adds an edge to a fault or a cutoff. */
export function spansAt(
  step: Step,
  address: Value,
  size: number,
  writes: boolean,
  within = step.terms.true,
): Span[] {
  const { terms, unit, values } = step;
  const spans: Span[] = [];
  for (const [base, { values: offsets, isOpen }] of address.range) {
    const block = unit.blocks[base];
    if (!block || block.missing || (writes && block.isConstant)) continue;
    const isLive = terms.and(terms.equals(address.base, base), terms.not(block.isDead ?? terms.false));
    for (const offset of offsets) {
      if (offset > block.size - size) continue;
      // Without a type to go by, a stride may be too short.
      if (isOpen && !block.type && Number(offset) % Math.min(size & -size, 4) !== 0) continue;
      const isThere = isOpen || offsets.size > 1 ? terms.equals(address.bits, offset) : terms.true;
      spans.push({ guard: terms.and(isLive, isThere), block, offset: Number(offset), size });
    }
  }
  if (unit.isSettled) {
    let rest = terms.and(
      within,
      terms.not(
        anyOf(
          terms,
          spans.map(({ guard }) => guard),
        ),
      ),
    );
    if (step.isAmong(unit.request.all, "memory")) {
      const isFault = values.where(address, (base, below) => {
        const block = unit.blocks[base];
        if (base === INTEGER) return values.isUnmapped(address);
        if (!block || block.missing) return terms.false;
        if (writes && block.isConstant && !block.partial) return terms.true;
        const isOutside = block.partial ? terms.false : terms.not(below(block.size - size + 1));
        return terms.or(block.isDead ?? terms.false, isOutside);
      });
      step.fail(terms.and(within, isFault), "memory", INVALID);
      rest = terms.and(rest, terms.not(isFault));
    }
    const unknown = [...address.range.keys()].map(
      (base) => unit.blocks[base]?.missing ?? unit.blocks[base]?.partial,
    );
    step.cutoff(rest, unknown.find((reason) => reason) ?? INVALID);
  }
  return spans
    .map((span) => ({ ...span, guard: terms.and(within, span.guard) }))
    .filter(({ guard }) => step.isPossible(guard));
}

/** A read for which unset bytes are a fault. */
export function readInternally(step: Step, span: Span): { guard: Term; value: Value; cells: Cell[] } {
  const { terms } = step;
  const cells = cellsOf(step, span, true);
  const unset = terms.or(...cells.map((cell) => isUnset(step, span.block, cell)));
  const exact = whereExact(step, span.guard, cells);
  step.fail(terms.and(exact, unset), "threads", UNSET);
  const value = contents(step, span, cells, false);
  return { guard: step.beyondDoubt(terms.and(exact, terms.not(unset))), value, cells };
}

function read(step: Step, span: Span): { guard: Term; value: Value; cells: Cell[] } {
  const cells = cellsOf(step, span, true);
  const value = contents(step, span, cells, true);
  return { guard: step.beyondDoubt(whereExact(step, span.guard, cells)), value, cells };
}

export const ACCESSES: Translations<"load" | "store" | "update"> = {
  load(step, { to, address, access }) {
    for (const span of spansAt(step, step.operand(address), step.widthOf(to) / 8, false)) {
      const { guard, value, cells } = (access === "internal" ? readInternally : read)(step, span);
      const assignments = access === "internal" ? [] : markSet(step, cells);
      step.finish({ guard, result: value, assignments, input: value.bits });
    }
  },

  store(step, { address, value }) {
    const [pointer, stored] = [step.operand(address), step.operand(value)];
    for (const span of spansAt(step, pointer, value.width / 8, true)) {
      const assignments = store(step, span, stored);
      const written = afterWriting(step, span);
      const history = stored.range.has(step.thread.handle.base)
        ? written.locking(span)
        : written.unlocking(span);
      step.finish({ guard: step.beyondDoubt(span.guard), assignments, history });
    }
  },

  update(step, { to, address, when, value, waitsFor }) {
    const { terms, values } = step;
    for (const span of spansAt(step, step.operand(address), step.widthOf(to) / 8, true)) {
      const { guard: isRead, value: old, cells } = read(step, span);
      const lookUp = (variable: number) => (variable === to ? old : step.lookUp(variable));
      const stores = values.evaluate(when, lookUp).bits;
      const assignments = stores === terms.false ? [] : store(step, span, values.evaluate(value, lookUp));
      const guard = step.beyondDoubt(isRead);
      const common = { result: old, input: old.bits };
      step.finish({ ...common, guard: terms.and(guard, stores), assignments });
      if (waitsFor === undefined)
        step.finish({
          ...common,
          guard: terms.and(guard, terms.not(stores)),
          assignments: markSet(step, cells),
        });
    }
  },
};
