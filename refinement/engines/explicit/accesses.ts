// The instructions on memory.
import type { Operation } from "../../../cpds/program/program.js";
import { codesAt, decode, encode, numberAt, setCodes } from "./bytes.js";
import { codeAt, newBlock, setCode } from "./memory.js";
import type { Role } from "./routines.js";
import { FREED } from "./states.js";
import { Ending, type Transaction } from "./transaction.js";
import { isBoxed, isKnown, Pointer, UNSET, type Value } from "./values.js";

/** Larger objects can be made, but only so many of their bytes can be used. */
const MOST_BYTES = 2 ** 24;
/** A transaction pauses after so many values of one index or size, since there may be no end of them. */
const VALUES_AT_ONCE = 8;

export interface Location {
  readonly object: number;
  readonly offset: number;
}

/** Each value that it can have, in a run of its own. */
function enumerate(run: Transaction, value: Value): number {
  const { path, model, arithmetic } = run;
  const width = model.program.pointerWidth;
  if (isKnown(value)) return Number(BigInt.asUintN(width, BigInt(value)));
  const term = arithmetic.termOf(value, width);
  for (let tried = 0; ; tried++) {
    if (tried === VALUES_AT_ONCE) throw Ending.paused;
    const example = path.exampleOf(term);
    if (!path.decide(model.terms.not(model.terms.equals(term, example)))) return Number(example);
  }
}

/** An address that leads to no object stops the thread. */
export function pointerIn(run: Transaction, address: Value): Pointer {
  if (address instanceof Pointer) return address;
  if (run.arithmetic.isFromAddress(address))
    run.cutOff("cpds cannot tell which object this computed address leads to");
  return run.fail("memory", address === 0 ? "the pointer is null" : "the pointer leads to no object");
}

function checkBounds(run: Transaction, { object, offset }: Pointer, size: Value): void {
  const { model, memory, arithmetic } = run;
  const { size: room, status } = memory.get(object);
  const missing = object < 0 && model.program.statics[~object].missing;
  if (missing) run.cutOff(missing);
  if (status === FREED) run.fail("memory", "the object has been freed, or is out of scope");
  if (typeof offset === "number" && typeof size === "number" && typeof room === "number")
    if (offset >= 0 && size >= 0 && offset + size <= room) return;
  const width = model.program.pointerWidth;
  const [start, count, limit] = [offset, size, room].map((value) => arithmetic.termOf(value, width));
  const { terms } = model;
  const isOutside = terms.or(
    terms.apply("ult", limit, count),
    terms.apply("ult", terms.apply("sub", limit, count), start),
  );
  const { partial } = model.objects.infoOf(object);
  if (partial) run.cutOffIf(isOutside, partial);
  else run.check(isOutside, { kind: "memory", message: "the access is out of bounds", effect: "ends" });
}

/** Checks an access, and adds it to the footprint. */
export function locate(
  run: Transaction,
  address: Value,
  size: number,
  isWrite: boolean,
  role: Role,
): Location {
  const pointer = pointerIn(run, address);
  const { object } = pointer;
  // Nothing is asked of the solver in a transaction that will not make the access.
  if (run.isPastVisible && run.isContended(object)) throw Ending.paused;
  checkBounds(run, pointer, size);
  if (isWrite && object < 0) run.fail("memory", "the object is constant");
  const offset = typeof pointer.offset === "number" ? pointer.offset : enumerate(run, pointer.offset);
  if (offset + size > MOST_BYTES) run.cutOff(`cpds follows only the first ${MOST_BYTES} bytes of an object`);
  run.touch(object, offset, size, isWrite, role);
  return { object, offset };
}

/** A string from outside starts unset, and only a character that is not its terminator shows that it has another. */
function doubtPastEnd(run: Transaction, object: number, offset: number): void {
  const { model, memory, arithmetic, path } = run;
  if (offset === 0 || run.thread.frame.routine.procedure.isLibrary) return;
  if (object < 0 || !model.objects.infoOf(object).partial) return;
  const before = codeAt(memory.get(object), offset - 1);
  const isEnd = before === UNSET ? -1 : arithmetic.apply("eq", decode([before], arithmetic), 0, 8);
  if (isEnd !== 0 && path.allows(arithmetic.termOf(isEnd, 1)))
    run.doubt("this can read past the end of an argument or another string from outside");
}

export function read(
  run: Transaction,
  { object, offset }: Location,
  size: number,
  isInternal = false,
): Value {
  const block = run.memory.get(object);
  const number = numberAt(block, offset, size);
  if (number !== undefined) return number;
  let codes = codesAt(block, offset, size);
  if (codes.includes(UNSET)) {
    if (isInternal) run.fail("threads", "the object has not been initialised");
    doubtPastEnd(run, object, offset + codes.lastIndexOf(UNSET));
    const symbol = run.anyValue(8 * size, `${object}+${offset}`);
    const chosen = encode(symbol, size, run.arithmetic);
    codes = codes.map((code, index) => (code === UNSET ? chosen[index] : code));
    setCodes(run.memory.open(object), offset, codes);
    if (run.entry) run.entry.input = symbol;
  }
  return decode(codes, run.arithmetic);
}

function writeCodes(
  { memory, model }: Transaction,
  { object, offset }: Location,
  codes: readonly number[],
): void {
  const block = memory.open(object);
  setCodes(block, offset, codes);
  if (block.isShared && codes.some(isBoxed)) memory.share(model.boxes.referencesIn(codes));
}

export function write(run: Transaction, location: Location, size: number, value: Value): void {
  writeCodes(run, location, encode(value, size, run.arithmetic));
}

/** The number of bytes in a copy or fill. The bounds come first, as they leave few values. */
function countOf(run: Transaction, size: Value, addresses: readonly Value[]): number {
  const { arithmetic, model } = run;
  if (arithmetic.holds(arithmetic.apply("eq", size, 0, model.program.pointerWidth))) return 0;
  for (const address of addresses) checkBounds(run, pointerIn(run, address), size);
  const count = enumerate(run, size);
  model.budget.charge(Math.min(count, MOST_BYTES));
  return count;
}

export function copy(run: Transaction, target: Value, source: Value, size: Value, isDisjoint = false): void {
  const count = countOf(run, size, [source, target]);
  if (count === 0) return;
  const from = locate(run, source, count, false, "plain");
  const to = locate(run, target, count, true, "plain");
  const distance = to.object === from.object ? Math.abs(to.offset - from.offset) : 0;
  if (isDisjoint && distance > 0 && distance < count) run.fail("memory", "the source and the target overlap");
  writeCodes(run, to, codesAt(run.memory.get(from.object), from.offset, count));
}

export function fill(run: Transaction, target: Value, byte: Value, size: Value): void {
  const count = countOf(run, size, [target]);
  if (count === 0) return;
  const { object, offset } = locate(run, target, count, true, "plain");
  const [code] = encode(byte, 1, run.arithmetic);
  const block = run.memory.open(object);
  for (let index = 0; index < count; index++) setCode(block, offset + index, code);
  if (block.isShared) run.memory.share(run.model.boxes.referencesIn([code]));
}

export function allocate(run: Transaction, operation: Operation & { op: "allocate" }, size: Value): Pointer {
  const { region, alignment, partial, type, isZeroed } = operation;
  const { model, site, step } = run;
  const { frame } = run.thread;
  const name = `${step.name} ${site} ${region === "frame" ? frame.depth : ""}`;
  const room = isKnown(size) ? enumerate(run, size) : run.arithmetic.termOf(size, model.program.pointerWidth);
  const object = run.newObject(name, { origin: site, region, alignment, partial, type });
  run.memory.set(object, newBlock(room, isZeroed ? 0 : UNSET, false));
  if (region === "frame") frame.objects = [...frame.objects, object];
  if (run.entry) run.entry.made = object;
  return new Pointer(object, 0);
}

/** The heap block that starts at the address. */
function blockAt(run: Transaction, address: Value, isWrite: boolean): number {
  const { arithmetic, memory, model } = run;
  const { object, offset } = pointerIn(run, address);
  const fault = {
    kind: "memory",
    message: "the pointer is not that of a live block",
    effect: "ends",
  } as const;
  if (model.objects.infoOf(object).region !== "heap" || memory.get(object).status === FREED)
    run.check(-1, fault);
  run.check(arithmetic.apply("ult", 0, offset, model.program.pointerWidth), fault);
  run.touch(object, 0, Infinity, isWrite, isWrite ? "plain" : "lock");
  return object;
}

export function free(run: Transaction, address: Value, region: "heap" | "frame"): void {
  const { frame } = run.thread;
  if (region === "heap") {
    const isNull = run.arithmetic.apply("eq", address, 0, run.model.program.pointerWidth);
    if (!run.arithmetic.holds(isNull)) run.memory.free(blockAt(run, address, true));
  } else if (address instanceof Pointer && frame.objects.includes(address.object)) {
    endLives(run, [address.object]);
    frame.objects = frame.objects.filter((object) => object !== address.object);
  }
}

export function endLives(run: Transaction, objects: readonly number[]): void {
  for (const object of objects) run.touch(object, 0, Infinity, true, "other");
  for (const object of objects) run.memory.free(object);
}

export function inspect(
  run: Transaction,
  address: Value,
  what: "size" | "isUnset" | "isThread",
  width: number,
): Value {
  const { memory, model, arithmetic } = run;
  if (what === "isThread")
    return Number(
      address instanceof Pointer &&
        address.offset === 0 &&
        model.objects.infoOf(address.object).region === "handle",
    );
  if (what === "size") {
    const size = arithmetic.termOf(memory.get(blockAt(run, address, false)).size, model.program.pointerWidth);
    return arithmetic.valueOf(model.terms.resize(size, width, false));
  }
  const { object, offset } = locate(run, address, 1, false, "plain");
  return arithmetic.resize(codeAt(memory.get(object), offset) === UNSET ? -1 : 0, 1, width, false);
}
