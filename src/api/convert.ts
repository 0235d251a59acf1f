// Prints the model that is checked, in another language.

import { type Diagnostic, quote } from "../../cpds/diagnostics.js";
import type { OtherUnit } from "../../cpds/locks/patterns.js";
import { printDot } from "../../cpds/pushdown/format/dot.js";
import { printModel } from "../../cpds/pushdown/format/print.js";
import { printPromela } from "../../cpds/pushdown/promela/print.js";
import { NO_FILE, refusal, suggest, warning } from "../../cpds/refusal.js";
import type { LockModel } from "../frontends/front-end.js";
import { FRONT_ENDS } from "../frontends/table.js";
import { type Converted, precisionNotes, precisionOf } from "./adapters/adapter.js";
import type { Input } from "./input.js";
import { budgetFor, type LimitOptions } from "./limits.js";
import { GREATEST_STACK_BOUND, type LANGUAGES } from "./options.js";
import type { Outline, QueryId, Selection } from "./outline.js";
import { demandQueries, emptySelection, refuseUnknownNames, selects } from "./outline.js";
import type { AtomicityHeading } from "./results/result.js";

export interface ConvertOptions extends Selection, LimitOptions {
  readonly to: (typeof LANGUAGES)[number];
  /** For Promela: how many symbols a stack holds. By default 10, or the deepest initial stack. */
  readonly stackBound?: number;
  /** For an atomicity query. Default "same". */
  readonly otherUnit?: OtherUnit;
}

export interface Conversion {
  readonly text: string;
  /** What was chosen for the user, and how the text differs from the input. */
  readonly warnings: readonly Diagnostic[];
}

type Warn = (code: string, message: string, hint?: string) => void;

const DEFAULT_STACK_BOUND = 10;
const NOTHING_SHARED = "no field that can change is shared between threads, so there is no model";

const misuse = (message: string, hint = "leave it out") => refusal(NO_FILE, "usage", message, hint);

/** Throws InputError or LimitReached. */
export async function convertInput(input: Input, options: ConvertOptions): Promise<Conversion> {
  const { to, stackBound, object, query, process, pattern, locations, otherUnit } = options;
  const { file, format, property } = input.source;
  const narrows = (process ?? pattern ?? locations ?? otherUnit) !== undefined;
  if (to !== "promela" && stackBound !== undefined)
    throw misuse("--stack-bound applies to --to promela only");
  if (object !== undefined && !FRONT_ENDS[format].isLinked)
    throw misuse("--object applies to .java files only");
  if (narrows && property !== "atomicity") {
    const message = "--process, --pattern, --locations and --other-unit apply to lock programs only";
    throw misuse(message, "leave them out");
  }
  if (to === "eml" && (narrows || query))
    throw misuse("--to eml prints a whole program, not a query", "choose with --object alone");

  const warnings: Diagnostic[] = [];
  const warn: Warn = (...what) => warnings.push(warning(file, ...what));
  const { value, notes } = await (to === "eml" ? toEml : toOther)(input, options, warn);
  for (const note of notes) warn("lowering", note);
  const comments = notes.map((note) => (to === "promela" ? `/* ${note} */\n` : `// ${note}\n`));
  return { text: comments.join("") + value, warnings };
}

function lockModelsOf({ source, loaded }: Input, wanted: string | undefined): LockModel[] {
  const models = loaded.models.filter((model) => model.kind === "locks");
  const objects = models.flatMap(({ object }) => object ?? []);
  if (wanted === undefined || objects.includes(wanted))
    return models.filter(({ object }) => object === (wanted ?? object));
  const message = `--object: the program shares no object ${quote(wanted)}`;
  throw refusal(source.file, "unknown-object", message, suggest(wanted, objects));
}

async function toEml(input: Input, { object }: ConvertOptions, warn: Warn): Promise<Converted<string>> {
  const { file, format } = input.source;
  if (FRONT_ENDS[format].model !== "locks")
    throw refusal(file, "wrong-command", "--to eml applies to lock programs only", "choose another language");
  const [model, ...others] = lockModelsOf(input, object);
  if (!model) throw refusal(file, "no-query", NOTHING_SHARED);
  if (others.length > 0) {
    const message = `this is the model of ${model.object}, the first of ${others.length + 1} shared objects`;
    const objects = others.flatMap((other) => other.object ?? []);
    warn("several-objects", message, `with --object, ${suggest("", objects)}`);
  }
  return { value: model.eml(), notes: precisionNotes(precisionOf(model)) };
}

async function toOther(input: Input, options: ConvertOptions, warn: Warn): Promise<Converted<string>> {
  const { to, otherUnit = "same" } = options;
  const { source } = input;
  const outline = await input.outline();
  const isPushdown = FRONT_ENDS[source.format].model === "pushdown";
  if (!isPushdown || to === "promela") demandQueries(source.file, outline);
  refuseUnknownNames([{ ...outline, source }], options);
  const selected = outline.queries.filter(({ heading }) => selects(options, heading));
  const chosen =
    source.property === "atomicity" ? [oneAtomicityQuery(input, outline, options, warn)] : selected;
  const adapter = await input.adapter(chosen[0]?.id?.model ?? 0);
  const queries = chosen.flatMap(({ id }) => id?.query ?? []);
  const budget = budgetFor(options);
  if (to === "bp") {
    if (!adapter.toBoolean) throw misuse("--to bp applies to C programs only", "choose another language");
    return adapter.toBoolean(queries, budget);
  }
  const { value: model, notes } = await adapter.toPushdown(queries, otherUnit, budget);
  if (to !== "promela") return { value: (to === "dot" ? printDot : printModel)(model), notes };

  // A file with variables gets out_of_range unasked, so that is no reason to make the user choose.
  const asked = model.queries.filter(({ ending }) => options.query || ending !== "out-of-range");
  const [query, ...others] = asked.length > 0 ? asked : model.queries;
  if (others.length > 0) {
    const hint = `choose one, as in --query ${quote(query.name)}`;
    throw refusal(source.file, "several-queries", `Promela takes one query, not ${others.length + 1}`, hint);
  }
  const deepest = model.processes.reduce((most, { initial }) => Math.max(most, initial.stack.length), 0);
  const bound = options.stackBound ?? Math.min(Math.max(DEFAULT_STACK_BOUND, deepest), GREATEST_STACK_BOUND);
  if (bound < deepest) {
    const message = `a process starts with ${deepest} symbols, but the stack bound is ${bound}`;
    throw refusal(source.file, "stack-bound", message, `raise --stack-bound, up to ${GREATEST_STACK_BOUND}`);
  }
  return { value: await printPromela(model, query, bound, budget), notes };
}

/** Throws InputError unless the selection leaves one process and one pattern. */
function oneAtomicityQuery(input: Input, { queries }: Outline, selection: Selection, warn: Warn) {
  const { file } = input.source;
  const all = queries as readonly { heading: AtomicityHeading; id: QueryId }[];
  const variables = new Set(all.flatMap(({ heading }) => heading.locations));
  const stray = selection.locations?.find((name) => !variables.has(name));
  if (stray !== undefined) {
    const message = `--locations: the program has no variable ${quote(stray)}`;
    throw refusal(file, "unknown-variable", message, suggest(stray, variables));
  }
  lockModelsOf(input, selection.object);
  const chosen = all.filter(({ heading }) => selects(selection, heading));
  const hint = "patterns 1 to 5 take one location, and 6 to 14 two of one atomic set, as in --locations a,b";
  if (chosen.length === 0) throw emptySelection(hint);
  const [first, second] = chosen.map(({ heading }) => heading);
  const open = (["object", "process", "pattern", "locations"] as const).filter((field) =>
    chosen.some(({ heading }) => String(heading[field]) !== String(first[field])),
  );
  if (second && (selection.query || open.some((field) => field !== "locations"))) {
    const narrowing = open.map(
      (field) => `--${field} ${field === "object" ? JSON.stringify(first.object) : first[field]}`,
    );
    const message = `a model is made for one query, but ${chosen.length} are selected`;
    throw refusal(file, "several-queries", message, `choose one, as in ${narrowing.join(" ")}`);
  }
  if (second) {
    const message = `this is the model for --locations ${first.locations}, the first of ${chosen.length} choices`;
    warn("several-queries", message, `name another, as in --locations ${second.locations}`);
  }
  return chosen[0];
}
