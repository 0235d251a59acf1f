// Single steps to flows: calls, accesses, and the taking of a section's lock.

import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import type { Context, Invocation } from "../heap/graph.js";
import { calleesOf } from "../heap/writes.js";
import {
  type Call,
  type Creation,
  childrenOf,
  type Expression,
  type JavaNode,
  type Position,
} from "../program.js";
import { type Accesses, placeOf } from "./accesses.js";
import {
  after,
  anyEnding,
  asUnit,
  type Exit,
  either,
  ending,
  type Flow,
  followed,
  type Known,
  learning,
  mapKnown,
  mapTerms,
  straight,
  THROW,
  underLock,
} from "./flows.js";
import type { Viewpoint } from "./isolation.js";
import type { Taking } from "./lock-keys.js";
import type { Locking } from "./locking.js";
import type { Ordering } from "./ordering/index.js";
import type { Process } from "./ordering/threads.js";
import type { Selection } from "./selection.js";
import type { Slice } from "./slice.js";
import { bracket, choice, doubt, originOf, repeat, SKIP, sequence, type Term } from "./terms.js";
import type { Plan, Units } from "./units.js";

export interface Environment extends Viewpoint {
  readonly inUnit: boolean;
  /** Inside a `try` whose handlers can catch what any statement may throw. */
  readonly inTry: boolean;
  readonly plan: Plan;
  /** The nodes that may give a step, where that is known. */
  readonly busy?: ReadonlySet<JavaNode>;
  /** What is known changes from statement to statement. That is needed only where locks do not nest or are ordered. */
  readonly followsLocals: boolean;
}

export const at = (env: Environment, known: Known): Environment =>
  known === env.known ? env : { ...env, known };

/** What the translation of one process works with. */
export interface Translation {
  readonly slice: Slice;
  readonly selection: Selection;
  readonly process: Process;
  readonly ordering: Ordering;
  readonly locking: Locking;
  readonly accesses: Accesses;
  /** Only a model of atomicity has units. */
  readonly units?: Units;
  /** The paths through a method, by how they end. */
  pathsThrough(context: Context, known: Known, inUnit: boolean): ReadonlyMap<string, Term>;
}

/** The loop in which the isolated object has been locked; 0 if that was before any. */
const VISITED = "visited?";
const NO_CALLS: readonly Invocation[] = [];

export class CallTranslator {
  constructor(private readonly translation: Translation) {}

  /** What a field, an element or an assignment does to the set. */
  accesses(node: JavaNode, op: "read" | "write", env: Environment): Term {
    const { slice, accesses, process } = this.translation;
    const own = env.plan.spans.tentative.has(node) ? [] : slice.accessesAt(node, env.context);
    return own.length === 0
      ? SKIP
      : choice(...own.map((access) => accesses.termOf(access, op, env, process)));
  }

  /** A change of an unguarded object reads it and then writes it, and is meant to be atomic. */
  private stateAccesses(site: Call | Creation, env: Environment): Term {
    const { slice, accesses, process, locking, units } = this.translation;
    const terms = slice.accessesAt(site, env.context).map((access) => {
      const { mode, guard } = access;
      const origin = originOf(placeOf(access), env.context);
      const lock = guard === null || guard === "concurrent" ? null : locking.objectGuard(guard, "monitor");
      const step = (op: "read" | "write") =>
        accesses.termOf(access, op, env, process, (term) => (lock ? bracket(lock, term, origin) : term));
      if (mode === "read") return step("read");
      if (guard !== null || !units) return step("write");
      const change = sequence(step("read"), step("write"));
      return env.inUnit ? change : bracket(null, change, origin);
    });
    return sequence(...terms);
  }

  /** The monitors that a synchronised class of the JDK takes. */
  private monitorsOf(site: Call | Creation, env: Environment): Term {
    const sections = (env.context.stateAccesses.get(site) ?? []).map(({ guard, operand }) => {
      if (!guard || guard === "concurrent" || !this.translation.slice.hasLockOfCycle(guard)) return SKIP;
      const takings = this.translation.locking.takingsOf(operand, [guard], "monitor", env, false);
      return choice(SKIP, anyEnding(this.section(takings, env, straight, site)));
    });
    return sequence(...sections);
  }

  private invoke(invocation: Invocation, env: Environment): Flow {
    const { slice, process } = this.translation;
    const { callee, site, doubt: doubted } = invocation;
    const paths = this.translation.pathsThrough(callee, slice.isolation.knownTo(invocation, env), env.inUnit);
    const origin = originOf(site.place, env.context);
    const flow = [...paths].map(([ending, term]) => ({ ending, known: env.known, term }));
    const shown =
      slice.subject.property !== "atomicity" &&
      process.thread !== null &&
      isHarness(env.context.method) &&
      !isHarness(callee.method);
    // A client's steps are bracketed with the method that it calls, so that a witness names that method.
    const entered = shown ? asUnit(flow, originOf(callee.method.place, callee)) : flow;
    const leaks = shown && slice.subject.property === "deadlock" && slice.analysis.locks.leavesHeld(callee);
    const what = leaks ? "a lock that the client must release" : doubted;
    return what ? after(doubt(what, origin), entered) : entered;
  }

  call(site: Call | Creation, env: Environment): Flow {
    const { slice } = this.translation;
    const { context } = env;
    const { isolation, analysis } = slice;
    const changesLocks =
      env.followsLocals && context.calleesOf(site).some((callee) => analysis.locks.changers.has(callee));
    // The callee takes or releases the lock of an object, so the caller must know which that was.
    const operands = changesLocks && site.kind === "call" ? (childrenOf(site) as Expression[]) : [];
    const decided = operands.reduce(
      (flow, operand) =>
        followed(flow, (known) =>
          isolation.decisionsOn(operand, { context, known }).flatMap((each) => straight(each)),
        ),
      straight(env.known),
    );
    const flow = followed(decided, (known) => this.decidedCall(site, { ...env, known }));
    return env.followsLocals && this.translation.units ? this.visitingOnce(flow, site, env) : flow;
  }

  /** A loop that locks node after node would otherwise meet the isolated one twice, and see it changed. */
  private visitingOnce(flow: Flow, site: Call | Creation, { known }: Environment): Flow {
    const { object, analysis } = this.translation.slice;
    const visits = (exit: Exit) =>
      [...exit.known].some(([key, rank]) => rank === 1 && key.endsWith(`=${object?.id}`) && !known.has(key));
    if (!flow.some(visits)) return flow;
    if (site.loop === 0 || ![0, site.loop].includes(known.get(VISITED) as number))
      return flow.map((exit) =>
        visits(exit) ? { ...exit, known: learning(exit.known, VISITED, site.loop) } : exit,
      );
    analysis.assumptions.push({ place: site.place, text: "this loop locks each object at most once" });
    return flow.filter((exit) => !visits(exit));
  }

  private decidedCall(site: Call | Creation, env: Environment): Flow {
    const { slice, locking, ordering } = this.translation;
    const { context, known } = env;
    const all = context.invocations.get(site) ?? NO_CALLS;
    const invocations = this.translation.selection.followedAmong(all);
    const isIsolated =
      site.kind === "call" &&
      site.receiver &&
      all.length > 1 &&
      slice.isolation.of(site.receiver, env) === "yes";
    const isDirect = ({ isCallback, callee }: Invocation) =>
      !isCallback && (!isIsolated || !callee.receiver || callee.receiver === slice.object);
    const origin = originOf(site.place, context);
    const own = site.kind === "call" ? slice.analysis.locks.unmodelled.get(site) : undefined;
    const direct = invocations.filter(isDirect).map((invocation) => this.invoke(invocation, env));
    const skipped =
      all.length > invocations.length
        ? all.filter((each) => isDirect(each) && !invocations.includes(each))
        : [];
    // An exception matters even out of a callee that is left out, since it may leave a lock held.
    const throws = env.followsLocals && skipped.some(({ callee }) => slice.analysis.throwers.has(callee));
    const options = [
      ...direct,
      ...(skipped.length > 0 ? [straight(known)] : []),
      ...(throws ? [ending(THROW, known)] : []),
    ].map((flow) => after(own ? doubt(own, origin) : SKIP, flow));
    if (
      options.length > 0 &&
      site.kind === "call" &&
      !context.libraryCalls.has(site) &&
      all.every(({ isCallback }) => !isCallback)
    )
      return either(...options);

    const called = repeat(
      choice(
        ...invocations
          .filter(({ isCallback }) => isCallback)
          .map((invocation) => anyEnding(this.invoke(invocation, env))),
      ),
    );
    const guard = called === SKIP ? null : locking.aroundCallbacks(site, env);
    const state =
      slice.subject.property === "deadlock" ? this.monitorsOf(site, env) : this.stateAccesses(site, env);
    const steps = sequence(guard ? bracket(guard, called, origin) : called, state);
    if (site.kind === "new") return after(steps, options.length > 0 ? either(...options) : straight(known));
    const effect = context.libraryCalls.has(site) ? ordering.effectOf(site, env) : SKIP;
    return either(...options, after(sequence(steps, effect), locking.call(site, env)));
  }

  /** The waits that a loop may make before its last round. */
  waitsIn(loop: JavaNode, { context }: Environment): Term {
    const { locks } = this.translation.slice.analysis;
    const nodes = [...reachableFrom([loop], childrenOf)];
    const waiting = (callees: Iterable<Context>) =>
      [...callees].filter((callee) => locks.waiters.has(callee));
    const below = reachableFrom(waiting(nodes.flatMap((node) => context.calleesOf(node))), (caller) =>
      waiting(calleesOf(caller)),
    );
    const places = [
      ...nodes.map((node) => [node, locks.usesAt(node, context), context] as const),
      ...[...below].flatMap((callee) =>
        [...locks.usesIn(callee)].map(([node, uses]) => [node, uses, callee] as const),
      ),
    ];
    return choice(
      SKIP,
      ...places.flatMap(([node, uses, where]): Term[] =>
        uses[0]?.action === "wait"
          ? [
              {
                kind: "wait",
                objects: new Set(uses.map(({ lock }) => lock)),
                origin: originOf((node as Call).place, where),
              },
            ]
          : [],
      ),
    );
  }

  /** A section, once for each way of taking its lock. */
  section(
    takings: readonly Taking[],
    env: Environment,
    inside: (known: Known) => Flow,
    { place, end, tries }: { place: Position; end?: Position; tries?: boolean },
  ): Flow {
    const { slice } = this.translation;
    const { context } = env;
    const [origin, last] = [originOf(place, context), originOf(end ?? place, context)];
    const isDeadlock = slice.subject.property === "deadlock";
    const bodies = new Map<Known, Flow>();
    const flows = takings.map(({ guard, known, doubt: doubted }) => {
      const body = getOrAdd(bodies, known, () => inside(known));
      const held = !guard
        ? body
        : tries && isDeadlock
          ? mapTerms(body, (term) =>
              sequence({ kind: "trylock", name: guard.lock, origin }, term, {
                kind: "unlock",
                name: guard.lock,
                origin: last,
              }),
            )
          : underLock(guard, body, origin, last);
      return doubted ? after(doubt(doubted, origin), held) : held;
    });
    return env.followsLocals ? either(...flows) : mapKnown(flows.flat(), () => env.known);
  }
}
