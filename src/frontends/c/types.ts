// C's types. An object is a row of cells, one for each scalar in it.

export type DataModel = "ilp32" | "lp64";

export interface IntegerType {
  readonly kind: "integer";
  /** 1 for _Bool. */
  readonly width: number;
  readonly isSigned: boolean;
  /** Set for pthread_t. */
  readonly isThread?: true;
}

export interface PointerType {
  readonly kind: "pointer";
  readonly width: number;
  readonly to: Type;
}

export interface SyncType {
  readonly kind: "sync";
  readonly width: number;
  readonly name: string;
}

export interface Member {
  readonly name: string;
  readonly type: Type;
}

export interface StructType {
  readonly kind: "struct";
  /** Where it was first named, which is the same for every thread's copy of the code. */
  readonly at: number;
  members?: readonly Member[];
}

export interface ArrayType {
  readonly kind: "array";
  readonly of: Type;
  readonly length?: number;
}

export interface FunctionType {
  readonly kind: "function";
  readonly returns: Type;
  readonly parameters: readonly Member[];
  readonly isVariadic: boolean;
}

export type Scalar = IntegerType | PointerType | SyncType;

export type Type =
  | Scalar
  | StructType
  | ArrayType
  | FunctionType
  | { readonly kind: "void" }
  /** May be declared, but is refused where it is used. */
  | { readonly kind: "unsupported"; readonly what: string };

export function integer(width: number, isSigned: boolean): IntegerType {
  return { kind: "integer", width, isSigned };
}

export const threadType = (word: number): IntegerType => ({ ...integer(word, false), isThread: true });
export const unsupported = (what: string): Type => ({ kind: "unsupported", what });
export const INT = integer(32, true);
export const CHAR = integer(8, true);
export const BOOL = integer(1, false);
export const VOID: Type = { kind: "void" };

const sync = (name: string, width = 1): SyncType => ({ kind: "sync", width, name });
export const MUTEX = sync("pthread_mutex_t");
export const CONDITION = sync("pthread_cond_t");
export const RWLOCK = sync("pthread_rwlock_t", 8);
export const ATTRIBUTES = ["", "mutex", "cond", "rwlock"].map((of) => sync(`pthread_${of}attr_t`));

/** The type names that need no declaration. */
export function builtInTypes(word: number): Map<string, Type> {
  const named = (type: Type, names: string) => names.split(" ").map((name) => [name, type] as const);
  return new Map<string, Type>([
    ["void", VOID],
    ["int", INT],
    ["char", CHAR],
    ...named(BOOL, "bool _Bool"),
    ...named(unsupported("floating point"), "float double"),
    ...named(integer(word, false), "size_t uintptr_t"),
    ["pthread_t", threadType(word)],
    ...named(integer(word, true), "ssize_t ptrdiff_t intptr_t"),
    ...[8, 16, 32, 64].flatMap((width) => [
      ...named(integer(width, true), `int${width}_t`),
      ...named(integer(width, false), `uint${width}_t`),
    ]),
    ...[MUTEX, CONDITION, RWLOCK, ...ATTRIBUTES].map((type) => [type.name, type] as const),
  ]);
}

export const isScalar = (type: Type): type is Scalar => "width" in type;
const membersOf = (type: Type) => (type.kind === "struct" && type.members) || [];

/** Remembered, because structs that nest each other many times would take exponential time. */
const cellCounts = new WeakMap<Type, number>();

/** NaN if the type has no objects that we model. */
export function cellCount(type: Type): number {
  if (type.kind === "array") return (type.length ?? Number.NaN) * cellCount(type.of);
  if (type.kind !== "struct" || !type.members) return isScalar(type) ? 1 : Number.NaN;
  const count = cellCounts.get(type) ?? type.members.reduce((sum, member) => sum + cellCount(member.type), 0);
  cellCounts.set(type, count);
  return count;
}

/** Why cellCount is NaN. */
export function obstacleIn(type: Type): string {
  if (type.kind === "unsupported") return type.what;
  if (type.kind === "array")
    return type.length === undefined ? "an array without a size" : obstacleIn(type.of);
  const member = membersOf(type).find((each) => Number.isNaN(cellCount(each.type)));
  if (member) return obstacleIn(member.type);
  return type.kind === "function" ? "a function pointer" : "an object of incomplete type";
}

/** The parts of an array or struct, with the cell at which each starts. */
export function partsOf(type: Type): (Member & { offset: number })[] {
  if (type.kind === "array") {
    const { of, length = 0 } = type;
    const stride = cellCount(of);
    return Array.from({ length }, (_, i) => ({ name: `[${i}]`, type: of, offset: i * stride }));
  }
  let next = 0;
  return membersOf(type).map((member) => {
    const offset = next;
    next += cellCount(member.type);
    return { name: member.name && `.${member.name}`, type: member.type, offset };
  });
}

/** The indices of the parts that lead to a member, through structs without a name. */
export function pathToMember(type: Type, name: string): number[] | undefined {
  for (const [i, member] of membersOf(type).entries()) {
    const rest = member.name === name ? [] : member.name === "" && pathToMember(member.type, name);
    if (rest) return [i, ...rest];
  }
  return undefined;
}

export function cellsOf(type: Type, name = ""): { name: string; type: Scalar }[] {
  return isScalar(type)
    ? [{ name, type }]
    : partsOf(type).flatMap((part) => cellsOf(part.type, name + part.name));
}

/** Equal for the types through which one object may be read. */
export function aliasKey(type: Type): string {
  if (type.kind === "integer") return `${type.width}`;
  if (type.kind === "array") return `${aliasKey(type.of)}[${type.length}]`;
  return type.kind === "struct" ? `struct ${type.at}` : type.kind === "sync" ? type.name : type.kind;
}

/** In bytes, as System V lays it out. The size is NaN where it depends on the system's library. */
export function layoutOf(type: Type, word: number): { size: number; alignment: number } {
  if (type.kind === "integer" || type.kind === "pointer") {
    const size = Math.ceil(type.width / 8);
    return { size, alignment: Math.min(size, word / 8) };
  }
  if (type.kind === "array") {
    const { size, alignment } = layoutOf(type.of, word);
    return { size: size * (type.length ?? Number.NaN), alignment };
  }
  if (type.kind !== "struct" || !type.members) return { size: Number.NaN, alignment: 1 };
  const roundUp = (size: number, to: number) => Math.ceil(size / to) * to;
  let [size, alignment] = [0, 1];
  for (const member of type.members.map((each) => layoutOf(each.type, word))) {
    size = roundUp(size, member.alignment) + member.size;
    alignment = Math.max(alignment, member.alignment);
  }
  return { size: roundUp(size, alignment), alignment };
}

export function promoted(type: IntegerType): IntegerType {
  return type.width < INT.width ? INT : type;
}

/** The usual arithmetic conversions. Types of one width differ in rank only, which changes no value. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.width !== b.width) return a.width > b.width ? a : b;
  return a.isSigned ? b : a;
}
