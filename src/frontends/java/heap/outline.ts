// Where each node stands in its method, and which loops and calls count.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  type Call,
  childrenOf,
  contains,
  type Expression,
  FALSE,
  type JavaNode,
  type Loop,
  type Method,
  type Variable,
} from "../program.js";
import { only } from "./polynomial.js";

export type Assignment = Extract<Expression, { kind: "assign" }>;

/** A variable that one assignment moves on in each round of a loop. */
export interface Induction {
  readonly variable: Variable;
  /** Absent if it starts as the method's argument. */
  readonly start?: Expression;
  readonly update: Assignment;
  /** Absent for a step of one. */
  readonly step?: Expression;
  readonly descends: boolean;
  readonly limit?: {
    readonly bound: Expression;
    readonly isInclusive: boolean;
    readonly isWholeTest: boolean;
  };
}

const MIRRORED: Record<string, string> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "!=": "!=" };

const KEEPS_ALL = /^(parallel|sequential|unordered|boxed|stream|parallelStream)$/;
const KEEPS_SOME = /^(filter|peek|limit|skip|sorted|distinct)$/;

const isRead = (node: JavaNode, variable: Variable) => node.kind === "local" && node.variable === variable;

/** The jumps, other than `throw`, that leave a node. */
export function exitsOf(node: JavaNode): string[] {
  const inner = childrenOf(node).flatMap(exitsOf);
  if (node.kind === "jump") return node.to === "throw" ? inner : [node.to];
  if (node.kind === "block") return inner.filter((to) => to !== `break ${node.label}`);
  return node.kind === "loop" ? inner.filter((to) => !node.labels.includes(to.split(" ")[1])) : inner;
}

function limitOf(test: Expression, variable: Variable, descends: boolean): Induction["limit"] {
  if (test.kind === "choice" && test.options[1] === FALSE) {
    const limit = limitOf(test.test, variable, descends) ?? limitOf(test.options[0], variable, descends);
    return limit && { ...limit, isWholeTest: false };
  }
  if (test.kind !== "plain" || !test.operator || !MIRRORED[test.operator]) return undefined;
  const side = test.operands.findIndex((operand) => isRead(operand, variable));
  const operator = side === 0 ? test.operator : MIRRORED[test.operator];
  if (side < 0 || operator.startsWith(descends ? "<" : ">")) return undefined;
  return { bound: test.operands[1 - side], isInclusive: /[<>]=/.test(operator), isWholeTest: true };
}

function stepOf({ operator, value }: Assignment, variable: Variable) {
  if (operator === "++" || operator === "--") return { descends: operator === "--" };
  if (operator === "+=" || operator === "-=") return { step: value, descends: operator === "-=" };
  const isSum = operator === "=" && value.kind === "plain" && /^[+-]$/.test(value.operator ?? "");
  if (!isSum || value.operands.length !== 2 || !isRead(value.operands[0], variable)) return undefined;
  return { step: value.operands[1], descends: value.operator === "-" };
}

export class Outline {
  /** Each node with its number in the order of evaluation. */
  readonly order = new Map<JavaNode, number>();
  private readonly parents = new Map<JavaNode, JavaNode>();
  private readonly assignments = new Map<Variable, Assignment[]>();

  constructor(private readonly method: Method) {
    if (method.body) this.add(method.body);
  }

  private add(node: JavaNode): void {
    if (this.order.has(node)) return;
    for (const child of childrenOf(node)) {
      this.parents.set(child, node);
      this.add(child);
    }
    this.order.set(node, this.order.size);
    if (node.kind === "assign" && node.target.kind === "local")
      getOrAdd(this.assignments, node.target.variable, () => []).push(node);
  }

  assignmentsOf(variable: Variable): readonly Assignment[] {
    return this.assignments.get(variable) ?? [];
  }

  /** The node and those around it, innermost first. */
  pathOf(node: JavaNode): JavaNode[] {
    const path = [];
    for (let each: JavaNode | undefined = node; each; each = this.parents.get(each)) path.push(each);
    return path;
  }

  loopsAround(node: JavaNode): Loop[] {
    return this.pathOf(node)
      .slice(1)
      .filter((each) => each.kind === "loop");
  }

  isEarlier(first: JavaNode, second: JavaNode): boolean {
    return (this.order.get(first) ?? Number.NaN) < (this.order.get(second) ?? Number.NaN);
  }

  /** Whether, in one run of the method, `first` never runs after `second`. */
  precedes(first: JavaNode, second: JavaNode): boolean {
    const outermost = this.loopsAround(first).at(-1);
    return this.isEarlier(first, second) && !(outermost && this.pathOf(second).includes(outermost));
  }

  /** Whether it runs in each round of the loops around it, up to the node `within`, unless something is thrown. */
  isUnconditional(node: JavaNode, within?: JavaNode): boolean {
    const path = this.pathOf(node);
    return path.slice(1, within ? path.indexOf(within) + 1 : undefined).every((parent, index) => {
      const child = path[index];
      if (parent.kind === "branch" || parent.kind === "choice") return child === parent.test;
      if (parent.kind === "try") return !parent.handlers.some(({ body }) => body === child);
      if (parent.kind !== "block") return parent.kind !== "cases";
      const earlier = parent.statements.slice(0, (parent.statements as JavaNode[]).indexOf(child));
      return earlier.every((each) => exitsOf(each).length === 0);
    });
  }

  /** The tests of the branches around a node, and of the earlier ones that may jump past it. */
  testsOf(node: JavaNode): Expression[] {
    const earlier = (each: JavaNode) =>
      each.kind === "block"
        ? each.statements.filter((inner) => this.isEarlier(inner, node) && exitsOf(inner).length > 0)
        : [];
    const path = this.pathOf(node);
    return path
      .flatMap((each) => [each, ...earlier(each)])
      .flatMap((each) => (each.kind === "branch" || each.kind === "choice" ? [each.test] : []))
      .filter((test) => !path.includes(test));
  }

  /** The expression that a local stands for, if it is assigned once. */
  definitionOf(expression: Expression): Expression {
    if (expression.kind === "cast") return this.definitionOf(expression.operand);
    if (expression.kind !== "local" || this.method.parameters.includes(expression.variable))
      return expression;
    const assignment = only(this.assignmentsOf(expression.variable));
    const isPlain = assignment && !assignment.readsFirst && this.isEarlier(assignment, expression);
    return isPlain ? this.definitionOf(assignment.value) : expression;
  }

  inductionOf(loop: Loop, variable: Variable): Induction | undefined {
    const all = this.assignmentsOf(variable);
    const update = only(all.filter((each) => this.loopsAround(each).includes(loop)));
    const step = update && stepOf(update, variable);
    if (!step || this.loopsAround(update)[0] !== loop || !this.isUnconditional(update, loop))
      return undefined;
    if (this.pathOf(update).includes(loop.test)) return undefined;
    const [around] = this.loopsAround(loop);
    const start = all.filter((each) => each !== update && this.isEarlier(each, loop)).at(-1);
    const block = start && this.pathOf(start).find((each) => this.pathOf(loop).includes(each));
    const isKnown = start
      ? !start.readsFirst && this.loopsAround(start)[0] === around && this.isUnconditional(start, block)
      : !around;
    if (!isKnown || (block && block.kind !== "block")) return undefined;
    const limit = loop.testsFirst ? limitOf(loop.test, variable, step.descends) : undefined;
    return { variable, start: start?.value, update, ...step, limit };
  }

  /** The induction variable that the loop's test bounds. */
  counterOf(loop: Loop): Induction | undefined {
    return [...this.assignments.keys()]
      .filter((variable) => contains(loop.test, (node) => isRead(node, variable)))
      .map((variable) => this.inductionOf(loop, variable))
      .find((induction) => induction?.limit);
  }

  /** The calls that lead up to a stream's operation, nearest first, and what the first of them is called on. */
  stagesOf({ receiver }: Call): Expression[] {
    const stage = receiver && this.definitionOf(receiver);
    return stage ? [stage, ...(stage.kind === "call" ? this.stagesOf(stage) : [])] : [];
  }

  /** What an operation takes its elements from, past the stages that keep them all, or with `orSome`, some of them. */
  sourceOf(call: Call, orSome = false): Expression | undefined {
    return this.stagesOf(call).find(
      (stage) =>
        stage.kind !== "call" ||
        (!(KEEPS_ALL.test(stage.name) && stage.args.length === 0) &&
          !(orSome && KEEPS_SOME.test(stage.name))),
    );
  }
}

const outlines = new WeakMap<Method, Outline>();

export const outlineOf = ({ method }: { readonly method: Method }) =>
  getOrAdd(outlines, method, () => new Outline(method));
