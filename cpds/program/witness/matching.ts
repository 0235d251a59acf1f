// Decides whether a move fits a step of a stored witness, and whether the step is complete.
import type { Value } from "../../thread-witness.js";
import type { Access, Event } from "../events.js";
import type { Instruction } from "../program.js";
import type { Trail } from "../trail.js";
import { guessOf } from "../violation.js";
import { type Fact, keyOf, type StepClaim } from "./claims.js";
import type { Effect, Observer } from "./effects.js";
import type { Identities } from "./identities.js";
import type { LineMatcher } from "./lines.js";
import { rootOf } from "./parts.js";
import type { Reading } from "./readings.js";
import type { ProgramProblem } from "./subject.js";
import type { Variables } from "./variables.js";

/** How far a run is within a step. */
export interface Progress {
  readonly step: number;
  /** A state that comes twice within one visit of the step is searched once. */
  readonly visit: number;
  /** How many of the step's choices and decisions have been made, and how many inputs, which only orders the guesses. */
  chosen: number;
  decisions: number;
  inputs: number;
  /** The step's action has happened. */
  isOver: boolean;
  /** Moves that nothing can notice wait for the thread's next step, so a step never ends with one. */
  mayEnd: boolean;
  /** The values of the step come from a result that an earlier release made up. */
  isLoose: boolean;
}

/** What a search for one witness knows. */
export interface Setting {
  readonly problem: ProgramProblem;
  readonly claims: readonly StepClaim[];
  /** For each claim, the same thread's next. */
  readonly following: readonly (number | undefined)[];
  readonly observer: Observer;
  readonly identities: Identities;
  readonly lines: LineMatcher;
  readonly variables: Variables;
  /** Takes back what the search has noted about the run. */
  readonly trail: Trail;
}

/** A witness has a step on the line of each of these. */
const SYNCHRONISING: ReadonlySet<Instruction["op"]> = new Set([
  "lock",
  "unlock",
  "wait",
  "notify",
  "update",
  "spawn",
  "join",
]);
/** Earlier releases let these return any value. */
const HARMLESS = /^(f?printf|f?puts|putchar|fflush|u?sleep|sched_yield|pthread_yield)$/;

function isNoticeable({ object, kind, isWrite }: Access): boolean {
  return (
    !object.isConstant &&
    !(object.isLibrary && object.region === "frame" && object.name) &&
    (isWrite || kind !== "internal")
  );
}

export function isAskedFault(problem: ProgramProblem, { fault, site }: Event): boolean {
  if (!fault || problem.property !== "reachability") return false;
  return problem.query.check.kind === fault.kind && problem.query.check.sites.includes(site);
}

export class Matcher {
  private readonly happened = new Set<Fact>();
  /** The step's own line gives the variable another value, which is not that of the thread's next step. */
  private readonly contradicted = new Set<Fact>();
  /** The static variables whose reads the witness records. */
  private readonly watched = new Set<string>();
  private readonly asksAboutMemory: boolean;

  constructor(private readonly setting: Setting) {
    const { problem, claims, variables } = setting;
    for (const { facts } of claims)
      for (const { name, isRead } of facts) {
        const [index, other] = (isRead && variables.statics.get(rootOf(name))) || [];
        if (index !== undefined && other === undefined && !problem.model.statics[index].isThreadLocal)
          this.watched.add(name);
      }
    this.asksAboutMemory = problem.property === "reachability" && problem.query.check.kind === "memory";
  }

  awaited(claim: StepClaim, isRead: boolean, name: string): Fact[] {
    return (claim.factsByName.get(keyOf(isRead, name)) ?? []).filter((fact) => !this.happened.has(fact));
  }

  private tick(fact: Fact | undefined): boolean {
    if (!fact) return false;
    this.happened.add(fact);
    this.setting.trail.toggle([fact.step, fact.id]);
    this.setting.trail.onUndo(() => this.happened.delete(fact));
    return true;
  }

  /**
   * A fact needs no move if the variable holds that value anyway, or has none yet: lowerings differ in how they split a
   * copy, in which reads they make, and in when a variable without an initialiser gets its value.
   */
  private holds(fact: Fact, thread: number, { step }: Progress): boolean {
    const { claims, variables, identities, observer } = this.setting;
    if (this.contradicted.has(fact)) return false;
    const { action, guesses } = claims[step];
    const frames = observer.interpreter.framesOf(thread).filter(({ procedure }) => !procedure.isLibrary);
    return variables
      .named(fact.name, thread, frames.slice(action === "call" ? -2 : -1), guesses.length > 0)
      .some((reading) => (reading ? identities.isValue(reading, fact) : !fact.isRead));
  }

  isComplete(thread: number, progress: Progress): boolean {
    const { claims, observer, lines } = this.setting;
    const { interpreter } = observer;
    const { action, chosen, decisions, facts, process, procedure, line } = claims[progress.step];
    if (procedure === undefined)
      return (
        !line ||
        (Boolean(interpreter.blockerOf(thread)) &&
          lines.mayBeOn(claims[progress.step], interpreter.siteOf(thread)))
      );
    const next = claims.at(progress.step + 1);
    return (
      (action === "step" || progress.isOver) &&
      progress.chosen === chosen.length &&
      decisions.findLastIndex(({ kind }) => kind === "wakes") < progress.decisions &&
      (!interpreter.threads[thread].atomicDepth ||
        next?.procedure === undefined ||
        next.process === process) &&
      facts.every((fact) => fact.isOptional || this.happened.has(fact) || this.holds(fact, thread, progress))
    );
  }

  /** Ticks off what the move brings about. Gives how many facts that is, or undefined if the step rules the move out. */
  private valuesFit(effect: Effect, progress: Progress): number | undefined {
    const { claims, following, identities, lines, observer } = this.setting;
    const { event, isImplicit, library, result } = effect;
    const claim = claims[progress.step];
    const says = (reading: Reading) => (fact: { value: Value }) =>
      progress.isLoose || identities.isValue(reading, { name: "", ...fact });
    let count = 0;
    let isRecordedRead = false;
    if (result) {
      const value = claim.chosen.at(progress.chosen);
      const wasChosen = claim.guesses.length > 0 || (value !== undefined && !claim.decisions.length);
      if (library && wasChosen && HARMLESS.test(library.procedure.name)) progress.isLoose = true;
      const isChosen = !library || effect.hasChosen || progress.isLoose;
      if (
        isChosen &&
        value !== undefined &&
        (isImplicit || lines.mayBeOn(claim, event.site)) &&
        says(result)({ value })
      ) {
        progress.chosen++;
        count++;
      }
    }
    for (const access of isImplicit || !(this.watched.size || claim.facts.at(-1)?.isRead)
      ? []
      : event.accesses)
      for (const read of access.isWrite ? [] : observer.usesOf(effect, access)) {
        const fact = claim.factsByName.get(keyOf(true, read.name))?.find(says(read));
        if (fact && !this.happened.has(fact)) count += Number(this.tick(fact));
        isRecordedRead ||= fact !== undefined;
        const isWatched = read.isExact && read.object?.region === "static" && this.watched.has(read.name);
        if (!fact && isWatched && lines.isMentioned(event.site)) return undefined;
      }
    for (const write of effect.writes) {
      const awaited = this.awaited(claim, false, write.name);
      const next = claims[following[progress.step] ?? -1];
      const later = next ? this.awaited(next, false, write.name) : [];
      // A read or a return may be in one step, and the local that takes its value in the next.
      const mayBeLater = !write.object && (isRecordedRead || effect.action === "return");
      if (this.tick(awaited.find(says(write)) ?? (mayBeLater ? later.find(says(write)) : undefined))) count++;
      else if (write.isExact && !isImplicit) {
        const belongsToNext = write.isShared ? later.some(says(write)) : later.length > 0;
        if (lines.isSurelyOn(claim, event.site) && !belongsToNext)
          for (const each of awaited) this.contradicted.add(each);
        return undefined;
      }
    }
    for (const parameter of effect.parameters) {
      const awaited = this.awaited(claim, false, parameter.name);
      count += Number(this.tick(awaited.findLast(says(parameter))));
    }
    return count;
  }

  /** `isDecided`: the move takes one of the step's decisions. */
  fits(effect: Effect, progress: Progress, isDecided: boolean): boolean {
    const { problem, claims, lines } = this.setting;
    const { event, isImplicit, action, frame } = effect;
    const { op } = event.instruction;
    const claim = claims[progress.step];
    const { isOver } = progress;
    const isAsked = isAskedFault(problem, event);
    if (guessOf(event) || (event.stop && event.stop !== "ended" && !isAsked)) return false;
    const count = this.valuesFit(effect, progress);
    if (count === undefined) return false;
    const isClaimed = !isOver && action !== "step" && action === claim.action;
    if (isClaimed && (action !== "call" || event.callee?.name === claim.callee)) progress.isOver = true;
    else if (action === "call" || action === "return") return false;
    if (event.input !== undefined && op !== "allocate" && op !== "spawn") progress.inputs++;

    const accesses = event.accesses.filter(isNoticeable);
    const isFixed =
      isAsked ||
      SYNCHRONISING.has(op) ||
      (op === "free" && accesses.length > 0) ||
      effect.writes.some(({ object }) => object);
    const guesses = event.input !== undefined && op === "input" && claim.guesses.length > 0;
    const releases = this.asksAboutMemory && (op === "free" || (op === "return" && !effect.library));
    const isNoticed = isFixed || accesses.length > 0 || guesses || op === "atomic" || action === "end";
    progress.mayEnd = true;
    if (isClaimed || (claim.procedure === undefined && !isNoticed)) return true;
    if (count > 0 || isDecided) return !isOver || isImplicit;
    // A move that brings about no fact is known only by its line.
    const starts = !frame && event.callee?.isLibrary === false;
    if (starts || (releases && !isNoticed)) return true;
    if (isNoticed && !isOver && frame && lines.mayBeOn(claim, event.site)) return true;
    if (isImplicit) {
      progress.mayEnd =
        isNoticed && !guesses && (!frame || !accesses.length || accesses.some(({ isWrite }) => isWrite));
      return true;
    }
    // Earlier releases had no steps for what they took to do nothing, such as printf.
    progress.mayEnd = action === "end";
    return !isFixed && (accesses.every(({ kind }) => kind === "internal") || !lines.isMentioned(event.site));
  }
}
