import { InvalidArgumentError } from "commander";
import type { AbstractionName, PolicyName } from "../../../refinement/options.js";
import type { BatchFlags, CommonFlags } from "../flags.js";

export interface ExportFlags extends CommonFlags {
  /** A file, or else standard output. */
  readonly csv?: string | true;
  readonly markdown?: string | true;
  readonly report?: string;
  readonly sarif?: string;
}

export interface CompareFlags extends ExportFlags, Omit<BatchFlags, "junit"> {
  readonly policy: readonly PolicyName[];
  readonly abstraction?: readonly AbstractionName[];
  readonly sweep?: Sweep;
  readonly repeat: number;
  readonly maxBound?: number;
  readonly symmetry: boolean;
}

/** The values that one constant takes in turn. */
export interface Sweep {
  readonly name: string;
  readonly values: readonly number[];
}

const MOST_VALUES = 1000;

/** Reads N=1..6, N=1,2,4 or a mix of both. Throws InvalidArgumentError. */
export function parseSweep(text: string): Sweep {
  const [, name, list = ""] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  const values = new Set<number>();
  for (const part of list.split(",")) {
    const [, from, to = from] = /^\s*([+-]?\d+)(?:\.\.([+-]?\d+))?\s*$/.exec(part) ?? [];
    const [first, last] = [Number(from), Number(to)];
    if (!Number.isSafeInteger(first) || !Number.isSafeInteger(last) || first > last)
      throw new InvalidArgumentError(
        "Give a constant and a rising range or a list, as in N=1..6 or N=2,4,8.",
      );
    for (let value = first; value <= last; value++) {
      if (values.add(value).size > MOST_VALUES)
        throw new InvalidArgumentError(`Give at most ${MOST_VALUES} values.`);
    }
  }
  return { name: name.normalize("NFC"), values: [...values] };
}
