// What each command's verdicts mean to code scanning.

import { PATTERN_NOTATION } from "../../../cpds/locks/patterns.js";
import { definesText, subjectName } from "../../api/results/comparison.js";
import { type LockResult, type QueryResult, statusOf, verdictText } from "../../api/results/result.js";
import { causeOf, findingsOf, type Party } from "../findings.js";
import type { Trace } from "../trace/trace.js";
import { traceOf } from "../trace/witness.js";
import { extentOf, PATTERN_WORDING, queryTitle, sentenceOf, titleOf } from "../wording.js";
import { artifactOf, type Location } from "./locations.js";

/** For each rule: its title, what it means, and what to do. */
const NAMED_RULES = {
  "data-race": [
    "Data race",
    "Two processes can access one variable at the same moment, and at least one of them writes it.",
    "Hold the same lock at both accesses, or order them with start or join.",
  ],
  assertion: [
    "Assertion can fail",
    "Some run of the program makes the assertion fail.",
    "Follow the run, and correct the program or the assertion.",
  ],
  reachable: [
    "Target is reachable",
    "Some run of the model reaches the target of the query.",
    "Follow the run, and correct the model. If the run is wanted, let the query expect it.",
  ],
  unreachable: [
    "Expected target is unreachable",
    "The query expects its target to be reachable, but no run of the model reaches it.",
    "Correct the model or the expectation.",
  ],
  replay: [
    "Witness does not replay",
    "A saved witness is not a run of the model as it stands.",
    "Check the model again, and save the new result.",
  ],
  certify: [
    "Proof does not hold",
    "A proof in the certificate does not hold for the model as it stands.",
    "Check the model again with --certificate.",
  ],
};

export const RULES = [
  ...PATTERN_WORDING.map(({ title, story }, index) => [
    `atomicity-${index + 1}`,
    title,
    `Pattern ${index + 1} (${PATTERN_NOTATION[index]}) in a unit of work of P: ${story}`,
    "Hold one lock for the whole unit of work, and take the same lock in the code that interferes.",
  ]),
  ...Object.entries(NAMED_RULES).map(([id, texts]) => [id, ...texts]),
].map(([id, title, description, help]) => ({
  id,
  shortDescription: { text: title },
  fullDescription: { text: description },
  help: { text: help },
  defaultConfiguration: { level: "error" },
}));

/** A failure under its rule. Without a rule it is a query that was left undecided. */
export interface Alert extends Location {
  readonly rule?: keyof typeof NAMED_RULES | `atomicity-${number}`;
  readonly text: string;
  readonly function?: string;
  /** What identifies it from run to run, without line numbers. By default its file and its queries do. */
  readonly cause?: readonly string[];
  readonly queries: readonly string[];
  readonly trace?: Trace;
}

function undecided(result: QueryResult | LockResult): Alert {
  const text = `${queryTitle(result)} is unknown: ${result.reason}`;
  const line = "line" in result ? result.line : undefined;
  return { text, file: result.file, line, queries: [result.name] };
}

/** One for each query that fails or is unknown. */
export function checkAlerts(results: readonly QueryResult[]): Alert[] {
  return results.flatMap((result): Alert | [] => {
    if (result.verdict === "unknown") return undecided(result);
    if (statusOf(result) !== "failure") return [];
    const { file, line, name, verdict, witness, notes = [] } = result;
    const trace = witness && traceOf(name, file, witness);
    const end = trace?.end?.moves[0];
    const isAssertion = verdict === "reachable" && name.startsWith("assert:");
    const identity = isAssertion ? (end?.source ?? "").replace(/\s/g, "") : name;
    const claim = isAssertion ? "the assertion can fail" : `the target is ${verdictText(result)}`;
    return {
      ...(end && isAssertion ? { file: end.file, line: end.line, column: end.column } : { file, line }),
      rule: isAssertion ? "assertion" : verdict,
      text: [`${subjectName(result)}: ${claim}.`, ...notes].join(" "),
      function: isAssertion ? end?.procedure : undefined,
      cause: [artifactOf(file).uri, definesText(result), identity],
      queries: [name],
      trace,
    };
  });
}

/** One for each finding, and one for each query that is unknown. */
export function lockAlerts(results: readonly LockResult[]): Alert[] {
  const failures = findingsOf(results).map((finding): Alert => {
    const { example, parties, violations } = finding;
    return {
      file: parties[0].file,
      line: parties[0].line,
      function: parties[0].function,
      rule: "pattern" in example ? `atomicity-${example.pattern}` : "data-race",
      text: `${titleOf(finding)}. ${sentenceOf(example)} ${extentOf(finding)}`,
      cause: causeOf(finding, codeOf),
      queries: violations.map(({ name }) => name),
      trace: traceOf(example.name, example.file, example.witness),
    };
  });
  return [...failures, ...results.filter(({ verdict }) => verdict === "unknown").map(undecided)];
}

/** It has no line numbers, so it survives edits elsewhere in the file. */
function codeOf({ file, function: name, process, isUnit, text }: Party): string {
  const place = isUnit ? text.replace(/\s/g, "") : name === "main" && process;
  return JSON.stringify([artifactOf(file).uri, name, place]);
}
