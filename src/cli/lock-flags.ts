// The flags of the commands that take lock programs.
import { InvalidArgumentError, Option } from "commander";
import { type OtherUnit, PATTERN_NOTATION } from "../../cpds/locks/patterns.js";
import type { AtomicitySubject } from "../api/results/lock-result.js";
import { type BatchFlags, batchOptions } from "./flags.js";
import { type PresentationFlags, presentationOptions } from "./presentation.js";

export interface Selection {
  readonly process?: readonly string[];
  readonly pattern?: readonly number[];
  readonly locations?: readonly string[];
  readonly object?: string;
  readonly otherUnit?: OtherUnit;
}

export interface LockFlags extends BatchFlags, PresentationFlags, Selection {}

export function processOption(description: string): Option {
  return new Option("--process <NAME>", description).argParser((name, names: string[] = []) => [
    ...names,
    name.normalize("NFC"),
  ]);
}

export function patternOption(description: string): Option {
  return new Option("--pattern <LIST>", description).argParser((text, earlier: number[] = []) => [
    ...earlier,
    ...text.split(",").flatMap(patternRange),
  ]);
}

export function otherUnitOption(): Option {
  const description = "whether the interfering accesses lie in one unit of work (default: same)";
  return new Option("--other-unit <MODE>", description).choices(["same", "any"]);
}

export function mainOption(): Option {
  return new Option("--main <CLASS>", ".java: the class whose main starts the program, if several have one");
}

export function reportOptions(): Option[] {
  return [...presentationOptions(), ...batchOptions()];
}

function patternRange(text: string): number[] {
  const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(text) ?? [];
  const [first, last] = [Number(from), Number(to)];
  if (first >= 1 && first <= last && last <= PATTERN_NOTATION.length)
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  throw new InvalidArgumentError(
    `Give numbers and ranges from 1 to ${PATTERN_NOTATION.length}, as in 1,6-14.`,
  );
}

export function selects(
  { process, pattern, locations, object }: Selection,
  query: AtomicitySubject,
): boolean {
  return (
    (process?.includes(query.process) ?? true) &&
    (object === undefined || object === query.object) &&
    (pattern?.includes(query.pattern) ?? true) &&
    (locations === undefined || locations.join() === query.locations.join())
  );
}
