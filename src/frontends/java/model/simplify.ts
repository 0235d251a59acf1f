// Makes the terms of a model small: without the code and the locks that cannot matter, and with equal parts shared.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  bracket,
  choice,
  closureOf,
  type Guard,
  leadingTo,
  type Origin,
  Routine,
  repeat,
  SKIP,
  sequence,
  type Term,
  termsIn,
} from "./terms.js";

const EVENTS = new Set<Term["kind"]>(["read", "write", "start", "join", "signal", "await"]);
const UNNESTED = new Set<Term["kind"]>(["lock", "trylock", "unlock"]);

/** The routines that a term calls itself. */
function calledBy(term: Term): Routine[] {
  const found: Routine[] = [];
  const terms = new Set([term]);
  for (const each of terms)
    if (each.kind === "call") found.push(each.routine);
    else for (const inner of termsIn(each)) terms.add(inner);
  return found;
}

class Simplifier {
  private readonly ids = new Map<unknown, number>();
  private readonly shared = new Map<string, Term>();
  private readonly done = new Map<Term, Term>();
  /** What a call of each routine becomes. */
  private readonly calls = new Map<Routine, Term>();
  private readonly recursive = new Map<Routine, Term>();
  private readonly bodies = new Map<Routine, Term>();

  constructor(
    private readonly isBusy: (term: Term) => boolean,
    private readonly kept: ReadonlyMap<string, Guard>,
  ) {}

  private idOf(thing: unknown): number {
    return getOrAdd(this.ids, thing, () => this.ids.size);
  }

  private placeOf({ source, at, method }: Origin): string {
    return `${this.idOf(source)} ${at} ${method}`;
  }

  private share(term: Term): Term {
    if (this.ids.has(term) || Object.keys(term).length === 1) return term;
    const inner = term.kind === "call" ? [term.routine] : termsIn(term).map((each) => this.share(each));
    const key = [
      term.kind,
      "name" in term ? term.name : "what" in term ? term.what : "guard" in term && term.guard?.lock,
      "origin" in term && this.placeOf(term.origin),
      ...inner.map((each) => this.idOf(each)),
    ].join();
    return getOrAdd(this.shared, key, () => {
      this.idOf(term);
      return term;
    });
  }

  /** Callees come first, so that the stack stays shallow however long a chain of calls is. */
  process(body: Term): Term {
    const path = [{ routine: undefined as Routine | undefined, left: calledBy(body) }];
    const entered = new Set<Routine>();
    while (path.length > 0) {
      const { routine, left } = path[path.length - 1];
      const next = left.pop();
      if (next && !this.calls.has(next) && !entered.has(next) && this.isBusy(next.body))
        path.push({ routine: next, left: calledBy(next.body) }) && entered.add(next);
      if (!next && path.pop() && routine) this.finish(routine);
    }
    return this.simplified(body);
  }

  private finish(routine: Routine): void {
    const body = this.simplified(routine.body);
    this.bodies.set(routine, body);
    const isShort = body.kind === "call" || termsIn(body).length === 0;
    const call = () => this.share({ kind: "call", routine: new Routine(routine.name, () => body) });
    this.calls.set(
      routine,
      this.recursive.get(routine) ??
        (isShort ? body : getOrAdd(this.shared, `routine ${this.idOf(body)}`, call)),
    );
  }

  /** A wait lets go of its lock as often as that is held, and takes it as often again. */
  private release({ lock: name }: Guard, origin: Origin): Term {
    return getOrAdd(this.shared, `wait ${name} ${this.placeOf(origin)}`, () => {
      const call: Term = {
        kind: "call",
        routine: new Routine("wait", () =>
          sequence({ kind: "unlock", name, origin }, choice(call, SKIP), { kind: "lock", name, origin }),
        ),
      };
      return call;
    });
  }

  private simplified(term: Term): Term {
    return this.isBusy(term) ? getOrAdd(this.done, term, () => this.share(this.rebuilt(term))) : SKIP;
  }

  private rebuilt(term: Term): Term {
    switch (term.kind) {
      case "sequence":
        return sequence(...term.parts.map((part) => this.simplified(part)));
      case "choice":
        return choice(...term.parts.map((part) => this.simplified(part)));
      case "repeat":
        return repeat(this.simplified(term.body));
      case "bracket": {
        const body = this.simplified(term.body);
        return term.guard && !this.kept.has(term.guard.lock)
          ? body
          : bracket(term.guard, body, term.origin, term.end);
      }
      case "wait": {
        const released = [...this.kept.values()].filter((guard) => releases(term, guard));
        return choice(SKIP, ...released.map((guard) => this.release(guard, term.origin)));
      }
      case "call": {
        const { routine } = term;
        const later = (): Term => ({
          kind: "call",
          routine: new Routine(routine.name, () => this.bodies.get(routine) as Term),
        });
        return this.calls.get(routine) ?? getOrAdd(this.recursive, routine, later);
      }
      default:
        return term;
    }
  }
}

const releases = ({ objects }: Term & { kind: "wait" }, guard: Guard) =>
  !guard.writeSide && [...objects].some((object) => guard.objects.has(object));

/**
 * A lock matters only if it is held around an event: an access, a start, a signal, or the taking of a wanted lock.
 * Any other section could run whole at any time.
 */
export function simplify(
  processes: ReadonlyMap<string, Term>,
  guards: ReadonlyMap<string, Guard>,
  isWanted: (guard: Guard) => boolean,
): Map<string, Term> {
  const all = closureOf([...processes.values()]);
  const guardOf = (term: Term) =>
    term.kind === "bracket"
      ? term.guard
      : UNNESTED.has(term.kind) && "name" in term
        ? guards.get(term.name)
        : undefined;
  const isEvent = (term: Term) => {
    const guard = guardOf(term);
    return EVENTS.has(term.kind) || (!!guard && isWanted(guard));
  };
  const eventful = leadingTo(all, isEvent);
  const kept = new Map<string, Guard>();
  for (const term of all) {
    const guard = guardOf(term);
    if (guard && (eventful.has(term) || term.kind !== "bracket")) kept.set(guard.lock, guard);
  }
  // The two sides of a read-write lock keep each other out.
  for (const guard of guards.values())
    if (guard.writeSide && (kept.has(guard.lock) || kept.has(guard.writeSide)))
      kept.set(guard.lock, guard).set(guard.writeSide, guards.get(guard.writeSide) as Guard);
  const matters = (term: Term) =>
    term.kind === "wait"
      ? [...kept.values()].some((guard) => releases(term, guard))
      : EVENTS.has(term.kind) ||
        /^(halt|never|doubt)$/.test(term.kind) ||
        kept.has(guardOf(term)?.lock ?? "");
  const busy = leadingTo(all, matters);
  const simplifier = new Simplifier((term) => busy.has(term), kept);
  return new Map([...processes].map(([name, body]) => [name, simplifier.process(body)]));
}
