import { InvalidArgumentError, Option } from "commander";
import { FORMATS, type Format } from "../frontends/table.js";
import { TRACE_DETAILS } from "../views/run.js";
import type { OutputFlags } from "./output.js";

export interface CommonFlags extends OutputFlags {
  readonly define?: Map<string, number>;
  readonly query?: readonly string[];
  readonly format?: Format;
  readonly timeout: number;
  readonly maxMemory?: number;
}

export function commonOptions(): Option[] {
  return [
    new Option("-D, --define <NAME=VALUE>", "override a constant (repeatable)").argParser(addDefine),
    new Option("--query <NAME>", "only this query (repeatable)").argParser((name, names: string[] = []) => [
      ...names,
      name,
    ]),
    new Option("--format <LANGUAGE>", "the input language, if not by extension").choices(FORMATS),
    new Option("--timeout <SECONDS>", "time limit for each query; 0 for none").argParser(seconds).default(60),
    new Option("--max-memory <MB>", "memory limit for each query").argParser(positiveInteger),
    new Option("--json", "print one JSON document"),
    new Option("-q, --quiet", "print no warnings"),
    new Option("--no-color", "print no colours"),
  ];
}

export function traceOption(): Option {
  return new Option("--trace <DETAIL>", "how much of a witness to show")
    .choices(TRACE_DETAILS)
    .default("compact");
}

export function positiveInteger(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

function seconds(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds, or 0 for no limit.");
}

function addDefine(text: string, defines = new Map<string, number>()): Map<string, number> {
  const [, name, value] = /^([^=]+)=([+-]?\d+)$/.exec(text) ?? [];
  if (Number.isSafeInteger(Number(value))) return defines.set(name.normalize("NFC"), Number(value));
  throw new InvalidArgumentError("Give a name and an integer, as in -D N=4.");
}
