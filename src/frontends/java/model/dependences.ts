// Within one method: on which earlier reads and calls each step depends, through values or through branches.
import { getOrAdd } from "../../../../cpds/collections.js";
import { childrenOf, contains, type Expression, type JavaNode, literalOf, type Method } from "../program.js";

type Sources = ReadonlySet<JavaNode>;

const NONE: Sources = new Set();

function union(a: Sources, b: Sources): Sources {
  if (a.size === 0 || a === b) return b;
  return b.size === 0 ? a : new Set([...a, ...b]);
}

/** A field or an array carries a value from one statement to the next as a local does. */
function carrierOf(expression: Expression): unknown {
  if (expression.kind === "element") return carrierOf(expression.array);
  return expression.kind === "local"
    ? expression.variable
    : expression.kind === "field"
      ? expression.name
      : undefined;
}

/** Looks through casts and through locals that are assigned once. */
export function definitionOf(expression: Expression): Expression {
  if (expression.kind === "cast") return definitionOf(expression.operand);
  const variable = expression.kind === "local" ? expression.variable : undefined;
  return variable?.assignments === 1 && variable.initial ? definitionOf(variable.initial) : expression;
}

/** These copy into one of their arguments. */
const FILLS = /^(arraycopy|addAll|copy|copyInto|toArray)$/;

const jumps = (node: JavaNode, isWanted: (to: string) => boolean) =>
  contains(node, (each) => each.kind === "jump" && isWanted(each.to));
const leavesMethod = (to: string) => to === "return" || to === "throw";

export class Dependences {
  /** By call, assignment or read: the reads and calls whose results it is given. */
  readonly data = new Map<JavaNode, Sources>();
  /** Likewise, those whose results decide whether it runs. */
  readonly control = new Map<JavaNode, Sources>();
  /** Those whose results decide a branch, are returned, or are used in any way. */
  readonly tested = new Set<JavaNode>();
  readonly returned = new Set<JavaNode>();
  readonly used = new Set<JavaNode>();
  private readonly results = new Map<JavaNode, Sources>();
  /** The sources of each value that is computed from several. */
  private readonly combined: Sources[] = [];
  readonly parents = new Map<JavaNode, JavaNode>();
  private values = new Map<unknown, Sources>();
  /** What decides whether the present statement runs: in the innermost loop, and through an earlier return. */
  private guards = NONE;
  private exits = NONE;
  private depth = 0;

  constructor(body: JavaNode) {
    const link = (node: JavaNode) => {
      for (const inner of childrenOf(node)) link(this.parents.set(inner, node) && inner);
    };
    link(body);
    this.visit(body);
  }

  /** The node and those around it, innermost first. */
  ancestorsOf(node: JavaNode): JavaNode[] {
    const chain = [node];
    for (const each of chain) if (this.parents.has(each)) chain.push(this.parents.get(each) as JavaNode);
    return chain;
  }

  /** Whether a value is computed from both reads, or the second is made once the first has matched some other value. */
  combines(first: JavaNode, second: JavaNode): boolean {
    const user = this.parents.get(first);
    const isMatched =
      user?.kind === "call" ||
      (user?.kind === "plain" && user.operator === "==" && user.operands.every((each) => !literalOf(each)));
    if (isMatched && this.control.get(second)?.has(first)) return true;
    return this.combined.some((sources) => sources.has(first) && sources.has(second));
  }

  /** The reads and calls from which the value of an expression is computed. */
  sourcesOf(expression: JavaNode): Sources {
    return this.results.get(expression) ?? NONE;
  }

  /** Whether the two lie in different arms of one branch. */
  areAlternatives(a: JavaNode, b: JavaNode): boolean {
    const theirs = this.ancestorsOf(b);
    const around = this.ancestorsOf(a).find((node) => theirs.includes(node));
    const isBranch = around?.kind === "branch" || around?.kind === "choice";
    return (
      around?.kind === "cases" || (isBranch && !contains(around.test, (node) => node === a || node === b))
    );
  }

  isInLoop(node: JavaNode): boolean {
    return this.ancestorsOf(node).some(({ kind }) => kind === "loop");
  }

  private all(nodes: readonly JavaNode[]): Sources {
    return nodes.reduce((sources, node) => union(sources, this.visit(node)), NONE);
  }

  private step(node: JavaNode, given: Sources): Sources {
    this.data.set(node, union(this.data.get(node) ?? NONE, given));
    this.control.set(node, union(this.control.get(node) ?? NONE, union(this.guards, this.exits)));
    for (const source of given) this.used.add(source);
    return union(given, new Set([node]));
  }

  /** A new object that is given a value carries it on. */
  private storeIn(object: Expression | null, sources: Sources): void {
    if (object?.kind === "local" && object.variable.initial?.kind === "new")
      this.values.set(object.variable, union(this.values.get(object.variable) ?? NONE, sources));
  }

  private test(node: JavaNode): Sources {
    const sources = this.visit(node);
    for (const source of sources) this.used.add(source) && this.tested.add(source);
    return sources;
  }

  /** Runs each option from the present state, and joins the states after them. */
  private options(options: readonly JavaNode[], deciding: Sources): Sources {
    const [before, guards] = [this.values, this.guards];
    const joined = new Map<unknown, Sources>();
    let [value, later] = [NONE, guards];
    for (const option of options) {
      [this.values, this.guards] = [new Map(before), union(guards, deciding)];
      value = union(value, this.visit(option));
      for (const [carrier, sources] of this.values)
        joined.set(carrier, union(joined.get(carrier) ?? NONE, sources));
      if (jumps(option, () => true)) later = union(later, this.guards);
      if (jumps(option, leavesMethod)) this.exits = union(this.exits, this.guards);
    }
    [this.values, this.guards] = [joined, later];
    return value;
  }

  private visit(node: JavaNode): Sources {
    const sources = this.evaluate(node);
    if (sources.size > 0) this.results.set(node, sources);
    return sources;
  }

  private evaluate(node: JavaNode): Sources {
    switch (node.kind) {
      case "local":
        return this.values.get(node.variable) ?? NONE;
      case "field":
      case "element":
        return union(this.step(node, this.all(childrenOf(node))), this.values.get(carrierOf(node)) ?? NONE);
      case "new":
        return this.step(node, this.all(childrenOf(node)));
      case "call": {
        const given = this.all(childrenOf(node));
        this.storeIn(node.receiver, given);
        if (FILLS.test(node.name)) for (const arg of node.args) this.storeIn(arg, given);
        return this.step(node, given);
      }
      case "assign": {
        const { target, value, readsFirst } = node;
        const place = this.all(childrenOf(target));
        const old =
          readsFirst || target.kind === "element" ? (this.values.get(carrierOf(target)) ?? NONE) : NONE;
        const sources = union(old, this.visit(value));
        this.storeIn(target.kind === "field" ? target.base : null, sources);
        const stored = target.kind === "local" ? sources : this.step(node, union(place, sources));
        this.values.set(
          carrierOf(target),
          literalOf(value) === undefined ? sources : union(sources, this.guards),
        );
        return readsFirst ? stored : sources;
      }
      case "choice":
      case "branch": {
        const deciding = this.test(node.test);
        const value = this.options(node.options, deciding);
        return node.kind === "choice" ? this.noted(union(deciding, value)) : NONE;
      }
      case "cases": {
        // The statement before the cases stores the selector.
        const siblings = childrenOf(this.parents.get(node) ?? node);
        const store = siblings[siblings.indexOf(node) - 1];
        const deciding = store?.kind === "expression" ? this.test(store.expression) : NONE;
        return this.options([...node.cases, { kind: "block", statements: [] }], deciding);
      }
      case "loop": {
        const { guards, exits } = this;
        // The second round sees what the first has assigned. Deeply nested loops get only one, to stay linear.
        for (let round = this.depth++ < 4 ? 0 : 1; round < 2; round++) {
          [this.guards, this.exits] = [guards, exits];
          const deciding = node.testsFirst ? this.test(node.test) : NONE;
          this.options([{ kind: "block", statements: [node.body, node.update] }, node.update], deciding);
          if (!node.testsFirst) this.test(node.test);
        }
        this.depth--;
        this.guards = guards;
        this.exits = union(
          exits,
          new Set([...this.exits].filter((source) => !this.ancestorsOf(source).includes(node.test))),
        );
        return NONE;
      }
      case "jump":
        for (const source of this.visit(node.value))
          this.used.add(source) && node.to === "return" && this.returned.add(source);
        return NONE;
      case "statement":
        this.visit(node.body);
        return this.values.get(node.result) ?? NONE;
      case "plain":
        return this.noted(this.all(node.operands));
      case "cast":
        return this.visit(node.operand);
      default:
        for (const inner of childrenOf(node)) this.visit(inner);
        return NONE;
    }
  }

  private noted(sources: Sources): Sources {
    if (sources.size > 1) this.combined.push(sources);
    return sources;
  }
}

const known = new WeakMap<Method, Dependences>();

export const dependencesOf = (method: Method) =>
  getOrAdd(known, method, () => new Dependences(method.body ?? { kind: "block", statements: [] }));
