// The flags that apply to some languages only.

import { InvalidArgumentError, Option } from "commander";
import { PATTERN_NOTATION } from "../../cpds/locks/patterns.js";
import { METHODS } from "../../refinement/options.js";
import { DATA_MODELS } from "../frontends/front-end.js";
import { positiveInteger } from "./flags.js";

/** Those that make the question, and that a saved result records. */
export function aimOptions(): Option[] {
  return [
    new Option("--label <L>", ".bp: reach this label instead of failing an assertion"),
    new Option("--init <STATE>", ".pds: the initial state (default: the .init file beside it)"),
    new Option("--target <STATE>", ".pds: the target (default: the .spec file beside it)"),
    new Option("--data-model <NAME>", ".c: the widths of long and pointers (default: ilp32)").choices(
      DATA_MODELS,
    ),
    new Option("-I, --include-dir <DIR>", ".c: look for headers here too (repeatable)").argParser(
      (folder, folders: string[] = []) => [...folders, folder],
    ),
  ];
}

export function threadsOption(): Option {
  return new Option("--threads <N>", ".bp: let at most N threads run, main included").argParser(
    positiveInteger,
  );
}

export function sharedOptions(): Option[] {
  return [
    new Option("--context-bound <K>", ".bp, .pds, .c: allow at most K context switches").argParser(
      wholeNumber,
    ),
    threadsOption(),
    new Option("--method <NAME>", ".bp, .pds: use this method alone").choices(METHODS),
    ...aimOptions(),
  ];
}

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 0 or more.");
}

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

function patternRange(text: string): number[] {
  const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(text) ?? [];
  const [first, last] = [Number(from), Number(to)];
  if (first >= 1 && first <= last && last <= PATTERN_NOTATION.length)
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  throw new InvalidArgumentError(
    `Give numbers and ranges from 1 to ${PATTERN_NOTATION.length}, as in 1,6-14.`,
  );
}
