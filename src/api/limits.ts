import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { limitAddressSpace } from "../../cpds/address-space.js";
import { Budget, MEGABYTE } from "../../cpds/budget.js";

export interface LimitOptions {
  /** Seconds for each query; 0 for no limit. Default 60. */
  readonly timeout?: number;
  /** Megabytes beyond what the process holds when the query starts. Default: half the machine's, at most 4096. */
  readonly maxMemory?: number;
  /** Ends the query as unknown. */
  readonly signal?: AbortSignal;
}

export const DEFAULT_TIMEOUT = 60;
const MILLISECONDS_BETWEEN_READINGS = 20;

/** Within a larger limit on the address space, WebAssembly's usual reservations fit. */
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

/** What `ulimit -v` allows, in bytes; Infinity if there is no limit that matters. Only Linux both enforces it and tells it. */
export const ADDRESS_SPACE = limit < AMPLE_BYTES ? limit : Infinity;

const freeBytes = () => ADDRESS_SPACE - (numberIn("status", /^VmSize:\s*(\d+)/m) ?? 0) * 1024;

/** A memory that is garbage keeps its reservation until one collection finds it and the next has swept it. */
function makeRoom(bytes: number): number {
  for (let round = 0; round < 2 && freeBytes() < bytes + ADDRESS_SPACE / 4; round++) globalThis.gc?.();
  return freeBytes();
}

const hasGuardRegions = !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(NO_GUARD_REGIONS);

if (ADDRESS_SPACE < Infinity) limitAddressSpace({ bytes: ADDRESS_SPACE, hasGuardRegions, makeRoom });

let available: number | undefined;

/** Node and WebAssembly reserve about half of a limited address space without using it. */
export function defaultMaxMemory(): number {
  available ??= Math.min(totalmem(), process.constrainedMemory() || Infinity, ADDRESS_SPACE / 2);
  return Math.min(4096, Math.floor(available / MEGABYTE / 2));
}

let reading = { bytes: 0, at: -Infinity };

/** Reading the resident size is a system call, so a reading is kept for a moment. */
function residentBytes(): number {
  if (performance.now() - reading.at > MILLISECONDS_BETWEEN_READINGS)
    reading = { bytes: process.memoryUsage.rss(), at: performance.now() };
  return reading.bytes;
}

function growthMeter(): () => number {
  const baseline = residentBytes();
  return () => residentBytes() - baseline;
}

export function budgetFor(limits: LimitOptions): Budget {
  const { timeout: seconds = DEFAULT_TIMEOUT, maxMemory: megabytes = defaultMaxMemory(), signal } = limits;
  return new Budget({ seconds, memory: { megabytes, bytesInUse: growthMeter() }, signal });
}

/** The most resident memory that this process has had, to a tenth of a megabyte. */
export function peakMegabytes(): number {
  // On Linux, maxRSS starts at the size of the parent, so it would count the command's own memory.
  const kilobytes = numberIn("status", /^VmHWM:\s*(\d+) kB/m) ?? process.resourceUsage().maxRSS;
  return Math.round(kilobytes / 102.4) / 10;
}
