// tree-sitter does not know which names are types, so it guesses at `(a) - b`, `a * f();` and `T (x);`.
// It also reads `-x++` as `(-x)++`. These insertions leave it no choice.
import type { SyntaxNode } from "../syntax-tree.js";
import type { Insertion } from "./dialect.js";

const OPENS_SCOPE = /^(compound_statement|for_statement|parameter_list)$/;
const NAME = /^(identifier|type_identifier|primitive_type)$/;

function around({ at }: SyntaxNode, end: number, pairs: number): Insertion[] {
  return [
    { at, text: "(".repeat(pairs) },
    { at: end, text: ")".repeat(pairs) },
  ];
}

function prefixedOperand(node: SyntaxNode): SyntaxNode | undefined {
  if (!/^(unary|pointer|cast|sizeof|update)_expression$/.test(node.type)) return undefined;
  const operand = node.optional("argument") ?? node.optional("value");
  return operand?.at === node.at ? undefined : operand;
}

function postfixFirst(node: SyntaxNode): Insertion[] {
  const argument = node.child("argument");
  if (argument.at !== node.at) return [];
  let operand = argument;
  for (let inner = prefixedOperand(operand); inner; inner = prefixedOperand(inner)) operand = inner;
  return operand === argument ? [] : around(operand, node.end, 1);
}

export function clarifications(root: SyntaxNode, builtInTypes: readonly string[]): Insertion[] {
  const scopes = [{ end: Infinity, isType: new Map(builtInTypes.map((name) => [name, true])) }];
  const isType = (name: string) => scopes.findLast((scope) => scope.isType.has(name))?.isType.get(name);
  const insertions: Insertion[] = [];
  let definition: SyntaxNode | undefined;
  const pending = [{ node: root, parent: root }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, parent } = next;
    while (scopes[scopes.length - 1].end <= node.at) scopes.pop();
    if (node.type === "attribute_specifier" || node.type === "macro_type_specifier") continue;
    if (node.type === "function_definition") definition = node;
    if (OPENS_SCOPE.test(node.type)) {
      // A definition's parameters last to the end of its body.
      const end = scopes.length === 1 ? Math.max(node.end, definition?.end ?? 0) : node.end;
      scopes.push({ end, isType: new Map() });
    }
    if (node.type === "update_expression") insertions.push(...postfixFirst(node));
    if (node.type === "declaration" || node.type === "type_descriptor") {
      const type = node.child("type");
      const isMacro = type.type === "macro_type_specifier";
      const name = isMacro ? type.child("name") : type;
      const isCall = isMacro || node.optional("declarator")?.type === "abstract_function_declarator";
      // A function that is built in needs no declaration.
      const isValue =
        isCall && node.type === "type_descriptor" ? !isType(name.text) : isType(name.text) === false;
      const isOperator = /^_*(typeof|Atomic)_*$/.test(name.text);
      if (isValue && !isOperator && name.at === node.at && NAME.test(name.type)) {
        insertions.push(...around(name, name.end, 2));
        continue;
      }
    }
    if (NAME.test(node.type)) {
      const isDeclared =
        node.role === "declarator" ||
        /^(parenthesized|attributed)_declarator$/.test(parent.type) ||
        (parent.type === "enumerator" && node.role === "name");
      if (isDeclared) scopes[scopes.length - 1].isType.set(node.text, node.type !== "identifier");
      else if (node.type === "identifier" && parent.type !== "argument_list" && isType(node.text))
        insertions.push({ at: node.at, text: "const " });
    }
    for (const child of node.children.toReversed()) pending.push({ node: child, parent: node });
  }
  return insertions.sort((a, b) => a.at - b.at);
}
