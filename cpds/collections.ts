export function getOrAdd<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}

/** Numbers values from 0, in order of first appearance. Values with the same key count as one. */
export class Numbering<V> {
  readonly values: V[] = [];
  private readonly numbers = new Map<unknown, number>();

  numberOf(key: unknown, value: V): number {
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.values.push(value) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  find(key: unknown): number | undefined {
    return this.numbers.get(key);
  }
}

/** A numbering of names, each of which is its own key. */
export class NameTable extends Numbering<string> {
  add(name: string): number {
    return this.numberOf(name, name);
  }
}

export function sortedSet(numbers: Iterable<number>): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** The starts and all that they lead to, in breadth-first order. */
export function reachableFrom<T>(starts: Iterable<T>, successors: (item: T) => Iterable<T>): Set<T> {
  const reached = new Set(starts);
  for (const item of reached) for (const next of successors(item)) reached.add(next);
  return reached;
}

/** Each way to choose one item from each list. The last list runs fastest. */
export function* combinations<T>(lists: readonly (readonly T[])[]): Generator<T[]> {
  if (lists.some(({ length }) => length === 0)) return;
  const chosen = lists.map(() => 0);
  for (let at = 0; at >= 0; ) {
    yield lists.map((list, index) => list[chosen[index]]);
    for (at = lists.length - 1; at >= 0 && ++chosen[at] === lists[at].length; at--) chosen[at] = 0;
  }
}

/** How many of the ascending numbers are at most `limit`. */
export function countUpTo(ascending: readonly number[], limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
