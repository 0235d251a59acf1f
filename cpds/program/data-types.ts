// The types of a program's data, as far as people need them to read its values. They never change what it does.

export type DataType = { readonly size: number } & (
  | { readonly kind: "integer"; readonly isSigned: boolean }
  | { readonly kind: "float" }
  | { readonly kind: "pointer" }
  /** A type of the thread library, known by its name. "other" has nothing to show, as a condition variable has not. */
  | { readonly kind: "opaque"; readonly holds: "thread" | "mutex" | "rwlock" | "semaphore" | "other" }
  /** The size of an array of variable length is 0. */
  | { readonly kind: "array"; readonly element: DataType }
  | { readonly kind: "record"; readonly isUnion: boolean; readonly fields: readonly Field[] }
);

export interface Field {
  /** Empty for an anonymous struct or union. */
  readonly name: string;
  readonly offset: number;
  readonly type: DataType;
  /** For a bit-field, counted from `offset`. */
  readonly bits?: { readonly from: number; readonly count: number };
}
