// JUnit XML, in the form that Jenkins, GitLab and GitHub's reporters read.

import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { LockResult, QueryResult, Status } from "../api/results/result.js";
import { isInBaseline, statusOf, verdictText } from "../api/results/result.js";
import { groupsBy } from "./alike.js";
import { warningTexts } from "./caveats.js";
import { findingsOf } from "./findings.js";
import { lookOf, paletteFor, type TraceDetail } from "./terminal/look.js";
import { printable } from "./terminal/text.js";
import { drawWitness } from "./terminal/trace/draw.js";
import { endingOf, sentenceOf } from "./wording.js";
import type { RunSummary } from "./write.js";

interface TestCase {
  readonly file: string;
  readonly name: string;
  readonly line?: number;
  readonly seconds: number;
  readonly status: Status;
  /** A baseline has it. */
  readonly isKnown?: boolean;
  /** Unless it passed: one line on why, then any more, such as the witness. */
  readonly message?: string;
  readonly details?: readonly string[];
  readonly warnings?: readonly string[];
}

const WIDTH = 120;
const INTERRUPTED: TestCase = {
  file: "cpds",
  name: "interrupted",
  seconds: 0,
  status: "interrupted",
  message: "interrupted before any query ran",
};

type Attributes = Record<string, string | number | undefined>;

/** Unknown is an error, since CI servers count a skipped test as no obstacle. */
const elementOf = ({ status, isKnown }: TestCase) =>
  isKnown ? "skipped" : status === "success" ? undefined : status === "failure" ? "failure" : "error";

/** `printable` rewrites all that XML 1.0 forbids, but for the two last code points of the first plane. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function tag(name: string, attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escaped(String(value))}"`).join("")}`;
}

function totals(cases: readonly TestCase[]): Attributes {
  return {
    tests: cases.length,
    failures: cases.filter((one) => elementOf(one) === "failure").length,
    errors: cases.filter((one) => elementOf(one) === "error").length,
    skipped: cases.filter(({ isKnown }) => isKnown).length || undefined,
    time: cases.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
}

function caseText(one: TestCase): string {
  const { file, name, line, seconds, status, message, details = [], warnings = [] } = one;
  const start = `    ${tag("testcase", { name, classname: file, file, line, time: seconds.toFixed(3) })}`;
  const element = elementOf(one);
  const holding = (name: string, attributes: Attributes, lines: readonly string[]) =>
    `${tag(name, attributes)}>${lines.map(escaped).join("\n")}</${name}>`;
  const children = [
    element &&
      (one.isKnown
        ? `${tag(element, { message: `In the baseline: ${message}` })}/>`
        : holding(element, { type: status, message }, details)),
    warnings.length > 0 && holding("system-err", {}, warnings),
  ].filter(Boolean);
  return children.length > 0
    ? `${start}>\n      ${children.join("\n      ")}\n    </testcase>`
    : `${start}/>`;
}

function caseOfError({ file, line, column, code, message, hint }: Diagnostic): TestCase {
  return {
    file: file || "cpds",
    name: line > 0 ? `${code} at ${line}:${column}` : code,
    line: line || undefined,
    seconds: 0,
    status: code === "fault" ? "fault" : "badInput",
    message,
    details: hint ? [hint] : [],
  };
}

async function caseOfResult(result: QueryResult | LockResult, trace: TraceDetail): Promise<TestCase> {
  const { file, name, seconds, reason } = result;
  const status = statusOf(result);
  const warnings = warningTexts(result);
  if (result.verdict === "safe") return { file, name, seconds, status, warnings };
  const look = lookOf(trace, paletteFor(process.stdout, false), { columns: WIDTH });
  const isKnown = isInBaseline(result);
  const findings = "expected" in result ? [] : findingsOf([result]);
  const finding = findings.find(({ example }) => !isInBaseline(example)) ?? findings.at(0);
  const details = status === "failure" && !isKnown ? await drawWitness(finding?.example ?? result, look) : [];
  const common = { file, name, seconds, status, isKnown, details, warnings };
  if ("expected" in result) {
    const line = result.sourceFile ? undefined : result.line;
    const ending = result.witness && "initial" in result.witness && endingOf(result.witness);
    return { ...common, line, message: reason ?? [verdictText(result), ending].filter(Boolean).join(": ") };
  }
  if (!finding) return { ...common, message: reason };
  const [party] = finding.parties;
  const line = party.file === file ? party.line : undefined;
  return { ...common, line, message: sentenceOf(finding) };
}

/** A suite for each file. Each of the run's errors, such as a file that did not load, is a case too. */
export async function junitText(
  { command, errors, interrupted }: RunSummary,
  results: readonly (QueryResult | LockResult)[],
  trace: TraceDetail,
): Promise<string> {
  const cases = await Promise.all(results.map((result) => caseOfResult(result, trace)));
  const all = [...errors.map(caseOfError), ...cases, ...(interrupted && !command ? [INTERRUPTED] : [])];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `${tag("testsuites", { name: `cpds ${command}`.trim(), ...totals(all) })}>`,
    ...groupsBy(all, ({ file }) => file).flatMap((members) => [
      `  ${tag("testsuite", { name: members[0].file, ...totals(members) })}>`,
      ...members.map(caseText),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
