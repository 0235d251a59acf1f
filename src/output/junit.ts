// JUnit XML, in the form that Jenkins, GitLab and GitHub's reporters read.
import { getOrAdd } from "../../cpds/collections.js";
import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { Status } from "../api/results/status.js";
import { printable } from "./terminal/text.js";

export interface TestCase {
  readonly file: string;
  readonly name: string;
  readonly line?: number;
  readonly seconds: number;
  readonly status: Status;
  /** Unless it passed: one line on why, then any more, such as the witness. */
  readonly message?: string;
  readonly details?: readonly string[];
}

type Attributes = Record<string, string | number | undefined>;

/** Unknown is an error, since CI servers count a skipped test as no obstacle. */
const elementOf = ({ status }: TestCase) =>
  status === "success" ? undefined : status === "failure" ? "failure" : "error";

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
    time: cases.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
}

function caseText(one: TestCase): string {
  const { file, name, line, seconds, status, message, details = [] } = one;
  const start = `    ${tag("testcase", { name, classname: file, file, line, time: seconds.toFixed(3) })}`;
  const element = elementOf(one);
  if (!element) return `${start}/>`;
  const body = `${tag(element, { type: status, message })}>${details.map(escaped).join("\n")}</${element}>`;
  return `${start}>\n      ${body}\n    </testcase>`;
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

/** A suite for each file. Each of the run's errors, such as a file that did not load, is a case too. */
export function junitText(title: string, cases: readonly TestCase[], errors: readonly Diagnostic[]): string {
  const all = [...errors.map(caseOfError), ...cases];
  const suites = new Map<string, TestCase[]>();
  for (const one of all) getOrAdd(suites, one.file, () => []).push(one);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `${tag("testsuites", { name: title, ...totals(all) })}>`,
    ...[...suites].flatMap(([name, members]) => [
      `  ${tag("testsuite", { name, ...totals(members) })}>`,
      ...members.map(caseText),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
