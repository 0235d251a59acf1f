// Declarations: they enter names into the scope, and give objects their cells and first values.
import { getOrAdd } from "../../../cpds/collections.js";
import { quote } from "../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { baseTypeOf, declared, describedType } from "./declarators.js";
import { layOut, type Piece } from "./initializers.js";
import { bytesOf } from "./literals.js";
import { havoc, objectAt, store } from "./lvalues.js";
import { constantOf, evaluateAs } from "./operands.js";
import type { Procedure } from "./procedure.js";
import type { Static } from "./scope.js";
import { CHAR, cellsOf, isScalar, type Member, type Type } from "./types.js";
import type { Lvalue, Value } from "./values.js";

function filled({ terms }: Procedure, type: Type, byte = 0n): Value {
  return { type, terms: cellsOf(type).map((cell) => terms.constant(byte, cell.type.width)) };
}

function setInitially(code: Procedure, cell: number, { offset, type, node, byte }: Piece): void {
  const { unit } = code;
  const value = node
    ? (constantOf(code, node, type) ?? unit.fail(node, "not-constant", "expected a constant"))
    : filled(code, type, byte);
  for (const [i, term] of value.terms.entries())
    if (term.kind === "constant") unit.variables[cell + offset + i].initial = term.value;
}

export function staticLvalue(code: Procedure, object: Static, use: SyntaxNode): Lvalue {
  const { unit } = code;
  const key = `${object.declarator.at} ${object.isPerThread ? code.thread.index : ""}`;
  const known = unit.statics.get(key);
  if (known) return objectAt(code, known.cell, known.type, true);
  if (!object.isDefined)
    unit.fail(use, "undefined", `${quote(object.name)} is declared, but not defined in this file`);
  if (object.isBeingLaidOut) unit.refuse(use, "this initializer", "put braces around each struct in it");
  object.isBeingLaidOut = true;
  const scope = code.scope;
  code.scope = object.scope;
  const { type, pieces } = layOut(code, object.type, object.initializer);
  object.isBeingLaidOut = false;
  const cell = unit.allocate(object.name, type, null, use);
  unit.statics.set(key, { cell, type });
  for (const piece of pieces) setInitially(code, cell, piece);
  code.scope = scope;
  return objectAt(code, cell, type, true);
}

/** Equal literals are one object, as with GCC and Clang. */
export function stringLvalue(code: Procedure, node: SyntaxNode): Lvalue {
  const { unit } = code;
  const bytes = [...bytesOf(unit, node), 0n];
  const { cell, type } = getOrAdd(unit.statics, `string ${bytes}`, () => {
    const type: Type = { kind: "array", of: CHAR, length: bytes.length };
    const cell = unit.allocate("string", type, null, node);
    for (const [offset, byte] of bytes.entries()) {
      setInitially(code, cell, { offset, type: CHAR, byte });
      unit.literals.add(cell + offset);
    }
    return { cell, type };
  });
  return objectAt(code, cell, type, true);
}

function declareStatic(code: Procedure, member: Member, declarator: SyntaxNode, classes: string[]): void {
  const { name, type } = member;
  const { scope, unit } = code;
  const initializer = declarator.optional("value");
  const isExtern = classes.includes("extern");
  const earlier = (isExtern ? unit.globals : scope).own.get(name);
  const isPerThread = classes.some((each) => /thread/i.test(each));
  const object: Static =
    earlier?.kind === "static"
      ? earlier
      : { kind: "static", name, declarator, scope, isPerThread, type, isDefined: false };
  if (initializer && object.initializer)
    unit.fail(declarator, "redefinition", `${quote(name)} is defined twice`);
  if (object.type.kind === "array" && object.type.length === undefined) object.type = type;
  object.isDefined ||= !isExtern || initializer !== undefined;
  object.initializer ??= initializer;
  scope.own.set(name, object);
  if (initializer) object.scope = scope.frozen();
}

/** Only scalars can be private: an array, also inside a struct, becomes a pointer without any `&`. */
export function enterLocal(code: Procedure, name: string, type: Type, cell: number): Lvalue {
  const isShared = !isScalar(type) || code.exposed.has(name);
  code.scope.own.set(name, { kind: "local", type, cell, isShared });
  return objectAt(code, cell, type, isShared);
}

function declareLocal(code: Procedure, member: Member, declarator: SyntaxNode): void {
  if (code.scope.own.has(member.name))
    code.unit.fail(declarator, "redefinition", `${quote(member.name)} is defined twice`);
  const initializer = declarator.optional("value");
  const { type, pieces } = layOut(code, member.type, initializer);
  const cell = code.unit.allocate(member.name, type, code.index, declarator);
  const whole = enterLocal(code, member.name, type, cell);
  code.declared.push({ cell, type });
  if (initializer) initialize(code, cell, whole, pieces, initializer);
  else havoc(code, cell, type, declarator);
}

function initialize(code: Procedure, cell: number, whole: Lvalue, pieces: Piece[], source: SyntaxNode): void {
  if (source.type === "initializer_list")
    code.implicitly(() => store(code, { ...whole, isShared: false }, filled(code, whole.type), source));
  for (const { offset, type, node, byte } of pieces) {
    const value = node ? evaluateAs(code, node, type) : filled(code, type, byte);
    store(code, objectAt(code, cell + offset, type, whole.isShared), value, node ?? source);
  }
}

/** Such as `(struct point){ 1, 2 }`: a local without a name. */
export function compoundLiteral(code: Procedure, node: SyntaxNode): Lvalue {
  const list = node.child("value");
  const { type, pieces } = layOut(code, describedType(code, node.child("type")), list);
  const cell = code.unit.allocate("literal", type, code.index, node);
  const whole = objectAt(code, cell, type, true);
  initialize(code, cell, whole, pieces, list);
  return whole;
}

export function declare(code: Procedure, node: SyntaxNode): void {
  const { scope, unit } = code;
  const base = baseTypeOf(code, node);
  const classes = node.children
    .filter(({ type }) => type === "storage_class_specifier")
    .map(({ text }) => text);
  const isStatic = scope === unit.globals || classes.includes("static") || classes.includes("extern");
  for (const declarator of node.all("declarator")) {
    const member = declared(code, base, declarator);
    const { name, type } = member;
    if (node.type === "type_definition") {
      // A system header's own definition of a mutex would hide ours.
      if (!name.startsWith("pthread_") || !scope.find(name)) scope.own.set(name, { kind: "type", type });
    } else if (type.kind === "function") {
      const known = unit.globals.own.get(name);
      scope.own.set(name, known?.kind === "function" ? known : { kind: "prototype" });
    } else if (isStatic) declareStatic(code, member, declarator, classes);
    else declareLocal(code, member, declarator);
  }
}
