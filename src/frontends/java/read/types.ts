// From the name of a type to its declaration: through local, member and inherited classes, imports and packages.
import type { Source } from "../../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../../syntax-tree.js";
import { isJdkName, isJdkPath, isListedPackage, needsNoImport } from "../jdk/types.js";
import { ancestryOf, type JavaClass, type Type, UNKNOWN_TYPE } from "../program.js";

export interface Import {
  readonly path: readonly string[];
  readonly isStatic: boolean;
  readonly isWildcard: boolean;
}

export interface JavaFile {
  readonly source: Source;
  readonly packageName: string;
  readonly imports: readonly Import[];
}

/** The types that a piece of code can name, innermost first. */
export interface TypeScope {
  readonly file: JavaFile;
  readonly outer: TypeScope | null;
  /** Local classes and type parameters. */
  readonly names: Map<string, Type>;
  /** The class whose body this is. */
  readonly of?: JavaClass;
}

const PRIMITIVES = new Set(["integral_type", "floating_point_type", "boolean_type", "void_type"]);

export function pathOf(node: SyntaxNode): string[] {
  if (node.children.length === 0) return node.text.split(".");
  return node.children.filter(({ type }) => !/type_arguments|annotation/.test(type)).flatMap(pathOf);
}

export function innerScope(outer: TypeScope, of?: JavaClass): TypeScope {
  return { file: outer.file, outer, names: new Map(), of };
}

export class Types {
  /** By package and name. */
  readonly topLevel = new Map<string, JavaClass>();
  readonly members = new Map<JavaClass, Map<string, JavaClass>>();

  /** Called before a class's supertypes are looked at, since those may be needed to resolve each other. */
  constructor(private readonly link: (declared: JavaClass) => void) {}

  /** The scope of a declaration's type parameters. */
  inside(outer: TypeScope, declaration?: SyntaxNode, of?: JavaClass): TypeScope {
    const scope = innerScope(outer, of);
    for (const parameter of declaration?.ofType("type_parameters")?.children ?? []) {
      const written = parameter.ofType("type_bound")?.children[0];
      const resolve = () => written && this.of(written, scope);
      // The bound may name a class that is declared later.
      scope.names.set(parameter.ofType("type_identifier")?.text ?? "", {
        kind: "unknown",
        get bound() {
          return resolve();
        },
      });
    }
    return scope;
  }

  of(node: SyntaxNode, scope: TypeScope): Type {
    if (PRIMITIVES.has(node.type)) return { kind: "primitive", name: node.text };
    if (node.type === "array_type")
      return {
        kind: "array",
        element:
          node.child("dimensions").tokens.length === 2 ? this.of(node.child("element"), scope) : undefined,
      };
    if (node.text === "var") return UNKNOWN_TYPE;
    if (node.type === "annotated_type") return this.of(node.children[node.children.length - 1], scope);
    if (node.type === "wildcard")
      return node.tokens.includes("extends")
        ? this.of(node.children[node.children.length - 1], scope)
        : UNKNOWN_TYPE;
    const type = this.named(pathOf(node), scope);
    const args = type.kind === "library" ? node.ofType("type_arguments")?.children : undefined;
    return args && "name" in type ? { ...type, args: args.map((each) => this.of(each, scope)) } : type;
  }

  named(path: readonly string[], scope: TypeScope): Type {
    const first = this.simple(path[0], scope);
    if (first) return path.slice(1).reduce((type, name) => this.memberType(type, name), first);
    return this.qualified(path);
  }

  memberOf(declared: JavaClass, name: string): JavaClass | undefined {
    this.link(declared);
    return ancestryOf(declared)
      .map((each) => this.members.get(each)?.get(name))
      .find(Boolean);
  }

  qualified(path: readonly string[]): Type {
    for (let length = 1; length <= path.length; length++) {
      const declared = this.topLevel.get(path.slice(0, length).join("."));
      if (declared)
        return path
          .slice(length)
          .reduce<Type>((type, name) => this.memberType(type, name), { kind: "class", declared });
    }
    return { kind: isJdkPath(path.join(".")) ? "library" : "missing", name: path[path.length - 1] };
  }

  private memberType(type: Type, name: string): Type {
    if (type.kind !== "class") return { kind: type.kind === "library" ? "library" : "missing", name };
    const declared = this.memberOf(type.declared, name);
    return declared ? { kind: "class", declared } : { kind: isJdkName(name) ? "library" : "missing", name };
  }

  private simple(name: string, start: TypeScope): Type | undefined {
    for (let scope: TypeScope | null = start; scope; scope = scope.outer) {
      const member = scope.of && this.memberOf(scope.of, name);
      const found = scope.names.get(name) ?? (member && { kind: "class" as const, declared: member });
      if (found) return found;
    }
    const { imports, packageName } = start.file;
    const named = imports.find(({ path, isWildcard }) => !isWildcard && path.at(-1) === name);
    if (named) return this.qualified(named.path);
    const packages = [
      packageName.split(".").filter(Boolean),
      ...imports.filter(({ isWildcard }) => isWildcard).map(({ path }) => path),
    ];
    const declared = packages
      .map((path) => this.qualified([...path, name]))
      .find(({ kind }) => kind === "class");
    if (declared) return declared;
    const opened = packages
      .slice(1)
      .map((path) => path.join("."))
      .filter(isJdkPath);
    // Of a package that is not listed, it may bring any name that nothing else can.
    const mayBring =
      !opened.every(isListedPackage) &&
      /^[A-Z].*[a-z]/.test(name) &&
      opened.length === packages.length - 1 - this.ownAmong(packages.slice(1));
    const isJdks = needsNoImport(name) || mayBring || (opened.length > 0 && isJdkName(name));
    return isJdks ? { kind: "library", name } : undefined;
  }

  /** How many of these packages or classes the sources declare something in. */
  private ownAmong(paths: readonly (readonly string[])[]): number {
    const declared = [...this.topLevel.keys()];
    return paths.filter(
      (path) =>
        this.qualified(path).kind === "class" ||
        declared.some((name) => name.startsWith(`${path.join(".")}.`)),
    ).length;
  }
}
