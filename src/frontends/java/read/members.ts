// The fields, methods, constructors and initialisers of a class.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { SyntaxNode } from "../../syntax-tree.js";
import {
  block,
  CONSTRUCTOR,
  type Expression,
  evaluated,
  type JavaClass,
  local,
  type Method,
  returning,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { callOf, constructorCall } from "./calls.js";
import { create } from "./creations.js";
import type { ExpressionReader } from "./expressions.js";
import { modifiersOf } from "./modifiers.js";
import { addField, methodOf, newVariable, Scope } from "./scope.js";
import type { StatementReader } from "./statements.js";
import type { TypeScope, Types } from "./types.js";

const FIELDS = new Set(["field_declaration", "constant_declaration"]);
const CONSTRUCTORS = new Set(["constructor_declaration", "compact_constructor_declaration"]);

export interface Declaration {
  readonly declared: JavaClass;
  readonly node: SyntaxNode;
  readonly members: readonly SyntaxNode[];
  readonly types: TypeScope;
  /** The code around a local or anonymous class. */
  readonly around: Scope | null;
  /** What is left to read, once every member is known. */
  readonly bodies: (() => void)[];
  isLinked: boolean;
}

/** The fields that a record's header declares. */
const componentsOf = ({ node }: Declaration) =>
  node.type === "record_declaration" ? node.child("parameters").children : [];

export class MemberReader {
  constructor(
    private readonly expressions: ExpressionReader,
    private readonly statements: StatementReader,
    private readonly types: Types,
  ) {}

  private parameterOf(node: SyntaxNode, types: TypeScope): [name: string, type: Type] {
    const spread = node.ofType("variable_declarator");
    const written = spread ? node.children.find(({ type }) => type !== "modifiers") : node.child("type");
    const type = this.types.of(written as SyntaxNode, types);
    if (spread) return [spread.child("name").text, { kind: "array", element: type }];
    return [node.child("name").text, node.optional("dimensions") ? { kind: "array" } : type];
  }

  /** An anonymous class's constructor hands its `arity` arguments on. */
  declare(declaration: Declaration, arity: number): void {
    const { declared, node, members, types } = declaration;
    const inInterface = node.type === "interface_declaration";
    for (const member of members.filter(({ type }) => FIELDS.has(type) || type === "enum_constant")) {
      const { has, set = "", isIgnored, declared: said } = modifiersOf(member);
      const isConstant = inInterface || member.type === "enum_constant";
      for (const declarator of member.type === "enum_constant" ? [member] : member.all("declarator")) {
        const name = declarator.child("name").text;
        const type: Type =
          member === declarator
            ? { kind: "class", declared }
            : declarator.optional("dimensions")
              ? { kind: "array" }
              : this.types.of(member.child("type"), types);
        addField(declared, name, type, {
          ...said,
          isPublic: isConstant || said.isPublic,
          isStatic: isConstant || has("static"),
          isFinal: isConstant || has("final"),
          isPrivate: has("private"),
          isVolatile: has("volatile"),
          set: isIgnored ? null : set,
        });
      }
    }
    const components = componentsOf(declaration).map((component) => this.parameterOf(component, types));
    const componentFields = components.map(([name, type]) => addField(declared, name, type));

    const initialise = this.initialiser(declaration, false);
    declared.initialiser = this.initialiser(declaration, true);
    for (const member of members) {
      if (member.type === "method_declaration" || CONSTRUCTORS.has(member.type))
        this.method(declaration, member, initialise);
    }
    const constructors = declared.methods.get(CONSTRUCTOR) ?? [];
    const hasOwn =
      node.type === "record_declaration"
        ? constructors.some(({ parameters }) => parameters.length === components.length)
        : constructors.length > 0;
    if (!hasOwn && !inInterface) this.method(declaration, undefined, initialise, arity);
    for (const field of componentFields) {
      const { name } = field;
      const overloads = getOrAdd(declared.methods, name, () => []);
      if (overloads.some(({ parameters }) => parameters.length === 0)) continue;
      const body = returning({ kind: "field", base: THIS, name, field, place: declared.place });
      overloads.push(
        methodOf(declared, name, declared.place, {
          isPrivate: false,
          isPublic: true,
          returns: field.type,
          body,
        }),
      );
    }
  }

  private initialiser({ declared, members, types, around, bodies }: Declaration, isStatic: boolean): Method {
    const method = methodOf(declared, isStatic ? "<static>" : "<fields>", declared.place, {
      isStatic,
      constructs: true,
    });
    bodies.push(() => {
      const scope = Scope.of(method, types, around);
      const set = (named: SyntaxNode, value: () => Expression): Statement[] => {
        const field = declared.fields.get(named.child("name").text);
        if (field?.isStatic !== isStatic) return [];
        const target = scope.access(field, declared, scope.placeOf(named));
        return [evaluated(this.expressions.assign(target, value(), scope, named))];
      };
      const statements = members.flatMap((member) => {
        if (member.type === (isStatic ? "static_initializer" : "block"))
          return [this.statements.read(isStatic ? member.children[0] : member, scope)];
        if (member.type === "enum_constant")
          return set(member, () => this.enumConstant(member, declared, scope));
        const initialised = FIELDS.has(member.type)
          ? member.all("declarator").filter((declarator) => declarator.optional("value"))
          : [];
        return initialised.flatMap((declarator) =>
          set(declarator, () => this.expressions.read(declarator.child("value"), scope)),
        );
      });
      method.body = { kind: "block", statements };
    });
    return method;
  }

  private enumConstant(node: SyntaxNode, declared: JavaClass, scope: Scope): Expression {
    const args = this.expressions.all(node.optional("arguments")?.children ?? [], scope);
    const body = node.optional("body");
    const own = body
      ? this.expressions.readers.anonymousClass(body, { kind: "class", declared }, args.length, scope)
      : declared;
    return create({ kind: "class", declared: own }, args, scope, node);
  }

  /** Without a node, the constructor that the compiler would add. */
  private method(
    declaration: Declaration,
    node: SyntaxNode | undefined,
    initialise: Method,
    arity = 0,
  ): void {
    const { declared, around, bodies } = declaration;
    const types = this.types.inside(declaration.types, node);
    const constructs = node?.type !== "method_declaration";
    const { has, isUnit, declared: said } = modifiersOf(node ?? declaration.node);
    const listed = node?.optional("parameters")?.children.filter(({ type }) => type !== "receiver_parameter");
    const nodes = listed ?? componentsOf(declaration);
    const place = node ? { source: types.file.source, at: node.child("name").at } : declared.place;
    const flags = node && {
      annotations: said.annotations,
      isStatic: has("static"),
      isPrivate: has("private"),
      isSynchronized: has("synchronized"),
      isNative: has("native"),
    };
    const traits = {
      isPrivate: declared.isEnum === true,
      ...flags,
      isPublic: has("public") || (declaration.node.type === "interface_declaration" && !has("private")),
      returns:
        constructs || node.optional("dimensions") ? undefined : this.types.of(node.child("type"), types),
      constructs,
      isVariadic: nodes.at(-1)?.type === "spread_parameter",
      isUnit: isUnit ?? (modifiersOf(declaration.node).isIgnored ? false : undefined),
    };
    const method = methodOf(declared, constructs ? CONSTRUCTOR : node.child("name").text, place, traits);
    const handedOn = Array.from({ length: arity }, (_, index): [string, Type] => [
      `argument${index}`,
      UNKNOWN_TYPE,
    ]);
    for (const [name, type] of [...nodes.map((each) => this.parameterOf(each, types)), ...handedOn])
      method.parameters.push(newVariable(name, type, method));
    getOrAdd(declared.methods, method.name, () => []).push(method);

    const body = node?.optional("body");
    if (!body && !constructs) return;
    method.body = block();
    bodies.push(() => {
      const scope = Scope.of(method, types, around);
      method.body = constructs
        ? this.construction(declaration, body, scope, initialise, listed === undefined)
        : this.statements.read(body as SyntaxNode, scope);
    });
  }

  private construction(
    declaration: Declaration,
    body: SyntaxNode | undefined,
    scope: Scope,
    initialise: Method,
    isImplicit: boolean,
  ): Statement {
    const { declared, node } = declaration;
    const { expressions } = this;
    const chained = body?.ofType("explicit_constructor_invocation");
    const delegates = chained?.child("constructor").type === "this";
    const isAnonymous = node.type === "class_body";
    const { parameters } = scope.method;
    const store = (name: string, value: Expression) =>
      evaluated(
        expressions.assign({ kind: "field", base: THIS, name, place: declared.place }, value, scope, node),
      );
    const handedOn = isAnonymous ? parameters.map(local) : [];
    const args = chained ? expressions.all(chained.child("arguments").children, scope) : handedOn;
    const supertype = isAnonymous || node.optional("superclass") ? declared.supertypes[0] : undefined;
    const called: Type | undefined = delegates ? { kind: "class", declared } : supertype;
    const first = constructorCall(called, args, scope, chained ?? node);
    const qualifier = chained?.optional("object");
    const outer = () => qualifier && expressions.read(qualifier, scope);
    const hidden =
      !delegates && supertype?.kind === "class"
        ? scope.hiddenOf(supertype.declared, declared.place, outer(), 1)
        : [];
    const inherited = hidden.filter(([, value]) => value !== THIS).map(([name, value]) => store(name, value));
    const fields = delegates
      ? []
      : [evaluated(callOf(THIS, initialise.name, [], scope, node, { exact: [initialise] }))];
    const own = this.statements.list(body?.children.filter((child) => child !== chained) ?? [], scope);
    const storesComponents = isImplicit && node.type === "record_declaration";
    const components = storesComponents ? parameters.map((each) => store(each.name, local(each))) : [];
    return { kind: "block", statements: [...inherited, evaluated(first), ...fields, ...own, ...components] };
  }
}
