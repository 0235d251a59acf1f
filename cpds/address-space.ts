// WebAssembly reserves address space for all that a memory may grow to, and by default 10 GB. Clusters often limit it.
import { type Budget, MEGABYTE } from "./budget.js";
import { LimitReached } from "./reason.js";

export const PAGE_BYTES = 2 ** 16;
/** Where the address space is limited, the parser and each BDD kernel get this part of it. */
const SHARE_OF_A_MEMORY = 1 / 8;

export interface AddressSpace {
  readonly bytes: number;
  /** Node surrounds each memory with them unless it is told not to. They make up most of the 10 GB. */
  readonly hasGuardRegions: boolean;
  /** How much is free, after an attempt to free this much. */
  makeRoom(bytes: number): number;
}

let space: AddressSpace = { bytes: Infinity, hasGuardRegions: true, makeRoom: () => Infinity };

/** The limit belongs to the process, and only src can read it. */
export function limitAddressSpace(limited: AddressSpace): void {
  space = limited;
}

export function isAddressSpaceLimited(): boolean {
  return space.bytes < Infinity;
}

export function outOfAddressSpace(
  user: string,
  budget?: Budget,
  isGuarded = space.hasGuardRegions,
): LimitReached {
  const limit = isAddressSpaceLimited() ? `the limit of ${Math.round(space.bytes / MEGABYTE)} MB` : "a limit";
  const reason = new LimitReached(
    "memory",
    `${user} has no room within ${limit} on address space`,
    "raise ulimit -v",
    ...(isGuarded ? ["run Node 20.15 or later with --disable-wasm-trap-handler"] : []),
  );
  budget?.noteLack(reason);
  return reason;
}

/** How many pages a memory may have: at most `share` of the limit, and half of what is free. */
export function affordablePages(mostPages: number, share = SHARE_OF_A_MEMORY): number {
  const wanted = Math.min(mostPages * PAGE_BYTES, space.bytes * share);
  return Math.floor(Math.min(wanted, space.makeRoom(2 * wanted) / 2) / PAGE_BYTES);
}

/** The sizes are in pages. Throws LimitReached. */
export function newMemory(user: string, initial: number, most: number, budget?: Budget): WebAssembly.Memory {
  const maximum = affordablePages(most);
  if (maximum < initial) throw outOfAddressSpace(user, budget);
  try {
    return new WebAssembly.Memory({ initial, maximum });
  } catch (error) {
    throw error instanceof RangeError ? outOfAddressSpace(user, budget) : error;
  }
}
