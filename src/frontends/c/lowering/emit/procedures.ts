// The steps of a body become instructions, and its variables get their lifetimes.

import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Procedure } from "../../../../../cpds/program/program.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import type { Body, Expr, Extent, Global, Label, Local, Step } from "../typed.js";
import {
  dataTypeOf,
  isAggregate,
  isScalar,
  membersOf,
  preferredAlignmentOf,
  sizeOf,
  widthOf,
} from "../types.js";
import { convertScalar } from "./arithmetic.js";
import { call } from "./calls.js";
import type { Code } from "./code.js";
import { Frame, isRegister } from "./frame.js";
import { allocateTemporary, copy, release, store } from "./memory.js";
import { modify, update } from "./updates.js";
import { branch, evaluate, initialise, memoryOf, startsFromZero } from "./values.js";

type Node<Kind> = Step & { kind: Kind };

const ATOMIC_FUNCTION = /^__VERIFIER_atomic_/;

/** Whether the variable lives from the start of its block, and not from its declaration. */
const isHoisted = (local: Local, { block }: Extent) =>
  !local.size && (block.hasLabels || local.isLiteral === true);

function create(f: Frame, local: Local, isZeroed = false): void {
  const { name, type, at } = local;
  const to = f.homeOf(local);
  if (isRegister(local)) {
    f.code.emit({ op: "input", to, source: "unset" }, at, true);
    return;
  }
  const size = local.size ? evaluate(f, local.size) : f.code.word(sizeOf(type));
  const alignment = Math.max(local.alignment ?? 1, preferredAlignmentOf(type));
  const described = name ? { name, type: dataTypeOf(type) } : {};
  f.code.emit({ op: "allocate", to, size, alignment, region: "frame", isZeroed, ...described }, at, true);
}

function discard(f: Frame, value: Expr): void {
  f.code.statement(() => f.full(() => evaluate(f, value, false))(value.at));
}

/** The variables that begin and end with this part of an extent. */
function ownedBy(extent: Extent): Local[] {
  const { local, block } = extent;
  if (local) return isHoisted(local, extent) ? [] : [local];
  return block.locals.filter((each) => isHoisted(each, extent));
}

function move(f: Frame, from: Extent, to: Extent, at: number): void {
  const entered: Extent[] = [];
  for (let [left, target] = [from, to]; left !== target; ) {
    if (left.depth < target.depth) {
      entered.push(target);
      target = target.outer ?? left;
      continue;
    }
    if (left.local?.cleanup) discard(f, left.local.cleanup);
    for (const local of ownedBy(left))
      if (!isRegister(local)) release(f.code, f.code.read(f.homeOf(local)), at);
    left = left.outer ?? target;
  }
  for (const extent of entered.reverse()) for (const local of ownedBy(extent)) create(f, local);
}

function declare(f: Frame, { local, extent, initial, at }: Node<"declare">): void {
  const isFresh = !isRegister(local) && !isHoisted(local, extent);
  if (isFresh || (isRegister(local) && (!initial || local.isReadEarly)))
    create(f, local, initial && startsFromZero(initial));
  if (initial) f.full(() => initialise(f, f.placeOf(local, at), initial, isFresh))(at);
}

function goto(f: Frame, label: Label, from: Extent, at: number, isImplicit = true): void {
  if (!f.code.isReachable) return;
  move(f, from, label.extent ?? from, at);
  f.code.jump(f.labelOf(label), at, isImplicit);
}

function test(f: Frame, { condition, ifTrue, ifFalse, at }: Node<"branch">): void {
  const { code } = f;
  const [first, second] = [code.label(), code.label()];
  const free = f.full(() => branch(f, condition, first, second, at));
  for (const [label, target] of [
    [first, ifTrue],
    [second, ifFalse],
  ] as const) {
    code.place(label);
    free(at);
    code.jump(f.labelOf(target), at);
  }
}

function select(f: Frame, { value, cases, otherwise, from, at }: Node<"switch">): void {
  const { code } = f;
  const { terms } = code;
  let term = terms.false;
  f.full(() => {
    term = evaluate(f, value);
  })(at);
  const conditions = new Map<Label, Term[]>();
  for (const { low, high, label } of cases) {
    const distance = terms.apply("sub", term, terms.constant(low, term.width));
    const isAbove = terms.apply("ult", terms.constant(high - low, term.width), distance);
    getOrAdd(conditions, label, () => []).push(low === high ? terms.equals(term, low) : terms.not(isAbove));
  }
  const any = (all: Term[]): Term =>
    all.length === 1 ? all[0] : terms.or(any(all.slice(0, all.length >> 1)), any(all.slice(all.length >> 1)));
  for (const [label, all] of conditions) code.when(any(all), at, () => goto(f, label, from, at));
  goto(f, otherwise(), from, at);
}

function leave(f: Frame, { value, from, at, isImplicit }: Node<"return">): void {
  let result: Term | undefined;
  f.full(() => {
    if (value && f.result) copy(f.code, { ...f.result, at }, memoryOf(f, value));
    else if (value) result = evaluate(f, value);
  });
  for (let extent: Extent | undefined = from; extent?.hasCleanup; extent = extent.outer)
    if (extent.local?.cleanup) discard(f, extent.local.cleanup);
  f.leave(result, at, isImplicit);
}

function perform(f: Frame, step: Exclude<Step, { kind: "label" }>): void {
  const { code } = f;
  if (step.kind === "evaluate") discard(f, step.value);
  else if (step.kind === "move") move(f, step.from, step.to, step.at);
  else if (step.kind === "declare") declare(f, step);
  else if (step.kind === "goto") goto(f, step.label, step.from, step.at, step.isImplicit);
  else if (step.kind === "branch") test(f, step);
  else if (step.kind === "switch") select(f, step);
  else if (step.kind === "return") leave(f, step);
  else if (step.label.isLoop && !code.isLibrary)
    code.emit({ op: "round", counter: f.counterOf(step.label) }, step.at);
}

function run(f: Frame, steps: readonly Step[]): void {
  const { code } = f;
  for (const step of steps) {
    if (step.kind !== "label") {
      if (code.isReachable) code.statement(() => perform(f, step));
      continue;
    }
    if (step.label.isLoop && !code.isLibrary)
      code.emit(
        { op: "assign", to: f.counterOf(step.label), value: code.terms.constant(0, 32) },
        step.at,
        true,
      );
    code.place(f.labelOf(step.label));
    if (step.label.isOpen) code.isReachable = true;
  }
}

function statements(
  f: Frame,
  { steps, value, leave, type, at }: Expr & { kind: "statements" },
  isUsed: boolean,
): Term {
  const { code } = f;
  const kept = isAggregate(type) ? f.keep(allocateTemporary(code, type, at)) : undefined;
  run(f, steps);
  if (value && kept) copy(code, kept, memoryOf(f, value));
  const result = kept?.address ?? (value ? evaluate(f, value, isUsed) : code.terms.false);
  if (code.isReachable) move(f, leave.from, leave.to, leave.at);
  return result;
}

export const RULES = { call, modify, statements, update };

/** Takes the first registers, and gives what moves the arguments that do not stay in them. */
function receive(f: Frame, { local, passed }: Body["parameters"][number]): (() => void) | undefined {
  const { code } = f;
  const { type, at } = local;
  // A struct moves into a variable of the callee's, so that a witness has a name for it.
  if (isAggregate(passed) && !code.isLibrary) {
    const address = code.read(code.register({ width: code.image.pointerWidth }));
    return () => {
      create(f, local);
      const first = code.slots.length;
      copy(code, { type, at, address: code.read(f.homeOf(local)) }, { type, at, address });
      code.makeImplicit(first);
    };
  }
  if (!isScalar(passed) || (isRegister(local) && widthOf(passed) === widthOf(type))) {
    f.homeOf(local);
    return undefined;
  }
  const argument = code.read(code.register({ width: widthOf(passed) }));
  return () => {
    if (!isRegister(local)) create(f, local);
    const place = f.placeOf(local, at);
    const first = code.slots.length;
    if (isScalar(type)) store(code, place, convertScalar(code, argument, passed, type, at));
    else store(code, { ...place, type: membersOf(type)[0].type }, argument);
    code.makeImplicit(first);
  };
}

export function procedureOf(
  code: Code,
  addressOf: (global: Global) => Term,
  { name, at }: Global,
  body: Body,
): Procedure {
  const f = new Frame(code, addressOf, RULES);
  if (isAggregate(body.returns))
    f.result = {
      type: body.returns,
      at,
      address: code.read(code.register({ width: code.image.pointerWidth })),
    };
  const moves = body.parameters.map((parameter) => receive(f, parameter));
  if (body.rest) f.homeOf(body.rest);
  const parameters = code.registers.length;
  code.keepsObjects = name === "main";
  const isAtomic = ATOMIC_FUNCTION.test(name);
  f.leave = (value, where, isImplicit) => {
    if (isAtomic) code.emit({ op: "atomic", enters: false }, where, true);
    code.emit({ op: "return", ...(value && { value }) }, where, isImplicit);
  };
  if (isAtomic) code.emit({ op: "atomic", enters: true }, at, true);
  for (const each of moves) each?.();
  run(f, body.steps);
  return code.finish(name, at, parameters);
}
