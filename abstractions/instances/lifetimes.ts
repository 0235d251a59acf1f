// Objects that begin and end.
import type { Assignment } from "../../cpds/integers/program.js";
import { spansAt } from "./accesses.js";
import { around, cellsOf, isUnset } from "./cells.js";
import { BASE_WIDTH, INTEGER, STALE, unite } from "./ranges.js";
import { assign, type Step, type Translations } from "./step.js";
import type { Block } from "./unit.js";
import { anyOf, type Value } from "./values.js";

const LARGEST_OBJECT = 1 << 28;
const NO_BLOCK = "the pointer can be no live block of the heap";

export const ending = ({ terms }: Step, blocks: readonly Block[]): Assignment[] =>
  blocks.flatMap(({ isDead }) => (isDead ? [assign(isDead, terms.true)] : []));

/** The assignments that make a new object of the block. */
function renew(step: Step, block: Block): Assignment[] {
  const { terms, values } = step;
  const assignments = new Map<number, Assignment>();
  const add = (...more: Assignment[]) => {
    for (const each of more) assignments.set(each.variable, each);
  };
  if (block.repeats) {
    for (const { base } of block.holders)
      if (base)
        add(assign(base, terms.if(terms.equals(base, block.base), terms.constant(STALE, BASE_WIDTH), base)));
    if (block.isDead) add(assign(block.isDead, terms.false));
  }
  for (const { holder, isUnset: flag, showsUnset, size } of block.cells) {
    const zero = values.constant(0, 8 * size);
    if (block.initial && block.repeats) add(...step.set(holder, zero));
    if (!block.initial && showsUnset) step.havoc(holder.bits);
    if (block.repeats && holder.base) add(assign(holder.base, zero.base));
    if (flag) add(assign(flag, block.initial ? terms.false : terms.true));
  }
  return [...assignments.values()];
}

/** The live heap blocks at whose start the address may be. Anything else but what is `allowed` is a fault or a cutoff. */
function heapBlocks(step: Step, address: Value, allowed = step.terms.false) {
  const { terms, unit, values } = step;
  const found = [...address.range.keys()].flatMap((base) => {
    const block = unit.blocks[base];
    if (block?.region !== "heap") return [];

    return [{ block, guard: terms.and(values.isAt(address, base), terms.not(block.isDead ?? terms.false)) }];
  });
  const rest = terms.not(anyOf(terms, [allowed, ...found.map(({ guard }) => guard)]));
  // A pointer outside its object may happen to be null.
  const isCertain = values.where(address, (base, below) =>
    base === INTEGER ? values.isUnmapped(address) : below((unit.blocks[base]?.size ?? -1) + 1),
  );
  step.fail(step.except(rest, terms.not(isCertain), NO_BLOCK), "memory", NO_BLOCK);
  return found;
}

export const LIFETIMES: Translations<"allocate" | "free" | "inspect"> = {
  allocate(step, { size: term, region, isZeroed, name, type, partial }) {
    const { unit, frame, terms, values } = step;
    const size = step.number(term);
    if (size.kind !== "constant" || size.value > LARGEST_OBJECT)
      return step.cutoff(terms.true, "the size of this object is not one small constant");
    const common = { size: Number(size.value), region, type, partial, initial: isZeroed ? [] : undefined };
    if (region === "frame") {
      const block = step.once("object", () => {
        const made = unit.block({
          ...common,
          name: name ?? "temporary",
          frame,
          owner: frame.thread,
          repeats: step.repeats,
        });
        frame.blocks.push(made);
        return made;
      });
      const outdated = [...step.registers].map(([register, range]) => {
        const numbers = range.get(block.base);
        if (!numbers) return [register, range] as const;
        const others = new Map([...range].filter(([base]) => base !== block.base));
        return [register, unite(others, new Map([[STALE, numbers]]))] as const;
      });
      step.registers = new Map(outdated);
      return step.finish({
        assignments: renew(step, block),
        history: step.node.history.forgetting([block]),
        result: values.addressOf(block),
      });
    }
    for (const [index, { guard, assignments }] of step.pool("blocks").entries()) {
      const { line } = unit.program.place(step.site);
      const block = step.once(`block ${index}`, () =>
        unit.block({ ...common, name: `block_${line}_${index}` }),
      );
      step.alternative(guard, () =>
        step.finish({
          assignments: [...assignments, ...renew(step, block)],
          result: values.addressOf(block),
        }),
      );
    }
  },

  free(step, instruction) {
    const { terms, unit, values } = step;
    const address = step.operand(instruction.address);
    const isAt = (base: number) => values.isAt(address, base);
    if (instruction.region === "heap") {
      step.finish({ guard: isAt(INTEGER) });
      for (const { block, guard } of heapBlocks(step, address, isAt(INTEGER)))
        step.finish({ guard, assignments: ending(step, [block]) });
      return;
    }
    const blocks = [...address.range.keys()].flatMap((base) =>
      unit.blocks[base]?.frame ? unit.blocks[base] : [],
    );
    const isOne = anyOf(
      terms,
      blocks.map(({ base }) => terms.equals(address.base, base)),
    );
    step.finish({ guard: terms.not(isOne) });
    for (const block of blocks) {
      const guard = step.except(
        terms.equals(address.base, block.base),
        terms.not(isAt(block.base)),
        "the middle of an object can be freed",
      );
      step.finish({ guard, assignments: ending(step, [block]) });
    }
  },

  inspect(step, { to, address, what }) {
    const { terms, values } = step;
    const [pointer, width] = [step.operand(address), step.widthOf(to)];
    if (what === "size")
      for (const { block, guard } of heapBlocks(step, pointer))
        step.finish({ guard, result: values.constant(block.size, width) });
    else
      for (const span of spansAt(step, pointer, 1, false)) {
        const [cell] = cellsOf(step, around(span), true);
        step.finish({
          guard: span.guard,
          result: values.integer(terms.resize(isUnset(step, span.block, cell), width, false)),
        });
      }
  },
};
