// What a variable may hold. A value is a base, which is the object that it refers to, and bits, which are then an offset.

/** The base of a value that refers to no object. */
export const INTEGER = 0;
/** The base of a pointer to an object whose variables a later object has taken over. */
export const STALE = 1;
export const BASE_WIDTH = 16;

/** If it is open, the bits may be anything. The values are then the offsets at which an access is followed. */
export interface Numbers {
  readonly values: ReadonlySet<bigint>;
  readonly isOpen: boolean;
}

/** By base. */
export type Range = ReadonlyMap<number, Numbers>;

const MOST_INTEGERS = 4;
export const MOST_OFFSETS = 1024;

export const OPEN: Numbers = { values: new Set(), isOpen: true };
export const NOTHING: Range = new Map();
export const ANY: Range = new Map([[INTEGER, OPEN]]);

export const exactly = (base: number, value: bigint): Range =>
  new Map([[base, { values: new Set([value]), isOpen: false }]]);

export function numbersOf(base: number, all: Iterable<bigint>, isOpen = false): Numbers {
  const values = new Set(all);
  if (base === INTEGER) return isOpen || values.size > MOST_INTEGERS ? OPEN : { values, isOpen };
  if (values.size <= MOST_OFFSETS) return { values, isOpen };
  return { values: new Set([...values].slice(0, MOST_OFFSETS)), isOpen: true };
}

function covers(base: number, known: Numbers, more: Numbers): boolean {
  if (known.isOpen && (base === INTEGER || known.values.size === MOST_OFFSETS)) return true;
  return (known.isOpen || !more.isOpen) && [...more.values].every((value) => known.values.has(value));
}

/** It gives `known` itself if `more` adds nothing. */
export function unite(known: Range, more: Range): Range {
  if (known === more || known.size === 0) return more.size === 0 ? known : more;
  let all: Map<number, Numbers> | undefined;
  for (const [base, added] of more) {
    const old = known.get(base);
    if (old && (old === added || covers(base, old, added))) continue;
    all ??= new Map(known);
    all.set(
      base,
      old ? numbersOf(base, [...old.values, ...added.values], old.isOpen || added.isOpen) : added,
    );
  }
  return all ?? known;
}

/** The bits, if they are the same under every base. */
export function constantIn(range: Range): bigint | undefined {
  let only: bigint | undefined;
  for (const { values, isOpen } of range.values()) {
    const [value] = values;
    if (isOpen || values.size !== 1 || (only ?? value) !== value) return undefined;
    only = value;
  }
  return only;
}

export const mayPoint = (range: Range): boolean => range.size > (range.has(INTEGER) ? 1 : 0);
