// The fields, methods, constructors and initialisers of a class.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { SyntaxNode } from "../../syntax-tree.js";
import {
  block,
  CONSTRUCTOR,
  type Expression,
  evaluated,
  type Field,
  type JavaClass,
  local,
  type Method,
  type Position,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { callOf, constructorCall } from "./calls.js";
import { create } from "./creations.js";
import type { ExpressionReader } from "./expressions.js";
import { addGetter, addObjectMethods, Lombok, type PlacedField, UNMODELLED } from "./generated.js";
import { modifiersOf } from "./modifiers.js";
import { addField, methodOf, newVariable, Scope } from "./scope.js";
import type { StatementReader } from "./statements.js";
import type { TypeScope, Types } from "./types.js";

/** At the top of a file, the grammar takes a field for a local variable. */
const FIELDS = new Set(["field_declaration", "constant_declaration", "local_variable_declaration"]);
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
  /** Generated code that is not modelled. */
  readonly gaps: { readonly place: Position; readonly what: string }[] = [];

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
    const usesLombok = types.file.imports.some(({ path }) => path[0] === "lombok");
    const isValue = usesLombok && declared.annotations?.has("Value") === true;
    const fields: PlacedField[] = [];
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
        const field = addField(declared, name, type, {
          ...said,
          isPublic: isConstant || said.isPublic,
          isStatic: isConstant || has("static"),
          isFinal: isConstant || has("final") || (isValue && !has("static")),
          isPrivate: has("private"),
          isVolatile: has("volatile"),
          set: isIgnored ? null : set,
        });
        const place = { source: types.file.source, at: declarator.at };
        fields.push({ field, place, hasValue: declarator.optional("value") !== undefined });
      }
    }
    const placeOf = ({ at }: { at: number }) => ({ source: types.file.source, at });
    const components = componentsOf(declaration).map((component) => ({
      field: addField(declared, ...this.parameterOf(component, types), { isPrivate: true }),
      place: placeOf(component),
      hasValue: false,
    }));
    const lombok = usesLombok ? new Lombok(declared, fields) : undefined;
    const initialise = this.initialiser(declaration, false, lombok?.initial.ofObjects);
    declared.initialiser = this.initialiser(declaration, true, lombok?.initial.ofClass);
    for (const member of members.filter(
      ({ type }) => type === "method_declaration" || CONSTRUCTORS.has(type),
    )) {
      const isCompact = member.type === "compact_constructor_declaration";
      const method = this.method(
        declaration,
        member,
        initialise,
        isCompact ? components.map(({ field }) => field) : [],
      );
      const lock = lombok?.lockOf(method);
      if (!lock) continue;
      declaration.bodies.push(() => {
        method.body &&= {
          kind: "locked",
          lock,
          body: method.body,
          place: method.place,
          end: placeOf({ at: member.end - 1 }),
        };
      });
    }
    const isRecord = node.type === "record_declaration";
    for (const stored of isRecord ? [components.map(({ field }) => field)] : (lombok?.constructors ?? []))
      if (!declared.methods.get(CONSTRUCTOR)?.some(({ parameters }) => parameters.length === stored.length))
        this.method(declaration, undefined, initialise, stored);
    if (!declared.methods.has(CONSTRUCTOR) && !inInterface)
      this.method(declaration, undefined, initialise, [], arity);
    for (const component of components) addGetter(component, component.field.name);
    if (isRecord) addObjectMethods(declared, components, ["toString", "equals", "hashCode"]);
    lombok?.addMethods(initialise);
    if (usesLombok && declared.annotations?.has("Builder"))
      this.types.members.get(declared)?.set(`${declared.name}Builder`, declared);
    for (const member of usesLombok ? [node, ...members] : [])
      for (const [name, argument] of modifiersOf(member).declared.annotations)
        if (UNMODELLED.test(name) || (name === "Getter" && /lazy/.test(argument)))
          this.gaps.push({ place: placeOf(member), what: `Lombok's @${name}` });
  }

  private initialiser(
    { declared, members, types, around, bodies }: Declaration,
    isStatic: boolean,
    first: readonly Statement[] = [],
  ): Method {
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
      method.body = block(...first, ...statements);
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

  /** Without a node, a constructor that the compiler would add. One that lists no parameters has one for each of `stored`. */
  private method(
    declaration: Declaration,
    node: SyntaxNode | undefined,
    initialise: Method,
    stored: readonly Field[],
    arity = 0,
  ): Method {
    const { declared, around, bodies } = declaration;
    const types = this.types.inside(declaration.types, node);
    const constructs = node?.type !== "method_declaration";
    const { has, isUnit, declared: said } = modifiersOf(node ?? declaration.node);
    const listed = node?.optional("parameters")?.children.filter(({ type }) => type !== "receiver_parameter");
    const nodes = listed ?? [];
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
      isVariadic: (listed ?? componentsOf(declaration)).at(-1)?.type === "spread_parameter",
      isUnit: isUnit ?? (modifiersOf(declaration.node).isIgnored ? false : undefined),
    };
    const method = methodOf(declared, constructs ? CONSTRUCTOR : node.child("name").text, place, traits);
    const handedOn = Array.from({ length: arity }, (_, index): [string, Type] => [
      `argument${index}`,
      UNKNOWN_TYPE,
    ]);
    const implied = stored.map(({ name, type }) => [name, type] as const);
    for (const [name, type] of [
      ...nodes.map((each) => this.parameterOf(each, types)),
      ...implied,
      ...handedOn,
    ])
      method.parameters.push(newVariable(name, type, method));
    getOrAdd(declared.methods, method.name, () => []).push(method);

    const body = node?.optional("body");
    if (!body && !constructs) return method;
    method.body = block();
    bodies.push(() => {
      const scope = Scope.of(method, types, around);
      method.body = constructs
        ? this.construction(declaration, body, scope, initialise, stored.length > 0)
        : this.statements.read(body as SyntaxNode, scope);
    });
    return method;
  }

  private construction(
    declaration: Declaration,
    body: SyntaxNode | undefined,
    scope: Scope,
    initialise: Method,
    storesParameters: boolean,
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
    const hasInitialisers = initialise.body?.kind !== "block" || initialise.body.statements.length > 0;
    const fields =
      delegates || !hasInitialisers
        ? []
        : [evaluated(callOf(THIS, initialise.name, [], scope, node, { exact: [initialise] }))];
    const own = this.statements.list(body?.children.filter((child) => child !== chained) ?? [], scope);
    const components = storesParameters ? parameters.map((each) => store(each.name, local(each))) : [];
    return { kind: "block", statements: [...inherited, evaluated(first), ...fields, ...own, ...components] };
  }
}
