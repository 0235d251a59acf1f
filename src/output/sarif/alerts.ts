// What each command's verdicts mean to code scanning.

import { PATTERN_NOTATION } from "../../../cpds/locks/patterns.js";
import { definesText, subjectName } from "../../api/results/comparison.js";
import {
  type BaselineState,
  isInBaseline,
  type LockResult,
  placeOf,
  type QueryResult,
  statusOf,
  verdictText,
} from "../../api/results/result.js";
import { listOf } from "../alike.js";
import { standingOf, warningTexts } from "../caveats.js";
import { causeOf, type Party, queriesOf } from "../findings.js";
import type { Review } from "../review.js";
import type { Trace } from "../trace/trace.js";
import { traceOf } from "../trace/witness.js";
import {
  endingOf,
  extentOf,
  otherPlacesOf,
  PATTERN_WORDING,
  queryTitle,
  sentenceOf,
  titleOf,
} from "../wording.js";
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
  deadlock: [
    "Deadlock",
    "The program can reach a state in which threads or processes wait for each other for ever, or in which none can move.",
    "Take locks in one order, and wait for a condition in a loop that tests it under the mutex. In a model, follow the run to see why nobody offers what a process waits for.",
  ],
  memory: [
    "Invalid use of memory",
    "Some run accesses memory out of bounds or through a null or dangling pointer, or frees what it may not.",
    "Follow the run to see where the pointer or the index comes from.",
  ],
  overflow: [
    "Signed overflow",
    "In some run, the result of an operation does not fit its signed type.",
    "Test the operands first, or compute in a wider or unsigned type.",
  ],
  division: [
    "Undefined division",
    "Some run makes a division whose result is undefined, such as one by zero.",
    "Test the divisor first.",
  ],
  shifts: [
    "Undefined shift",
    "Some run makes a shift whose result is undefined, such as one by the width of its type or more.",
    "Keep the count from 0 to one less than the width.",
  ],
  threads: [
    "Misuse of the thread API",
    "Some run uses a thread, a lock or a condition variable in a way that POSIX does not allow.",
    "Follow the run to see what state the object is in at the call.",
  ],
  leaks: [
    "Memory leak",
    "In some run, the last pointer to a block is lost before the block is freed.",
    "Free the block on every path, or keep a pointer to it.",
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

/** A failure under its rule. Without a rule it is a query that was left undecided, or one that `passed` with warnings. */
export interface Alert extends Location {
  readonly rule?: keyof typeof NAMED_RULES | `atomicity-${number}`;
  readonly text: string;
  readonly function?: string;
  /** What identifies it from run to run, without line numbers. By default its file and its queries do. */
  readonly cause?: readonly string[];
  readonly queries: readonly string[];
  readonly trace?: Trace;
  readonly baseline?: BaselineState;
  readonly passed?: true;
}

/** One for each query that passes with warnings, where the first of them points. */
function warned(results: readonly (QueryResult | LockResult)[]): Alert[] {
  return results
    .filter((result) => standingOf(result) === "warned")
    .map((result) => ({
      text: [`${queryTitle(result)} is ${result.verdict}.`, ...warningTexts(result)].join(" "),
      file: result.file,
      line: result.warnings?.[0].line,
      queries: [result.name],
      passed: true,
    }));
}

function undecided(result: QueryResult | LockResult): Alert {
  const text = `${queryTitle(result)} is unknown: ${result.reason}`;
  return {
    text,
    ...placeOf(result),
    queries: [result.name],
    ...(isInBaseline(result) && { baseline: "known" }),
  };
}

/** One for each query that fails, is unknown or has warnings. */
export function checkAlerts(results: readonly QueryResult[]): Alert[] {
  return results.flatMap((result): Alert | Alert[] => {
    if (result.verdict === "unknown") return undecided(result);
    if (statusOf(result) !== "failure") return warned([result]);
    const { file, name, verdict, witness, notes = [], kind = "assertions" } = result;
    const trace = witness && traceOf(name, file, witness);
    const isAssertion = verdict === "reachable" && name.startsWith("assert:");
    const isInCode = isAssertion || kind !== "assertions";
    // A leak is reported where the block is allocated.
    const end = isInCode && kind !== "leaks" ? trace?.end?.moves[0] : undefined;
    const identity = isInCode ? (end?.source ?? "").replace(/\s/g, "") : name;
    const claim = isInCode ? trace?.outcome : `the target is ${verdictText(result)}`;
    const ending = witness && "initial" in witness && endingOf(witness);
    return {
      ...(end ? { file: end.file, line: end.line, column: end.column } : placeOf(result)),
      rule: kind !== "assertions" ? kind : isAssertion ? "assertion" : verdict,
      text: [
        `${subjectName(result)}: ${isAssertion ? "the assertion can fail" : claim}.`,
        ending,
        ...notes,
        ...warningTexts(result),
      ]
        .filter(Boolean)
        .join(" "),
      function: end?.procedure,
      cause: [artifactOf(file).uri, definesText(result), identity, ...(kind === "assertions" ? [] : [kind])],
      queries: [name],
      trace,
    };
  });
}

/** One for each finding, and one for each query that is unknown or has warnings. */
export function lockAlerts({ results, findings }: Review): Alert[] {
  const failures = findings.map((finding): Alert => {
    const { example, parties } = finding;
    const places = otherPlacesOf(finding);
    const elsewhere = places.length > 0 && `It also races at ${listOf(places)}.`;
    return {
      file: parties[0].file,
      line: parties[0].line,
      function: "initial" in example.witness ? undefined : parties[0].function,
      rule:
        "pattern" in example ? `atomicity-${example.pattern}` : "waits" in example ? "deadlock" : "data-race",
      text: [
        `${titleOf(finding)}.`,
        sentenceOf(finding),
        elsewhere,
        extentOf(finding),
        ...(example.notes ?? []),
        ...warningTexts(example),
      ]
        .filter(Boolean)
        .join(" "),
      cause: causeOf(finding, codeOf),
      queries: queriesOf(finding),
      baseline: example.baseline,
      trace: traceOf(example.name, example.file, example.witness),
    };
  });
  return [
    ...failures,
    ...results.filter(({ verdict }) => verdict === "unknown").map(undecided),
    ...warned(results),
  ];
}

/** It has no line numbers, so it survives edits elsewhere in the file. */
function codeOf({ file, function: name, process, goesByLine, text }: Party): string {
  const place = goesByLine ? text.replace(/\s/g, "") : name === "main" && process;
  return JSON.stringify([artifactOf(file).uri, name, place]);
}
