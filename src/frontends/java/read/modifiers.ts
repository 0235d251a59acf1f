// Modifiers, and the directives that comments and annotations give.
import type { SyntaxNode } from "../../syntax-tree.js";
import type { Declared } from "../program.js";

export interface Modifiers {
  has(keyword: string): boolean;
  readonly declared: Required<Declared>;
  /** The atomic set that a field is put in. */
  readonly set?: string;
  readonly isIgnored: boolean;
  readonly isUnit?: boolean;
}

export const DIRECTIVE = /\bcpds:\s*([\w-]*)[ \t\f]*(\w*)/g;
export const DIRECTIVES = ["atomic", "unit", "not-unit", "ignore"];

function directivesOf(declaration: SyntaxNode, modifiers: SyntaxNode | undefined): [string, string][] {
  const comments = [
    declaration,
    ...(modifiers?.children ?? []),
    ...declaration.children.filter(({ type }) => type !== "block"),
  ]
    .map((node) => node.comments)
    .join("");
  const annotations = (modifiers?.children ?? []).map((annotation): [string, string] => {
    const name = (annotation.optional("name")?.text ?? "").replace(/.*\./, "").toLowerCase();
    const argument = annotation.optional("arguments")?.text ?? "";
    if (name === "suppresswarnings") return [/"cpds"/.test(argument) ? "ignore" : "", ""];
    return [name === "notunit" ? "not-unit" : name, /(\w+)\W*$/.exec(argument)?.[1] ?? ""];
  });
  return [
    ...[...comments.matchAll(DIRECTIVE)].map(([, word, argument]): [string, string] => [word, argument]),
    ...annotations,
  ];
}

export function modifiersOf(declaration: SyntaxNode): Modifiers {
  const modifiers = declaration.ofType("modifiers");
  const directives = new Map(directivesOf(declaration, modifiers));
  const isIgnored = directives.has("ignore");
  const has = (keyword: string) => modifiers?.tokens.includes(keyword) ?? false;
  const annotations = new Map(
    modifiers?.children.map((each) => [
      (each.optional("name")?.text ?? "").replace(/.*\./, ""),
      each.optional("arguments")?.text ?? "",
    ]),
  );
  return {
    has,
    declared: { isPublic: has("public"), annotations },
    set: directives.get("atomic"),
    isIgnored,
    isUnit: isIgnored || directives.has("not-unit") ? false : directives.has("unit") || undefined,
  };
}
