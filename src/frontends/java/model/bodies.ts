// Statements and expressions to flows.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import { ITERATES } from "../jdk/methods.js";
import {
  childrenOf,
  contains,
  type Expression,
  isMain,
  type JavaNode,
  type Locked,
  type Loop,
  type Position,
  type Statement,
  type Try,
} from "../program.js";
import { at, CallTranslator, type Environment, type Translation } from "./calls.js";
import { type Assignment, branch, ConditionTranslator, isFlag } from "./conditions.js";
import { mayThrow, mayThrowMidway, throwsLate } from "./exceptions.js";
import {
  after,
  asUnit,
  type Exit,
  either,
  ending,
  FAILS,
  type Flow,
  followed,
  HOLDS,
  inOrder,
  iterated,
  type Known,
  mapTerms,
  NORMAL,
  only,
  renamed,
  straight,
  THROW,
  without,
} from "./flows.js";
import { assignmentsOf } from "./lock-choices.js";
import { throwsAnew } from "./ordering/program-index.js";
import { HALT, originOf, repeat, SKIP, sequence, type Term } from "./terms.js";
import { doesWork } from "./units.js";

function placeIn(node: JavaNode): Position | undefined {
  return "place" in node && node.kind !== "assign" ? node.place : childrenOf(node).map(placeIn).find(Boolean);
}

/** By context, outside and inside a `try`. */
const endings = new WeakMap<Context, Map<JavaNode, Omit<Exit, "known">[]>[]>();
const isHalt = (term: Term): boolean =>
  term === HALT || (term.kind === "sequence" && term.parts.some(isHalt));

export class BodyTranslator {
  private readonly calls: CallTranslator;
  private readonly conditions: ConditionTranslator;

  constructor(private readonly translation: Translation) {
    this.calls = new CallTranslator(translation);
    this.conditions = new ConditionTranslator(translation, this);
  }

  private all(nodes: readonly JavaNode[], env: Environment): Flow {
    return inOrder(0, nodes.length, env.known, (index, known) =>
      this.translate(nodes[index], at(env, known)),
    );
  }

  unit(node: JavaNode, env: Environment, inner: (env: Environment) => Flow): Flow {
    const place = placeIn(node) ?? env.context.method.place;
    return asUnit(inner({ ...env, inUnit: true }), originOf(place, env.context));
  }

  /** An expression that stands by itself, with the ways in which it may throw. */
  private throwing(expression: Expression, env: Environment, flow: Flow): Flow {
    const { context, inTry, known } = env;
    if (!inTry) return flow;
    const { analysis } = this.translation.slice;
    const fails = contains(
      expression,
      (node) => node.kind === "call" && analysis.ordering.joinsFailing(node, context),
    );
    const early = mayThrow(expression, context, analysis) ? ending(THROW, known) : [];
    const late =
      fails || (early.length > 0 && mayThrowMidway(expression, context))
        ? renamed(without(flow, THROW), THROW, NORMAL, HOLDS, FAILS)
        : [];
    return early.length + late.length > 0 ? either(flow, early, late) : flow;
  }

  /** A test throws only through its calls, so that a loop's bound does not cut the loop short. */
  private test(test: Expression, env: Environment): Flow {
    const flow = this.conditions.of(test, env);
    const calls = env.inTry && contains(test, (node) => node.kind === "call" && !ITERATES.has(node.name));
    return calls ? this.throwing(test, env, flow) : flow;
  }

  private block(block: Statement & { kind: "block" }, env: Environment): Flow {
    const { statements, label } = block;
    const ranges = env.inUnit ? [] : (env.plan.ranges.get(block) ?? []);
    const flow = inOrder(0, statements.length, env.known, (index, known) => {
      const range = ranges.find(([first, last]) => first <= index && index <= last);
      if (!range) return this.translate(statements[index], at(env, known));
      if (range[0] < index) return straight(known);
      const covered = statements.slice(index, range[1] + 1);
      return this.unit({ kind: "block", statements: covered }, at(env, known), (inner) =>
        this.all(covered, inner),
      );
    });
    return label === undefined ? flow : renamed(flow, NORMAL, `break ${label}`);
  }

  /** Code that gives no step can only end in some ways, and those are the same in every model. */
  translate(node: JavaNode, env: Environment): Flow {
    const { known, context, busy } = env;
    if (!busy || busy.has(node)) return this.translateBusy(node, env);
    const own = getOrAdd(endings, context, () =>
      [false, true].map(() => new Map<JavaNode, Omit<Exit, "known">[]>()),
    )[Number(env.inTry)];
    const ways = getOrAdd(own, node, () =>
      this.translateBusy(node, { ...env, busy: undefined }).map(({ ending, term }) => ({
        ending,
        term: isHalt(term) ? HALT : SKIP,
      })),
    );
    return ways.map(({ ending, term }) => ({ ending, known, term }));
  }

  private translateBusy(node: JavaNode, env: Environment): Flow {
    const { known } = env;
    if (!env.inUnit && env.plan.nodes.has(node))
      return this.unit(node, env, (inner) => this.translate(node, inner));
    switch (node.kind) {
      case "this":
      case "local":
      case "constant":
        return straight(known);
      case "expression":
        return this.throwing(node.expression, env, this.translate(node.expression, env));
      case "block":
        return this.block(node, env);
      case "branch":
      case "choice": {
        const options = node.options.map(
          (option) => (next: Known) =>
            after(this.conditions.doubtOf(node, option, env), this.translate(option, at(env, next))),
        );
        if (options.length === 2)
          return branch(
            node.kind === "branch" ? this.test(node.test, env) : this.conditions.of(node.test, env),
            options,
          );
        return followed(this.translate(node.test, env), (next) =>
          either(...options.map((option) => option(next))),
        );
      }
      case "cases": {
        const entered = node.cases.reduce(
          (earlier, each) =>
            followed(either(earlier, straight(known)), (next) => this.translate(each, at(env, next))),
          straight(known),
        );
        return either(entered, node.mayMatchNone ? straight(known) : []);
      }
      case "jump":
        return renamed(this.throwing(node.value, env, this.translate(node.value, env)), node.to, NORMAL);
      case "loop":
        return this.loop(node, env);
      case "try":
        return this.attempt(node, env);
      case "locked":
        return followed(this.translate(node.lock, env), (next) => this.locked(node, at(env, next)));
      case "field":
      case "element":
        return followed(this.all(childrenOf(node), env), (next) =>
          straight(next, this.calls.accesses(node, "read", at(env, next))),
        );
      case "assign":
        return isFlag(node, env)
          ? renamed(this.conditions.flag(node, env), NORMAL, HOLDS, FAILS)
          : this.assignment(node, env);
      case "call":
      case "new":
        return renamed(this.call(node, env), NORMAL, HOLDS, FAILS);
      default:
        return this.all(childrenOf(node), env);
    }
  }

  call(site: Expression & { kind: "call" | "new" }, env: Environment): Flow {
    return followed(this.all(childrenOf(site), env), (next) =>
      env.plan.spans.tentative.has(site) ? straight(next) : this.calls.call(site, at(env, next)),
    );
  }

  /** An update such as `x++` or `x = x + 1` is a unit of work, if it is in no larger one. */
  private assignment(node: Assignment, env: Environment): Flow {
    const { target, value, readsFirst, place } = node;
    const { slice, ordering, units } = this.translation;
    const { context } = env;
    if (target.kind === "local") {
      if (!env.followsLocals) return this.translate(value, env);
      const copied = (from: Expression, known: Known): Flow =>
        from.kind === "choice" && from.options.length === 2
          ? branch(
              this.conditions.of(from.test, at(env, known)),
              from.options.map((option) => (next) => copied(option, next)),
            )
          : followed(this.translate(from, at(env, known)), (next) =>
              assignmentsOf(target, from, slice.isolation, { context, known: next }).flatMap((each) =>
                straight(each),
              ),
            );
      return copied(value, env.known);
    }
    const isUnit =
      units &&
      readsFirst &&
      !env.inUnit &&
      context.method.isUnit !== false &&
      slice.accessesAt(node, context).length > 0 &&
      (doesWork(context.method) || isMain(context.method));
    const stored = (inner: Environment) =>
      followed(
        after(readsFirst ? this.calls.accesses(node, "read", inner) : SKIP, this.translate(value, inner)),
        (known) =>
          straight(
            known,
            sequence(
              ordering.beforeWrite(node, { context, known }),
              this.calls.accesses(node, "write", at(inner, known)),
            ),
          ),
      );
    return followed(this.all(childrenOf(target), env), (known) =>
      isUnit
        ? asUnit(stored({ ...env, known, inUnit: true }), originOf(place, context))
        : stored(at(env, known)),
    );
  }

  private loop(loop: Loop, env: Environment): Flow {
    const { context, plan } = env;
    const isUnit = !env.inUnit && plan.rounds.has(loop);
    const inner = isUnit ? { ...env, inUnit: true } : env;
    const [breaks, continues] = ["break", "continue"].map((word) =>
      loop.labels.map((label) => `${word} ${label}`),
    );
    const work = (known: Known) =>
      followed(renamed(this.translate(loop.body, at(inner, known)), NORMAL, ...continues), (next) =>
        this.translate(loop.update, at(inner, next)),
      );
    const test = (known: Known, then: (known: Known) => Flow) =>
      branch(this.test(loop.test, at(inner, known)), [then, (next) => ending(breaks[0], next)]);
    const round = (known: Known) => {
      const flow = loop.testsFirst
        ? test(known, work)
        : followed(work(known), (next) => test(next, straight));
      return isUnit ? asUnit(flow, originOf(loop.place, context)) : flow;
    };
    const rounds = plan.spans.patient.has(loop)
      ? after(
          repeat(this.calls.waitsIn(loop, env)),
          renamed(
            mapTerms(round(env.known), (term, way) => (way === NORMAL ? sequence(term, HALT) : term)),
            breaks[0],
            NORMAL,
          ),
        )
      : iterated(env.known, round);
    const joins = this.translation.ordering.joinsAfter(loop, context);
    return followed(renamed(rounds, NORMAL, ...breaks), (known) => straight(known, joins));
  }

  private attempt({ body, handlers, finaliser }: Try, env: Environment): Flow {
    const { analysis } = this.translation.slice;
    const { context } = env;
    const catches = handlers.some(
      ({ types }) =>
        analysis.heap.library.interrupts || types.some((type) => type !== "InterruptedException"),
    );
    // A helper that throws skips a later join, and the `finally` runs all the same.
    const skipsWait =
      contains(body, (node) => analysis.ordering.needAt(node, context) !== undefined) &&
      contains(body, (node) => context.calleesOf(node).some(throwsAnew));
    const tried = this.translate(body, catches || skipsWait ? { ...env, inTry: true } : env);
    const failsLate = catches && contains(body, (node) => throwsLate(node, context, analysis));
    const thrown = either(
      only(tried, THROW),
      failsLate ? renamed(only(tried, NORMAL, "return"), THROW, NORMAL, "return") : [],
    );
    const handled = followed(
      thrown,
      (known) => either(...handlers.map((handler) => this.translate(handler.body, at(env, known)))),
      THROW,
    );
    // Only a `throw` in the sources is followed out of its method.
    const escapes =
      handlers.length === 0 ||
      ((env.inTry || analysis.throwers.has(context)) &&
        !handlers.some(({ types }) => types.includes("Throwable")));
    const flow = either(escapes ? tried : without(tried, THROW), handled);
    if (finaliser.length === 0) return flow;
    const lasts = new Map<Known, Flow>();
    const last = (known: Known) => getOrAdd(lasts, known, () => this.all(finaliser, at(env, known)));
    return either(
      ...flow.map(({ ending, known, term }) => after(term, renamed(last(known), ending, NORMAL))),
    );
  }

  private locked(locked: Locked, env: Environment): Flow {
    const { units, locking } = this.translation;
    const { context } = env;
    const { body, calls, place, end } = locked;
    if (!env.inUnit && units?.isSection(body, context))
      return asUnit(this.locked(locked, { ...env, inUnit: true }), originOf(place, context));
    const takings = locking.ofSection(locked, env);
    if (takings) {
      const inside = (known: Known) => this.translate(body, at(env, known));
      return this.calls.section(takings, env, inside, { place, end, tries: calls?.[0].name === "tryLock" });
    }
    const [enter, leave] = calls as NonNullable<typeof calls>;
    const entered = renamed(without(this.calls.call(enter, env), FAILS), NORMAL, HOLDS);
    const inside = followed(entered, (known) => this.translate(body, at(env, known)));
    const left = (known: Known) => this.calls.call(leave, at(env, known));
    if (locked.mayLeak) return followed(inside, left);
    return either(
      ...inside.map(({ ending, known, term }) => after(term, renamed(left(known), ending, NORMAL))),
    );
  }
}
