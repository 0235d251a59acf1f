// What the commands need of a shared-memory program, and how one in the common model provides it.

import { lowerToCpds } from "../../abstractions/enumeration/lower.js";
import { type Dialect, Narrator } from "../../cpds/boolean/narration.js";
import type { BooleanProgram, BooleanQuery } from "../../cpds/boolean/program.js";
import { shapeOf } from "../../cpds/boolean/shape.js";
import { type Budget, drive, LimitReached } from "../../cpds/budget.js";
import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { Model } from "../../cpds/pushdown/model.js";
import { refusal } from "../../cpds/refusal.js";
import type { ThreadReplay, ThreadWitness } from "../../cpds/thread-witness.js";
import type { Outcome, ProgressEvent } from "../../refinement/events.js";
import type { SearchOptions } from "../../refinement/options.js";
import { decideShared } from "../../refinement/shared/decide.js";
import type { SharedOptions } from "../../refinement/shared/plan.js";
import type { ModelSource } from "./table.js";

export interface SharedAnswer extends Omit<Outcome, "witness"> {
  /** Present exactly when the verdict is reachable; it has been replayed. */
  readonly witness?: ThreadWitness;
  /** No run within --context-bound or --threads reaches the target, and the bound cut some off. */
  readonly exhausted?: true;
  /** Remarks for people, one to a line. */
  readonly notes?: readonly string[];
  /** For C, if a predicate abstraction gave the proof. */
  readonly predicates?: readonly string[];
}

export interface LoadedShared {
  readonly warnings: readonly Diagnostic[];
  /** The names that -D can set. */
  readonly constants: readonly string[];
  readonly queries: readonly Pick<BooleanQuery, "name" | "line" | "expected">[];
  /** About how many rules it keeps in memory. */
  readonly size: number;
  /** The bounds and the method come from the source's settings; a method given here wins. */
  decide(
    query: number,
    options: SearchOptions & Pick<SharedOptions, "method">,
    budget: Budget,
    report: (event: ProgressEvent) => void,
  ): Promise<SharedAnswer>;
  replay(query: number, witness: ThreadWitness): ThreadReplay | Promise<ThreadReplay>;
  /** A CPDS with one query, which is reachable if one of these is. `notes` say how it differs. Throws InputError. */
  lower?(queries: readonly number[], budget: Budget): Promise<{ model: Model; notes: string[] }>;
  /** Likewise, the text of a Boolean program. */
  printBoolean?(queries: readonly number[], budget: Budget): Promise<{ text: string; notes: string[] }>;
}

const LONGEST_TEXT = 200;

export function shortLine(line: string): string {
  return line.trim().slice(0, LONGEST_TEXT).replace(/\s+/g, " ");
}

export function lineReader(text: string): Dialect["textOf"] {
  const lines = text.split(/\r\n?|\n/);
  return (line) => shortLine(lines[line - 1] ?? "");
}

/** Throws InputError. */
export function loadedShared(
  source: ModelSource,
  { program, warnings }: { program: BooleanProgram; warnings: readonly Diagnostic[] },
  dialect: Dialect,
): LoadedShared {
  const { contextBound, threads, method } = source.settings ?? {};
  if (method === "sequential" && shapeOf(program).threads > 1) {
    const message = "--method sequential takes one thread, but the program has more";
    throw refusal(source.file, "usage", message, "choose another method, or leave it out");
  }
  const narrator = new Narrator(program, dialect);
  return {
    warnings,
    constants: [],
    queries: program.queries,
    size: program.points.length,
    async decide(query, options, budget, report) {
      const all = { contextBound, threads, method, ...options };
      const {
        run,
        thread: _,
        ...outcome
      } = await decideShared(program, program.queries[query], all, budget, report);
      return run ? { ...outcome, witness: narrator.witnessOf(query, run) } : outcome;
    },
    replay: (query, witness) => narrator.replay(query, witness),
    lower: (queries, budget) =>
      lowerShared(
        source,
        program,
        queries.map((index) => program.queries[index]),
        budget,
      ),
  };
}

/** Only assertions come several to a program. */
function anyOf(queries: readonly BooleanQuery[]): BooleanQuery {
  if (queries.length === 1) return queries[0];
  const places = queries.flatMap(({ target }) => (target.kind === "some" ? target.places : []));
  return { ...queries[0], name: "assertions", target: { kind: "some", places } };
}

export async function lowerShared(
  { file, settings }: ModelSource,
  program: BooleanProgram,
  queries: readonly BooleanQuery[],
  budget: Budget,
) {
  const needed = shapeOf(program).threads;
  const threads = Math.min(needed, Math.max(settings?.threads ?? Infinity, program.threads.length));
  if (threads === Infinity) {
    const message = "the program may start any number of threads, but a CPDS has a fixed number";
    throw refusal(file, "unbounded-threads", message, "for convert, add --threads N");
  }
  const { model } = await drive(lowerToCpds(program, anyOf(queries), threads, budget)).catch((error) => {
    if (!(error instanceof LimitReached) || error.limit !== "size") throw error;
    const hint = "use fewer variables; cpds check keeps data symbolic, and takes the program as it is";
    throw refusal(file, "too-large", "the program has too much data to write out as a CPDS", hint);
  });
  const notes = [
    threads < needed &&
      `--threads ${threads} leaves out later threads, so unreachable here is no proof for the program`,
    queries.length > 1 &&
      `the one query asks whether any of ${queries.length} assertions can fail; --query chooses one`,
  ];
  return { model, notes: notes.filter((note) => note !== false) };
}
