import type { OtherUnit } from "../../cpds/locks/patterns.js";
import type { SearchOptions } from "../options.js";

export const ENGINES = ["auto", "lock-history", "cpds"] as const;

export interface AtomicityOptions extends Pick<SearchOptions, "policy" | "abstraction" | "maxBound"> {
  /** Default "auto", which is "lock-history". The search options apply to "cpds" alone. */
  readonly engine?: (typeof ENGINES)[number];
  /** Default "same". */
  readonly otherUnit?: OtherUnit;
}
