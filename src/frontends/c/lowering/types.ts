// The types of C, with the sizes and alignments of the System V ABIs for i386 and x86-64.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { DataType } from "../../../../cpds/program/data-types.js";
import type { Qualifiers } from "../syntax/tree.js";
import type { Target } from "../tokens.js";

interface Traits extends Readonly<Qualifiers> {
  /** From an attribute of a typedef. */
  readonly aligned?: number;
  readonly isTransparent?: boolean;
  readonly holds?: (DataType & { kind: "opaque" })["holds"];
}

interface Sized extends Traits {
  readonly size: number;
  readonly alignment: number;
}

export interface IntegerType extends Sized {
  readonly kind: "integer";
  readonly name: string;
  readonly rank: number;
  readonly isSigned: boolean;
  /** What tells one enum from another. */
  readonly enumeration?: object;
}

export interface FloatType extends Sized {
  readonly kind: "float";
  readonly name: string;
}

export interface PointerType extends Sized {
  readonly kind: "pointer";
  readonly to: Type;
}

export interface ArrayType extends Traits {
  readonly kind: "array";
  readonly of: Type;
  readonly length?: number;
  /** The hidden variable that holds a length that is not constant. */
  readonly variable?: { readonly kind: "local"; readonly at: number; type: Type; addressUses: number };
}

export interface FunctionType extends Traits {
  readonly kind: "function";
  readonly returns: Type;
  readonly parameters: readonly Type[];
  readonly isVariadic: boolean;
  readonly hasPrototype: boolean;
  /** How deep types nest in it. */
  readonly depth?: number;
}

/** A bit-field lies so far into the `size` bytes of its run of adjacent bit-fields. */
export interface Bits {
  readonly from: number;
  readonly count: number;
  readonly size: number;
}

export interface Member {
  /** Empty for an anonymous struct or union. */
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
  readonly alignment: number;
  readonly bits?: Bits;
}

export interface Layout {
  readonly members: readonly Member[];
  readonly size: number;
  readonly alignment: number;
  /** For each name, the index of the member that has it or contains it. */
  readonly indices: ReadonlyMap<string, number>;
}

export interface RecordType extends Traits {
  readonly kind: "record";
  /** Shared by all qualified versions. It has no layout while it is incomplete. */
  readonly record: {
    readonly name: string;
    readonly isUnion: boolean;
    layout?: Layout;
    depth?: number;
    isTransparent?: boolean;
  };
}

/** Its objects can be declared, but any use of a value is a cutoff. */
export interface UnmodelledType extends Sized {
  readonly kind: "unmodelled";
  readonly name: string;
}

export type Type =
  | (Traits & { readonly kind: "void" })
  | IntegerType
  | FloatType
  | PointerType
  | ArrayType
  | FunctionType
  | RecordType
  | UnmodelledType;

function integer(name: string, rank: number, size: number, isSigned: boolean, alignment = size): IntegerType {
  return { kind: "integer", name, rank, size, alignment, isSigned };
}

export const VOID: Type = { kind: "void" };
export const BOOL = integer("_Bool", 0, 1, false);
export const INT = integer("int", 3, 4, true);
export const UNSIGNED = integer("unsigned int", 3, 4, false);

export function unmodelled(name: string, size = Number.NaN, alignment = size || 1): UnmodelledType {
  return { kind: "unmodelled", name, size, alignment };
}

/** The types that depend on the target. */
export class Platform {
  readonly word: number;
  readonly char: IntegerType;
  readonly size: IntegerType;
  readonly difference: IntegerType;
  readonly float: FloatType = { kind: "float", name: "float", size: 4, alignment: 4 };
  readonly double: FloatType;
  readonly longDouble: FloatType;
  readonly voidPointer: PointerType;
  private readonly integers: readonly IntegerType[];

  constructor({ dataModel, isCharSigned }: Target) {
    const word = dataModel === "lp64" ? 8 : 4;
    this.word = word;
    this.char = integer("char", 1, 1, isCharSigned);
    const sizes = { char: 1, short: 2, int: 4, long: word, "long long": 8, __int128: 16 };
    this.integers = Object.entries(sizes).flatMap(([name, size], i) => {
      const alignment = size === 8 ? word : size;
      if (name === "int") return [INT, UNSIGNED];
      return [
        integer(size === 1 ? "signed char" : name, i + 1, size, true, alignment),
        integer(`unsigned ${name}`, i + 1, size, false, alignment),
      ];
    });
    this.size = this.integer(word, false);
    this.difference = this.integer(word, true);
    this.double = { kind: "float", name: "double", size: 8, alignment: word };
    this.longDouble = { kind: "float", name: "long double", size: word + 8, alignment: word === 8 ? 16 : 4 };
    this.voidPointer = this.pointerTo(VOID);
  }

  /** The lowest in rank that has this size. */
  integer(size: number, isSigned: boolean): IntegerType {
    const found = this.integers.find((each) => each.size === size && each.isSigned === isSigned);
    return found ?? integer(`integer of ${size} bytes`, 7, size, isSigned, 1);
  }

  /** From 1 for char to 6 for __int128. */
  ranked(rank: number, isSigned: boolean): IntegerType {
    return this.integers[2 * rank - (isSigned ? 2 : 1)];
  }

  pointerTo(to: Type): PointerType {
    return { kind: "pointer", to, size: this.word, alignment: this.word };
  }
}

export const isBool = (type: Type) => type.kind === "integer" && type.rank === 0;
export const isSigned = (type: Type) => type.kind === "integer" && type.isSigned;
export const isArithmetic = (type: Type) => type.kind === "integer" || type.kind === "float";
export const isScalar = (type: Type) => isArithmetic(type) || type.kind === "pointer";
export const isAggregate = (type: Type) => type.kind === "record" || type.kind === "array";
export const hasVariableSize = (type: Type): boolean =>
  type.kind === "array" && (type.variable !== undefined || hasVariableSize(type.of));
export const membersOf = (type: Type) => (type.kind === "record" && type.record.layout?.members) || [];
export const roundUp = (value: number, unit: number) => Math.ceil(value / unit) * unit;

/** NaN for an incomplete type, or a variable size. */
export function sizeOf(type: Type): number {
  if (type.kind === "array") return (type.length ?? Number.NaN) * sizeOf(type.of);
  if (type.kind === "record") return type.record.layout?.size ?? Number.NaN;
  return type.kind === "void" || type.kind === "function" ? 1 : type.size;
}

export const isLongDouble = (type: Type) => type.kind === "float" && type.size > 8;

/** The bits of a scalar's value. A long double is kept as a double in its first bytes. */
export const widthOf = (type: Type) => (isLongDouble(type) ? 64 : 8 * sizeOf(type));

export function alignmentOf(type: Type): number {
  if (type.aligned) return type.aligned;
  if (type.kind === "array") return alignmentOf(type.of);
  const natural =
    type.kind === "record" ? type.record.layout?.alignment : "alignment" in type ? type.alignment : 1;
  const size = type.isAtomic ? sizeOf(type) : 0;
  return Math.max(natural ?? 1, [2, 4, 8, 16].includes(size) ? size : 1);
}

/** What GCC gives a variable of its own, which on i386 may be more than a member gets. */
export function preferredAlignmentOf(type: Type): number {
  if (type.kind === "array" && !type.aligned) return preferredAlignmentOf(type.of);
  return !type.aligned && isArithmetic(type) && sizeOf(type) === 8 ? 8 : alignmentOf(type);
}

export function qualified(type: Type, { isConst, isVolatile, isAtomic }: Qualifiers): Type {
  if (!isConst && !isVolatile && !isAtomic) return type;
  if (type.kind === "array") return { ...type, of: qualified(type.of, { isConst, isVolatile, isAtomic }) };
  return {
    ...type,
    ...(isConst && { isConst }),
    ...(isVolatile && { isVolatile }),
    ...(isAtomic && { isAtomic }),
  };
}

export function unqualified(type: Type): Type {
  if (type.kind === "array") return { ...type, of: unqualified(type.of) };
  if (!type.isConst && !type.isVolatile && !type.isAtomic) return type;
  return { ...type, isConst: undefined, isVolatile: undefined, isAtomic: undefined };
}

export function areCompatible(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.isConst !== b.isConst || a.isVolatile !== b.isVolatile || a.isAtomic !== b.isAtomic) return false;
  if (a.kind === "pointer" && b.kind === "pointer") return areCompatible(a.to, b.to);
  if (a.kind === "record" && b.kind === "record") return a.record === b.record;
  if (a.kind === "array" && b.kind === "array")
    return (a.length ?? b.length) === (b.length ?? a.length) && areCompatible(a.of, b.of);
  if (a.kind === "integer" && b.kind === "integer" && a.enumeration && b.enumeration)
    return a.enumeration === b.enumeration;
  if (a.kind !== "function" || b.kind !== "function") return a.kind === b.kind && nameOf(a) === nameOf(b);
  if (!areCompatible(a.returns, b.returns)) return false;
  if (!a.hasPrototype || !b.hasPrototype) return true;
  return (
    a.isVariadic === b.isVariadic &&
    a.parameters.length === b.parameters.length &&
    a.parameters.every((each, i) => areCompatible(unqualified(each), unqualified(b.parameters[i])))
  );
}

/** For messages. */
export function nameOf(type: Type): string {
  if (type.kind === "pointer") return `${nameOf(type.to)} *`.replace("* *", "**");
  if (type.kind === "array") return `${nameOf(type.of)}[${type.length ?? ""}]`;
  if (type.kind === "function") return `${nameOf(type.returns)} ()`;
  return type.kind === "record" ? type.record.name : type.kind === "void" ? "void" : type.name;
}

/** Structs that nest each other many times would otherwise take exponential time. */
const dataTypes = new WeakMap<Layout, DataType>();

export function dataTypeOf(type: Type): DataType {
  const layout = type.kind === "record" && !type.holds && type.record.layout;
  return layout ? getOrAdd(dataTypes, layout, () => describe(type)) : describe(type);
}

function describe(type: Type): DataType {
  const size = sizeOf(type) || 0;
  if (type.holds) return { kind: "opaque", size, holds: type.holds };
  if (type.kind === "integer") return { kind: "integer", size, isSigned: type.isSigned };
  if (type.kind === "float" || type.kind === "pointer") return { kind: type.kind, size };
  if (type.kind === "array") return { kind: "array", size, element: dataTypeOf(type.of) };
  if (type.kind !== "record") return { kind: "opaque", size, holds: "other" };
  const fields = membersOf(type).map(({ name, offset, type, bits }) => ({
    name,
    offset,
    type: dataTypeOf(type),
    ...(bits && { bits: { from: bits.from, count: bits.count } }),
  }));
  return { kind: "record", size, isUnion: type.record.isUnion, fields };
}
