// Calls and returns. Most procedures become a part of their caller, so that what they are passed is known in them.
import { reachableFrom } from "../../cpds/collections.js";
import type { Assignment } from "../../cpds/integers/program.js";
import type { Procedure } from "../../cpds/program/program.js";
import type { Term } from "../../cpds/program/terms.js";
import { ending } from "./lifetimes.js";

import type { Of, Step, Translations } from "./step.js";
import type { Frame, Slot, Unit } from "./unit.js";
import { anyOf, type Value } from "./values.js";

/** A thread gets so many copies of a user's procedure, or fewer if they have so many instructions. */
const MOST_COPIES = 16;
const MOST_INLINED = 400;
const MOST_UNROLLED = 16;
const TOO_DEEP = `a function whose local has its address taken can be more than ${MOST_UNROLLED} calls deep`;

type Described = Pick<Frame, "thread" | "procedure" | "depth" | "site" | "repeats" | "caller">;

/** Without a host, it is a procedure of the integer program, and starts at a location of its own. */
export function newFrame(unit: Unit, described: Described, host?: number): Frame {
  const frame = {
    ...described,
    id: unit.frames.length,
    host: host ?? unit.procedures.length,
    isInlined: host !== undefined,
    nodes: new Map(),
    blocks: [],
    calls: new Set<never>(),
  };
  unit.frames.push(frame);
  if (host !== undefined) return frame;
  const { name } = unit.program.procedures[frame.procedure];
  unit.procedures.push({ name, thread: frame.thread.index, start: unit.location(frame.host) });
  return frame;
}

/** Gives the location of the frame's first instruction, and the assignments that lead there. */
export function enter(
  step: Step,
  frame: Frame,
  args: readonly Value[],
): { to: number; assignments: Assignment[] } {
  const {
    unit,
    values,
    node: { history },
  } = step;
  const { registers, parameters } = unit.program.procedures[frame.procedure];
  const initial = (register: number) => {
    const { width } = registers[register];
    return register < parameters && args[register]
      ? values.resize(args[register], width)
      : values.constant(0, width);
  };
  const live = unit.calls.liveAt(frame.procedure, 0);
  const assignments = live.flatMap((register) =>
    step.set(unit.register(frame, register, 0), initial(register)),
  );
  return {
    to: unit.reach(
      frame,
      0,
      frame.caller ? history : history.inherited(),
      (register) => initial(register).range,
    ),
    assignments,
  };
}

function calleeFrame(step: Step, procedure: number): Frame | undefined {
  const { unit, frame: caller, thread, site } = step;
  const { calls, program } = unit;
  const { isLibrary, code } = program.procedures[procedure];
  calls.add(caller.procedure, procedure);
  const isDeeper = calls.isUnrolled(procedure) && calls.reaches(procedure, caller.procedure);
  const depth = isDeeper ? caller.depth + 1 : 0;
  if (depth >= MOST_UNROLLED) return undefined;
  const described = { thread, procedure, depth, site, caller };
  return step.once(`call ${procedure}`, () => {
    const copies = unit.once(`copies ${thread.index} ${procedure}`, () => ({ count: 0 }));
    if (
      !calls.reaches(procedure, procedure) &&
      (isLibrary || copies.count++ < Math.min(MOST_COPIES, MOST_INLINED / code.length))
    )
      return newFrame(unit, { ...described, repeats: step.repeats }, caller.host);
    const key = `called ${thread.index} ${procedure} ${depth} ${isLibrary && site}`;
    return unit.once(key, () => newFrame(unit, { ...described, repeats: true }));
  });
}

const resultWidthOf = ({ code }: Procedure) =>
  code.reduce((most, each) => Math.max(most, (each.op === "return" && each.value?.width) || 0), 0);

/** Undefined if the procedure never gives a value. */
function resultOf(unit: Unit, { id, thread, procedure }: Frame): Slot | undefined {
  const width = unit.once(`width ${procedure}`, () => resultWidthOf(unit.program.procedures[procedure]));
  if (width === 0) return undefined;
  const holder = () =>
    unit.once(`result ${thread.index} ${procedure}`, () => ({ bits: unit.hidden("temporary", width) }));
  return unit.once(`result of ${id}`, () => unit.slot(holder()));
}

/** What a recursive call must restore, and when a saved pointer would miss that its object is replaced. */
function savedBy(step: Step, to: number | undefined, callee: number): { saves: number[]; isUnsafe: Term } {
  const { unit, frame, terms } = step;
  const { calls } = unit;
  if (!calls.isStacked(callee) || !calls.reaches(callee, frame.procedure))
    return { saves: [], isUnsafe: terms.false };
  const registers = calls
    .liveAt(frame.procedure, step.node.position + 1)
    .filter((register) => register !== to);
  const cells = frame.blocks.flatMap((block) => block.cells);
  const holders = [
    ...registers.map((register) => unit.register(frame, register, step.node.position + 1)),
    ...cells.map(({ holder }) => holder),
  ];
  const flags = [...frame.blocks.map(({ isDead }) => isDead), ...cells.map(({ isUnset }) => isUnset)];
  const saves = [...holders.flatMap(({ bits, base }) => [bits, base]), ...flags].flatMap(
    (each) => each?.variable ?? [],
  );
  const unsafe = unit.blocks.flatMap(({ base, repeats, frame: home, holders: all }) => {
    if (!repeats || !home || home === frame) return [];
    if (home.thread === frame.thread && !calls.reaches(callee, home.procedure)) return [];
    return holders.flatMap((holder) =>
      holder.base && all.has(holder) ? terms.equals(holder.base, base) : [],
    );
  });
  return { saves, isUnsafe: anyOf(terms, unsafe) };
}

function call(step: Step, { to }: Of<"call">, procedure: number, chosen: Term, args: readonly Value[]): void {
  const { unit, values } = step;
  const frame = calleeFrame(step, procedure);
  if (!frame) {
    step.cutoff(chosen, TOO_DEEP);
    return;
  }
  const { to: first, assignments } = enter(step, frame, args);
  const fork = step.here;
  const guard = step.beyondDoubt(chosen);
  if (frame.isInlined) {
    step.edge(first, { guard, assignments }, {});
    step.here = frame.exit?.location ?? -1;
  } else {
    for (const value of args) step.expose(value);
    const { saves, isUnsafe } = savedBy(step, to, procedure);
    const effect = { kind: "call", procedure: frame.host, saves } as const;
    const after = step.location();
    const isSafe = step.except(
      guard,
      isUnsafe,
      "a pointer to a local of another function is kept across a recursive call",
    );
    step.edge(after, { guard: isSafe, assignments, effect }, {});
    step.here = after;
  }
  frame.calls.add(step.node);
  if (frame.exit !== undefined) {
    const slot = resultOf(unit, frame);
    const width = to === undefined ? 0 : step.widthOf(to);
    const any = () => step.havoc(step.once("result", () => unit.hidden("temporary", width)));
    const result = width === 0 ? undefined : slot ? values.resize(step.read(slot), width) : any();
    step.finish(
      {
        guard: step.beyondDoubt(step.terms.true),
        result,
        history: frame.exit.history.resumed(step.node.history),
      },
      undefined,
      false,
    );
  }
  step.here = fork;
}

/** The frames that led to this one when it was first called, and itself. */
export const ancestorsOf = (frame: Frame) => reachableFrom([frame], ({ caller }) => (caller ? [caller] : []));

export const CALLS: Translations<"call" | "return"> = {
  call(step, instruction) {
    const { unit, terms, values } = step;
    const callee = step.operand(instruction.callee);
    const args = instruction.args.map((arg) => step.operand(arg));
    const guards = [...callee.range.keys()].flatMap((base) => {
      const procedure = unit.blocks[base]?.procedure;
      const guard = values.isAt(callee, base);
      if (procedure === undefined || !step.isPossible(guard)) return [];
      call(step, instruction, procedure, guard, args);
      return [guard];
    });
    const reason = "what is called can be no function";

    step.fail(
      step.except(terms.not(anyOf(terms, guards)), terms.not(values.isUnmapped(callee)), reason),
      "memory",
      reason,
    );
  },

  return(step, { value, keepsObjects }) {
    const { unit, frame } = step;
    if (!frame.caller) return step.cutoff(step.terms.true, "a thread can return from its first function");
    const slot = resultOf(unit, frame);
    const result =
      slot && (value ? step.operand(value, slot.holder.bits.width) : step.havoc(slot.holder.bits));
    if (!step.isPossible()) return;
    const own = step.node.history.forgetting(frame.blocks);
    const history = frame.exit?.history.join(own) ?? own;
    if (history !== frame.exit?.history) unit.wake(frame.calls);
    frame.exit = { location: frame.exit?.location ?? unit.location(frame.host), history };
    const assignments = [
      ...(slot && result ? step.write(slot, result) : []),
      ...ending(step, keepsObjects ? [] : frame.blocks),
    ];
    const effect = { kind: frame.isInlined ? "step" : "return" } as const;
    step.edge(frame.exit.location, { assignments, effect }, { input: value ? undefined : result?.bits });
  },
};
