// The flags that apply to some languages only.

import { InvalidArgumentError, Option } from "commander";
import { PATTERN_NOTATION } from "../../cpds/locks/patterns.js";
import { METHODS } from "../../refinement/options.js";
import { CHECK_CHOICES } from "../api/options.js";
import { DATA_MODELS } from "../frontends/front-end.js";
import { collect, listOf, positiveInteger, wholeNumberFrom } from "./flags.js";

/** How C files are read. */
export const readingOptions = [
  new Option("--data-model <NAME>", ".c: the widths of long and pointers (default: ilp32)").choices(
    DATA_MODELS,
  ),
  new Option("-I, --include-dir <DIR>", ".c: look for headers here too (repeatable)").argParser(
    collect((folder) => [folder]),
  ),
  new Option("--link", ".c: the files are one program"),
];

export const targetOption = new Option(
  "--target <STATE>",
  ".pds: the target (default: the .spec file beside it); .dve: an expression that should never hold",
);

/** Those that make the question, and that a saved result records. */
export const aimOptions = [
  new Option("--label <L>", ".bp: reach this label instead of failing an assertion"),
  new Option("--init <STATE>", ".pds: the initial state (default: the .init file beside it)"),
  targetOption,
  new Option(
    "--check <KINDS>",
    `.c: some of ${CHECK_CHOICES.join(", ")} (default: assertions; without any, memory,division,shifts,threads)`,
  ).argParser(listOf(CHECK_CHOICES)),
  ...readingOptions,
];

export const threadsOption = new Option(
  "--threads <N>",
  ".bp: let at most N threads run, main included",
).argParser(positiveInteger);

export const threadOptions = [
  new Option("--context-bound <K>", ".bp, .pds, .c: allow at most K context switches").argParser(
    wholeNumberFrom(0),
  ),
  new Option("--unwind <K>", ".c: allow at most K rounds of a loop or levels of recursion").argParser(
    wholeNumberFrom(0),
  ),
  threadsOption,
  new Option("--method <NAME>", ".bp, .pds: use this method alone").choices(METHODS),
];

export function processOption(description: string): Option {
  return new Option("--process <NAME>", description).argParser(collect((name) => [name.normalize("NFC")]));
}

export function patternOption(description: string): Option {
  return new Option("--pattern <LIST>", description).argParser(
    collect((text) => text.split(",").flatMap(patternRange)),
  );
}

export const otherUnitOption = new Option(
  "--other-unit <MODE>",
  "whether the interfering accesses lie in one unit of work (default: same)",
).choices(["same", "any"]);

/** What runs a Java program. */
export const entryOptions = [
  new Option(
    "--main <CLASS>",
    ".java: the class whose main starts the program, if several have one",
  ).conflicts(["library", "class"]),
  new Option("--library", ".java: use no main; clients call the shared classes from many threads"),
  new Option(
    "--class <NAME>",
    ".java: check just this class, as shared; implies --library (repeatable)",
  ).argParser(collect((name) => [name])),
];

function patternRange(text: string): number[] {
  const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(text) ?? [];
  const [first, last] = [Number(from), Number(to)];
  if (first >= 1 && first <= last && last <= PATTERN_NOTATION.length)
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  throw new InvalidArgumentError(
    `Give numbers and ranges from 1 to ${PATTERN_NOTATION.length}, as in 1,6-14.`,
  );
}
