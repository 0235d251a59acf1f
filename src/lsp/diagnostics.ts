// Mistakes and verdicts as an editor shows them.
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic as Mistake } from "../index.js";
import type { Jobs } from "./jobs.js";
import { lineRange, wordRange } from "./ranges.js";

type Result = Awaited<ReturnType<Jobs["check"]>>;
/** A worker that dies gives no more than this and a reason. */
export type Verdict = Pick<Result, "name" | "line" | "verdict"> & Partial<Result>;

type Remark = readonly [line: number, message: string];

const MOST_STEPS = 200;

const withHint = ({ message, hint }: Pick<Mistake, "message" | "hint">) =>
  hint === undefined ? message : `${message}\nhint: ${hint}`;

export function mistakeDiagnostic(document: TextDocument, mistake: Mistake): Diagnostic {
  return {
    range: wordRange(document, mistake.line, mistake.column),
    severity: mistake.severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "cpds",
    code: mistake.code,
    message: withHint(mistake),
  };
}

export function severityOf({ verdict, expected, warnings = [] }: Verdict) {
  if (verdict !== "unknown" && verdict !== (expected ?? "unreachable")) return DiagnosticSeverity.Error;
  return verdict === "unknown" || warnings.length > 0
    ? DiagnosticSeverity.Warning
    : DiagnosticSeverity.Information;
}

/** Short enough for a lens. */
export function headline({ name, verdict, expected, warnings = [] }: Verdict): string {
  const parts = [`${name}: ${verdict}`];
  if (expected && verdict !== "unknown")
    parts.push(verdict === expected ? "as expected" : `but expected ${expected}`);
  if (warnings.length > 0) parts.push(warnings.length === 1 ? "with a warning" : "with warnings");
  return parts.join(", ");
}

export const summary = (verdict: Verdict) =>
  verdict.reason === undefined ? headline(verdict) : `${headline(verdict)} (${verdict.reason})`;

function runOf({ witness, line }: Verdict): Remark[] {
  if (!witness) return [];
  const skipped = Math.max(0, witness.steps.length - MOST_STEPS);
  const remarks: Remark[] = skipped > 0 ? [[line, `cpds check also shows the first ${skipped} steps`]] : [];
  const add = (at: number, index: number, text: string) =>
    remarks.push([at, `step ${skipped + index + 1}: ${text}`]);
  if ("stackOf" in witness) {
    for (const [index, { moves }] of witness.steps.slice(skipped).entries())
      add(moves[0].line, index, `${moves[0].process}: ${moves[0].text}`);
    remarks.push([witness.end?.line ?? line, witness.outcome]);
  } else {
    for (const [index, { action, moves, changes = [] }] of witness.steps.slice(skipped).entries()) {
      const label = action === null ? "" : ` on ${action}`;
      for (const [turn, { process, pop, state, push, line }] of moves.entries()) {
        const own = changes.filter((one) => (one.process === null ? turn === 0 : one.process === process));
        const rule = `${process} <${pop}> -> ${state === null ? "" : `${state} `}<${push.join(" ")}>${label}`;
        add(line, index, [rule, ...own.map(({ name, value }) => `${name} = ${value}`)].join(", "));
      }
    }
    const { failure } = witness;
    if (failure) remarks.push([failure.line, `${failure.process}: ${failure.message}`]);
  }
  for (const { line, process, waitsFor } of witness.waits ?? [])
    remarks.push([line, `${process} waits for ${waitsFor}`]);
  return remarks;
}

export function verdictDiagnostic(document: TextDocument, verdict: Verdict): Diagnostic {
  const { warnings = [] } = verdict;
  const remarks = [...warnings.map(({ line, message }): Remark => [line, message]), ...runOf(verdict)];
  return {
    range: lineRange(document, verdict.line),
    severity: severityOf(verdict),
    source: "cpds",
    code: verdict.verdict,
    message: [summary(verdict), ...warnings.map((warning) => `warning: ${withHint(warning)}`)].join("\n"),
    relatedInformation: remarks.map(([line, message]) => ({
      location: { uri: document.uri, range: lineRange(document, line) },
      message,
    })),
  };
}
