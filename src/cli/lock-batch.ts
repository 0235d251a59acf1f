// What `atomicity` and `races` have in common: from files to results.
import { LimitReached } from "../../cpds/budget.js";
import { NO_FILE, refusal } from "../../cpds/refusal.js";
import type { LockAnswer, LockResult } from "../api/results/lock-result.js";
import type { Status } from "../api/results/status.js";
import { filesOf, type ModelSource } from "../frontends/table.js";
import type { Outline } from "../workers/jobs.js";
import type { JobRunner, Watch } from "../workers/supervisor.js";
import { runBatch } from "./batch/run.js";
import { openEach, opened, readSource, refuseUnknownNames } from "./load.js";
import { isJava, listJava, readJava } from "./load-java.js";
import type { LockFlags } from "./lock-flags.js";
import { preparePresentation } from "./presentation.js";
import { faultMessage, type Session } from "./session.js";
import { refuseIdleFlags } from "./shared-flags.js";

interface Named {
  readonly name: string;
  readonly part: number;
}

interface LockOutline<Query> extends Pick<Outline, "warnings"> {
  readonly processes: readonly string[];
  readonly variables: readonly string[];
  readonly queries: readonly Query[];
}

export interface LockBatch<Query extends Named> {
  readonly command: "atomicity" | "races";
  /** What bears on verdicts and witnesses. */
  readonly options: object;
  /** The hint for a selection without a query. */
  readonly whyNone: string;
  outline(source: ModelSource): Promise<LockOutline<Query>>;
  isChosen(query: Query): boolean;
  ask(query: Query, source: ModelSource, runner: JobRunner, watch: Watch): Promise<LockAnswer>;
  resultOf(query: Query, answer: LockAnswer): LockResult;
}

export async function runLockBatch<Query extends Named>(
  batch: LockBatch<Query>,
  files: readonly string[],
  flags: LockFlags,
  session: Session,
): Promise<Status> {
  const { command, options } = batch;
  const results: LockResult[] = [];
  session.output.document = { queries: results };
  const java = new Set(files.filter((file) => isJava(file, flags)));
  const [javaName] = java;
  const listing = listJava([...java]);
  const presentation = await preparePresentation(command, flags, [...files, ...listing.files], session);
  refuseIdleFlags(files, flags);

  const open = async (file: string) => {
    const source = java.has(file)
      ? { ...(await readJava(file, listing, flags, session)), forRaces: command === "races" }
      : await readSource(file, flags, session, ["locks"]);
    return withSomethingToCheck(await opened(source, batch.outline(source), session));
  };
  const programs = await openEach(
    files.filter((file) => file === javaName || !java.has(file)),
    open,
    (all) => refuseUnknownNames(all, flags, flags.process),
    session,
  );
  const all = programs.flatMap(({ source, queries }, index) =>
    queries.map((query) => ({ source, query, group: `${index} ${query.part}` })),
  );
  const items = all.filter(
    ({ query }) => batch.isChosen(query) && (flags.query?.includes(query.name) ?? true),
  );
  if (items.length === 0 && all.length > 0 && session.output.errors.length === 0)
    throw emptySelection(batch.whyNone);

  await runBatch(
    {
      items,
      asked: {
        command,
        sources: programs.map(({ source }) => source),
        options: { ...options, selection: items.map(({ query }) => query.name) },
      },
      labelOf: ({ query }) => query.name,
      groupOf: ({ group }) => group,
      async answer({ query, source }, runner) {
        const answer = await always((watch) => batch.ask(query, source, runner, watch), session);
        return batch.resultOf(query, answer);
      },
      onResult(result) {
        results.push(result);
        return presentation.show(result);
      },
    },
    flags,
    session,
  );
  return presentation.close(
    results,
    programs.flatMap(({ source }) => filesOf(source)),
  );
}

export function withSomethingToCheck<Open extends LockOutline<unknown> & { readonly source: ModelSource }>(
  program: Open,
): Open {
  const { source, processes, variables } = program;
  // That a Java program shares nothing is an answer.
  if (source.format === "java" || (processes.length > 0 && variables.length > 0)) return program;
  const [lacking, example] =
    processes.length > 0 ? ["variable", "var: x;"] : ["process", "process P { main { … } }"];
  const message = `the program has no ${lacking}, so there is nothing to check`;
  throw refusal(source.file, "no-query", message, `add one, such as: ${example}`);
}

export function emptySelection(hint: string): Error {
  return refusal(NO_FILE, "no-query", "the selection has no query, so there is nothing to check", hint);
}

/** Whatever stops the worker makes the query unknown. */
function always(ask: (watch: Watch) => Promise<LockAnswer>, { limits }: Session): Promise<LockAnswer> {
  let started: number | undefined;
  const onStart = () => {
    started = performance.now();
  };
  return ask({ timeout: limits.timeout, onStart }).catch((error): LockAnswer => {
    const seconds = started === undefined ? 0 : (performance.now() - started) / 1000;
    if (error instanceof LimitReached) return { verdict: "unknown", reason: error.message, seconds };
    return { verdict: "unknown", reason: faultMessage(error), seconds, fault: true };
  });
}
