// Reads and writes of registers and of memory.
import type { Lvalue } from "../../../../../cpds/program/program.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import type { Initial } from "../typed.js";
import {
  type Bits,
  dataTypeOf,
  isAggregate,
  isBool,
  isSigned,
  membersOf,
  preferredAlignmentOf,
  sizeOf,
  type Type,
  widthOf,
} from "../types.js";
import type { Code } from "./code.js";

const MAX_COPIED_SCALARS = 8;

interface Typed {
  readonly type: Type;
  readonly at: number;
}

export interface InMemory extends Typed {
  readonly address: Term;
  readonly bits?: Bits;
  readonly text?: () => string;
}

export type Place = InMemory | (Typed & { readonly register: number });

export function lvalueOf(
  code: Code,
  { text, type, bits }: Omit<InMemory, "address" | "at">,
): { lvalue?: Lvalue } {
  if (code.isLibrary || !text) return {};
  return {
    lvalue: {
      text: text(),
      type: dataTypeOf(type),
      ...(bits && { bits: { from: bits.from, count: bits.count } }),
    },
  };
}

export const offsetBy = (code: Code, address: Term, offset: number) =>
  code.terms.apply("add", address, code.word(offset));

/** A member or an element. */
export function partOf(code: Code, whole: InMemory, index: number): InMemory {
  const { type, at, address } = whole;
  const text = (suffix: string) =>
    whole.text && (() => `${whole.text?.().replace(/^\*.*/s, "($&)")}${suffix}`);
  if (type.kind === "array")
    return {
      type: type.of,
      at,
      address: offsetBy(code, address, index * sizeOf(type.of)),
      text: text(`[${index}]`),
    };
  const member = membersOf(type)[index];
  const { name, offset, bits } = member;
  return {
    type: member.type,
    at,
    address: offsetBy(code, address, offset),
    bits,
    text: name ? text(`.${name}`) : whole.text,
  };
}

/** The places that an initialiser gives values to, in the order of memory. */
export function* leavesOf(
  code: Code,
  place: InMemory,
  initial: Initial,
): Generator<[InMemory, NonNullable<Initial["value"]>]> {
  if (initial.value) yield [place, initial.value];
  for (const [index, part] of [...initial.parts].sort(([a], [b]) => a - b))
    yield* leavesOf(code, partOf(code, place, index), part);
}

const accessTo = ({ type }: Place) => (type.isAtomic ? "atomic" : "plain");

function loadBytes(code: Code, place: InMemory): Term {
  const { address, bits, type, at } = place;
  const rest = { address, access: accessTo(place), ...lvalueOf(code, place) } as const;
  return code.compute(bits ? 8 * bits.size : widthOf(type), at, (to) => ({ op: "load", to, ...rest }));
}

function storeBytes(code: Code, place: InMemory, value: Term): void {
  code.emit(
    { op: "store", address: place.address, value, access: accessTo(place), ...lvalueOf(code, place) },
    place.at,
  );
}

function fieldIn({ terms }: Code, run: Term, { from, count }: Bits, type: Type): Term {
  const field = terms.resize(terms.apply("lshr", run, terms.constant(from, run.width)), count, false);
  return terms.resize(field, widthOf(type), isSigned(type));
}

export function withField({ terms }: Code, run: Term, { from, count }: Bits, value: Term): Term {
  const { width } = run;
  const others = terms.apply(
    "and",
    run,
    terms.constant(~(((1n << BigInt(count)) - 1n) << BigInt(from)), width),
  );
  const field = terms.resize(terms.resize(value, count, false), width, false);
  return terms.apply("or", others, terms.apply("shl", field, terms.constant(from, width)));
}

export function load(code: Code, place: Place): Term {
  if ("register" in place) return code.terms.resize(code.read(place.register), widthOf(place.type), false);
  const bytes = loadBytes(code, place);
  if (place.bits) return fieldIn(code, bytes, place.bits, place.type);
  // An unset byte may have any value, but a _Bool has only two.
  const { terms } = code;
  return isBool(place.type) ? terms.resize(terms.not(terms.equals(bytes, 0)), bytes.width, false) : bytes;
}

/** Stores a scalar that is computed from the old one, and gives the value that the place then has. */
export function change(code: Code, place: Place, compute: (old: Term) => Term): Term {
  if ("register" in place || !place.bits) return store(code, place, compute(load(code, place)));
  const run = loadBytes(code, place);
  const value = compute(fieldIn(code, run, place.bits, place.type));
  storeBytes(code, place, withField(code, run, place.bits, value));
  return fieldIn(code, value, { ...place.bits, from: 0 }, place.type);
}

/** Gives the value that the place then has. */
export function store(code: Code, place: Place, value: Term): Term {
  if ("register" in place) {
    code.assign(
      place.register,
      code.terms.resize(value, code.registers[place.register].width, false),
      place.at,
    );
    return value.kind === "constant" ? value : load(code, place);
  }
  if (place.bits) return change(code, place, () => value);
  storeBytes(code, place, value);
  return value;
}

/** Adds the scalars of a place, unless there are too many or its bytes matter. A run of bit-fields counts as one. */
function addScalars(code: Code, place: InMemory, found: InMemory[]): boolean {
  const { type } = place;
  if (!isAggregate(type)) {
    if (!place.bits || place.address !== found.at(-1)?.address) found.push(place);
    return found.length <= MAX_COPIED_SCALARS && type.kind !== "unmodelled";
  }
  const count = type.kind === "array" ? (type.length ?? 0) : membersOf(type).length;
  if (type.holds || sizeOf(type) > 16 * MAX_COPIED_SCALARS || (type.kind === "record" && type.record.isUnion))
    return false;
  for (let i = 0; i < count && sizeOf(type) > 0; i++)
    if (!addScalars(code, partOf(code, place, i), found)) return false;
  return true;
}

/** Copies an aggregate of the target's type. */
export function copy(code: Code, target: InMemory, from: InMemory): void {
  const source = { ...from, type: { ...target.type, isAtomic: from.type.isAtomic } };
  const [targets, sources]: InMemory[][] = [[], []];
  if (target.type.isAtomic || source.type.isAtomic) storeBytes(code, target, loadBytes(code, source));
  else if (addScalars(code, target, targets) && addScalars(code, source, sources)) {
    const values = sources.map((each) => loadBytes(code, each));
    for (const [i, each] of targets.entries()) storeBytes(code, each, values[i]);
  } else {
    const size = code.word(sizeOf(target.type));
    const lvalue = lvalueOf(code, target.text ? target : source);
    code.emit({ op: "copy", target: target.address, source: source.address, size, ...lvalue }, target.at);
  }
}

/** An object without a name, in the frame. Its register is its own, so that a later `free` can mean no other. */
export function allocateTemporary(code: Code, type: Type, at: number, size = sizeOf(type)): InMemory {
  const to = code.register({ width: code.image.pointerWidth });
  const alignment = preferredAlignmentOf(type);
  code.emit(
    { op: "allocate", to, size: code.word(size), alignment, region: "frame", isZeroed: false },
    at,
    true,
  );
  return { type: { ...type, isAtomic: undefined }, at, address: code.read(to) };
}

export function release(code: Code, address: Term, at: number): void {
  code.emit({ op: "free", address, region: "frame" }, at, true);
}
