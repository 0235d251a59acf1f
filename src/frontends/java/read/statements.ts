import type { SyntaxNode } from "../../syntax-tree.js";
import {
  block,
  CONTENTS,
  type Expression,
  evaluated,
  type Loop,
  local,
  NOTHING,
  type Statement,
  TRUE,
  UNKNOWN_TYPE,
  type Variable,
} from "../program.js";
import { callOf } from "./calls.js";
import type { ExpressionReader } from "./expressions.js";
import { statementsOf, withLockRegions } from "./locks.js";
import { typeOf } from "./overloads.js";
import type { Scope } from "./scope.js";
import { pathOf, type Types } from "./types.js";

const SWITCH = "(switch)";
const LOOPS = new Set(["while_statement", "do_statement", "for_statement", "enhanced_for_statement"]);

const leave = (label: string): Statement => ({ kind: "jump", to: `break ${label}`, value: NOTHING });

/** The bound of `for (i = 0; i < bound; i++)`. */
function boundOf(loop: SyntaxNode): string | undefined {
  const header = ["init", "condition", "update"]
    .map((role) => loop.optional(role)?.text.replace(/[\s;]/g, ""))
    .join(";");
  return /^(?:int)?(\w+)=0;\1<([^&|]+);(?:\1\+\+|\+\+\1|\1\+=1)$/.exec(header)?.[2];
}

export class StatementReader {
  /** The bounds of counting loops that start threads, by file. */
  private readonly startingBounds = new Set<string>();
  /** The variable that `yield` assigns, for each switch expression around. */
  private readonly results: Variable[] = [];

  constructor(
    private readonly expressions: ExpressionReader,
    private readonly types: Types,
    private readonly declareLocalClass: (node: SyntaxNode, scope: Scope) => void,
  ) {}

  read(node: SyntaxNode, scope: Scope, labels: readonly string[] = []): Statement {
    const { expressions } = this;
    const value = () => (node.children[0] ? expressions.read(node.children[0], scope) : NOTHING);
    if (LOOPS.has(node.type)) return this.loop(node, scope.nested(), labels);
    switch (node.type) {
      case "block":
        return { kind: "block", statements: this.list(node.children, scope.nested()) };
      case "local_variable_declaration":
        return block(
          ...node
            .all("declarator")
            .map((declarator) => this.declaration(declarator, node.child("type"), scope)),
        );
      case "expression_statement":
        return evaluated(value());
      case "if_statement":
        return this.conditional(node, scope);
      case "labeled_statement": {
        const label = node.children[0].text;
        const statements = node.children.slice(1).map((inner) => this.read(inner, scope, [...labels, label]));
        return { kind: "block", label, statements };
      }
      case "break_statement":
      case "continue_statement":
        return { kind: "jump", to: `${node.tokens[0]} ${node.children[0]?.text ?? ""}`, value: NOTHING };
      case "return_statement":
      case "throw_statement":
        return { kind: "jump", to: node.tokens[0], value: value() };
      case "yield_statement":
        return this.yielded(value(), scope, node);
      case "assert_statement":
        return {
          kind: "branch",
          test: NOTHING,
          options: [block(...expressions.all(node.children, scope).map(evaluated)), block()],
        };
      case "synchronized_statement":
        return {
          kind: "locked",
          lock: value(),
          body: this.read(node.child("body"), scope),
          place: scope.placeOf(node),
          end: scope.placeOf({ at: node.end - 1 }),
        };
      case "try_statement":
      case "try_with_resources_statement":
        return this.attempt(node, scope.nested());
      case "switch_expression":
        return { kind: "block", label: "", statements: this.cases(node, scope.nested(), false) };
      default:
        if (node.type.endsWith("_declaration")) this.declareLocalClass(node, scope);
        return block();
    }
  }

  list(nodes: readonly SyntaxNode[], scope: Scope): Statement[] {
    return withLockRegions(nodes.map((node) => this.read(node, scope)));
  }

  switchValue(node: SyntaxNode, scope: Scope): Expression {
    const result = scope.declare(SWITCH, UNKNOWN_TYPE);
    this.results.push(result);
    const statements = this.cases(node, scope.nested(), true);
    this.results.pop();
    return { kind: "statement", result, body: { kind: "block", label: SWITCH, statements } };
  }

  private store(variable: Variable, value: Expression, scope: Scope, node: SyntaxNode): Statement {
    return evaluated(this.expressions.assign(local(variable), value, scope, node));
  }

  /** `declarator` has the name, and may add dimensions to the type. */
  private variable(declarator: SyntaxNode, type: SyntaxNode, scope: Scope): Variable {
    const name = declarator.child("name").text;
    return scope.declare(
      name,
      declarator.optional("dimensions") ? { kind: "array" } : this.types.of(type, scope.types),
    );
  }

  private yielded(value: Expression, scope: Scope, node: SyntaxNode): Statement {
    // In old sources, yield() is Thread's.
    const result = this.results.at(-1);
    return result ? block(this.store(result, value, scope, node), leave(SWITCH)) : evaluated(value);
  }

  private declaration(declarator: SyntaxNode, typeNode: SyntaxNode, scope: Scope): Statement {
    const value = declarator.optional("value");
    const inferred = value && typeNode.text === "var" ? this.expressions.read(value, scope) : undefined;
    const variable = inferred
      ? scope.declare(declarator.child("name").text, typeOf(inferred))
      : this.variable(declarator, typeNode, scope);
    if (!value) return block();
    variable.initial = inferred ?? this.expressions.read(value, scope);
    return this.store(variable, variable.initial, scope, declarator);
  }

  private optional(node: SyntaxNode | undefined, scope: Scope): Statement {
    return node ? this.read(node, scope) : block();
  }

  private conditional(node: SyntaxNode, scope: Scope): Statement {
    const test = this.expressions.read(node.child("condition"), scope);
    const options = ["consequence", "alternative"].map((role) => this.optional(node.optional(role), scope));
    const isNegated =
      test.kind === "plain" &&
      /^\(\s*!\s*\w/.test(node.child("condition").text) &&
      test.operands.length === 1;
    const call = isNegated ? test.operands[0] : test;
    if (call.kind !== "call" || call.name !== "tryLock") return { kind: "branch", test, options };
    const taken = { ...call, hasSucceeded: true };
    const [won, lost] = isNegated ? [options[1], options[0]] : options;
    if (isNegated && !node.optional("alternative") && statementsOf(lost).at(-1)?.kind === "jump")
      return { kind: "branch", test: taken, options };
    const held = block(...withLockRegions([evaluated(taken), ...statementsOf(won)]));
    return { kind: "branch", test: NOTHING, options: [held, lost] };
  }

  private loop(node: SyntaxNode, outside: Scope, labels: readonly string[]): Statement {
    const { expressions } = this;
    const clause = (each: SyntaxNode, scope: Scope) =>
      each.type === "local_variable_declaration"
        ? this.read(each, scope)
        : evaluated(expressions.read(each, scope));
    const before = node.all("init").map((each) => clause(each, outside));
    const scope = outside.nested(true);
    const condition = node.optional("condition");
    const isForEach = node.type === "enhanced_for_statement";
    const test = condition ? expressions.read(condition, scope) : isForEach ? NOTHING : TRUE;
    const over = isForEach ? outside.declare(CONTENTS, UNKNOWN_TYPE) : undefined;
    const first = over ? this.nextElement(node, over, outside, scope, before) : [];
    const body = block(...first, ...statementsOf(this.optional(node.optional("body"), scope)));

    const bound = node.type === "for_statement" ? boundOf(node) : undefined;
    const boundKey = `${scope.types.file.source.file} ${bound}`;
    if (bound !== undefined && /\b(start|submit)\s*\(/.test(node.text)) this.startingBounds.add(boundKey);
    const visitsAll =
      first.length > 0 ||
      /^\(?\s*\w+\.has(Next|MoreElements)\(\)\s*\)?$/.test(condition?.text ?? "") ||
      /^[\w.]+\.(length|size\(\))$/.test(bound ?? "") ||
      this.startingBounds.has(boundKey);
    const update = block(...node.all("update").map((each) => clause(each, scope)));
    const loop: Loop = {
      kind: "loop",
      id: scope.siteOf(node).loop,
      start: before,
      over,
      test,
      body,
      update,
      testsFirst: node.type !== "do_statement",
      labels: ["", ...labels],
      visitsAll,
      place: scope.placeOf(node),
    };
    return before.length > 0 ? block(...before, loop) : loop;
  }

  /** The next element of an array, of a library collection, or of the program's own Iterable. */
  private nextElement(
    node: SyntaxNode,
    collection: Variable,
    outside: Scope,
    scope: Scope,
    before: Statement[],
  ): Statement[] {
    collection.initial = this.expressions.read(node.child("value"), outside);
    const iterator = outside.declare(CONTENTS, UNKNOWN_TYPE);
    iterator.initial = callOf(local(collection), "iterator", [], outside, node);
    before.push(
      this.store(collection, collection.initial, outside, node),
      this.store(iterator, iterator.initial, outside, node),
    );
    const place = scope.placeOf(node);
    const element: Expression = { kind: "element", array: local(collection), index: NOTHING, place };
    const [hasNext, next] = ["hasNext", "next"].map((name) => callOf(local(iterator), name, [], scope, node));
    const variable = this.variable(node, node.child("type"), scope);
    return [this.store(variable, { kind: "choice", test: hasNext, options: [element, next] }, scope, node)];
  }

  private attempt(node: SyntaxNode, scope: Scope): Statement {
    const { expressions } = this;
    const opened: Statement[] = [];
    const closed: Statement[] = [];
    for (const resource of node.optional("resources")?.children ?? []) {
      const type = resource.optional("type");
      if (type) opened.push(this.declaration(resource, type, scope));
      const value = expressions.read(resource.optional("name") ?? resource.children[0], scope);
      closed.unshift(evaluated(callOf(value, "close", [], scope, resource)));
    }
    const inner = this.read(node.child("body"), scope);
    const body =
      closed.length === 0
        ? inner
        : block(...opened, { kind: "try", body: inner, handlers: [], finaliser: closed });
    const handlers = node.children
      .filter(({ type }) => type === "catch_clause")
      .map((clause) => {
        const [parameter] = clause.children;
        const inside = scope.nested();
        const variable = inside.declare(parameter.child("name").text, UNKNOWN_TYPE);
        const types = (parameter.ofType("catch_type")?.children ?? []).map(
          (type) => pathOf(type).at(-1) ?? "",
        );
        return { types, variable, body: this.read(clause.child("body"), inside) };
      });
    const last = node.ofType("finally_clause")?.children[0];
    return { kind: "try", body, handlers, finaliser: last ? this.list(last.children, scope.nested()) : [] };
  }

  private cases(node: SyntaxNode, scope: Scope, hasValue: boolean): Statement[] {
    const { expressions } = this;
    const selector = scope.declare(CONTENTS, UNKNOWN_TYPE);
    const test = this.store(selector, expressions.read(node.child("condition"), scope), scope, node);
    const groups = node.child("body").children;
    const labels = groups.flatMap(({ children }) => children.filter(({ type }) => type === "switch_label"));
    const cases = groups.map((group) => {
      const parts = group.children
        .filter(({ type }) => type === "switch_label")
        .flatMap(({ children }) => children);
      const entry = parts.flatMap((part) => {
        if (part.type === "pattern") return [expressions.bind(part, local(selector), scope)];
        return part.type === "guard" ? expressions.all(part.children, scope) : [];
      });
      const nodes = group.children.filter(({ type }) => type !== "switch_label");
      const isArrow = group.type === "switch_rule";
      const isValue = isArrow && hasValue && nodes[0].type === "expression_statement";
      const body = isValue
        ? [this.yielded(expressions.read(nodes[0].children[0], scope), scope, group)]
        : this.list(nodes, scope);
      return block(...entry.map(evaluated), ...body, ...(isArrow ? [leave(hasValue ? SWITCH : "")] : []));
    });
    const mayMatchNone = !hasValue && !labels.some(({ tokens }) => tokens.includes("default"));
    return [test, { kind: "cases", cases, mayMatchNone }];
  }
}
