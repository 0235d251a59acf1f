// What the outcome of a condition tells of other threads.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Context, HeapObject } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import { only } from "../../heap/polynomial.js";
import type { Step } from "../../heap/writes.js";
import { FINDS, LOADS } from "../../jdk/ordering.js";
import {
  type Call,
  contains,
  type Expression,
  type FieldAccess,
  type JavaNode,
  literalOf,
  type Method,
  NOTHING,
} from "../../program.js";
import type { Completions } from "./completions.js";
import { type Comparison, type Flags, satisfies } from "./flags.js";
import { isJoin } from "./join-loops.js";
import { all, any, anyOf, type Need, NONE, perhaps } from "./needs.js";
import { definitionOf } from "./sites.js";
import type { Synchronisers } from "./synchronisers.js";

const NEGATED: Record<string, string> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};
const MIRRORED: Record<string, string> = {
  "==": "==",
  "!=": "!=",
  "<": ">",
  ">": "<",
  "<=": ">=",
  ">=": "<=",
};
/** How many getters are looked through. */
const MAX_DEPTH = 3;

/** A condition without `!`, `&&` and `||`. */
export interface Test {
  readonly test: Expression;
  /** The outcome for which a loop waits. */
  readonly awaited?: boolean;
}

/** Where an expression is evaluated: in the method of the test, or in a getter that it calls. */
interface Frame {
  readonly context: Context;
  /** What `this` is in the method of the test. */
  readonly self?: Expression;
  readonly depth: number;
  readonly isAwaited: boolean;
}

const results = new WeakMap<Method, Expression[]>();
const tests = new WeakMap<Method, Test[]>();

export function testsIn(context: Context): Test[] {
  const split = (test: Expression, awaited?: boolean): Test[] => {
    if (test.kind === "plain" && test.operator === "!")
      return split(test.operands[0], awaited === undefined ? awaited : !awaited);
    if (test.kind === "choice" && test.test !== NOTHING)
      return [test.test, ...test.options].flatMap((each) => split(each, awaited));
    return test === NOTHING || literalOf(test) ? [] : [{ test, awaited }];
  };
  const works = (node: JavaNode) => node.kind === "assign" && node.target.kind !== "local";
  return getOrAdd(tests, context.method, () => {
    const found = [...outlineOf(context).order.keys()].flatMap((node) =>
      "test" in node
        ? split(
            node.test,
            node.kind === "loop" &&
              !contains(node.body, works) &&
              !contains(
                node.body,
                (each) =>
                  context.invocations.has(each) && !/sleep|wait|pause/i.test((each as Call).name ?? ""),
              )
              ? false
              : undefined,
          )
        : [],
    );
    return [...new Map(found.map((each) => [each.test, each])).values()];
  });
}

export class Conditions {
  constructor(
    private readonly completions: Completions,
    private readonly synchronisers: Synchronisers,
    private readonly flags: Flags,
  ) {}

  needOf({ test, awaited }: Test, outcome: boolean, context: Context): Need {
    const frame = { context, depth: 0, isAwaited: awaited === outcome };
    return this.compared(test, { operator: "==", value: String(outcome) }, frame);
  }

  /** The value of the expression has passed the comparison. */
  private compared(given: Expression, comparison: Comparison, frame: Frame): Need {
    const { context, depth, isAwaited } = frame;
    const expression = definitionOf(given, context);
    const truth = truthOf(comparison);
    const tested = (each: Expression, outcome: boolean) =>
      this.compared(each, { operator: "==", value: String(outcome) }, frame);
    switch (expression.kind) {
      case "plain": {
        const { operator = "", operands } = expression;
        if (truth === undefined) return NONE;
        if (operator === "!") return tested(operands[0], !truth);
        if (!NEGATED[operator]) return NONE;
        const holds = truth ? operator : NEGATED[operator];
        const side = (index: number, operator: string) =>
          this.compared(
            operands[index],
            { operator, value: this.flags.valueOf(operands[1 - index], context) },
            frame,
          );
        return all(side(0, holds), side(1, MIRRORED[holds]));
      }
      case "choice": {
        if (truth === undefined || expression.test === NOTHING || expression.options.length !== 2)
          return NONE;
        const ways = expression.options.flatMap((option, index) =>
          literalOf(option) === String(!truth)
            ? []
            : all(tested(expression.test, index === 0), tested(option, truth)),
        );
        return any(...ways);
      }
      case "local": {
        // Some assignment has given it a value that passes.
        const assignments = outlineOf(context).assignmentsOf(expression.variable);
        if (
          depth >= MAX_DEPTH ||
          context.method.parameters.includes(expression.variable) ||
          assignments.some(({ readsFirst }) => readsFirst)
        )
          return NONE;
        const possible = assignments.filter(
          ({ value }) => satisfies(this.flags.valueOf(value, context), comparison) !== false,
        );
        const inner = { ...frame, depth: depth + 1, self: undefined };
        return anyOf(possible, ({ value }) => this.compared(value, comparison, inner));
      }
      case "field": {
        const step = { node: expression, context };
        const isNull = comparison.operator === "==" && comparison.value === "null";
        if (isNull && joinsAfter(step, context)) return this.completions.absent(expression, step);
        const base = this.inTest(expression.base, frame);
        return anyOf(this.flags.ofField(expression, context), (flag) =>
          flag ? this.flags.needOf(flag, comparison, step, base, isAwaited) : NONE,
        );
      }
      case "call": {
        const callees = (context.invocations.get(expression) ?? []).flatMap(({ callee, isCallback }) =>
          isCallback ? [] : callee,
        );
        const self = this.inTest(expression.receiver, frame);
        const isJdk = context.libraryCalls.has(expression) && expression.receiver;
        return anyOf([...(isJdk ? [null] : []), ...callees], (callee) => {
          if (!callee) return this.returned({ node: expression, context }, comparison, frame);
          const result = depth < MAX_DEPTH && resultOf(callee);
          return result
            ? this.compared(result, comparison, { context: callee, self, depth: depth + 1, isAwaited })
            : NONE;
        });
      }
      default:
        return NONE;
    }
  }

  /** The same object as an expression of the method that has the test, if there is one. */
  private inTest(base: Expression | null, { depth, self }: Frame): Expression | undefined {
    if (depth === 0) return base ?? undefined;
    return base?.kind === "this" ? self : undefined;
  }

  private returned(step: Step<Call>, comparison: Comparison, frame: Frame): Need {
    const { completions, synchronisers, flags } = this;
    const { node, context } = step;
    const { name } = node;
    const receiver = node.receiver as Expression;
    const truth = truthOf(comparison);
    if (/^(awaitTermination|isTerminated)$/.test(name))
      return truth ? completions.terminated(receiver, step) : NONE;
    if (name === "isDone" || name === "isAlive") {
      const futures = completions.futuresOf(receiver, context);
      if (truth !== (name === "isDone") || futures.some((each) => completions.mayBeAbandoned(each)))
        return NONE;
      const need = completions.completed(receiver, step);
      return need === NONE && frame.isAwaited
        ? perhaps(completions.allEnded(futures), "which threads have ended")
        : need;
    }
    const ofObject = (object: HeapObject): Need => {
      if (object.isA("CountDownLatch")) {
        const isZero =
          name === "getCount" && comparison.value === "0" && /^(==|<=)$/.test(comparison.operator);
        return isZero || (name === "await" && truth)
          ? synchronisers.opened(object, this.inTest(receiver, frame))
          : NONE;
      }
      if (name === "tryAcquire") return truth ? synchronisers.acquired(object, step) : NONE;
      const flag = flags.ofAtomic(object);
      const needOf = (passed: Comparison) =>
        flag ? flags.needOf(flag, passed, step, this.inTest(receiver, frame), frame.isAwaited) : NONE;
      if (flag && name === "compareAndSet")
        return truth ? needOf({ operator: "==", value: flags.valueOf(node.args[0], context) }) : NONE;
      if (flag && /crement|[aA]dd/.test(name))
        return comparison.operator === "==" ? needOf({ operator: "==", value: undefined }) : NONE;
      if (flag) return LOADS.has(name) ? needOf(comparison) : NONE;
      const isFound = name.startsWith("contains")
        ? truth
        : comparison.operator === "!=" && comparison.value === "null";
      return (name === "isEmpty" ? truth === false : FINDS.has(name) && isFound)
        ? synchronisers.found(object, step)
        : NONE;
    };
    return anyOf(
      [...context.objectsOf(receiver)].filter(({ site }) => site),
      ofObject,
    );
  }
}

/** Whether the method goes on to join what the field holds, as `if (worker != null) worker.join();` does. */
function joinsAfter({ node }: Step<FieldAccess>, context: Context): boolean {
  const isSame = (each: Expression) => each.kind === "field" && each.name === node.name;
  return [...context.libraryCalls].some(
    (call) =>
      call.kind === "call" &&
      isJoin(call, context) &&
      isSame(definitionOf(call.receiver as Expression, context)) &&
      outlineOf(context).isEarlier(node, call) &&
      call.name === "join",
  );
}

function truthOf({ operator, value }: Comparison): boolean | undefined {
  if (value !== "true" && value !== "false") return undefined;
  return (value === "true") === (operator === "==");
}

/** What a method returns, if it has one `return`. */
function resultOf(callee: Context): Expression | undefined {
  const returns = getOrAdd(results, callee.method, () =>
    [...outlineOf(callee).order.keys()].flatMap((each) =>
      each.kind === "jump" && each.to === "return" ? each.value : [],
    ),
  );
  return only(returns);
}
