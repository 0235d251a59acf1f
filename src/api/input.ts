// A loaded source: its models, their queries about the source's property, and the answers to those.

import type { Budget } from "../../cpds/budget.js";
import type { IntegerProgram } from "../../cpds/integers/program.js";
import type { AnyProblem, ModelKind, RunOf } from "../../cpds/problem.js";
import type { Term } from "../../cpds/program/terms.js";
import type { Reason } from "../../cpds/reason.js";
import { refusal } from "../../cpds/refusal.js";
import type { Certification } from "../../refinement/certificates/checker/certify.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import type { ProgressEvent, Report } from "../../refinement/events.js";
import { type Outcome, verify, verifyTogether } from "../../refinement/verify.js";
import type { Loaded, LoadProgress } from "../frontends/front-end.js";
import { type Format, FRONT_ENDS } from "../frontends/table.js";
import type { Adapter, Ask, DeclaredQuery } from "./adapters/adapter.js";
import { decodeText } from "./files/decode.js";
import { systemHost } from "./files/host.js";
import { budgetFor, type LimitOptions } from "./limits.js";
import { type AskOptions, aimOf } from "./options.js";
import { type Outline, type QueryId, wholeHeading } from "./outline.js";
import { COMMAND_OF, NOUNS, VIOLATIONS } from "./reasons.js";
import { type Answer, type Heading, unanswered } from "./results/result.js";
import { isDecidable, type ModelSource, type SourceFile } from "./sources.js";

type Adapt = (model: never, source: ModelSource, loaded: Loaded) => Adapter;

const ADAPTERS: Record<Loaded["models"][number]["kind"], () => Promise<Adapt>> = {
  pushdown: async () => (await import("./adapters/pushdown.js")).pushdownAdapter,
  boolean: async () => (await import("./adapters/boolean.js")).booleanAdapter,
  program: async () => (await import("./adapters/program.js")).programAdapter,
  locks: async () => (await import("./adapters/locks.js")).lockAdapter,
};

export class Input {
  private latest?: { readonly model: number; readonly adapter: Adapter };

  constructor(
    readonly source: ModelSource,
    readonly loaded: Loaded,
  ) {}

  /** `earlier` is what the same source gave for another property. Throws InputError. */
  static async open(source: ModelSource, earlier?: Loaded, onProgress?: LoadProgress): Promise<Input> {
    const { file, format, property, members } = source;
    const frontEnd = FRONT_ENDS[format];
    if (!frontEnd.properties.includes(property)) {
      const message = `.${format} files have nothing to check for ${NOUNS[property]}`;
      throw refusal(file, "wrong-command", message, commandsFor(format));
    }
    if (earlier && (earlier.onlyFor ?? property) === property) return new Input(source, earlier);
    const decoded = ({ file, bytes }: SourceFile) => ({ file, text: decodeText(bytes) });
    const sources = { ...source, ...decoded(source), members: members?.map(decoded), onProgress };
    return new Input(source, await (await frontEnd.open()).load(sources, systemHost));
  }

  /** The queries of a model share their work. They come together, so only the latest model's is kept. */
  async adapter(model: number): Promise<Adapter> {
    if (this.latest?.model === model) return this.latest.adapter;
    const chosen = this.loaded.models[model];
    const adapter = (await ADAPTERS[chosen.kind]())(chosen as never, this.source, this.loaded);
    this.latest = { model, adapter };
    return adapter;
  }

  /** Listing the queries of a large program takes long, so it can be left out. */
  async outline(listsQueries = true): Promise<Outline> {
    const { source, loaded } = this;
    const { warnings, coverage, constants = [] } = loaded;
    let { needsQuery } = loaded;
    if (!isDecidable(source.format, source.property))
      return { warnings, constants, processes: [], queries: [{ heading: wholeHeading(source) }] };
    const [processes, queries] = [new Set<string>(), [] as Outline["queries"][number][]];
    for (const model of listsQueries ? loaded.models.keys() : []) {
      const adapter = await this.adapter(model);
      needsQuery ??= adapter.needsQuery;
      for (const name of adapter.processes ?? []) processes.add(name);
      for (const [query, heading] of adapter.headings().entries())
        queries.push({
          heading: "file" in heading ? heading : this.completed(heading, adapter),
          id: { model, query },
          ...(adapter.sharesSearch && { sharesSearch: true }),
        });
    }
    const file = loaded.models.find((model) => model.kind === "program")?.file;
    return { file, warnings, coverage, constants, needsQuery, processes: [...processes], queries };
  }

  private completed(query: DeclaredQuery, { reading }: Adapter): Heading {
    const { name, line, kind, sourceFile, location = name, expected = null } = query;
    const { file, defines, settings, property } = this.source;
    const applied = [...defines].filter(([constant]) => this.loaded.constants?.includes(constant));
    const place = { file, name, line, ...(sourceFile && { sourceFile }), ...(kind && { kind }) };
    const common = { ...place, defines: Object.fromEntries(applied), ...aimOf(settings), ...reading };
    if (property === "data-race") return { ...common, location, accesses: [] };
    return property === "deadlock" ? { ...common, waits: [] } : { ...common, expected };
  }
}

function commandsFor(format: Format): string {
  const decidable = FRONT_ENDS[format].properties.filter((property) => isDecidable(format, property));
  return `use ${decidable.map((property) => `cpds ${COMMAND_OF[property]}`).join(" or ")}`;
}

/** Why a query without an id is unknown. */
function noEngine({ format, property }: ModelSource): Reason {
  const message = `no engine can look for ${VIOLATIONS[property]} in .${format} files`;
  return { limit: "method", message, advice: [`for its other properties, ${commandsFor(format)}`] };
}

const WORDS = {
  reachability: { violated: "reachable", holds: "unreachable" },
  other: { violated: "violation", holds: "safe" },
} as const;

export interface Asking {
  readonly id: QueryId | undefined;
  readonly options: AskOptions & LimitOptions;
}

/** The source's own settings apply unless the options name them. */
export async function answer(input: Input, { id, options }: Asking, onProgress: Report): Promise<Answer> {
  const { property, settings } = input.source;
  if (!id) return unanswered(property, noEngine(input.source));
  const adapter = await input.adapter(id.model);
  const { otherUnit = "same" } = options;
  const problem = adapter.problem(id.query, otherUnit);
  const budget = budgetFor(options);
  const chosen = { ...settings, ...options };
  let outcome = await verify(problem, chosen, budget, onProgress);
  for (const further of adapter.furtherCases?.(id.query, otherUnit) ?? []) {
    if (outcome.verdict.kind === "violated") break;
    const next = await verify(further, chosen, budget, onProgress);
    outcome = next.verdict.kind === "holds" ? { ...next, verdict: outcome.verdict } : next;
  }
  const found = await answerOf(problem, outcome, options, (run) => adapter.witnessOf(id.query, run));
  const warnings = outcome.verdict.kind !== "unknown" && adapter.warningsOn?.(id.query, outcome.verdict);
  if (warnings && warnings.length > 0) Object.assign(found, { warnings });
  // The CPDS loop may take very long to prove that there is no other.
  if (outcome.verdict.kind !== "violated" || options.engine === "cpds") return found;
  return Object.assign(
    found,
    await adapter.otherCauses?.(id.query, otherUnit, outcome.verdict.run, asker(budget)),
  );
}

export const asker =
  (budget: Budget): Ask =>
  async (problem) =>
    (await verify(problem, {}, budget)).verdict;

export interface AskingTogether {
  /** Of one model. */
  readonly ids: readonly QueryId[];
  readonly options: Asking["options"];
}

/** Answers queries that share a search, under one limit of time and memory. An index is a position in `ids`. */
export async function answerTogether(
  input: Input,
  { ids, options }: AskingTogether,
  onProgress: (event: ProgressEvent, index: number) => void,
  onAnswer: (answer: Answer, index: number) => void | Promise<void>,
): Promise<void> {
  const adapter = await input.adapter(ids[0].model);
  const problems = ids.map(({ query }) => adapter.problem(query, options.otherUnit ?? "same"));
  await verifyTogether(problems, { ...input.source.settings, ...options }, budgetFor(options), {
    onProgress,
    async onOutcome(outcome, index) {
      const show = (run: RunOf<ModelKind>) => adapter.witnessOf(ids[index].query, run);
      await onAnswer(await answerOf(problems[index], outcome, options, show), index);
    },
  });
}

async function answerOf(
  { kind, property }: AnyProblem,
  { verdict, ...statistics }: Outcome<ModelKind>,
  options: AskOptions,
  show: (run: RunOf<ModelKind>) => Pick<Answer, "witness">,
): Promise<Answer> {
  if (verdict.kind === "unknown") return unanswered(property, verdict.reason, statistics);
  const isCheck = property === "reachability";
  const shown = verdict.kind === "violated" ? show(verdict.run) : {};
  return {
    verdict: WORDS[isCheck ? "reachability" : "other"][verdict.kind],
    ...(kind !== "locks" && { method: verdict.method }),
    ...(isCheck ? statistics : { seconds: statistics.seconds, ...subjectOf(shown) }),
    ...(kind === "pushdown" && { states: statistics.states }),
    ...shown,
    ...(verdict.kind === "holds" && options.proof && verdict.proof && { proof: verdict.proof() }),
    ...(verdict.kind === "holds" && verdict.predicates && (await predicatesOf(verdict.predicates))),
  } as Answer;
}

/** What a run says of its deadlock, or a run of threads of its race, in the fields of a heading. */
function subjectOf({ witness }: Pick<Answer, "witness">) {
  if (witness && "waits" in witness && witness.waits) return { waits: witness.waits };
  return witness && "stackOf" in witness ? { location: witness.location, accesses: witness.accesses } : {};
}

async function predicatesOf({ terms, of }: { terms: readonly Term[]; of: IntegerProgram }) {
  const { showTerm } = await import("../../cpds/integers/show.js");
  const predicates = [...new Set(terms.map((term) => showTerm(of, term)))];
  const note = `The proof uses these predicates: ${predicates.join("; ")}`;
  return { predicates, notes: [predicates.length > 0 ? note : "The proof needs no predicate."] };
}

/** Throws LimitReached, or InputError for a program that has no form as a CPDS. */
export async function certifyProof(
  input: Input,
  { id, proof, limits }: { id: QueryId; proof: Proof; limits: LimitOptions },
): Promise<Certification> {
  const { certify } = await import("../../refinement/certificates/checker/certify.js");
  const { value } = await (await input.adapter(id.model)).toPushdown([id.query], "same", budgetFor(limits));
  return certify(value, value.queries[0], proof, budgetFor(limits));
}
