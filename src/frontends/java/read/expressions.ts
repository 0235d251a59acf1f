import { chainOf, type SyntaxNode } from "../../syntax-tree.js";
import { OBJECT_METHODS } from "../jdk.js";
import {
  ancestryOf,
  type Call,
  CONSTRUCTOR,
  type Creation,
  type Expression,
  fieldOf,
  type JavaClass,
  LAMBDA,
  type Method,
  NOTHING,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { chooseOverloads, methodsFor, typeOf } from "./overloads.js";
import { methodOf, newVariable, Scope } from "./scope.js";
import { pathOf, type Types } from "./types.js";

/** What expressions need from the readers of statements and of classes. */
export interface Readers {
  readonly types: Types;
  /** The names of fields that are assigned after their object or class has been built. */
  readonly reassigned: Set<string>;
  statement(node: SyntaxNode, scope: Scope): Statement;
  switchValue(node: SyntaxNode, scope: Scope): Expression;
  anonymousClass(body: SyntaxNode, supertype: Type, arity: number, scope: Scope): JavaClass;
}

/** A method reference stands for lambdas of up to this many parameters. */
const MAX_REFERENCE_ARITY = 4;
const LITERAL_TYPES: Record<string, string> = {
  true: "boolean",
  false: "boolean",
  character_literal: "char",
  decimal_integer_literal: "int",
};

const plain = (operands: Expression[], type: Type = UNKNOWN_TYPE): Expression => ({
  kind: "plain",
  operands,
  type,
});
function isString(operand: Expression): boolean {
  const type = typeOf(operand);
  return type.kind === "library" && type.name === "String";
}
const returning = (value: Expression): Statement => ({ kind: "jump", to: "return", value });

/** Whether it gets methods from outside the sources, besides Object's. */
const inheritsMethods = (declared: JavaClass) =>
  ancestryOf(declared).some(({ supertypes }) =>
    supertypes.some((type) => "name" in type && !/^(Object|Runnable|Callable|Serializable)$/.test(type.name)),
  );

export class ExpressionReader {
  constructor(private readonly readers: Readers) {}

  read(node: SyntaxNode, scope: Scope): Expression {
    const read = (role: string) => this.read(node.child(role), scope);
    const place = scope.placeOf(node);
    switch (node.type) {
      case "this":
        return this.thisOf(scope, node);
      case "parenthesized_expression":
        return this.read(node.children[0], scope);
      case "string_literal":
        return { kind: "constant", key: node.text };
      case "class_literal":
        return {
          kind: "constant",
          key: classKey(this.readers.types.of(node.children[0], scope.types), node.text),
        };
      case "null_literal":
        return { kind: "cast", operand: NOTHING, type: UNKNOWN_TYPE };
      case "identifier":
      case "field_access": {
        const meaning = this.meaningOf(node, scope);
        return "value" in meaning ? meaning.value : plain([]);
      }
      case "array_access":
        return { kind: "element", array: read("array"), index: read("index"), place };
      case "assignment_expression": {
        const left = node.child("left");
        const target = this.meaningOf(left, scope);
        if ("value" in target)
          return this.assign(target.value, read("right"), node.tokens[0] !== "=", scope, node);
        // A field outside the sources: whoever declares it gets hold of the value.
        const name = pathOf(left).at(-2) ?? `that declares ${left.text}`;
        return this.create({ kind: "missing", name }, [read("right")], scope, node);
      }
      case "update_expression":
        return this.assign(this.read(node.children[0], scope), NOTHING, true, scope, node);
      case "binary_expression":
        return this.chain(node, scope);
      case "ternary_expression":
        return {
          kind: "choice",
          test: read("condition"),
          options: [read("consequence"), read("alternative")],
        };
      case "cast_expression":
        return {
          kind: "cast",
          operand: read("value"),
          type: this.readers.types.of(node.child("type"), scope.types),
        };
      case "instanceof_expression":
        return plain([this.bind(node, read("left"), scope)], { kind: "primitive", name: "boolean" });
      case "method_invocation":
        return this.invocation(node, scope);
      case "object_creation_expression":
        return this.creation(node, scope);
      case "array_creation_expression":
        return this.array(node, scope);
      case "array_initializer":
        return this.create({ kind: "array" }, this.all(node.children, scope), scope, node);
      case "lambda_expression":
        return this.lambda(node, scope);
      case "method_reference":
        return this.reference(node, scope);
      case "switch_expression":
        return this.readers.switchValue(node, scope);
      default:
        return plain(
          this.all(node.children, scope),
          node.type === "unary_expression"
            ? UNKNOWN_TYPE
            : {
                kind: "primitive",
                name: /^\d.*l$/i.test(node.text) ? "long" : (LITERAL_TYPES[node.type] ?? ""),
              },
        );
    }
  }

  all(nodes: readonly SyntaxNode[], scope: Scope): Expression[] {
    return nodes.map((node) => this.read(node, scope));
  }

  assign(
    target: Expression,
    value: Expression,
    readsFirst: boolean,
    scope: Scope,
    node: SyntaxNode,
  ): Expression {
    if (target.kind === "local") target.variable.assignments++;
    if (target.kind === "field") {
      const isBuilding =
        scope.method.constructs && (target.base === THIS || (target.base === null && scope.method.isStatic));
      if (!isBuilding) this.readers.reassigned.add(target.name);
    }
    return { kind: "assign", target, value, readsFirst, place: scope.placeOf(node) };
  }

  /** Declares the variables of a pattern. Those inside a record pattern take the record's components. */
  bind(pattern: SyntaxNode, value: Expression, scope: Scope): Expression {
    const { types } = this.readers;
    if (pattern.type === "record_pattern") {
      const record = types.named(pathOf(pattern.children[0]), scope.types);
      const fields =
        record.kind === "class"
          ? [...record.declared.fields.values()].filter(({ isStatic }) => !isStatic)
          : [];
      const parts = pattern.ofType("record_pattern_body")?.children ?? [];
      const place = scope.placeOf(pattern);
      return plain(
        parts.map((part, index) =>
          this.bind(
            part,
            fields[index] ? { kind: "field", base: value, name: fields[index].name, place } : plain([]),
            scope,
          ),
        ),
      );
    }
    const nested = pattern.children.find(({ type }) => type.endsWith("pattern"));
    if (nested) return this.bind(nested, value, scope);
    const [type, name] = pattern.children.filter(({ role, type }) => role !== "left" && type !== "modifiers");
    if (name?.type !== "identifier") return value;
    return this.assign(
      { kind: "local", variable: scope.declare(name.text, types.of(type, scope.types)) },
      value,
      false,
      scope,
      pattern,
    );
  }

  call(
    receiver: Expression | null,
    name: string,
    args: readonly Expression[],
    scope: Scope,
    node: SyntaxNode,
    more: Partial<Call> = {},
  ): Call {
    return { kind: "call", receiver, receiverText: "", name, args, ...scope.siteOf(node), ...more };
  }

  /** `this(…)` or `super(…)`. */
  constructorCall(
    type: Type | undefined,
    args: readonly Expression[],
    scope: Scope,
    node: SyntaxNode,
  ): Expression {
    const exact =
      type?.kind === "class" ? chooseOverloads(type.declared.methods.get(CONSTRUCTOR) ?? [], args) : [];
    if (!type || (type.kind === "class" && exact.length === 0)) return plain([...args]);
    return this.call(THIS, CONSTRUCTOR, args, scope, node, { exact, type });
  }

  create(
    type: Type,
    args: readonly Expression[],
    scope: Scope,
    node: SyntaxNode,
    outer?: Expression,
  ): Creation {
    const site = scope.siteOf(node);
    if (type.kind !== "class") return { kind: "new", type, args, hidden: [], constructors: [], ...site };
    const { declared } = type;
    const constructors = chooseOverloads(declared.methods.get(CONSTRUCTOR) ?? [], args);
    return {
      kind: "new",
      type,
      args,
      hidden: scope.hiddenOf(declared, site.place, outer),
      constructors,
      ...site,
    };
  }

  /** In a lambda, `this` is the enclosing object. */
  private thisOf(scope: Scope, node: SyntaxNode): Expression {
    return scope.instanceOf(this.ownClass(scope), scope.placeOf(node));
  }

  private ownClass(scope: Scope): JavaClass {
    return scope.classes.find(({ isLambda }) => !isLambda) as JavaClass;
  }

  /** A name, or names with dots, may stand for a value or for a type. */
  private meaningOf(node: SyntaxNode, scope: Scope): { value: Expression } | { type: Type } {
    const { types } = this.readers;
    const place = scope.placeOf(node);
    if (node.type === "identifier") {
      const imported = () =>
        this.staticImports(node.text, scope)
          .map((each) => fieldOf(each, node.text))
          .find(Boolean);
      const field = scope.lookUp(node.text, place) ?? imported();
      if (!field) return { type: types.named([node.text], scope.types) };
      return { value: "kind" in field ? field : scope.access(field, field.owner, place) };
    }
    if (node.type === "super") return { value: this.thisOf(scope, node) };
    if (node.type !== "field_access")
      return /type/.test(node.type)
        ? { type: types.of(node, scope.types) }
        : { value: this.read(node, scope) };

    const [object, name] = [node.child("object"), node.child("field").text];
    const base = this.meaningOf(object, scope);
    if ("value" in base) {
      const baseType: Type =
        object.type === "this"
          ? { kind: "class", declared: this.ownClass(scope) }
          : object.type === "super"
            ? (this.ownClass(scope).supertypes[0] ?? UNKNOWN_TYPE)
            : typeOf(base.value);
      const field = baseType.kind === "class" ? fieldOf(baseType.declared, name) : undefined;
      return {
        value: {
          kind: "field",
          base: field?.isStatic ? null : base.value,
          name,
          field,
          place: scope.placeOf(node.child("field")),
        },
      };
    }
    if (base.type.kind === "class") {
      if (name === "this") return { value: scope.instanceOf(base.type.declared, place) };
      const field = fieldOf(base.type.declared, name);
      if (field) return { value: { kind: "field", base: null, name, field, place } };
    }
    // System.out and its like: a field of a class outside the sources.
    if (base.type.kind === "library" && !/^[A-Z][a-z]/.test(name) && /^[A-Z]/.test(base.type.name))
      return { value: plain([]) };
    return { type: types.named(pathOf(node), scope.types) };
  }

  private staticImports(name: string, scope: Scope): JavaClass[] {
    return this.staticImportTypes(name, scope).flatMap((type) =>
      type.kind === "class" ? [type.declared] : [],
    );
  }

  private staticImportTypes(name: string, scope: Scope): Type[] {
    return scope.types.file.imports
      .filter(({ isStatic, isWildcard, path }) => isStatic && (isWildcard || path.at(-1) === name))
      .map(({ isWildcard, path }) => this.readers.types.qualified(isWildcard ? path : path.slice(0, -1)));
  }

  private chain(node: SyntaxNode, scope: Scope): Expression {
    const { first, rest } = chainOf(node);
    const operands = [this.read(first, scope)];
    for (const { operator, operand } of rest) {
      const value = this.read(operand, scope);
      operands.push(
        operator === "&&" || operator === "||"
          ? { kind: "choice", test: NOTHING, options: [value, NOTHING] }
          : value,
      );
    }
    if (!operands.some(isString) || !rest.some(({ operator }) => operator === "+")) return plain(operands);
    const type: Type = { kind: "library", name: "String" };
    return plain(
      [this.call(null, "concat", operands, scope, node, { exact: [], type })],
      rest.at(-1)?.operator === "+" ? type : UNKNOWN_TYPE,
    );
  }

  private invocation(node: SyntaxNode, scope: Scope): Expression {
    const object = node.optional("object");
    const name = node.child("name");
    const target = object && this.meaningOf(object, scope);
    const args = this.all(node.child("arguments").children, scope);
    if (!target) return this.unqualifiedCall(name.text, args, scope, name);
    if (
      object.type === "super" ||
      node.children.some(({ type, role }) => type === "super" && role !== "object")
    ) {
      return this.superCall(
        "type" in target ? target.type : this.ownClass(scope).supertypes[0],
        name.text,
        args,
        scope,
        name,
      );
    }
    return this.callOn(target, name.text, args, scope, name, object.text);
  }

  private superCall(
    type: Type | undefined,
    name: string,
    args: Expression[],
    scope: Scope,
    node: SyntaxNode,
  ): Expression {
    const exact = type?.kind === "class" ? methodsFor(type.declared, name, args) : [];
    return this.call(this.thisOf(scope, node), name, args, scope, node, { exact, type });
  }

  private callOn(
    target: { value: Expression } | { type: Type },
    name: string,
    args: Expression[],
    scope: Scope,
    node: SyntaxNode,
    text = "",
  ): Expression {
    const type = "type" in target ? target.type : typeOf(target.value);
    const methods = type.kind === "class" ? methodsFor(type.declared, name, args) : [];
    if ("type" in target) return this.call(null, name, args, scope, node, { exact: methods, type });
    const exact =
      methods.length > 0 && methods.every(({ isStatic, isPrivate }) => isStatic || isPrivate)
        ? methods
        : undefined;
    return this.call(target.value, name, args, scope, node, {
      exact,
      type,
      receiverText: text.replace(/\s|^this\./g, ""),
    });
  }

  private unqualifiedCall(name: string, args: Expression[], scope: Scope, node: SyntaxNode): Expression {
    for (const holder of [...scope.classes, ...this.staticImports(name, scope)]) {
      const methods = methodsFor(holder, name, args);
      if (methods.length === 0) continue;
      if (methods.every(({ isStatic }) => isStatic))
        return this.call(null, name, args, scope, node, { exact: methods });
      const exact = methods.every(({ isPrivate }) => isPrivate) ? methods : undefined;
      return this.call(scope.instanceOf(holder, scope.placeOf(node)), name, args, scope, node, {
        exact,
        type: { kind: "class", declared: holder },
      });
    }
    // Inherited from outside the sources, or imported from there.
    const imported = this.staticImportTypes(name, scope).find(({ kind }) => kind !== "class");
    const inherits = this.ownClass(scope).supertypes.some(({ kind }) => kind !== "class");
    if (scope.method.isStatic || (imported && !inherits && !/^(wait|notify)/.test(name))) {
      return this.call(null, name, args, scope, node, {
        exact: [],
        type: imported ?? this.ownClass(scope).supertypes[0],
      });
    }
    const heir = OBJECT_METHODS.has(name) ? undefined : scope.classes.find(inheritsMethods);
    return this.call(
      scope.instanceOf(heir ?? this.ownClass(scope), scope.placeOf(node)),
      name,
      args,
      scope,
      node,
    );
  }

  private creation(node: SyntaxNode, scope: Scope): Expression {
    const { types } = this.readers;
    const qualifier =
      node.children[0].role === null && !/type_arguments|annotation/.test(node.children[0].type)
        ? this.read(node.children[0], scope)
        : undefined;
    const holder = qualifier && typeOf(qualifier);
    const member =
      holder?.kind === "class" ? types.memberOf(holder.declared, pathOf(node.child("type"))[0]) : undefined;
    const type: Type = member
      ? { kind: "class", declared: member }
      : types.of(node.child("type"), scope.types);
    const args = this.all(node.child("arguments").children, scope);
    const body = node.ofType("class_body");
    if (!body) return this.create(type, args, scope, node, qualifier);
    const declared = this.readers.anonymousClass(body, type, args.length, scope);
    const created = this.create({ kind: "class", declared }, args, scope, node);
    return qualifier && type.kind === "class"
      ? {
          ...created,
          hidden: [...created.hidden, ...scope.hiddenOf(type.declared, created.place, qualifier)],
        }
      : created;
  }

  private array(node: SyntaxNode, scope: Scope): Expression {
    const value = node.optional("value");
    if (value) return this.read(value, scope);
    const sizes = node.all("dimensions").flatMap(({ children }) => this.all(children, scope));
    // Each inner array is one of many.
    const inner = sizes
      .slice(1)
      .reduce<Expression[]>(
        (items) => [{ ...this.create({ kind: "array" }, items, scope, node), loop: -1 }],
        [],
      );
    return this.create(
      { kind: "array" },
      [plain(sizes, { kind: "primitive", name: "" }), ...inner],
      scope,
      node,
    );
  }

  /** A lambda is an inner class with one method for each of the given lists of parameters. */
  private closure(
    parameterLists: readonly (readonly (readonly [string, Type])[])[],
    bodyOf: (scope: Scope) => Statement,
    scope: Scope,
    node: SyntaxNode,
  ): Creation {
    const place = scope.placeOf(node);
    const methods: Method[] = [];
    const declared: JavaClass = {
      name: `${scope.method.owner.name}.lambda`,
      place,
      outer: scope.method.owner,
      isInner: !scope.method.isStatic,
      isLambda: true,
      supertypes: [],
      fields: new Map(),
      methods: new Map([[LAMBDA, methods]]),
      captures: new Set(),
    };
    for (const parameters of parameterLists) {
      const method = methodOf(declared, LAMBDA, place, {
        isPrivate: false,
        isUnit: scope.method.isUnit === false ? false : undefined,
      });
      for (const [name, type] of parameters) method.parameters.push(newVariable(name, type, method));
      method.body = bodyOf(Scope.of(method, scope.types, scope));
      methods.push(method);
    }
    return this.create({ kind: "class", declared }, [], scope, node, THIS);
  }

  private lambda(node: SyntaxNode, scope: Scope): Expression {
    const list = node.child("parameters");
    const parameters = (list.type === "identifier" ? [list] : list.children).map((parameter) => {
      const type = parameter.optional("type");
      return [
        parameter.optional("name")?.text ?? parameter.text,
        type ? this.readers.types.of(type, scope.types) : UNKNOWN_TYPE,
      ] as const;
    });
    const body = node.child("body");
    return this.closure(
      [parameters],
      (inner) =>
        body.type === "block" ? this.readers.statement(body, inner) : returning(this.read(body, inner)),
      scope,
      node,
    );
  }

  private reference(node: SyntaxNode, scope: Scope): Expression {
    const [first] = node.children;
    const name = node.tokens.includes("new") ? undefined : node.children[node.children.length - 1].text;
    const target = this.meaningOf(first, scope);
    const bound = newVariable("receiver", UNKNOWN_TYPE, scope.method);
    const bodyOf = (inner: Scope) => {
      const args = inner.method.parameters.map((variable): Expression => ({ kind: "local", variable }));
      if (name === undefined)
        return returning("type" in target ? this.create(target.type, args, inner, node) : NOTHING);
      if (first.type === "super")
        return returning(this.superCall(this.ownClass(scope).supertypes[0], name, args, inner, node));
      if ("value" in target)
        return returning(
          this.callOn({ value: inner.valueOf(bound, inner.placeOf(node)) }, name, args, inner, node),
        );
      const isStatic =
        target.type.kind === "class" &&
        methodsFor(target.type.declared, name, args).some((method) => method.isStatic);
      return returning(
        isStatic || args.length === 0
          ? this.callOn(target, name, args, inner, node)
          : this.callOn(
              {
                value:
                  target.type.kind === "class"
                    ? { kind: "cast", operand: args[0], type: target.type }
                    : args[0],
              },
              name,
              args.slice(1),
              inner,
              node,
            ),
      );
    };
    const lists = Array.from({ length: MAX_REFERENCE_ARITY + 1 }, (_, arity) =>
      Array.from({ length: arity }, (_, index) => [`argument${index}`, UNKNOWN_TYPE] as const),
    );
    const type = "type" in target ? target.type : typeOf(target.value);
    const named =
      type.kind === "class"
        ? ancestryOf(type.declared).flatMap(({ methods }) => methods.get(name ?? CONSTRUCTOR) ?? [])
        : [];
    const fitting = lists.filter(({ length }) =>
      named.some(
        ({ parameters, isVariadic, isStatic, constructs }) =>
          isVariadic || length === parameters.length + Number("type" in target && !isStatic && !constructs),
      ),
    );
    const closure = this.closure(fitting.length > 0 ? fitting : lists, bodyOf, scope, node);
    if (!("value" in target)) return closure;
    return {
      kind: "choice",
      test: this.assign({ kind: "local", variable: bound }, target.value, false, scope, node),
      options: [closure],
    };
  }
}

export function classKey(type: Type, fallback: string): string {
  return type.kind === "class"
    ? `${type.declared.name}.class ${type.declared.place.source.file} ${type.declared.place.at}`
    : fallback;
}
