// Declarations: they enter names into the scope, and give objects their cells and first values.
import { quote } from "../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { convert } from "./arithmetic.js";
import { constantOf } from "./constants.js";
import { baseTypeOf, declared } from "./declarators.js";
import { layOut, type Piece } from "./initializers.js";
import { objectAt, type Place, scramble, store } from "./places.js";
import type { Procedure, Value } from "./procedure.js";
import type { Static } from "./scope.js";
import { cellsOf, isScalar, type Member, type Type } from "./types.js";

function zero({ terms }: Procedure, type: Type): Value {
  return { type, terms: cellsOf(type).map((cell) => terms.constant(0, cell.type.width)) };
}

function setInitially(code: Procedure, cell: number, { offset, type, node }: Piece): void {
  const { unit } = code;
  const value = node
    ? (constantOf(code, node, (given) => convert(code, given, type, node)) ??
      unit.fail(node, "not-constant", "expected a constant"))
    : zero(code, type);
  value.terms.forEach((term, i) => {
    const variable = cell + offset + i;
    if (term.kind === "constant")
      unit.variables[variable] = { ...unit.variables[variable], initial: term.value };
  });
}

export function staticPlace(code: Procedure, object: Static, use: SyntaxNode): Place {
  const { unit } = code;
  const key = `${object.declarator.at} ${object.isPerThread ? code.thread.index : ""}`;
  const known = unit.statics.get(key);
  if (known) return objectAt(code, known.cell, known.type, true);
  if (!object.isDefined)
    unit.fail(use, "undefined", `${quote(object.name)} is declared, but not defined in this file`);
  const scope = code.scope;
  code.scope = object.scope;
  const { type, pieces } = object.initializer
    ? layOut(code, object.type, object.initializer)
    : { ...object, pieces: [] };
  const cell = unit.allocate(object.name, type, null, use);
  unit.statics.set(key, { cell, type });
  for (const piece of pieces) setInitially(code, cell, piece);
  code.scope = scope;
  return objectAt(code, cell, type, true);
}

function declareStatic(
  code: Procedure,
  { name, type }: Member,
  declarator: SyntaxNode,
  classes: string[],
): void {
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
}

/** An array in it may become a pointer with no `&` in sight, so only scalars are ever private. */
export function enterLocal(code: Procedure, name: string, type: Type, cell: number): Place {
  const isShared = !isScalar(type) || code.exposed.has(name);
  code.scope.own.set(name, { kind: "local", type, cell, isShared });
  return objectAt(code, cell, type, isShared);
}

function declareLocal(code: Procedure, member: Member, declarator: SyntaxNode): void {
  if (code.scope.own.has(member.name))
    code.unit.fail(declarator, "redefinition", `${quote(member.name)} is defined twice`);
  const initializer = declarator.optional("value");
  const { type, pieces } = initializer ? layOut(code, member.type, initializer) : { ...member, pieces: [] };
  const cell = code.unit.allocate(member.name, type, code.index, declarator);
  const whole = enterLocal(code, member.name, type, cell);
  code.declared.push({ cell, type });
  if (!initializer) scramble(code, cell, type, declarator);
  else if (initializer.type === "initializer_list")
    store(code, { ...whole, isShared: false }, zero(code, type), declarator);
  for (const { offset, type: part, node } of pieces) {
    const value = node ? convert(code, code.evaluate(node), part, node) : zero(code, part);
    store(code, objectAt(code, cell + offset, part, whole.isShared), value, node ?? declarator);
  }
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
