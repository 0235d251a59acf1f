// The pieces from which a library's harness is built. They are ordinary nodes, so no analysis has a case for them.
import {
  block,
  type Call,
  type Creation,
  type Expression,
  evaluated,
  type JavaClass,
  type Method,
  NOTHING,
  type Position,
  type Site,
  type Statement,
  type Type,
} from "../program.js";
import { methodOf } from "../read/scope.js";

const harness = new WeakSet<Method>();

/** Whether the method is made up, and so has no text of its own. */
export const isHarness = (method: Method) => harness.has(method);

/** The code of a library's client: a loop, in each round of which it makes any one call. */
export const isClient = (method: Method) => isHarness(method) && method.owner.isLambda;

export function harnessMethod(owner: JavaClass, name: string, traits: Partial<Method> = {}): Method {
  const method = methodOf(owner, name, owner.place, { ...traits, isUnit: false });
  harness.add(method);
  return method;
}

export const typeOfClass = (declared: JavaClass): Type => ({ kind: "class", declared });
export const cast = (operand: Expression, type: Type): Expression => ({ kind: "cast", operand, type });

export const anyOf = (options: readonly Expression[]): Expression =>
  options.length === 1 ? options[0] : { kind: "choice", test: NOTHING, options };

/** A balanced tree, since the analyses recurse over statements. */
export function oneOf(options: readonly Statement[]): Statement {
  if (options.length <= 1) return options[0] ?? block();
  const half = options.length >> 1;
  return {
    kind: "branch",
    test: NOTHING,
    options: [oneOf(options.slice(0, half)), oneOf(options.slice(half))],
  };
}

export const assignment = (target: Expression, value: Expression, place: Position): Statement =>
  evaluated({ kind: "assign", target, value, readsFirst: false, operator: "=", place });

export function creation(type: Type, site: Site, more: Partial<Creation> = {}): Creation {
  return { kind: "new", type, args: [], hidden: [], constructors: [], ...site, ...more };
}

export function call(receiver: Expression | null, name: string, site: Site, more: Partial<Call> = {}): Call {
  return { kind: "call", receiver, receiverText: "", name, args: [], ...site, ...more };
}

/** Runs the body once or more. The site gives the loop's number. */
export function repeated({ loop: id, place }: Site, body: Statement): Statement {
  const header = {
    start: [],
    test: NOTHING,
    update: block(),
    testsFirst: false,
    labels: [""],
    visitsAll: false,
  };
  return { kind: "loop", id, ...header, body, place };
}
