// Reads a saved result of any command with witnesses.

import { z } from "zod";
import type { Property } from "../../../cpds/problem.js";
import { FRONT_ENDS } from "../../frontends/table.js";
import type { Claim } from "../adapters/adapter.js";
import type { ModelSource } from "../sources.js";
import { parseResult, parseStored, RESULT } from "./stored.js";
import { parseLockResult } from "./stored-locks.js";

/** Which kind of result is expected depends on the source. Throws InputError. */
export function parseClaims(
  source: ModelSource,
  file: string,
  saved: Uint8Array | object,
): { property: Property; claims: Claim[] } {
  const value = saved instanceof Uint8Array ? parseStored(file, saved, z.unknown(), RESULT) : saved;
  if (FRONT_ENDS[source.format].model !== "locks")
    return { property: "reachability", claims: parseResult(file, value) };
  const claims = parseLockResult(file, value);
  return { property: claims.some((claim) => "accesses" in claim) ? "data-race" : "atomicity", claims };
}
