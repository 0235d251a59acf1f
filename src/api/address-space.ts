// The limit that `ulimit -v` sets. Only Linux both enforces it and tells it.
import { readFileSync } from "node:fs";
import { limitAddressSpace } from "../../cpds/address-space.js";

/** Within a larger limit, WebAssembly's usual reservations fit. */
const AMPLE_BYTES = 2 ** 38;
/** A flag of Node 20.15 and later. */
export const NO_GUARD_REGIONS = "--disable-wasm-trap-handler";

function numberIn(file: string, pattern: RegExp): number | undefined {
  try {
    const found = pattern.exec(readFileSync(`/proc/self/${file}`, "latin1"));
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

const limit = numberIn("limits", /^Max address space +(\d+)/m) ?? Infinity;

/** In bytes; Infinity if there is no limit that matters. */
export const ADDRESS_SPACE = limit < AMPLE_BYTES ? limit : Infinity;

const freeBytes = () => ADDRESS_SPACE - (numberIn("status", /^VmSize:\s*(\d+)/m) ?? 0) * 1024;

/** A memory that is garbage keeps its reservation until one collection finds it and the next has swept it. */
function makeRoom(bytes: number): number {
  for (let round = 0; round < 2 && freeBytes() < bytes + ADDRESS_SPACE / 4; round++) globalThis.gc?.();
  return freeBytes();
}

const hasGuardRegions = !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(NO_GUARD_REGIONS);

if (ADDRESS_SPACE < Infinity) limitAddressSpace({ bytes: ADDRESS_SPACE, hasGuardRegions, makeRoom });
