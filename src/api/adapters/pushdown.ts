import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { OUT_OF_RANGE, type Query } from "../../../cpds/pushdown/model.js";
import { replay } from "../../../cpds/pushdown/replay.js";
import type { ClaimedStep } from "../../../cpds/pushdown/witness.js";
import type { LeftOut } from "../../../refinement/verdict.js";
import type { Loaded, PushdownModel } from "../../frontends/front-end.js";
import type { VerdictWarning } from "../results/result.js";
import type { StoredQuery } from "../results/stored-result.js";
import type { ModelSource } from "../sources.js";
import { type Adapter, notReplayed } from "./adapter.js";

/** The codes of the warnings that make each verdict say less than it seems to. */
const UNDERMINING: Record<"holds" | "violated", readonly string[]> = {
  holds: [
    "dead-target",
    "dead-rule",
    "dead-end",
    "unreceived-action",
    "unsent-action",
    "lone-member",
    "empty-array",
    "early-guard",
    "chained-comparison",
  ],
  violated: ["dead-target", "repeated-some", "empty-query", "chained-comparison"],
};

export function pushdownAdapter(
  { model, asksForWord, textOf }: PushdownModel,
  source: ModelSource,
  { warnings }: Loaded,
): Adapter<"pushdown"> {
  const processes = model.processes.map(({ name }) => name);
  const property = source.property === "deadlock" ? "deadlock" : "reachability";
  const line = model.processes.find(({ rules }) => rules.length > 0)?.rules[0].line ?? 1;
  const queries: readonly Query[] =
    property === "deadlock"
      ? [{ name: "deadlock", line, targets: [], ending: "deadlock", expected: null }]
      : model.queries;

  function narrate(query: Query, steps: readonly ClaimedStep[]) {
    const replayed = replay(model, query, steps);
    if (!replayed.ok) return replayed;
    const waits = replayed.witness.waits?.map((wait) => ({ ...wait, text: textOf?.(wait.line) ?? "" }));
    const named = query.targets.flatMap(({ anyOf }) => anyOf.map(({ process }) => processes[process]));
    return {
      ...replayed,
      witness: { ...replayed.witness, ...(waits && { waits }) },
      targetProcesses: [...new Set(named)],
    };
  }

  function leftOutWarning({ line, process }: LeftOut): VerdictWarning {
    const place = { code: "out-of-range", file: source.file, line };
    if (process === null) {
      const message =
        "the condition of the query may index past an array or divide by zero, and then counts as false";
      return { ...place, message };
    }
    const message = `this rule of ${process} may go out of range, and the verdict leaves such steps out`;
    const isAsked = model.queries.some(({ ending }) => ending === "out-of-range");
    const where = isAsked ? "" : ", in the output of cpds convert --to cpds";
    return { ...place, message, hint: `the query ${OUT_OF_RANGE} shows how${where}` };
  }

  return {
    processes,
    headings: () => queries,
    problem: (query) => ({ kind: "pushdown", model, property, query: queries[query] }),
    witnessOf(query, { steps }) {
      const { ok: _, ...shown } = narrate(queries[query], steps) as ReturnType<typeof narrate> & { ok: true };
      return { ...shown, ...(asksForWord && { word: steps.flatMap(({ action }) => action ?? []) }) };
    },
    warningsOn(query, verdict) {
      const isAbout = ({ code, query: only }: Diagnostic) =>
        UNDERMINING[verdict.kind].includes(code) &&
        (only ?? queries[query].name) === queries[query].name &&
        (only === undefined || property === "reachability");
      const known = warnings
        .filter(isAbout)
        .map(({ code, message, hint, file, line }) => ({ code, message, hint, file, line }));
      return verdict.kind === "holds" && verdict.leftOut
        ? [leftOutWarning(verdict.leftOut), ...known]
        : known;
    },
    replay({ name, witness }: StoredQuery) {
      if (!witness || witness.stackOf) return notReplayed("it is a run of a shared-memory program");
      const query = queries.find((candidate) => candidate.name === name);
      return query ? narrate(query, witness.steps) : notReplayed(`the model has no query ${name}`);
    },
    toPushdown: async (chosen) => ({
      value: { ...model, queries: chosen.map((index) => queries[index]) },
      notes: [],
    }),
  };
}
