// Alerts as a SARIF 2.1.0 log that GitHub's code scanning accepts.

import { createHash } from "node:crypto";
import { resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { getOrAdd } from "../../../cpds/collections.js";
import type { SourceFile } from "../../api/sources.js";
import { version } from "../../version.js";
import { isCaveat } from "../caveats.js";
import { effectOf, type Trace, type TraceMove, type TraceStep } from "../trace/trace.js";
import type { RunSummary } from "../write.js";
import { type Alert, RULES } from "./alerts.js";
import { artifactOf, type Location, Locations, ROOT } from "./locations.js";

const SCHEMA_URI =
  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** GitHub rejects a file beyond these. It also allows only 1,000 other locations in a result, where we have five at most. */
const GITHUB_LIMITS = { results: 25_000, flowLocations: 10_000, gzippedBytes: 10_000_000 };
/** Of all results together, so that the text fits in memory. */
const MOST_FLOW_LOCATIONS = 400_000;
/** Enough for the marked steps of any run, and for those that lead to them. */
const FEWEST_FLOW_LOCATIONS = 16;

const BASELINE_STATES = { new: "new", known: "unchanged" };

/** By a step's rank. Steps of a lower rank are also the last to be left out. */
const IMPORTANCE = ["essential", "important", "important", "unimportant"];
const rankOf = (step: TraceStep) => (step.marked ? 0 : step.leadsToMark ? 1 : step.internal ? 3 : 2);

/** A log that is too large gives up steps first, and then results. */
export function sarifText(
  { errors, warnings, interrupted }: RunSummary,
  alerts: readonly Alert[],
  sources: readonly SourceFile[],
  limits = GITHUB_LIMITS,
): string {
  const locations = new Locations(sources);
  const failures = alerts.filter(({ rule }) => rule);
  const problems = [
    ...(interrupted ? [{ text: "the run was interrupted", file: "" }] : []),
    ...errors.map((error) => ({ ...error, text: [error.message, error.hint].filter(Boolean).join("; ") })),
    ...alerts.filter(({ rule, baseline, passed }) => !rule && !baseline && !passed),
  ];
  const remarks = [
    ...warnings.filter(isCaveat).map((warning) => ({ ...warning, text: warning.message })),
    ...alerts.filter(({ rule, baseline, passed }) => !rule && (baseline || passed)),
  ];
  const notes = [...problems, ...remarks];
  const notification = (problem: Location & { readonly text: string }, level = "error") => ({
    level,
    message: message(problem.text),
    ...(problem.file && { locations: [locations.physical(problem)] }),
  });

  const textWith = (most: number, flowLocations: number) => {
    const seen = new Map<string, number>();
    const notifications = notes
      .slice(0, most)
      .map((note, at) => notification(note, at < problems.length ? "error" : "warning"));
    for (const [noun, { length }] of Object.entries({ results: failures, notifications: notes })) {
      const text = `${length - most} of ${length} ${noun} are left out, to stay within the limits of code scanning`;
      if (length > most) notifications.push(notification({ text, file: "" }, "warning"));
    }
    const run = {
      tool: { driver: { name: "cpds", version: version(), rules: RULES } },
      originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(resolve() + sep).href } },
      columnKind: "unicodeCodePoints",
      invocations: [
        { executionSuccessful: problems.length === 0, toolExecutionNotifications: notifications },
      ],
      results: failures.slice(0, most).map((alert) => resultOf(alert, locations, flowLocations, seen)),
    };
    return `${JSON.stringify({ $schema: SCHEMA_URI, version: "2.1.0", runs: [run] })}\n`;
  };

  let most = Math.min(limits.results, Math.max(failures.length, notes.length));
  let flowLocations = Math.min(limits.flowLocations, MOST_FLOW_LOCATIONS / Math.min(most, failures.length));
  for (;;) {
    const text = textWith(most, flowLocations);
    if (most === 0 || gzipSync(text).length <= limits.gzippedBytes) return text;
    if (flowLocations > FEWEST_FLOW_LOCATIONS)
      flowLocations = Math.max(FEWEST_FLOW_LOCATIONS, flowLocations / 4);
    else most = Math.floor(most / 2);
  }
}

/** Braces and square brackets would be read as placeholders and links. */
function message(text: string) {
  return { text: text.replace(/[{}]/g, "$&$&").replace(/[[\]]/g, "\\$&") };
}

function resultOf(alert: Alert, locations: Locations, flowLocations: number, seen: Map<string, number>) {
  const { rule, file, function: name, queries, cause = [artifactOf(file).uri, ...queries], trace } = alert;
  const hash = createHash("sha256").update(cause.join("\n")).digest("hex").slice(0, 32);
  seen.set(hash, (seen.get(hash) ?? 0) + 1);
  const { omission = "", ...run } = trace ? runOf(trace, locations, flowLocations) : {};
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ id }) => id === rule),
    level: "error",
    baselineState: alert.baseline && BASELINE_STATES[alert.baseline],
    message: message(alert.text + omission),
    locations: [
      { ...locations.physical(alert), ...(name && { logicalLocations: [{ name, kind: "function" }] }) },
    ],
    ...run,
    partialFingerprints: {
      primaryLocationLineHash: locations.lineHash(alert),
      "cause/v1": `${hash}:${seen.get(hash)}`,
    },
    properties: { queries },
  };
}

/** A thread flow for each process. `executionOrder` is the number of the step, which the end does not have. */
function runOf(trace: Trace, locations: Locations, flowLocations: number) {
  const { steps, end, processes } = trace;
  const located = (step: TraceStep, move: TraceMove) => {
    const what = [...new Set([step.label, effectOf(move)])].filter(Boolean).join(" ⇒ ");
    const holding = move.after.locks.length > 0 ? ` (holds ${move.after.locks.join(", ")})` : "";
    const text = `${processes[move.process].name}: ${what}${holding}`;
    return { ...locations.physical(move), message: message(text) };
  };
  const flows = new Map<string, object[]>();
  const add = (step: TraceStep, executionOrder?: number) => {
    for (const move of step.moves) {
      const flow = getOrAdd(flows, processes[move.process].name, () => []);
      flow.push({ location: located(step, move), executionOrder, importance: IMPORTANCE[rankOf(step)] });
    }
  };
  const kept = stepsWithin(steps, flowLocations - (end?.moves.length ?? 0));
  for (const index of kept) add(steps[index], index + 1);
  if (end) add(end);

  const threadFlows = [...flows].map(([id, flow]) => ({ id, message: message(id), locations: flow }));
  const left = steps.length - kept.length;
  const omission = ` The code flow leaves out ${left} of the ${steps.length} steps; --trace full shows all.`;
  return {
    omission: left > 0 ? omission : "",
    relatedLocations: steps
      .filter(({ marked }) => marked)
      .map((step, id) => ({ id, ...located(step, step.moves[0]) })),
    ...(threadFlows.length > 0 && { codeFlows: [{ threadFlows }] }),
  };
}

/** The indices of the steps that matter most, in order, with at most so many moves. Among equals, the ends of the run win. */
function stepsWithin(steps: readonly TraceStep[], moves: number): number[] {
  const ranks = steps.map(rankOf);
  const fromEnds = (index: number) => Math.min(index + 1, steps.length - 1 - index);
  const kept: number[] = [];
  let room = moves;
  for (const index of [...steps.keys()].sort((a, b) => ranks[a] - ranks[b] || fromEnds(a) - fromEnds(b))) {
    room -= steps[index].moves.length;
    if (room >= 0) kept.push(index);
  }
  return kept.sort((a, b) => a - b);
}
