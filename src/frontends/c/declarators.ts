// The type and the name that a declaration's syntax spells.
import { quote } from "../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { CHANGES_TYPE } from "./dialect.js";
import { constantOf, integerConstantOf } from "./operands.js";
import { descendants } from "./parse.js";
import type { Procedure } from "./procedure.js";
import { cellCount, INT, integer, type Member, type StructType, type Type, unsupported } from "./types.js";

function sizedType(code: Procedure, node: SyntaxNode): Type {
  const words = node.text.split(/\s+/);
  const base = node.optional("type")?.text ?? "int";
  if (base !== "int" && base !== "char") return unsupported(`the type ${quote(words.join(" "))}`);
  const longs = words.filter((word) => word === "long").length;
  const width = base === "char" ? 8 : words.includes("short") ? 16 : [32, code.unit.word, 64][longs];
  return width
    ? integer(width, !words.includes("unsigned"))
    : code.unit.fail(node, "type", "this type is too long");
}

function enumType(code: Procedure, node: SyntaxNode, tag: string): Type {
  if (node.optional("underlying_type")) code.unit.refuse(node, "an enum with an underlying type");
  const body = node.optional("body");
  if (!body) return namedType(code, tag);
  let [value, isSigned] = [-1n, false];
  for (const enumerator of body.children) {
    const given = enumerator.optional("value");
    value = given ? integerConstantOf(code, given) : value + 1n;
    if (BigInt.asIntN(INT.width, value) !== value)
      code.unit.refuse(enumerator, "an enumerator that is no int");
    isSigned ||= value < 0n;
    code.scope.own.set(enumerator.child("name").text, { kind: "enumerator", value });
  }
  // As GCC and Clang choose.
  const type = integer(INT.width, isSigned);
  code.scope.own.set(tag, { kind: "type", type });
  return type;
}

function fieldMembers(code: Procedure, field: SyntaxNode): Member[] {
  const base = baseTypeOf(code, field);
  const declarators = field.all("declarator");
  if (field.ofType("bitfield_clause")) return [{ name: "", type: unsupported("bit-fields") }];
  const specifier = field.child("type");
  const isAnonymous = specifier.optional("body") && !specifier.optional("name") && base.kind !== "integer";
  if (declarators.length === 0)
    return [{ name: "", type: isAnonymous ? base : unsupported("a member without a name") }];
  return declarators.map((declarator) => declared(code, base, declarator));
}

function structType(code: Procedure, node: SyntaxNode, tag: string): Type {
  const body = node.optional("body");
  const found = body ? code.scope.own.get(tag) : code.scope.find(tag);
  const known = found?.kind === "type" && found.type.kind === "struct" ? found.type : undefined;
  const type: StructType = known ?? { kind: "struct", at: node.at };
  if (!known) code.scope.own.set(tag, { kind: "type", type });
  if (!body) return type;
  if (type.members) code.unit.fail(node, "redefinition", `${tag} is defined twice`);
  const members = body.children.flatMap((field) => fieldMembers(code, field));
  if (CHANGES_TYPE.test(node.text)) members.push({ name: "", type: unsupported("this attribute") });
  // A struct that contains itself would have no end.
  type.members = members.map((member) =>
    member.type.kind !== "unsupported" && containsIncomplete(member.type)
      ? { ...member, type: unsupported("a member of incomplete type") }
      : member,
  );
  // Counting at once remembers the answer, so that no later count recurses deeply.
  cellCount(type);
  return type;
}

function containsIncomplete(type: Type): boolean {
  return type.kind === "array" ? containsIncomplete(type.of) : type.kind === "struct" && !type.members;
}

function namedType(code: Procedure, name: string): Type {
  const found = code.scope.find(name);
  return found?.kind === "type" ? found.type : unsupported(`the unknown type ${quote(name)}`);
}

export function specifiedType(code: Procedure, node: SyntaxNode): Type {
  const tag = `${node.tokens[0]} ${node.optional("name")?.text ?? node.at}`;
  if (node.type === "sized_type_specifier") return sizedType(code, node);
  if (node.type === "enum_specifier") return enumType(code, node, tag);
  if (node.type === "struct_specifier") return structType(code, node, tag);
  return node.type === "union_specifier" ? unsupported("unions") : namedType(code, node.text);
}

function isAtomicOrAligned(node: SyntaxNode): boolean {
  return node.children.some(
    ({ type, text }) => type === "type_qualifier" && /^_?(Atomic|alignas)/i.test(text),
  );
}

/** The type that all declarators of a declaration start from. */
export function baseTypeOf(code: Procedure, declaration: SyntaxNode): Type {
  const type = specifiedType(code, declaration.child("type"));
  if (isAtomicOrAligned(declaration)) return unsupported("_Atomic and _Alignas");
  const isChanged = declaration.type !== "function_definition" && CHANGES_TYPE.test(declaration.text);
  return isChanged ? unsupported("this attribute") : type;
}

function parametersOf(code: Procedure, list: SyntaxNode): Member[] {
  return list.children
    .filter((node) => node.type !== "variadic_parameter")
    .map((node) => {
      if (node.type !== "parameter_declaration") code.unit.refuse(node, "old-style parameters");
      const { name, type } = declared(code, baseTypeOf(code, node), node.optional("declarator"), true);
      if (type.kind === "function") return { name, type: code.unit.pointerTo(type) };
      return { name, type: type.kind === "array" ? code.unit.pointerTo(type.of) : type };
    })
    .filter(({ name, type }) => name !== "" || type.kind !== "void");
}

function arrayOf(code: Procedure, of: Type, node: SyntaxNode, isParameter: boolean): Type {
  const size = node.optional("size");
  if (!size) return { kind: "array", of };
  const variable = "an array of variable length";
  const nodes = [...descendants(size)];
  if (nodes.some(({ type }) => /^(call|assignment|update)_expression$/.test(type)) && !constantOf(code, size))
    code.unit.refuse(size, variable);
  if (isParameter) {
    // It becomes a pointer, and its size may name an earlier parameter.
    if (!node.optional("declarator")?.type.endsWith("declarator")) return { kind: "array", of };
    if (nodes.some(({ type, text }) => type === "identifier" && !code.scope.find(text)))
      return unsupported(variable);
  }
  if (!constantOf(code, size)) return unsupported(variable);
  const length = Number(integerConstantOf(code, size));
  return length < 0 ? code.unit.fail(size, "type", "the size is negative") : { kind: "array", of, length };
}

/** The name is empty if there is none. */
export function declared(code: Procedure, base: Type, node?: SyntaxNode, isParameter = false): Member {
  if (!node) return { name: "", type: base };
  const within = (type: Type) => declared(code, type, node.optional("declarator"), isParameter);
  switch (node.type.replace("abstract_", "")) {
    case "init_declarator":
      return within(base);
    case "pointer_declarator":
      return within(isAtomicOrAligned(node) ? unsupported("_Atomic") : code.unit.pointerTo(base));
    case "array_declarator":
      return within(arrayOf(code, base, node, isParameter));
    case "function_declarator": {
      const list = node.child("parameters");
      const isVariadic = list.ofType("variadic_parameter") !== undefined;
      return within({ kind: "function", returns: base, parameters: parametersOf(code, list), isVariadic });
    }
    case "parenthesized_declarator":
    case "attributed_declarator":
      return declared(code, base, node.children[0], isParameter);
    default:
      return { name: node.text, type: base };
  }
}

export function describedType(code: Procedure, descriptor: SyntaxNode): Type {
  return declared(code, baseTypeOf(code, descriptor), descriptor.optional("declarator")).type;
}
