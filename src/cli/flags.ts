import { InvalidArgumentError, Option } from "commander";
import type { ReadOptions } from "../api/sources.js";
import { FORMATS } from "../frontends/table.js";
import { TRACE_DETAILS } from "../output/terminal/look.js";
import type { Shard } from "./batch/shard.js";
import type { OutputFlags } from "./output.js";

export interface CommonFlags extends OutputFlags, ReadOptions {
  readonly query?: readonly string[];
  readonly timeout: number;
  readonly deadline?: number;
  readonly maxMemory?: number;
}

export const wholeNumberFrom = (least: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
};
export const positiveInteger = wholeNumberFrom(1);

/** For a flag that may be repeated. */
export function collect<T>(parse: (text: string) => T[]) {
  return (text: string, earlier: T[] = []) => [...earlier, ...parse(text)];
}

/** Reads a list with commas. A repeated flag adds to it, but not to its default. */
export function listOf(known: readonly string[], byDefault?: readonly string[]) {
  return (text: string, earlier: readonly string[] = []) => {
    const names = text.split(",").map((name) => name.trim());
    if (!names.every((name) => known.includes(name)))
      throw new InvalidArgumentError(`Give one or more of ${known.join(", ")}, with commas between them.`);
    return [...new Set([...(earlier === byDefault ? [] : earlier), ...names])];
  };
}

export const commonOptions = [
  new Option("-D, --define <NAME=VALUE>", "set a constant or a C macro (repeatable)").argParser(addDefine),
  new Option("--query <NAME>", "only this query (repeatable)").argParser(collect((name) => [name])),
  new Option("--format <LANGUAGE>", "the input language, if not by extension").choices(FORMATS),
  new Option("--timeout <SECONDS>", "time limit for each query; 0 for none").argParser(seconds).default(60),
  new Option("--deadline <SECONDS>", "time limit for the whole command, loading included").argParser(seconds),
  new Option("--max-memory <MB>", "memory limit for each query").argParser(positiveInteger),
  new Option("--json", "print one JSON document"),
  new Option("-q, --quiet", "print no warnings"),
  new Option("--all-warnings", "print every warning in full, and fold none"),
  new Option("--no-color", "print no colours"),
];

/** Of the commands that answer a list of queries. */
export interface BatchFlags extends CommonFlags {
  readonly jobs: number;
  readonly shard?: Shard;
}

export const batchOptions = [
  new Option("-j, --jobs <N>", "answer up to N queries at once").argParser(positiveInteger).default(1),
  new Option("--shard <I/N>", "answer only part I of N, for cpds merge").argParser(shard),
];

export const maxBoundOption = new Option(
  "--max-bound <K>",
  "give up rather than raise a bound past K",
).argParser(positiveInteger);

export const reportOption = new Option("--report <FILE>", "also write the results as one HTML page");

export const traceOption = new Option("--trace <DETAIL>", "how much of a witness to show")
  .choices(TRACE_DETAILS)
  .default("compact");

export const sarifOption = new Option(
  "--sarif <FILE>",
  "also write the failures as SARIF 2.1.0, for code scanning",
);

export const baselineOption = new Option(
  "--baseline <RESULT.json>",
  "fail only on findings that this earlier result of --json lacks",
);

export const exploreOption = new Option("--explore", "step through the witnesses, full screen");

export const fileOptions = [
  sarifOption,
  new Option("--junit <FILE>", "also write the results as JUnit XML"),
  reportOption,
];
export const presentationOptions = [traceOption, exploreOption, ...fileOptions];

export function shard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && Number.isSafeInteger(count)) return { index, count };
  throw new InvalidArgumentError("Give I/N with I from 1 to N, as in --shard 2/8.");
}

function seconds(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds, or 0 for no limit.");
}

function addDefine(text: string, defines = new Map<string, string | null>()): Map<string, string | null> {
  const [, name, value = null] = /^([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
  if (name !== undefined) return defines.set(name.normalize("NFC"), value);
  throw new InvalidArgumentError("Give a name and an integer, as in -D N=4.");
}
