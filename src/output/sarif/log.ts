// Findings as a SARIF 2.1.0 log.
import { createHash } from "node:crypto";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { getOrAdd } from "../../../cpds/collections.js";
import { PATTERN_NOTATION } from "../../../cpds/locks/patterns.js";
import type { LockResult } from "../../api/results/lock-result.js";
import { version } from "../../version.js";
import { type Finding, findingsOf, locksHeld, markedSteps, sourceOf, type Violation } from "../findings.js";
import type { RunSummary } from "../run-summary.js";
import { extentOf, PATTERN_WORDING, queryTitle, sentenceOf, stepText, titleOf } from "../wording.js";

const SCHEMA_URI =
  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT = "SRCROOT";
const RACE_RULE = "data-race";
const patternRule = (pattern: number) => `atomicity-${pattern}`;

const RULES = [
  ...PATTERN_WORDING.map(({ title, sentence }, index) =>
    rule(
      patternRule(index + 1),
      title,
      `Pattern ${index + 1} (${PATTERN_NOTATION[index]}) in a unit of work of P: ${sentence("P", "Q", "x", "y")}`,
      "Hold one lock for the whole unit of work, and take the same lock in the code that interferes.",
    ),
  ),
  rule(
    RACE_RULE,
    "Data race",
    "Two processes can access one variable at the same moment, and at least one of them writes it.",
    "Hold the same lock at both accesses, or order them with start or join.",
  ),
];

function rule(id: string, title: string, description: string, help: string) {
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: description },
    help: { text: help },
    defaultConfiguration: { level: "error" },
  };
}

export function sarifText({ errors, interrupted }: RunSummary, results: readonly LockResult[]): string {
  const notifications = [
    ...errors.map(({ message: text, hint, file, line, column }) =>
      notification(hint ? `${text}; ${hint}` : text, file, line, column),
    ),
    ...results
      .filter(({ verdict }) => verdict === "unknown")
      .map((result) => notification(`${queryTitle(result)} is unknown: ${result.reason}`, result.file)),
    ...(interrupted ? [notification("the run was interrupted", "")] : []),
  ];
  const seen = new Map<string, number>();
  const run = {
    tool: { driver: { name: "cpds", version: version(), rules: RULES } },
    originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(resolve() + sep).href } },
    columnKind: "unicodeCodePoints",
    invocations: [
      {
        executionSuccessful: notifications.length === 0,
        toolExecutionNotifications: notifications,
      },
    ],
    results: findingsOf(results).map((finding) => resultOf(finding, seen)),
  };
  return `${JSON.stringify({ $schema: SCHEMA_URI, version: "2.1.0", runs: [run] })}\n`;
}

/** Braces and square brackets would be read as placeholders and links. */
function message(text: string) {
  return { text: text.replace(/[{}]/g, "$&$&").replace(/[[\]]/g, "\\$&") };
}

function notification(text: string, file: string, line = 0, column = 0) {
  return {
    level: "error",
    message: message(text),
    ...(file && { locations: [locationOf({ file, line }, column)] }),
  };
}

/** Code-scanning services match paths relative to the checkout. */
function artifactOf(file: string) {
  if (file === "-") return { uri: "stdin", description: { text: "standard input" } };
  const path = relative("", file);
  const parts = path.split(sep);
  if (parts[0] === ".." || isAbsolute(path)) return { uri: pathToFileURL(file).href };
  return { uri: parts.map(encodeURIComponent).join("/"), uriBaseId: ROOT };
}

function locationOf({ file, line }: { file: string; line: number }, column = 0) {
  const region = { startLine: line, ...(column > 0 && { startColumn: column }) };
  return { physicalLocation: { artifactLocation: artifactOf(file), ...(line > 0 && { region }) } };
}

function resultOf(finding: Finding, seen: Map<string, number>) {
  const { example, parties, violations } = finding;
  const ruleId = "pattern" in example ? patternRule(example.pattern) : RACE_RULE;
  return {
    ruleId,
    ruleIndex: RULES.findIndex(({ id }) => id === ruleId),
    level: "error",
    message: message(`${titleOf(finding)}. ${sentenceOf(example)} ${extentOf(finding)}`),
    locations: [
      { ...locationOf(parties[0]), logicalLocations: [{ name: parties[0].function, kind: "function" }] },
    ],
    relatedLocations: markedSteps(example).map((step, id) => ({
      id,
      ...locationOf(sourceOf(example, step)),
      message: message(`${step.process}: ${stepText(step)}`),
    })),
    codeFlows: [{ threadFlows: threadFlowsOf(example) }],
    partialFingerprints: { "cause/v1": fingerprintOf(finding, seen) },
    properties: { queries: violations.map(({ name }) => name) },
  };
}

function threadFlowsOf(violation: Violation) {
  const { steps } = violation.witness;
  const held = locksHeld(steps);
  const threads = new Map<string, object[]>();
  steps.forEach((step, index) => {
    const holding = held[index].length > 0 ? ` (holds ${held[index].join(", ")})` : "";
    getOrAdd(threads, step.process, () => []).push({
      location: {
        ...locationOf(sourceOf(violation, step)),
        message: message(`${step.process}: ${stepText(step)}${holding}`),
      },
      executionOrder: index + 1,
      importance: step.marked
        ? "essential"
        : step.op === "read" || step.op === "write"
          ? "unimportant"
          : "important",
    });
  });
  return [...threads].map(([id, locations]) => ({ id, message: message(id), locations }));
}

/** It has no line numbers and nothing of the example, so it survives edits elsewhere in the file. */
function fingerprintOf({ example, parties }: Finding, seen: Map<string, number>): string {
  const code = parties.map(({ file, function: name, process, isUnit, text }) =>
    JSON.stringify([
      artifactOf(file).uri,
      name,
      isUnit ? text.replace(/\s/g, "") : name === "main" && process,
    ]),
  );
  const cause = "pattern" in example ? code : [example.location, ...code.sort()];
  const hash = createHash("sha256").update(cause.join("\n")).digest("hex").slice(0, 32);
  seen.set(hash, (seen.get(hash) ?? 0) + 1);
  return `${hash}:${seen.get(hash)}`;
}
