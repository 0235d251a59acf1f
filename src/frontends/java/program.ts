// A Java program with its names resolved, reduced to what matters for objects, calls and control flow.
import type { Source } from "../../../cpds/diagnostics.js";

export interface Position {
  readonly source: Source;
  readonly at: number;
}

export type Type =
  | { readonly kind: "class"; readonly declared: JavaClass }
  /** `library` is the JDK's; `missing` is neither that nor in the sources. `args` are its type arguments. */
  | {
      readonly kind: "library" | "missing" | "primitive";
      readonly name: string;
      readonly args?: readonly Type[];
    }
  | { readonly kind: "array"; readonly element?: Type }
  /** Such as a type variable. */
  | { readonly kind: "unknown"; readonly bound?: Type };

export const UNKNOWN_TYPE: Type = { kind: "unknown" };
export const PRIMITIVE: Type = { kind: "primitive", name: "" };

/** The hidden field for the contents of an array or a library object. */
export const CONTENTS = "[]";
export const CONSTRUCTOR = "<new>";
export const LAMBDA = "<lambda>";

/** What the declaration of a class or a member says besides its type. */
export interface Declared {
  readonly isPublic?: boolean;
  /** The text of each annotation's arguments, by its simple name. */
  readonly annotations?: ReadonlyMap<string, string>;
}

export interface JavaClass extends Declared {
  readonly name: string;
  readonly place: Position;
  readonly outer: JavaClass | null;
  /** Each of its objects has a reference to an object of the outer class. */
  readonly isInner: boolean;
  readonly isLambda: boolean;
  readonly isAbstract?: boolean;
  readonly isEnum?: boolean;
  /** It is private, local or anonymous, so no client can name it. */
  readonly isHidden?: boolean;
  supertypes: readonly Type[];
  readonly fields: Map<string, Field>;
  readonly methods: Map<string, Method[]>;
  /** The variables of enclosing methods that it uses. */
  readonly captures: Set<Variable>;
  initialiser?: Method;
}

export interface Field extends Declared {
  readonly owner: JavaClass;
  readonly name: string;
  readonly type: Type;
  readonly isStatic: boolean;
  readonly isFinal: boolean;
  readonly isVolatile: boolean;
  readonly isPrivate?: boolean;
  /** Its atomic set: "" for the default one, and null for none. */
  readonly set: string | null;
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  readonly method: Method;
  /** How often the code assigns it, counting the initial value in its declaration. */
  assignments: number;
  initial?: Expression;
}

export interface Method extends Declared {
  readonly owner: JavaClass;
  readonly name: string;
  readonly place: Position;
  readonly parameters: Variable[];
  readonly returns?: Type;
  /** It is the instance `main` at which the program starts. */
  isLaunched?: boolean;
  readonly isVariadic: boolean;
  readonly isStatic: boolean;
  readonly isPrivate: boolean;
  readonly isSynchronized: boolean;
  readonly isNative: boolean;
  /** A constructor or an initialiser. */
  readonly constructs: boolean;
  /** Set by a comment or an annotation. */
  readonly isUnit?: boolean;
  /** null if it is abstract or native. */
  body: Statement | null;
}

export interface Site {
  readonly place: Position;
  /** Identifies the innermost loop around it; 0 for none. */
  readonly loop: number;
}

export interface Call extends Site {
  readonly kind: "call";
  readonly receiver: Expression | null;
  /** How the receiver is spelt. */
  readonly receiverText: string;
  readonly name: string;
  readonly args: readonly Expression[];
  /** Set where the call is bound statically. An empty list means a method of `type` that the sources lack. */
  readonly exact?: readonly Method[];
  readonly type?: Type;
  /** The type of its result, where that is evident. */
  readonly returns?: Type;
  /** A `tryLock` on the path where it has returned true. */
  readonly hasSucceeded?: boolean;
}

export interface Creation extends Site {
  readonly kind: "new";
  readonly type: Type;
  readonly args: readonly Expression[];
  /** The values of its hidden fields. */
  readonly hidden: readonly (readonly [string, Expression])[];
  readonly constructors: readonly Method[];
  /** A client of a library hands this object in, so it may be of any class that fits the type. */
  readonly isForeign?: boolean;
}

export interface FieldAccess {
  readonly kind: "field";
  /** null for a static field. */
  readonly base: Expression | null;
  readonly name: string;
  /** Absent where it depends on the object. */
  readonly field?: Field;
  /** For a captured variable, its declared type. */
  readonly type?: Type;
  readonly place: Position;
}

export type Expression =
  | Call
  | Creation
  | FieldAccess
  | { readonly kind: "this" }
  | { readonly kind: "local"; readonly variable: Variable }
  /** A string or class literal: one object for each key. */
  | { readonly kind: "constant"; readonly key: string }
  | {
      readonly kind: "element";
      readonly array: Expression;
      readonly index: Expression;
      readonly place: Position;
    }
  | {
      readonly kind: "assign";
      readonly target: Expression;
      readonly value: Expression;
      readonly readsFirst: boolean;
      /** As written: `=`, `+=`, `++` and so on. */
      readonly operator: string;
      readonly place: Position;
    }
  /** Evaluates the operands in order. Its value is no object of the program. */
  | {
      readonly kind: "plain";
      readonly operands: readonly Expression[];
      readonly type: Type;
      /** A unary or binary operator on the operands, such as `!`, `==` or `+`. */
      readonly operator?: string;
      /** `true`, `false`, `null`, or an integer in decimal. */
      readonly literal?: string;
    }
  | { readonly kind: "cast"; readonly operand: Expression; readonly type: Type }
  /** The first option if the test holds. `a && b` is `a ? b : false`. With the test NOTHING, any option. */
  | { readonly kind: "choice"; readonly test: Expression; readonly options: readonly Expression[] }
  | { readonly kind: "statement"; readonly body: Statement; readonly result: Variable };

export const THIS: Expression = { kind: "this" };
export const NOTHING: Expression = { kind: "plain", operands: [], type: PRIMITIVE };
export const literal = (text: string, name: string): Expression => ({
  kind: "plain",
  operands: [],
  type: { kind: "primitive", name },
  literal: text,
});
export const [TRUE, FALSE] = ["true", "false"].map((text) => literal(text, "boolean"));
export const LONGEST = literal("9223372036854775807", "long");
/** The characteristic of a collector. */
export const CONCURRENT: Expression = { kind: "plain", operands: [], type: UNKNOWN_TYPE };
export const NULL: Expression = { kind: "cast", operand: literal("null", ""), type: UNKNOWN_TYPE };

export function literalOf(expression: Expression): string | undefined {
  if (expression.kind === "cast") return literalOf(expression.operand);
  return expression.kind === "plain" ? expression.literal : undefined;
}

export interface Loop {
  readonly kind: "loop";
  /** The `loop` of the sites directly inside it. */
  readonly id: number;
  /** What a `for` runs first. These statements stand before the loop too. */
  readonly start: readonly Statement[];
  /** The variable that holds the array or the collection of a for-each loop. */
  readonly over?: Variable;
  readonly test: Expression;
  readonly body: Statement;
  readonly update: Statement;
  readonly testsFirst: boolean;
  readonly labels: readonly string[];
  /** It plainly visits every element of an array or a collection. */
  readonly visitsAll: boolean;
  readonly place: Position;
}

export interface Try {
  readonly kind: "try";
  readonly body: Statement;
  readonly handlers: readonly {
    readonly types: readonly string[];
    readonly variable: Variable;
    readonly body: Statement;
  }[];
  readonly finaliser: readonly Statement[];
}

export interface Locked {
  readonly kind: "locked";
  readonly lock: Expression;
  readonly body: Statement;
  /** The calls of lock and unlock; absent for `synchronized`. */
  readonly calls?: readonly [Call, Call];
  /** The unlock is in no `finally`, so a jump or an exception leaves the lock held. */
  readonly mayLeak?: boolean;
  readonly place: Position;
  readonly end: Position;
}

export type Statement =
  | Loop
  | Try
  | Locked
  | { readonly kind: "expression"; readonly expression: Expression }
  | { readonly kind: "block"; readonly statements: readonly Statement[]; readonly label?: string }
  /** The first option if the test holds, and else the second. */
  | { readonly kind: "branch"; readonly test: Expression; readonly options: readonly Statement[] }
  /** Starts at any case and falls through the later ones. */
  | { readonly kind: "cases"; readonly cases: readonly Statement[]; readonly mayMatchNone: boolean }
  /** `to` is "return", "throw", or "break" or "continue" followed by a space and the label. */
  | { readonly kind: "jump"; readonly to: string; readonly value: Expression };

export const block = (...statements: Statement[]): Statement => ({ kind: "block", statements });
export const local = (variable: Variable): Expression => ({ kind: "local", variable });
export const returning = (value: Expression): Statement => ({ kind: "jump", to: "return", value });
export const evaluated = (expression: Expression): Statement => ({ kind: "expression", expression });

export type JavaNode = Statement | Expression;

/** The statements and expressions directly inside a node, in the order in which they run. */
export function childrenOf(node: JavaNode): readonly JavaNode[] {
  switch (node.kind) {
    case "call":
      return node.receiver ? [node.receiver, ...node.args] : node.args;
    case "new":
      return [...node.hidden.map(([, value]) => value), ...node.args];
    case "field":
      return node.base ? [node.base] : [];
    case "element":
      return [node.array, node.index];
    case "assign":
      return [node.target, node.value];
    case "plain":
      return node.operands;
    case "cast":
      return [node.operand];
    case "choice":
    case "branch":
      return [node.test, ...node.options];
    case "statement":
      return [node.body];
    case "loop":
      return [node.test, node.body, node.update];
    case "try":
      return [node.body, ...node.handlers.map(({ body }) => body), ...node.finaliser];
    case "locked":
      return [node.lock, ...(node.calls ?? []), node.body];
    case "expression":
      return [node.expression];
    case "block":
      return node.statements;
    case "cases":
      return node.cases;
    case "jump":
      return [node.value];
    default:
      return [];
  }
}

export function contains(node: JavaNode, isWanted: (node: JavaNode) => boolean): boolean {
  return isWanted(node) || childrenOf(node).some((inner) => contains(inner, isWanted));
}

/** The class and all its supertypes in the sources, nearest first and classes before their interfaces. */
export function ancestryOf(start: JavaClass): JavaClass[] {
  const chain = new Set([start]);
  for (const each of chain) if (each.supertypes[0]?.kind === "class") chain.add(each.supertypes[0].declared);
  for (const each of chain)
    for (const type of each.supertypes) if (type.kind === "class") chain.add(type.declared);
  return [...chain];
}

export function fieldOf(start: JavaClass, name: string): Field | undefined {
  return ancestryOf(start)
    .find(({ fields }) => fields.has(name))
    ?.fields.get(name);
}

/** Whether a `return`, `break` or `continue` is in it. */
export const mayLeave = (node: JavaNode) =>
  contains(node, (each) => each.kind === "jump" && each.to !== "throw");
export const assigns = (node: JavaNode, variable: Variable) =>
  contains(
    node,
    (each) => each.kind === "assign" && each.target.kind === "local" && each.target.variable === variable,
  );
export const titleOf = ({ owner, name }: Method) => (name === LAMBDA ? owner.name : `${owner.name}.${name}`);
export const isMain = ({ name, isStatic, isLaunched, parameters }: Method) =>
  name === "main" && (isStatic || isLaunched === true) && parameters.length <= 1;
/** Only an interface has no constructor. */
export const isInterface = ({ methods, isLambda }: JavaClass) => !isLambda && !methods.has(CONSTRUCTOR);
/** The hidden field of an inner class. A subclass may have another outer object than its superclass. */
export const outerName = ({ name, place }: JavaClass) => `(outer of ${name} ${place.at})`;
export const capturedName = ({ id, name }: Variable) => `(${name} ${id})`;
