import { chainOf, type SyntaxNode } from "../../syntax-tree.js";
import {
  type Expression,
  FALSE,
  literal,
  local,
  NOTHING,
  NULL,
  TRUE,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { adapted } from "./adapters.js";
import { callOf, invocation } from "./calls.js";
import { arrayCreation, create, lambda, objectCreation, reference } from "./creations.js";
import { classKey, meaningOf, thisOf } from "./names.js";
import { typeOf } from "./overloads.js";
import { plain, type Reader, type Readers } from "./reader.js";
import type { Scope } from "./scope.js";
import { pathOf } from "./types.js";

/** A longer chain of operators stays flat, since the analyses recurse over expressions. */
const LONGEST_NESTED_CHAIN = 24;

function integerOf({ type, text }: SyntaxNode): Expression {
  const digits = text.replace(/_|l$/gi, "").replace(/^0(?=\d)/, "0o");
  const name = /l$/i.test(text) ? "long" : type.startsWith("decimal") ? "int" : "";
  return literal(/^0o.*[89]/.test(digits) ? digits : String(BigInt(digits)), name);
}

function operation(left: Expression, operator: string, right: Expression): Expression {
  if (operator === "&&") return { kind: "choice", test: left, options: [right, FALSE] };
  if (operator === "||") return { kind: "choice", test: left, options: [TRUE, right] };
  return { kind: "plain", operands: [left, right], type: UNKNOWN_TYPE, operator };
}

function isString(operand: Expression): boolean {
  const type = typeOf(operand);
  return type.kind === "library" && type.name === "String";
}

const STRING: Type = { kind: "library", name: "String" };
const concatenation = (operands: Expression[], scope: Scope, node: SyntaxNode) =>
  callOf(null, "concat", operands, scope, node, { exact: [], type: STRING });

export class ExpressionReader implements Reader {
  constructor(readonly readers: Readers) {}

  read(node: SyntaxNode, scope: Scope): Expression {
    const read = (role: string) => this.read(node.child(role), scope);
    const typeAt = (child: SyntaxNode) => this.readers.types.of(child, scope.types);
    switch (node.type) {
      case "this":
        return thisOf(scope, node);
      case "parenthesized_expression":
        return this.read(node.children[0], scope);
      case "string_literal":
        return { kind: "constant", key: node.text };
      case "class_literal":
        return { kind: "constant", key: classKey(typeAt(node.children[0]), node.text) };
      case "false":
        return FALSE;
      case "true":
        return TRUE;
      case "null_literal":
        return NULL;
      case "decimal_integer_literal":
      case "hex_integer_literal":
      case "octal_integer_literal":
      case "binary_integer_literal":
        return integerOf(node);
      case "unary_expression":
        return { kind: "plain", operands: [read("operand")], type: UNKNOWN_TYPE, operator: node.tokens[0] };
      case "identifier":
      case "field_access": {
        const meaning = meaningOf(this, node, scope);
        return "value" in meaning ? meaning.value : plain([]);
      }
      case "array_access":
        return { kind: "element", array: read("array"), index: read("index"), place: scope.placeOf(node) };
      case "assignment_expression": {
        const left = node.child("left");
        const target = meaningOf(this, left, scope);
        if ("value" in target) {
          const isText = node.tokens[0] === "+=" && isString(target.value);
          const value = isText ? concatenation([read("right")], scope, node) : read("right");
          return this.assign(target.value, value, scope, node, node.tokens[0]);
        }
        // A field outside the sources: whoever declares it gets hold of the value.
        const name = pathOf(left).at(-2) ?? `that declares ${left.text}`;
        return create({ kind: "missing", name }, [read("right")], scope, node);
      }
      case "update_expression":
        return this.assign(this.read(node.children[0], scope), NOTHING, scope, node, node.tokens[0]);
      case "binary_expression":
        return this.chain(node, scope);
      case "ternary_expression":
        return {
          kind: "choice",
          test: read("condition"),
          options: [read("consequence"), read("alternative")],
        };
      case "cast_expression":
        return { kind: "cast", operand: read("value"), type: typeAt(node.child("type")) };
      case "instanceof_expression":
        return plain([this.bind(node, read("left"), scope)], { kind: "primitive", name: "boolean" });
      case "method_invocation":
        return adapted(this, invocation(this, node, scope), scope, node);
      case "object_creation_expression":
        return objectCreation(this, node, scope);
      case "array_creation_expression":
        return arrayCreation(this, node, scope);
      case "array_initializer":
        return create({ kind: "array" }, this.all(node.children, scope), scope, node);
      case "lambda_expression":
        return lambda(this, node, scope);
      case "method_reference":
        return reference(this, node, scope);
      case "switch_expression":
        return this.readers.switchValue(node, scope);
      default:
        return plain(this.all(node.children, scope), {
          kind: "primitive",
          name: node.type === "character_literal" ? "char" : "",
        });
    }
  }

  all(nodes: readonly SyntaxNode[], scope: Scope): Expression[] {
    return nodes.map((node) => this.read(node, scope));
  }

  assign(target: Expression, value: Expression, scope: Scope, node: SyntaxNode, operator = "="): Expression {
    if (target.kind === "local") target.variable.assignments++;
    return {
      kind: "assign",
      target,
      value,
      readsFirst: operator !== "=",
      operator,
      place: scope.placeOf(node),
    };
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
      const componentAt = (index: number): Expression =>
        fields[index] ? { kind: "field", base: value, name: fields[index].name, place } : plain([]);
      return plain(parts.map((part, index) => this.bind(part, componentAt(index), scope)));
    }
    const nested = pattern.children.find(({ type }) => type.endsWith("pattern"));
    if (nested) return this.bind(nested, value, scope);
    const [type, name] = pattern.children.filter(({ role, type }) => role !== "left" && type !== "modifiers");
    if (name?.type !== "identifier") return value;
    const matched = { kind: "cast", operand: value, type: types.of(type, scope.types) } as const;
    return this.assign(local(scope.declare(name.text, matched.type)), matched, scope, pattern);
  }

  private chain(node: SyntaxNode, scope: Scope): Expression {
    const { first, rest } = chainOf(node);
    const values = this.all([first, ...rest.map(({ operand }) => operand)], scope);
    const isText = values.some(isString) && rest.some(({ operator }) => operator === "+");
    if (!isText && rest.length <= LONGEST_NESTED_CHAIN)
      return rest.reduce(
        (left, { operator }, index) => operation(left, operator, values[index + 1]),
        values[0],
      );
    const operands = values.map(
      (value, index): Expression =>
        /&&|\|\|/.test(rest[index - 1]?.operator ?? "")
          ? { kind: "choice", test: NOTHING, options: [value, NOTHING] }
          : value,
    );
    if (!isText) return plain(operands);
    return plain(
      [concatenation(operands, scope, node)],
      rest.at(-1)?.operator === "+" ? STRING : UNKNOWN_TYPE,
    );
  }
}
