// Conditions to flows. One can come out either way, unless it tests a lock, an order of locks, or a flag that is followed.
import { reachableFrom } from "../../../../cpds/collections.js";
import {
  type Call,
  childrenOf,
  contains,
  type Expression,
  type JavaNode,
  literalOf,
  NOTHING,
} from "../program.js";
import { pathOfVariable } from "./access-paths.js";
import { at, type Environment, type Translation } from "./calls.js";
import {
  after,
  either,
  ending,
  FAILS,
  type Flow,
  followed,
  HOLDS,
  type Known,
  learning,
  only,
  THROW,
  without,
} from "./flows.js";
import { forgetting } from "./isolation.js";
import { outcomesOf } from "./lock-choices.js";
import { comparisonOf } from "./lock-keys.js";
import { doubt, originOf, SKIP, sequence, type Term } from "./terms.js";

export type Assignment = Expression & { kind: "assign" };

/** The translator of everything else. */
interface Bodies {
  translate(node: JavaNode, env: Environment): Flow;
  /** A try of a lock ends as a condition does. */
  call(site: Call, env: Environment): Flow;
  unit(node: JavaNode, env: Environment, inner: (env: Environment) => Flow): Flow;
}

const swapped = (flow: Flow): Flow =>
  flow.map((exit) => ({
    ...exit,
    ending: exit.ending === HOLDS ? FAILS : exit.ending === FAILS ? HOLDS : exit.ending,
  }));

export function branch(test: Flow, [then, otherwise]: readonly ((known: Known) => Flow)[]): Flow {
  const [holding, failing] = [only(test, HOLDS), only(test, FAILS)];
  // Where the outcome tells nothing, the test's steps are written once.
  if (
    holding.length === 1 &&
    failing.length === 1 &&
    holding[0].term === failing[0].term &&
    holding[0].known === failing[0].known
  ) {
    const { term, known } = holding[0];
    return either(without(test, HOLDS, FAILS), after(term, either(then(known), otherwise(known))));
  }
  return either(
    without(test, HOLDS, FAILS),
    followed(holding, then, HOLDS),
    followed(failing, otherwise, FAILS),
  );
}

/** A boolean local may remember whether a lock is held, or which of two comes first. */
export function isFlag({ target, readsFirst }: Assignment, { followsLocals }: Environment): boolean {
  return (
    followsLocals &&
    !readsFirst &&
    target.kind === "local" &&
    (target.variable.type.kind === "primitive" ? target.variable.type.name === "boolean" : false)
  );
}

export class ConditionTranslator {
  constructor(
    private readonly translation: Translation,
    private readonly bodies: Bodies,
  ) {}

  /** Ends in HOLDS or FAILS. */
  of(test: Expression, env: Environment): Flow {
    const { known, context } = env;
    if (!env.inUnit && env.plan.nodes.has(test))
      return this.bodies.unit(test, env, (inner) => this.of(test, inner));
    const flag = test.kind === "local" ? known.get(`${pathOfVariable(test.variable)}?`) : undefined;
    const value = flag === undefined ? literalOf(test) : String(flag === 1);
    if (value === HOLDS || value === FAILS) return ending(value, known);
    if (test.kind === "plain" && test.operator === "!") return swapped(this.of(test.operands[0], env));
    if (test.kind === "choice" && test.test !== NOTHING && test.options.length === 2)
      return branch(
        this.of(test.test, env),
        test.options.map((option) => (next) => this.of(option, at(env, next))),
      );
    if (test.kind === "assign" && isFlag(test, env)) return this.flag(test, env);
    const { ordering, slice } = this.translation;
    const flow = test.kind === "call" ? this.bodies.call(test, env) : this.bodies.translate(test, env);
    const decided = followed(
      flow,
      (known) =>
        comparisonOf(test, slice, { context, known }) ??
        outcomesOf(test, slice.isolation, { context, known }),
    );
    return decided.map((exit) => {
      const isOutcome = test !== NOTHING && (exit.ending === HOLDS || exit.ending === FAILS);
      const learnt = isOutcome
        ? ordering.ifTested(test, exit.ending === HOLDS, { context, known: exit.known })
        : SKIP;
      return learnt === SKIP ? exit : { ...exit, term: sequence(exit.term, learnt) };
    });
  }

  flag({ target, value }: Assignment, env: Environment): Flow {
    const variable = (target as Expression & { kind: "local" }).variable;
    const flow = this.of(value, env);
    const [first, second] = only(flow, HOLDS, FAILS);
    const tellsNothing =
      flow.length === 2 && second && first.term === second.term && first.known === second.known;
    return flow.map((exit) => {
      const known = forgetting(exit.known, variable);
      const isTold = !tellsNothing && exit.ending !== THROW;
      return {
        ...exit,
        known: isTold
          ? learning(known, `${pathOfVariable(variable)}?`, Number(exit.ending === HOLDS))
          : known,
      };
    });
  }

  /** A release under a condition that is not followed may go with a taking under the same one. */
  doubtOf(node: JavaNode, option: JavaNode, { context, followsLocals, known }: Environment): Term {
    const { subject, analysis } = this.translation.slice;
    if (!followsLocals || subject.property !== "deadlock" || node.kind !== "branch") return SKIP;
    const isUnlock = (each: JavaNode) =>
      analysis.locks.usesAt(each, context).some(({ action }) => action === "unlock");
    const releases = (arm: JavaNode) =>
      contains(arm, isUnlock) &&
      !contains(
        arm,
        (each) =>
          each.kind === "jump" || (each.kind === "call" && /lock/i.test(each.name) && !isUnlock(each)),
      );
    const isFollowed = contains(
      node.test,
      (each) =>
        (each.kind === "local" && known.has(`${pathOfVariable(each.variable)}?`)) ||
        analysis.locks.usesAt(each, context).length > 0,
    );
    const other = node.options.find((arm) => arm !== option && releases(arm));
    const call = other && [...reachableFrom<JavaNode>([other], childrenOf)].find(isUnlock);
    if (!call || isFollowed || contains(option, isUnlock)) return SKIP;
    return doubt("the condition under which a lock is released", originOf((call as Call).place, context));
  }
}
