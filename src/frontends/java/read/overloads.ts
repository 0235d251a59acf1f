// Chooses among overloads as far as the arguments' types are evident. Where they are not, all that may fit are called.
import { BOXES } from "../jdk/types.js";
import {
  ancestryOf,
  type Call,
  CONSTRUCTOR,
  type Expression,
  type JavaClass,
  type Method,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";

export function typeOf(expression: Expression): Type {
  if (expression.kind === "local") return expression.variable.type;
  if (expression.kind === "field") return expression.field?.type ?? expression.type ?? UNKNOWN_TYPE;
  if (expression.kind === "call") return expression.returns ?? UNKNOWN_TYPE;
  if (expression.kind === "element") {
    const array = typeOf(expression.array);
    return (array.kind === "array" && array.element) || UNKNOWN_TYPE;
  }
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

/** The type of a call's result, if all the methods that it may name agree on it. */
export function resultOf(methods: readonly Method[]): Type | undefined {
  const [first, ...others] = methods.map(({ returns }) => returns ?? UNKNOWN_TYPE);
  return others.every((type) => nameOf(type) === nameOf(first) && type.kind !== "array") ? first : undefined;
}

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

function mayStandFor(own: Type | undefined, other: Type | undefined): boolean {
  if (!own || !other) return true;
  if (other.kind === "unknown") return own.kind !== "primitive";
  if (own.kind === "array" && other.kind === "array") return mayStandFor(own.element, other.element);
  return nameOf(own) === nameOf(other);
}

export const overrides = ({ parameters }: Method, other: Method) =>
  parameters.length === other.parameters.length &&
  parameters.every(({ type }, index) => mayStandFor(type, other.parameters[index].type));

const isBelow = (method: Method, other: Method) =>
  method.owner !== other.owner && ancestryOf(method.owner).includes(other.owner);

function fits({ parameters, isVariadic }: Method, args: readonly Type[]): boolean {
  const fixed = isVariadic ? parameters.slice(0, -1) : parameters;
  return (
    (isVariadic ? args.length >= fixed.length : args.length === fixed.length) &&
    fixed.every(({ type }, index) => mayAssign(args[index], type))
  );
}

function chooseOverloads(candidates: readonly Method[], args: readonly Expression[]): Method[] {
  const types = args.map(typeOf);
  const fitting = candidates.filter((method) => fits(method, types));
  const isExact = (method: Method) =>
    !method.isVariadic &&
    signatureOf(method).every(
      (name, index) => name === nameOf(types[index]) && name !== "unknown" && name !== "array",
    );
  return fitting.some(isExact) ? fitting.filter(isExact) : fitting;
}

/** The methods of a class that take these arguments, inherited ones included unless they are overridden. */
function applicable(declared: JavaClass, name: string, args: readonly Expression[]): Method[] {
  const types = args.map(typeOf);
  const all = ancestryOf(declared)
    .flatMap(({ methods }) => methods.get(name) ?? [])
    .filter((method) => fits(method, types));
  return all.filter(
    (method, index) =>
      !all.some(
        (other, otherIndex) =>
          other.body &&
          other.owner !== method.owner &&
          overrides(other, method) &&
          (isBelow(other, method) || (otherIndex < index && !isBelow(method, other))),
      ),
  );
}

export function constructorsFor(type: Type | undefined, args: readonly Expression[]): Method[] {
  return type?.kind === "class" ? chooseOverloads(type.declared.methods.get(CONSTRUCTOR) ?? [], args) : [];
}

/** The methods that the compiler may choose for a call on this class. */
export function methodsFor(declared: JavaClass, name: string, args: readonly Expression[]): Method[] {
  return chooseOverloads(applicable(declared, name, args), args);
}

/** The methods that a call may run on an object of this class. The receiver's declared type picks the overload. */
export function methodsRun(declared: JavaClass, { name, args, type }: Call): Method[] {
  const all = applicable(declared, name, args);
  if (all.length <= 1) return all;
  const chosen = type?.kind === "class" ? methodsFor(type.declared, name, args) : [];
  const overriding = all.filter((method) =>
    chosen.some((each) => overrides(method, each) || overrides(each, method)),
  );
  if (overriding.some(({ body }) => body)) return overriding;
  // The declared type may be a supertype that lacks the best overload.
  const best = chooseOverloads(all, args);
  return all.filter((method) => best.includes(method) || best.every((each) => isBelow(each, method)));
}
