// The names in scope inside a method. Outer objects and captured variables become reads of hidden fields.
import type { SyntaxNode } from "../../syntax-tree.js";
import {
  ancestryOf,
  capturedName,
  type Expression,
  type Field,
  fieldOf,
  type JavaClass,
  local,
  type Method,
  outerName,
  type Position,
  type Site,
  THIS,
  type Type,
  type Variable,
} from "../program.js";
import { innerScope, type TypeScope } from "./types.js";

let [variables, loops] = [0, 0];

export function newVariable(name: string, type: Type, method: Method): Variable {
  return { id: variables++, name, type, method, assignments: 0 };
}

export function methodOf(owner: JavaClass, name: string, place: Position, traits: Partial<Method>): Method {
  const modifiers = { isStatic: false, isPrivate: true, isSynchronized: false, isNative: false };
  const signature = { parameters: [], isVariadic: false, constructs: false };
  return { owner, name, place, body: null, ...modifiers, ...signature, ...traits };
}

export function classOf(name: string, place: Position, traits: Partial<JavaClass> = {}): JavaClass {
  const members = { fields: new Map(), methods: new Map(), captures: new Set<Variable>() };
  return { name, place, outer: null, isInner: false, isLambda: false, supertypes: [], ...members, ...traits };
}

export function addField(owner: JavaClass, name: string, type: Type, traits: Partial<Field> = {}): Field {
  const field = { owner, name, type, isStatic: false, isFinal: true, isVolatile: false, set: "", ...traits };
  owner.fields.set(name, field);
  return field;
}

export class Scope {
  private readonly variables = new Map<string, Variable>();

  private constructor(
    readonly method: Method,
    readonly types: TypeScope,
    /** The enclosing block, in this method or in one around its class. */
    private readonly outer: Scope | null,
    private readonly loop: number,
  ) {}

  static of(method: Method, types: TypeScope, around: Scope | null): Scope {
    const scope = new Scope(method, innerScope(types), around, 0);
    for (const parameter of method.parameters) scope.variables.set(parameter.name, parameter);
    return scope;
  }

  nested(isLoop = false): Scope {
    return new Scope(this.method, innerScope(this.types), this, isLoop ? ++loops : this.loop);
  }

  placeOf({ at }: Pick<SyntaxNode, "at">): Position {
    return { source: this.types.file.source, at };
  }

  siteOf(node: SyntaxNode): Site {
    return { place: this.placeOf(node), loop: this.loop };
  }

  declare(name: string, type: Type): Variable {
    const variable = newVariable(name, type, this.method);
    this.variables.set(name, variable);
    return variable;
  }

  /** The classes around this code, innermost first. */
  get classes(): JavaClass[] {
    const classes = [];
    for (let each: JavaClass | null = this.method.owner; each; each = each.outer) classes.push(each);
    return classes;
  }

  /** The object of an enclosing class. */
  instanceOf(wanted: JavaClass, place: Position): Expression {
    const hops = this.classes.slice(0, this.classes.indexOf(wanted));
    return hops.reduce<Expression>(
      (base, inner) => ({ kind: "field", base, name: outerName(inner), place }),
      THIS,
    );
  }

  /** The innermost enclosing object that is of this class, past the `skipped` innermost. */
  instanceLike(wanted: JavaClass, place: Position, skipped = 0): Expression {
    const found = this.classes.slice(skipped).find((each) => ancestryOf(each).includes(wanted));
    return this.instanceOf(found ?? this.method.owner, place);
  }

  /** The values for the hidden fields of a class: its outer object, and the variables that it captures. */
  hiddenOf(declared: JavaClass, place: Position, outer?: Expression, skipped = 0): [string, Expression][] {
    const captured = [...declared.captures].map((variable): [string, Expression] => [
      capturedName(variable),
      this.valueOf(variable, place),
    ]);
    return declared.isInner && declared.outer
      ? [[outerName(declared), outer ?? this.instanceLike(declared.outer, place, skipped)], ...captured]
      : captured;
  }

  valueOf(variable: Variable, place: Position): Expression {
    const holder = this.classes.find((each) => each.outer === variable.method.owner);
    if (variable.method === this.method || !holder) return local(variable);
    holder.captures.add(variable);
    const base = this.instanceOf(holder, place);
    return { kind: "field", base, name: capturedName(variable), type: variable.type, place };
  }

  access(field: Field, holder: JavaClass, place: Position): Expression {
    const base = field.isStatic ? null : this.instanceOf(holder, place);
    return { kind: "field", base, name: field.name, field, place };
  }

  /** A variable or a field. Each class's fields hide the variables of the methods around that class. */
  lookUp(name: string, place: Position): Expression | undefined {
    let scope: Scope | null = this;
    for (const holder of this.classes) {
      for (; scope?.method.owner === holder; scope = scope.outer) {
        const variable = scope.variables.get(name);
        if (variable) return this.valueOf(variable, place);
      }
      const field = fieldOf(holder, name);
      if (field) return this.access(field, holder, place);
    }
    return undefined;
  }
}
