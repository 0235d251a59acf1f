// Chooses among overloads as far as the arguments' types are evident. Where they are not, all that may fit are called.
import {
  ancestryOf,
  type Expression,
  type JavaClass,
  type Method,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";

const BOXES = new Set([
  "Boolean",
  "Byte",
  "Character",
  "Short",
  "Integer",
  "Long",
  "Float",
  "Double",
  "Number",
  "Object",
  "Comparable",
]);

export function typeOf(expression: Expression): Type {
  if (expression.kind === "local") return expression.variable.type;
  if (expression.kind === "field") return expression.field?.type ?? UNKNOWN_TYPE;
  if (expression.kind === "constant")
    return { kind: "library", name: expression.key.startsWith('"') ? "String" : "Class" };
  if (expression.kind === "new" && expression.type.kind === "class" && expression.type.declared.isLambda)
    return UNKNOWN_TYPE;
  return expression.kind === "new" || expression.kind === "cast" || expression.kind === "plain"
    ? expression.type
    : UNKNOWN_TYPE;
}

const nameOf = (type: Type) =>
  type.kind === "class" ? type.declared : "name" in type ? type.name : type.kind;

function mayAssign(from: Type, to: Type): boolean {
  if ([from.kind, to.kind].some((kind) => kind === "unknown" || kind === "missing")) return true;
  if (from.kind === "primitive") {
    if (to.kind === "primitive")
      return from.name === "" || (from.name === "boolean") === (to.name === "boolean");
    return to.kind === "library" && BOXES.has(to.name);
  }
  if (to.kind === "primitive") return from.kind === "library" && BOXES.has(from.name);
  if (to.kind === "class") return from.kind === "class" && ancestryOf(from.declared).includes(to.declared);
  if (to.kind === "array") return from.kind === "array";
  return nameOf(to) !== "String" || nameOf(from) === "String";
}

const signatureOf = ({ parameters }: Method) => parameters.map(({ type }) => nameOf(type));

function overrides(method: Method, other: Method): boolean {
  const [own, others] = [signatureOf(method), signatureOf(other)];
  return (
    own.length === others.length &&
    own.every((name, index) => name === others[index] || others[index] === "unknown")
  );
}

function fits({ parameters, isVariadic }: Method, args: readonly Type[]): boolean {
  const fixed = isVariadic ? parameters.slice(0, -1) : parameters;
  return (
    (isVariadic ? args.length >= fixed.length : args.length === fixed.length) &&
    fixed.every(({ type }, index) => mayAssign(args[index], type))
  );
}

export function chooseOverloads(candidates: readonly Method[], args: readonly Expression[]): Method[] {
  const types = args.map(typeOf);
  const fitting = candidates.filter((method) => fits(method, types));
  const isExact = (method: Method) =>
    !method.isVariadic &&
    signatureOf(method).every(
      (name, index) => name === nameOf(types[index]) && name !== "unknown" && name !== "array",
    );
  return fitting.some(isExact) ? fitting.filter(isExact) : fitting;
}

/** The methods that a call may run on an object of this class, inherited ones included. */
export function methodsFor(declared: JavaClass, name: string, args: readonly Expression[]): Method[] {
  const visible: Method[] = [];
  for (const { methods } of ancestryOf(declared)) {
    const inherited = (methods.get(name) ?? []).filter(
      (method) => !visible.some((nearer) => nearer.body && overrides(nearer, method)),
    );
    visible.push(...inherited);
  }
  return chooseOverloads(visible, args);
}
