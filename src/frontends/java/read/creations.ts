// New objects and arrays.
import type { SyntaxNode } from "../../syntax-tree.js";
import { CONSTRUCTOR, type Creation, type Expression, PRIMITIVE, type Type } from "../program.js";
import { chooseOverloads, typeOf } from "./overloads.js";
import { plain, type Reader } from "./reader.js";
import type { Scope } from "./scope.js";
import { pathOf } from "./types.js";

export function create(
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
  const hidden = scope.hiddenOf(declared, site.place, outer);
  return { kind: "new", type, args, hidden, constructors, ...site };
}

export function objectCreation(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const { types } = reader.readers;
  const qualifier =
    node.children[0].role === null && !/type_arguments|annotation/.test(node.children[0].type)
      ? reader.read(node.children[0], scope)
      : undefined;
  const holder = qualifier && typeOf(qualifier);
  const member =
    holder?.kind === "class" ? types.memberOf(holder.declared, pathOf(node.child("type"))[0]) : undefined;
  const type: Type = member ? { kind: "class", declared: member } : types.of(node.child("type"), scope.types);
  const args = reader.all(node.child("arguments").children, scope);
  const body = node.ofType("class_body");
  if (!body) return create(type, args, scope, node, qualifier);
  const declared = reader.readers.anonymousClass(body, type, args.length, scope);
  const created = create({ kind: "class", declared }, args, scope, node);
  if (!qualifier || type.kind !== "class") return created;
  return {
    ...created,
    hidden: [...created.hidden, ...scope.hiddenOf(type.declared, created.place, qualifier)],
  };
}

export function arrayCreation(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const value = node.optional("value");
  if (value) return reader.read(value, scope);
  const sizes = node.all("dimensions").flatMap(({ children }) => reader.all(children, scope));
  // Each inner array is one of many.
  const inner = sizes
    .slice(1)
    .reduce<Expression[]>((items) => [{ ...create({ kind: "array" }, items, scope, node), loop: -1 }], []);
  return create({ kind: "array" }, [plain(sizes, PRIMITIVE), ...inner], scope, node);
}
