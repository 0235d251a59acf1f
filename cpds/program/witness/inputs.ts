// The inputs that are worth trying for a thread's next move, in a step of a stored witness.
import { countUpTo, getOrAdd } from "../../collections.js";
import type { Value } from "../../thread-witness.js";
import type { Choice } from "../events.js";
import type { Frame } from "../state.js";
import { bitsOf } from "./identities.js";
import type { Matcher, Progress, Setting } from "./matching.js";

export interface Candidate {
  readonly input?: bigint;
  /** The index of the decision that it follows. */
  readonly decision?: number;
}

const DEFAULT: readonly Candidate[] = [{}];
/** Another library may make fewer decisions. */
const MOST_SKIPPED = 8;
/** How many of a variable's values before a step may be that of its declaration. */
const MOST_EARLIER = 4;

export class Inputs {
  /** For each name, the values that the steps give it. */
  private readonly histories = new Map<string, { steps: number[]; values: Value[] }>();

  constructor(
    private readonly setting: Setting,
    private readonly matcher: Matcher,
  ) {
    for (const [step, { facts }] of setting.claims.entries())
      for (const { name, value, isRead } of facts) {
        if (isRead) continue;
        const history = getOrAdd(this.histories, name, () => ({ steps: [], values: [] }));
        history.steps.push(step);
        history.values.push(value);
      }
  }

  /** The likeliest first. A value that the witness does not give can be 0. */
  candidates(thread: number, progress: Progress): readonly Candidate[] {
    const { observer, claims, identities } = this.setting;
    const choice = observer.interpreter.choiceOf(thread);
    if (!choice) return DEFAULT;
    const { decisions } = claims[progress.step];
    const wanted = decisions.length > progress.decisions ? observer.decisionOf(thread) : undefined;
    const ahead = decisions
      .slice(progress.decisions, progress.decisions + MOST_SKIPPED)
      .findIndex(({ kind, of }) => kind === wanted?.kind && (kind === "unset" || of === wanted.of));
    if (ahead >= 0) {
      const decision = progress.decisions + ahead;
      const { value } = decisions[decision];
      if (choice.kind === "waiter") {
        const known = identities.threadOf(value);
        return choice.waiters.flatMap((each) =>
          each === (known ?? each) ? { input: BigInt(each), decision } : [],
        );
      }
      const given = { input: bitsOf(value, choice.width) ?? 0n, decision };
      // Of several objects with one name, the run may have placed only some.
      return choice.kind === "address" ? [given, {}] : [given];
    }
    if (choice.kind === "address" || choice.kind === "waiter" || choice.kind === "asked") return DEFAULT;
    const inputs =
      choice.kind === "bytes"
        ? this.forMemory(thread, progress, choice)
        : this.forRegister(thread, progress, choice);
    return [...new Set([...inputs, 0n])].map((input) => ({ input }));
  }

  /** Earlier releases gave a variable without an initialiser its value at its declaration. */
  private declared(name: string, { step }: Progress): Value[] {
    const { steps = [], values = [] } = this.histories.get(name) ?? {};
    const next = countUpTo(steps, step - 1);
    return [
      ...values.slice(Math.max(0, next - MOST_EARLIER), next).reverse(),
      ...values.slice(next, next + 1),
    ];
  }

  private forMemory(thread: number, progress: Progress, { width }: Choice): bigint[] {
    const { observer } = this.setting;
    const { interpreter } = observer;
    // Only the move itself tells what it reads.
    const mark = interpreter.mark();
    const effect = observer.step({ thread });
    const access = effect?.event.accesses[0];
    const part = effect && access && observer.scalarOf(effect, access);
    interpreter.undo(mark);
    return part
      ? this.declared(part.name, progress).flatMap((value) => bitsOf(value, width, part.type) ?? [])
      : [];
  }

  private forRegister(thread: number, progress: Progress, { kind, width }: Choice): bigint[] {
    const { observer, claims, lines } = this.setting;
    const { interpreter } = observer;
    const claim = claims[progress.step];
    const { frame, library } = observer.framesOf(thread);
    const next = interpreter.nextOf(thread);
    const { procedure } = interpreter.framesOf(thread).at(-1) as Frame;
    const { name, type } =
      next?.op === "input" ? procedure.registers[next.to] : { name: undefined, type: undefined };
    const bits = (values: readonly Value[]) => values.flatMap((value) => bitsOf(value, width, type) ?? []);
    const isOwn = frame && !library;
    const changes = isOwn && name ? this.matcher.awaited(claim, false, name).map(({ value }) => value) : [];
    if (kind === "unset" && name) return bits(changes.length ? changes : this.declared(name, progress));
    if (frame && kind !== "result" && !lines.mayBeOn(claim, interpreter.siteOf(thread))) return [];
    const chosen = claim.chosen.slice(progress.chosen, progress.chosen + 1);
    const guesses = [...claim.guesses.slice(progress.inputs, progress.inputs + 1), ...claim.guesses];
    // Earlier releases chose argc directly, and it may be any number from 1 up if the run does not use it.
    const first = frame ? [] : [...claim.facts.slice(0, 1).map(({ value }) => value), 1];
    return bits([...first, ...chosen, ...changes, ...guesses]);
  }
}
