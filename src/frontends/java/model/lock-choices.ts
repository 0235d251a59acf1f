// A method may put two locks into variables such as `first` and `second`. Its comparisons must then agree with each other.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import {
  childrenOf,
  type Expression,
  type JavaNode,
  literalOf,
  type Method,
  type Variable,
} from "../program.js";
import { type AccessPaths, pathOfVariable, rootOf } from "./access-paths.js";
import { definitionOf } from "./dependences.js";
import { either, ending, FAILS, type Flow, HOLDS, type Known, learning } from "./flows.js";
import type { Isolation, Viewpoint } from "./isolation.js";

/** How two values may compare, as bits. */
const [LESS, EQUAL, GREATER] = [1, 2, 4];
const ORDERS = new Map([
  ["<", LESS],
  ["<=", LESS | EQUAL],
  [">", GREATER],
  [">=", GREATER | EQUAL],
  ["==", EQUAL],
  ["!=", LESS | GREATER],
]);
const mirrored = (orders: number) =>
  (orders & EQUAL) | (orders & LESS ? GREATER : 0) | (orders & GREATER ? LESS : 0);

const chosen = new WeakMap<Method, ReadonlySet<Variable>>();

const optionsOf = (value: Expression): readonly Expression[] =>
  value.kind === "choice" ? value.options.flatMap(optionsOf) : [value];

/** The variables whose lock the method takes, and which hold one of several objects that it can name otherwise. */
export function chosenIn({ method }: Context, paths: AccessPaths): ReadonlySet<Variable> {
  return getOrAdd(chosen, method, () => {
    const values = new Map<Variable, Set<string | null>>();
    const locked = new Set<Variable>();
    for (const node of reachableFrom<JavaNode>(method.body ? [method.body] : [], childrenOf)) {
      if (node.kind === "assign" && node.target.kind === "local")
        for (const option of optionsOf(node.value))
          if (literalOf(option) === undefined)
            getOrAdd(values, node.target.variable, () => new Set()).add(paths.pathOf(option));
      let lock =
        node.kind === "locked"
          ? node.lock
          : node.kind === "call" && /^(lock|tryLock)/.test(node.name)
            ? node.receiver
            : null;
      while (lock?.kind === "call") lock = lock.receiver;
      const root = lock && rootOf(paths.source(lock));
      if (root?.kind === "local") locked.add(root.variable);
    }
    const walkers = [...values].flatMap(([each, own]) =>
      own.has(null) && each.assignments > 1 ? pathOfVariable(each) : [],
    );
    return new Set(
      [...locked].filter((each) => {
        const own = values.get(each);
        return (
          own &&
          !own.has(null) &&
          ![...own].some(
            (path) => path?.startsWith(`${pathOfVariable(each)}.`) || walkers.includes(path as string),
          ) &&
          own.size + Number(method.parameters.includes(each)) > 1
        );
      }),
    );
  });
}

/** The two values that a test compares: `a` and `b` in `a < b`, `a - b < 0` and `a.compareTo(b) < 0`. */
export function comparedIn({ operands }: Expression & { kind: "plain" }): readonly Expression[] {
  const difference = literalOf(operands[1]) === "0" ? definitionOf(operands[0]) : undefined;
  const isOrder =
    difference?.kind === "call"
      ? /^compare/.test(difference.name)
      : difference?.kind === "plain" && difference.operator === "-";
  return difference && isOrder ? (childrenOf(difference) as Expression[]).slice(-2) : operands;
}

/** A key under each side's variable, so that an assignment to either one ends what is known. */
function keysOf(operands: readonly Expression[], paths: AccessPaths): string[] | undefined {
  const nameOf = (value: Expression): string | null => {
    const isHash = value.kind === "call" && /^(identityH|h)ashCode$/.test(value.name);
    const inner = isHash ? (value.args[0] ?? value.receiver) : undefined;
    return inner ? (nameOf(inner)?.concat(".(hash)") ?? null) : paths.pathOf(value);
  };
  const [left, right] = operands.map(nameOf);
  const keyOf = (one: string, other: string) => `${one.split(".")[0]}?${one} ${other}`;
  return left && right && left !== right ? [keyOf(left, right), keyOf(right, left)] : undefined;
}

const learningOrders = (known: Known, [ours, theirs]: readonly string[], orders: number) =>
  learning(learning(known, ours, orders), theirs, mirrored(orders));

/** The outcomes of a test that agree with the earlier tests, and with which objects its operands are. */
export function outcomesOf(test: Expression, isolation: Isolation, { context, known }: Viewpoint): Flow {
  const { paths } = isolation;
  const holding = test.kind === "plain" && ORDERS.get(test.operator ?? "");
  const operands = holding && chosenIn(context, paths).size > 0 ? comparedIn(test) : [];
  const keys = keysOf(operands, paths);
  if (!holding || !keys) return [...ending(HOLDS, known), ...ending(FAILS, known)];
  const told = keys.every((key) => known.has(key)) ? known.get(keys[0]) : undefined;
  const outcomes = (given: Known, possible: number) =>
    [HOLDS, FAILS].flatMap((way) => {
      const orders = possible & (way === HOLDS ? holding : ~holding);
      return orders ? ending(way, learningOrders(given, keys, orders)) : [];
    });
  const isIdentity =
    test.kind === "plain" &&
    operands === test.operands &&
    operands.every((each) => context.objectsOf(each).size > 0);
  if (told !== undefined || !isIdentity || holding !== mirrored(holding))
    return outcomes(known, told ?? LESS | EQUAL | GREATER);
  const casesOf = (value: Expression, given: Known) =>
    isolation.casesOf(value, [...context.objectsOf(value)], { context, known: given }, true);
  return either(
    ...casesOf(operands[0], known).flatMap((a) =>
      casesOf(operands[1], a.known).map((b) =>
        outcomes(
          b.known,
          a.object !== b.object
            ? LESS | GREATER
            : a.object && a.rank === b.rank
              ? EQUAL
              : LESS | EQUAL | GREATER,
        ),
      ),
    ),
  );
}

/** What may be known after `target = value`. A chosen lock and the object that it was chosen from are decided together. */
export function assignmentsOf(
  target: Expression & { kind: "local" },
  value: Expression,
  isolation: Isolation,
  view: Viewpoint,
): Known[] {
  const { context } = view;
  const { paths } = isolation;
  const isChosen = chosenIn(context, paths).has(target.variable);
  const keys = isChosen ? keysOf([target, value], paths) : undefined;
  if (!keys) return [isolation.assigning(target, value, view)];
  return isolation.casesOf(value, [...context.objectsOf(value)], view, true).map(({ known }) => {
    const assigned = isolation.assigning(target, value, { context, known });
    return keys ? learningOrders(assigned, keys, EQUAL) : assigned;
  });
}
