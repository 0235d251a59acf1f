// Declares every class, then its members, and last reads the code, so that the order of declarations does not matter.
import type { Source } from "../../../../cpds/diagnostics.js";
import { SyntaxNode } from "../../syntax-tree.js";
import type { JavaClass, Type } from "../program.js";
import { ExpressionReader } from "./expressions.js";
import { type Declaration, MemberReader } from "./members.js";
import { modifiersOf } from "./modifiers.js";
import { classOf, type Scope } from "./scope.js";
import { StatementReader } from "./statements.js";
import { type JavaFile, pathOf, type TypeScope, Types } from "./types.js";

const CLASSES = new Set([
  "class_declaration",
  "interface_declaration",
  "enum_declaration",
  "record_declaration",
  "annotation_type_declaration",
]);

/** A file with a `main` outside any class is itself a class, with the file's name. */
function topLevelOf({ children, end }: SyntaxNode, { file, text }: Source): SyntaxNode[] {
  if (!children.some((node) => node.type === "method_declaration" && node.child("name").text === "main"))
    return children.filter(({ type }) => CLASSES.has(type));
  const name = file.replace(/^.*[\\/]|\.java$/g, "");
  const body = new SyntaxNode("class_body", "body", 0, end, text);
  body.children.push(...children);
  const declaration = new SyntaxNode("class_declaration", null, 0, end, text);
  declaration.children.push(new SyntaxNode("identifier", "name", 0, name.length, name), body);
  return [declaration];
}

export class ClassReader {
  readonly classes: JavaClass[] = [];
  readonly types = new Types((declared) => this.link(declared));
  private readonly declarations = new Map<JavaClass, Declaration>();
  private readonly expressions: ExpressionReader = new ExpressionReader({
    types: this.types,
    statement: (node, scope) => this.statements.read(node, scope),
    switchValue: (node, scope) => this.statements.switchValue(node, scope),
    anonymousClass: (body, supertype, arity, scope) => this.anonymous(body, supertype, arity, scope),
  });
  private readonly statements: StatementReader = new StatementReader(
    this.expressions,
    this.types,
    (node, scope) => this.local(node, scope),
  );
  readonly members = new MemberReader(this.expressions, this.statements, this.types);

  /** `duplicate` is told of a class that an earlier file declares too; the later one is left out. */
  read(
    trees: readonly { source: Source; tree: SyntaxNode }[],
    duplicate: (declared: JavaClass) => void,
  ): void {
    const all: Declaration[] = [];
    for (const { source, tree } of trees) {
      const pathIn = (node: SyntaxNode) =>
        pathOf(node.children.find(({ type }) => type.endsWith("identifier")) ?? node);
      const imports = tree.children
        .filter(({ type }) => type === "import_declaration")
        .map((node) => ({
          path: pathIn(node),
          isStatic: node.tokens.includes("static"),
          isWildcard: node.ofType("asterisk") !== undefined,
        }));
      const header = tree.ofType("package_declaration");
      const file: JavaFile = { source, packageName: header ? pathIn(header).join(".") : "", imports };
      for (const node of topLevelOf(tree, source)) {
        const found = this.declare(node, null, { file, outer: null, names: new Map() }, null);
        const key = [file.packageName, found[0].declared.name].filter(Boolean).join(".");
        if (this.types.topLevel.has(key)) duplicate(found[0].declared);
        else {
          this.types.topLevel.set(key, found[0].declared);
          all.push(...found);
        }
      }
    }
    this.complete(all);
  }

  private complete(declarations: readonly Declaration[], arity = 0): void {
    for (const { declared } of declarations) this.link(declared);
    for (const [index, declaration] of declarations.entries()) {
      this.classes.push(declaration.declared);
      this.members.declare(declaration, index === 0 ? arity : 0);
    }
    for (const { bodies } of declarations) for (const read of bodies) read();
  }

  /** The class first, and then the classes inside it. */
  private declare(
    node: SyntaxNode,
    outer: JavaClass | null,
    types: TypeScope,
    around: Scope | null,
    isLocal = false,
  ): Declaration[] {
    const isAnonymous = node.type === "class_body";
    const canBeInner = isAnonymous || (node.type === "class_declaration" && !modifiersOf(node).has("static"));
    const outerIsInterface =
      outer !== null && this.declarations.get(outer)?.node.type === "interface_declaration";
    const name = isAnonymous ? `${outer?.name}.anonymous` : node.child("name").text;
    const place = { source: types.file.source, at: node.optional("name")?.at ?? node.at };
    const isInner = outer !== null && canBeInner && (isLocal ? !around?.method.isStatic : !outerIsInterface);
    const modifiers = modifiersOf(node);
    const declared = classOf(name, place, {
      ...modifiers.declared,
      isPublic: modifiers.has("public") || outerIsInterface,
      outer,
      isInner,
      isAbstract: modifiers.has("abstract"),
      isEnum: node.type === "enum_declaration",
      isHidden: isLocal || modifiers.has("private") || outer?.isHidden === true,
    });
    const members = (isAnonymous ? node : node.child("body")).children.flatMap((member) =>
      member.type === "enum_body_declarations" ? member.children : [member],
    );
    const inside = this.types.inside(types, node, declared);
    const declaration = { declared, node, members, types: inside, around, bodies: [], isLinked: isAnonymous };
    this.declarations.set(declared, declaration);
    const nested = members
      .filter(({ type }) => CLASSES.has(type))
      .map((member) => this.declare(member, declared, inside, around));
    this.types.members.set(declared, new Map(nested.map(([inner]) => [inner.declared.name, inner.declared])));
    return [declaration, ...nested.flat()];
  }

  private link(declared: JavaClass): void {
    const declaration = this.declarations.get(declared);
    if (!declaration || declaration.isLinked) return;
    declaration.isLinked = true;
    const { node, types } = declaration;
    const named = (clause: SyntaxNode | undefined) => (clause?.ofType("type_list") ?? clause)?.children ?? [];
    const nodes = [
      ...named(node.optional("superclass")),
      ...named(node.optional("interfaces") ?? node.ofType("extends_interfaces")),
    ];
    declared.supertypes = nodes.map((each) => this.types.of(each, types.outer ?? types));
    for (const type of declared.supertypes) if (type.kind === "class") this.link(type.declared);
  }

  private local(node: SyntaxNode, scope: Scope): void {
    const found = this.declare(node, scope.method.owner, scope.types, scope, true);
    scope.types.names.set(found[0].declared.name, { kind: "class", declared: found[0].declared });
    this.complete(found);
  }

  private anonymous(body: SyntaxNode, supertype: Type, arity: number, scope: Scope): JavaClass {
    const found = this.declare(body, scope.method.owner, scope.types, scope, true);
    found[0].declared.supertypes = [supertype];
    this.complete(found, arity);
    return found[0].declared;
  }
}
