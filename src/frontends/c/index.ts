// A C program, as the commands see it.
import { basename } from "node:path";
import { Budget, drive } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type Diagnostic, Reporter } from "../../../cpds/diagnostics.js";
import { IntegerNarrator, type Locate } from "../../../cpds/program/narration.js";
import type { Cutoff, IntegerProgram } from "../../../cpds/program/program.js";
import { showTerm } from "../../../cpds/program/show.js";
import { simplify } from "../../../cpds/program/simplify.js";
import { refusal } from "../../../cpds/refusal.js";
import type { ThreadReplay, ThreadWitness } from "../../../cpds/thread-witness.js";
import { Context } from "../../../refinement/context.js";
import { currentAbstraction } from "../../../refinement/engines/predicates/predicates.js";
import type { Round } from "../../../refinement/events.js";
import { decideIntegers } from "../../../refinement/integers/decide.js";
import { decodeText } from "../../api/files/decode.js";
import { printBooleanProgram } from "../bp/print.js";
import type { Host } from "../host.js";
import { type LoadedShared, lowerShared, type SharedAnswer, shortLine } from "../shared.js";
import type { ModelSource } from "../table.js";
import { lowerC } from "./lower.js";
import { type Preprocessed, preprocess } from "./preprocess.js";
import { replayWithEnoughThreads } from "./replay.js";

/** How many threads each call of pthread_create may start, in the order in which they are tried. */
const THREADS_PER_SITE = [1, 2, 4, 8, 16];

export async function load(source: ModelSource, host: Host): Promise<LoadedShared> {
  const { file, defines, settings: { dataModel = "ilp32", includeDir = [] } = {} } = source;
  const written = decodeText(source.bytes);
  const preprocessed = await preprocess(file, written, { dataModel, defines, includeDir }, host);
  const reporter = new Reporter(preprocessed.places);
  const program = await lowerC(preprocessed.text, reporter, {
    dataModel,
    threadsPerSite: THREADS_PER_SITE[0],
  });
  const warnings = [...preprocessed.warnings, ...reporter.finish()];
  if (program.queries.length === 0) {
    const message = "the program has no assertion, so there is nothing to check";
    throw refusal(
      file,
      "no-query",
      message,
      "add a call of assert or reach_error, and leave NDEBUG undefined",
    );
  }
  const constants = [...new Set([...defines.keys(), ...(written.match(/\b[A-Za-z_]\w*/g) ?? [])])];
  return new LoadedC(source, preprocessed, program, warnings, constants);
}

class LoadedC implements LoadedShared {
  readonly queries: LoadedShared["queries"];
  readonly size: number;
  private readonly programs: Map<number, Promise<IntegerProgram>>;
  private readonly located = new Map<number, ReturnType<Locate>>();

  constructor(
    private readonly source: ModelSource,
    private readonly preprocessed: Preprocessed,
    first: IntegerProgram,
    readonly warnings: readonly Diagnostic[],
    readonly constants: readonly string[],
  ) {
    this.programs = new Map([[THREADS_PER_SITE[0], Promise.resolve(first)]]);
    this.size = first.locations.length;
    const uses = new Map<string, number>();
    this.queries = first.queries.map(({ at }) => {
      const { file, line } = preprocessed.places.place(at);
      const name = file === source.file ? `assert:${line}` : `assert:${basename(file)}:${line}`;
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      return { name: use === 1 ? name : `${name}#${use}`, line, expected: null };
    });
  }

  async decide(
    ...[index, options, budget, report]: Parameters<LoadedShared["decide"]>
  ): Promise<SharedAnswer> {
    const { contextBound } = this.source.settings ?? {};
    const started = performance.now();
    const rounds: Round[] = [];
    for (let attempt = 0; ; attempt++) {
      const threadsPerSite = THREADS_PER_SITE[attempt];
      const program = await this.programWith(threadsPerSite);
      const hasMoreThreads = attempt + 1 < THREADS_PER_SITE.length;
      const all = { contextBound, ...options, proof: false, hasMoreThreads };
      const {
        run,
        thread: _,
        predicates,
        cutoff,
        ...found
      } = await decideIntegers(program, program.queries[index], all, budget, report);
      rounds.push(...found.rounds);
      if (cutoff?.needsThreads && hasMoreThreads) continue;
      const outcome = { ...found, rounds, seconds: (performance.now() - started) / 1000 };
      if (cutoff) return { ...outcome, verdict: "unknown", reason: this.reasonFor(cutoff, threadsPerSite) };
      if (run) {
        const witness = this.narrator(program).witnessOf({ name: this.queries[index].name, index }, run);
        return { ...outcome, witness: { ...witness, threadsPerSite } };
      }
      if (!predicates) return outcome;
      const shown = [...new Set(predicates.map((term) => showTerm(program, term)))];
      const note =
        shown.length > 0
          ? `The proof uses these predicates: ${shown.join("; ")}`
          : "The proof needs no predicate.";
      return { ...outcome, predicates: shown, notes: [note] };
    }
  }

  async replay(index: number, claim: ThreadWitness): Promise<ThreadReplay> {
    const query = { name: this.queries[index].name, index };
    return replayWithEnoughThreads(claim, THREADS_PER_SITE, async (threadsPerSite) =>
      drive(
        this.narrator(await this.programWith(threadsPerSite)).replay(
          query,
          claim,
          new Budget({ seconds: 60 }),
        ),
      ),
    );
  }

  async lower(queries: readonly number[], budget: Budget) {
    const { program, query, notes } = await this.abstraction(queries, budget);
    return { model: (await lowerShared(this.source, program, [query], budget)).model, notes };
  }

  async printBoolean(queries: readonly number[], budget: Budget) {
    const { program, query, notes } = await this.abstraction(queries, budget);
    return { text: printBooleanProgram(program, query), notes };
  }

  /** The places where the model stops following the program count as failures, so that its proofs hold. */
  private async abstraction(queries: readonly number[], budget: Budget) {
    const program = await this.programWith(THREADS_PER_SITE[0]);
    const targets = [
      ...queries.flatMap((index) => program.queries[index].locations),
      ...program.cutoffs.map(({ location }) => location),
    ];
    const notes = ["this is an abstraction: unreachable here holds for the program, but reachable may not"];
    if (program.cutoffs.length > 0)
      notes.push(
        "undefined behaviour, and a second thread from one call of pthread_create, count as failures",
      );
    return {
      ...(await drive(
        currentAbstraction(
          simplify(program, budget).program,
          new Set(targets),
          {},
          new Context(budget, () => {}),
        ),
      )),
      notes,
    };
  }

  private programWith(threadsPerSite: number): Promise<IntegerProgram> {
    const { text, places } = this.preprocessed;
    const { dataModel = "ilp32" } = this.source.settings ?? {};
    return getOrAdd(this.programs, threadsPerSite, () =>
      lowerC(text, new Reporter(places), { dataModel, threadsPerSite }),
    );
  }

  private narrator(program: IntegerProgram): IntegerNarrator {
    return new IntegerNarrator(program, (at) =>
      getOrAdd(this.located, at, () => {
        const { file, line, column, sourceLine } = this.preprocessed.places.place(at);
        return {
          line,
          text: (file === this.source.file ? "" : `${basename(file)}: `) + shortLine(sourceLine),
          column,
          ...(file !== this.source.file && { file }),
        };
      }),
    );
  }

  private reasonFor({ at, reason, needsThreads }: Cutoff, threadsPerSite: number): string {
    const { file, line } = this.preprocessed.places.place(at);
    return needsThreads
      ? `${file}:${line}: this call can start more than ${threadsPerSite} threads; bound their number`
      : `${file}:${line}: ${reason}; nothing is proved while a run gets there, so rule it out`;
  }
}
