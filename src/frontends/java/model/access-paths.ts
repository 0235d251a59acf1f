// Access paths: the expressions whose value cannot change while their root variable stays the same.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import {
  ancestryOf,
  assigns,
  type Call,
  childrenOf,
  type Expression,
  type Field,
  type JavaNode,
  literalOf,
  type Method,
  type Statement,
  type Variable,
} from "../program.js";

export const pathOfVariable = ({ id }: Variable) => `v${id}`;

/** The value of a method that only returns it. */
function returnedBy(body: Statement | null): Expression | undefined {
  if (body?.kind === "block")
    return body.statements.length === 1 ? returnedBy(body.statements[0]) : undefined;
  return body?.kind === "jump" && body.to === "return" ? body.value : undefined;
}

export function rootOf(expression: Expression): Expression | null {
  if (expression.kind === "cast") return rootOf(expression.operand);
  return expression.kind === "field" ? expression.base && rootOf(expression.base) : expression;
}

export class AccessPaths {
  /** The fields that are assigned after their object or class has been built, and their names. */
  private readonly reassigned = new Set<Field | string>();
  /** What is assigned to each field, and by which method. */
  readonly assignments = new Map<Field, Map<Expression, Method>>();
  private readonly targets = new Map<Call, Set<Method | null>>();
  private readonly sources = new Map<Expression, Expression>();

  constructor(contexts: readonly Context[]) {
    for (const context of contexts) if (context.method.body) this.scan(context.method.body, context);
  }

  private scan(node: JavaNode, context: Context): void {
    const { method } = context;
    if (node.kind === "call" && node.args.length === 0) {
      const targets = getOrAdd(this.targets, node, () => new Set());
      for (const callee of context.calleesOf(node)) targets.add(callee.method);
      if (context.libraryCalls.has(node)) targets.add(null);
    }
    for (const { field } of context.stateAccesses.get(node) ?? [])
      if (field) this.reassigned.add(field).add(field.name);
    if (node.kind === "assign" && node.target.kind === "field") {
      const { base, field, name } = node.target;
      const fields = field
        ? [field]
        : [...context.objectsOf(base as Expression)].flatMap((each) => each.fieldNamed(name) ?? []);
      for (const each of fields) {
        getOrAdd(this.assignments, each, () => new Map()).set(node.value, method);
        const isBuilding =
          method.constructs && (base ? base.kind === "this" : method === each.owner.initialiser);
        if (!isBuilding) this.reassigned.add(each).add(name);
      }
    }
    for (const inner of childrenOf(node)) this.scan(inner, context);
  }

  isStable(field: Field | string): boolean {
    return !this.reassigned.has(field);
  }

  /** Looks through casts, getters, and locals that are assigned once, as far as that gives an access path. */
  source(expression: Expression): Expression {
    if (expression.kind === "cast") return this.source(expression.operand);
    if (expression.kind !== "local" && expression.kind !== "call") return expression;
    return getOrAdd(this.sources, expression, () => {
      this.sources.set(expression, expression);
      const origin =
        expression.kind === "call" ? this.gotten(expression) : this.initialOf(expression.variable);
      return origin && this.pathOf(origin) !== null ? origin : expression;
    });
  }

  private initialOf({ assignments, initial }: Variable): Expression | undefined {
    if (assignments !== 1 || !initial) return undefined;
    const origin = this.source(initial);
    const root = rootOf(origin);
    if (root?.kind !== "local") return origin;
    const isParameter = root.variable.method.parameters.includes(root.variable);
    return root.variable.assignments <= (isParameter ? 0 : 1) ? origin : undefined;
  }

  private gotten(call: Call): Expression | undefined {
    const [only, other] = this.targets.get(call) ?? [];
    const value = only && other === undefined ? returnedBy(only.body) : undefined;
    if (value?.kind !== "field" || (value.base && value.base.kind !== "this")) return undefined;
    return value.base ? { ...value, base: call.receiver } : value;
  }

  /** null if the expression is no access path. */
  pathOf(given: Expression): string | null {
    const expression = this.source(given);
    if (expression.kind === "this") return "this";
    if (expression.kind === "local") return pathOfVariable(expression.variable);
    if (expression.kind !== "field") return null;
    const { field, name } = expression;
    if (!this.isStable(field ?? name)) return null;
    if (!expression.base) return `static ${field?.owner.place.source.file} ${field?.owner.place.at} ${name}`;
    const base = this.pathOf(expression.base);
    // A field that hides another is a different one.
    const hides = field && ancestryOf(field.owner).filter(({ fields }) => fields.has(name)).length > 1;
    return base && `${base}.${name}${hides ? ` of ${field.owner.name}` : ""}`;
  }

  /** Whether the expression denotes one and the same object all through `region`. */
  lastsThrough(expression: Expression, region: JavaNode): boolean {
    const root = rootOf(this.source(expression));
    return this.pathOf(expression) !== null && !(root?.kind === "local" && assigns(region, root.variable));
  }

  /** Whether the field only ever holds something that its own object's constructor has made for it. */
  holdsOwn(field: Field): boolean {
    const isMade = (value: Expression): boolean => {
      if (value.kind === "cast") return isMade(value.operand);
      if (value.kind === "local")
        return value.variable.assignments === 1 && !!value.variable.initial && isMade(value.variable.initial);
      if (value.kind === "field")
        return (
          value.base?.kind === "this" &&
          !!value.field &&
          value.field !== field &&
          this.madeDirectly(value.field)
        );
      if (value.kind !== "call") return value.kind === "new";
      const isJdk = value.receiver ? this.targets.get(value)?.has(null) : value.exact?.length === 0;
      return isJdk === true && (value.receiver ? isMade(value.receiver) : value.args.every(isMade));
    };
    return this.isStable(field) && [...(this.assignments.get(field)?.keys() ?? [])].every(isMade);
  }

  /** Whether the field only ever holds an argument of its object's constructor. */
  holdsOlder(field: Field): boolean {
    const isGiven = ([value, method]: [Expression, Method]) =>
      literalOf(value) === "null" ||
      (value.kind === "local" &&
        value.variable.assignments === 0 &&
        method.parameters.includes(value.variable));
    return this.isStable(field) && [...(this.assignments.get(field) ?? [])].every(isGiven);
  }

  private madeDirectly(field: Field): boolean {
    return (
      this.isStable(field) &&
      [...(this.assignments.get(field)?.keys() ?? [])].every(({ kind }) => kind === "new")
    );
  }
}
