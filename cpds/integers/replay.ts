// Searches the plain interpreter for a run that does what a witness claims. It goes by threads, lines and values,
// and never by how the front end split statements into edges, so that a witness outlives the front end that made it.

import type { Budget, Task } from "../budget.js";
import { getOrAdd } from "../collections.js";
import { actionOf, type Binding, type ThreadWitness } from "../thread-witness.js";
import { bitsOf, claimsOf, type Fact, type StepClaim } from "./claims.js";
import { Execution, type RecordedMove, type ValueUse } from "./execution.js";
import { Fingerprint, mix } from "./fingerprint.js";
import type { Edge, IntegerMove } from "./program.js";
import type { SourceView } from "./source-view.js";
import { edgesOf } from "./usage.js";

const WORK_PER_EDGE = 60;
/** After so many edges without a choice, the search looks whether it is going round in a circle. */
const LONGEST_STRIDE = 64;
/** A search through all combinations of the threads' choices can be exponential, so it gets a bound of its own. */
const EXHAUSTIVE_EDGES = 100_000;
const EXHAUSTIVE_EDGES_PER_STEP = 20;

export interface Mismatch {
  /** The first step that no run fits; null if the fault lies before the first step or after the last. */
  readonly step: number | null;
  readonly message: string;
  /** A run came to where the model stops following the program, as for want of threads. */
  readonly metCutoff?: boolean;
}

/** How far the search is within a step. */
interface StepProgress {
  readonly step: number;
  /** A state that comes twice within one visit of the step is searched once. */
  readonly visit: number;
  /** The number of the step's facts that have not happened yet. */
  left: number;
  /** The number of inputs so far, which only orders the guesses. */
  inputs: number;
  /** The step's action has happened. */
  isOver: boolean;
  /** Moves that nothing can notice wait for the thread's next step, so a step never ends with one. */
  mayEnd: boolean;
}

type Attempt = () => StepProgress | undefined;

interface Choice {
  readonly step: number;
  /** The length of the trail when the choice arose. */
  readonly trail: number;
  readonly attempt: Attempt;
}

export class RunSearch {
  private readonly claims: readonly StepClaim[];
  /** For each step, the same thread's steps before and after it. */
  private readonly previous: (number | undefined)[] = [];
  private readonly following: (number | undefined)[] = [];
  private readonly execution: Execution;
  private readonly fingerprint: Fingerprint;
  private readonly failures: ReadonlySet<number>;
  private readonly cutoffs: ReadonlySet<number>;
  /** The variables whose reads the witness records. */
  private readonly watched: ReadonlySet<string>;
  private readonly factsByName = new Map<StepClaim, Map<string, Fact[]>>();
  private readonly texts = new Map<string, Set<string>>();
  private readonly factHashes = new Map<Fact, bigint>();

  /** Undoes, from the end, all changes to the execution and to the three fields below. */
  private readonly trail: (() => void)[] = [];
  private readonly happened = new Set<Fact>();
  private readonly threads = new Map<string, number>();
  private hash = 0n;

  /** A thread's name depends on how the front end numbers threads, so a second search lets it mean an alike one. */
  private mayRename = false;
  private edges = 0;
  private furthest = 0;
  private metCutoff = false;

  constructor(
    private readonly view: SourceView,
    query: number,
    private readonly witness: ThreadWitness,
    private readonly budget: Budget,
  ) {
    const { program } = view;
    this.claims = claimsOf(witness);
    const latest = new Map<string, number>();
    for (const [step, { process }] of this.claims.entries()) {
      const previous = latest.get(process);
      this.previous.push(previous);
      if (previous !== undefined) this.following[previous] = step;
      latest.set(process, step);
    }
    this.execution = new Execution(program);
    this.fingerprint = new Fingerprint(program, this.execution);
    this.failures = new Set(program.queries[query].locations);
    this.cutoffs = new Set(program.cutoffs.map(({ location }) => location));
    this.watched = new Set(
      witness.steps.flatMap(({ moves }) => moves[0].reads ?? []).map(({ name }) => name),
    );
  }

  /** Throws LimitReached, since a limit says nothing about the run. */
  *run(): Task<readonly IntegerMove[] | Mismatch> {
    if (!this.startFits()) return { step: null, message: "the program cannot start like this" };
    let gaveUp = false;
    for (const isExhaustive of [false, true])
      for (const mayRename of [false, true]) {
        this.mayRename = mayRename;
        const found = yield* this.search(isExhaustive);
        if (found) return this.execution.moves;
        gaveUp ||= found === undefined;
      }
    return this.mismatch(gaveUp ? " (the search stopped before it had tried every run)" : "");
  }

  private mismatch(remark: string): Mismatch {
    const { furthest: step, metCutoff } = this;
    const claim = this.claims.at(step);
    const unmet = `the run does not end at a failure of the assertion${remark}`;
    if (!claim) return { step: null, message: unmet, metCutoff };
    const fault = this.view.program.threads.some((_, thread) => this.mayBe(claim.process, thread))
      ? `the thread ${claim.process} cannot do what the step says`
      : `the program has no thread ${claim.process}`;
    return { step, message: fault + remark, metCutoff };
  }

  /** A variable that the program lacks cannot matter. Names of static variables need not be unique. */
  private startFits(): boolean {
    const globals = new Map<string, number[]>();
    for (const [variable, { name, procedure }] of this.view.program.variables.entries())
      if (procedure === null && this.view.isNamed(variable)) getOrAdd(globals, name, () => []).push(variable);
    return this.witness.values.every(
      (binding) =>
        globals
          .get(binding.name)
          ?.some((variable) => this.isValue(variable, this.execution.values[variable], binding)) ?? true,
    );
  }

  /**
   * Depth first. Undefined if it gives up. The witness gives the values that threads pass to each other, so a step
   * that cannot be taken is nearly always the fault of an earlier choice of the same thread. Unless it is exhaustive,
   * the search therefore jumps back to that thread's previous step, and never ends that step in the same state again.
   */
  private *search(isExhaustive: boolean): Task<boolean | undefined> {
    const { claims } = this;
    const mostEdges = isExhaustive
      ? this.edges + EXHAUSTIVE_EDGES + EXHAUSTIVE_EDGES_PER_STEP * claims.length
      : Infinity;
    const seen = new Set<bigint>();
    const deadEnds = new Set<bigint>();
    const pending: Choice[] = [];
    let begun = 0;
    const stateBefore = (step: number) =>
      mix(step, this.fingerprint.of(this.threads.get(claims[step].process)));
    const jumpBack = (step: number) => {
      deadEnds.add(stateBefore(step));
      while (pending.length > 0 && pending[pending.length - 1].step > (this.previous[step] ?? -1))
        pending.pop();
      return undefined;
    };
    const offer = (step: number, attempt: Attempt) =>
      pending.push({ step, trail: this.trail.length, attempt });
    const begin = (step: number): StepProgress | undefined => {
      const following = this.following[step - 1];
      if (following !== undefined && deadEnds.has(stateBefore(following))) return undefined;
      if (!isExhaustive && step < claims.length) offer(step, () => jumpBack(step));
      const visit = isExhaustive ? step : ++begun;
      const left = claims.at(step)?.facts.length ?? 0;
      return { step, visit, left, inputs: 0, isOver: false, mayEnd: true };
    };

    pending.push({ step: 0, trail: 0, attempt: () => begin(0) });
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (this.edges > mostEdges) return undefined;
      if (this.budget.spend(WORK_PER_EDGE)) yield;
      while (this.trail.length > next.trail) this.trail.pop()?.();
      const progress = next.attempt();
      if (!progress) continue;
      const { step, visit, mayEnd } = progress;
      const key = mix(this.fingerprint.value, this.hash, visit, Number(mayEnd));
      if (seen.has(key)) continue;
      seen.add(key);
      this.furthest = Math.max(this.furthest, step);
      if (step < claims.length)
        for (const attempt of this.attemptsAt(progress, () => begin(step + 1)).reverse())
          offer(step, attempt);
      else if (this.endFits()) return true;
    }
    return false;
  }

  private endFits(): boolean {
    const thread = this.threads.get(this.witness.end?.process ?? "");
    return thread !== undefined && this.failures.has(this.execution.locationOf(thread));
  }

  /** The likeliest first. */
  private attemptsAt(progress: StepProgress, endStep: Attempt): Attempt[] {
    const claim = this.claims[progress.step];
    const thread = this.threads.get(claim.process);
    if (thread === undefined) {
      const others = [...this.view.program.threads.keys()].filter((each) => this.mayBe(claim.process, each));
      const namesake = this.view.threadNames.indexOf(claim.process);
      return others
        .sort((a, b) => Number(b === namesake) - Number(a === namesake))
        .map((each) => () => (this.canMove(each) && this.bind(claim.process, each) ? progress : undefined));
    }
    if (!progress.isOver && this.view.procedureAt(this.execution.locationOf(thread)) !== claim.procedure)
      return [];
    const attempts = this.inputsFor(thread, progress).map(
      (inputs): Attempt =>
        () =>
          this.advance(thread, inputs, { ...progress }),
    );
    if (progress.mayEnd && progress.left === 0) attempts.push(endStep);
    return attempts;
  }

  private canMove(thread: number): boolean {
    const move = this.execution.take(thread, []);
    if (move) this.execution.undo();
    return move !== undefined;
  }

  private mayBe(name: string, thread: number): boolean {
    if (!this.mayRename) return this.view.threadNames[thread] === name;
    const root =
      this.witness.threads.find(({ process }) => process === name)?.procedure ?? name.replace(/[[#].*/, "");
    return this.view.procedureAt(this.view.program.threads[thread].start) === root;
  }

  /** Lets the name mean this thread, unless one of the two is taken. */
  private bind(name: string, thread: number): boolean {
    if (this.threads.has(name)) return this.threads.get(name) === thread;
    if (!this.mayBe(name, thread) || [...this.threads.values()].includes(thread)) return false;
    this.threads.set(name, thread);
    this.note(mix(this.threads.size, thread), () => this.threads.delete(name));
    return true;
  }

  private note(hash: bigint, undo: () => void): void {
    this.hash ^= hash;
    this.trail.push(() => {
      this.hash ^= hash;
      undo();
    });
  }

  private nextEdge(thread: number): Edge | undefined {
    return this.view.program.locations[this.execution.locationOf(thread)].edges[0];
  }

  /** The inputs worth trying for the thread's next edge. A value that the witness does not give can be 0. */
  private inputsFor(thread: number, progress: StepProgress): bigint[][] {
    const edge = this.nextEdge(thread);
    const claim = this.claims[progress.step];
    if (!edge?.inputs.length || !this.isOnLine(claim, edge)) return [edge?.inputs.map(() => 0n) ?? []];
    const candidatesFor = (variable: number) => {
      const { name, width } = this.view.program.variables[variable];
      const isNamed = this.view.isNamed(variable);
      const facts = isNamed
        ? this.awaited(claim, "change", name).slice(0, 1)
        : this.awaited(claim, "chosen", "");
      const given = facts.flatMap(({ value, meaning = "" }) => this.handleOf(meaning) ?? bitsOf(value) ?? []);
      const guessed = [...claim.guesses.slice(progress.inputs, progress.inputs + 1), ...claim.guesses];
      const all = isNamed ? [given[0] ?? 0n] : [...given, ...guessed, 0n];
      return [...new Set(all.map((bits) => BigInt.asUintN(width, bits)))];
    };
    return edge.inputs
      .map(candidatesFor)
      .reduce<bigint[][]>(
        (rows, column) => rows.flatMap((row) => column.map((bits) => [...row, bits])),
        [[]],
      );
  }

  private handleOf(name: string): bigint | undefined {
    const thread = this.threads.get(name) ?? this.view.threadNames.indexOf(name);
    return this.view.program.threads[thread]?.handle;
  }

  /** Moves the thread up to its next move that can be noticed, or its next choice. */
  private advance(
    thread: number,
    first: readonly bigint[],
    progress: StepProgress,
  ): StepProgress | undefined {
    for (let taken = 0; taken < LONGEST_STRIDE; taken++) {
      if (taken > 0 && this.nextEdge(thread)?.inputs.length) break;
      const move = this.execution.take(thread, taken === 0 ? first : []);
      if (!move) return undefined;
      this.trail.push(() => this.execution.undo(), this.fingerprint.follow(move));
      this.edges++;
      this.budget.charge(WORK_PER_EDGE);
      if (this.cutoffs.has(this.execution.locationOf(thread))) this.metCutoff = true;
      if (!this.fits(move, progress)) return undefined;
      if (progress.mayEnd) break;
    }
    return progress;
  }

  /** Whether the step allows the move. Ticks off the facts that the move brings about. */
  private fits(move: RecordedMove, progress: StepProgress): boolean {
    const { view } = this;
    const { edge, reads, writes } = move;
    const claim = this.claims[progress.step];
    const { left, isOver } = progress;
    const tick = (fact: Fact | undefined) => {
      if (!fact) return false;
      this.happened.add(fact);
      const hash = getOrAdd(this.factHashes, fact, () => mix(-1, this.factHashes.size));
      this.note(hash, () => this.happened.delete(fact));
      progress.left--;
      return true;
    };
    const nameOf = ({ variable }: ValueUse) => view.program.variables[variable].name;
    const saying = (facts: readonly Fact[], variable: number, bits: bigint) =>
      facts.find((fact) => this.isValue(variable, bits, fact));

    for (const read of reads) {
      if (!view.isNamed(read.variable) || !this.watched.has(nameOf(read))) continue;
      const fact = saying(this.facts(claim, "read", nameOf(read)), read.variable, read.before);
      if (fact && !this.happened.has(fact)) tick(fact);
      if (!fact && view.shared.has(read.variable) && view.program.variables[read.variable].procedure === null)
        return false;
    }
    let chooses = false;
    for (const write of writes) {
      const { variable, before, after } = write;
      if (view.isNamed(variable)) {
        const kind = view.isParameter(edge, variable) ? "argument" : "change";
        const isRecorded = tick(saying(this.awaited(claim, kind, nameOf(write)), variable, after));
        if (!isRecorded && before !== after && !edge.isImplicit) return false;
      } else if (edge.inputs.includes(variable) && this.isOnLine(claim, edge)) {
        chooses = true;
        tick(saying(this.awaited(claim, "chosen", ""), variable, after));
      }
    }
    const action = actionOf(edge.effect);
    if (action !== "step") {
      const callee = edge.effect.kind === "call" ? view.program.procedures[edge.effect.procedure].name : "";
      if (!tick(this.awaited(claim, "action", action).find(({ value }) => value === callee))) return false;
      progress.isOver = true;
    }
    progress.inputs += edge.inputs.length;

    // A move that brings about no fact is known only by its line.
    const isRecorded = progress.left < left;
    const isNoticed = view.isVisible(edge) || this.failures.has(this.execution.locationOf(move.thread));
    progress.mayEnd = isRecorded || isNoticed || chooses;
    if (isRecorded || chooses) return !isOver;
    return !isNoticed || edge.isImplicit === true || (!isOver && this.isOnLine(claim, edge));
  }

  private facts(claim: StepClaim, kind: Fact["kind"], name: string): readonly Fact[] {
    const byName = getOrAdd(this.factsByName, claim, () => {
      const groups = new Map<string, Fact[]>();
      for (const fact of claim.facts) getOrAdd(groups, `${fact.kind} ${fact.name}`, () => []).push(fact);
      return groups;
    });
    return byName.get(`${kind} ${name}`) ?? [];
  }

  private awaited(claim: StepClaim, kind: Fact["kind"], name: string): Fact[] {
    return this.facts(claim, kind, name).filter((fact) => !this.happened.has(fact));
  }

  /** The numbers of handles are the front end's own, so any of them stands for any other. */
  private isValue(variable: number, bits: bigint, { value, meaning }: Binding): boolean {
    const { view } = this;
    const thread = view.threadOf(bits);
    if (thread < 0 || !view.mayHoldHandle(variable)) return view.valueOf(variable, bits) === value;
    return meaning === undefined ? (bitsOf(value) ?? 0n) > 0n : this.bind(meaning, thread);
  }

  /** A line that has moved is known by its text. One whose text is gone has been edited, and may be any. */
  private isOnLine({ procedure, line, text }: StepClaim, { at }: Edge): boolean {
    const { view } = this;
    const here = view.locate(at);
    if (here.text === text || here.line === line) return true;
    const texts = getOrAdd(this.texts, procedure, () => {
      const edges = edgesOf(view.program).filter(({ from }) => view.procedureAt(from) === procedure);
      return new Set(edges.map((edge) => view.locate(edge.at).text));
    });
    return !texts.has(text);
  }
}
