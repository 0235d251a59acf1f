// tree-sitter does not know which names are types, so it reads `(T) -1` as a subtraction. Where a
// type's name stands alone in parentheses, the text is parsed again with `const` before the name.
import type { Reporter } from "../../../cpds/diagnostics.js";
import { parseTree, type SyntaxNode } from "../syntax-tree.js";

const QUALIFIER = "const ";

/** In the order of the text. */
export function* descendants(root: SyntaxNode): Generator<SyntaxNode> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    for (let i = node.children.length - 1; i >= 0; i--) pending.push(node.children[i]);
  }
}

export function withoutParentheses(node: SyntaxNode): SyntaxNode {
  return node.type === "parenthesized_expression" ? withoutParentheses(node.children[0]) : node;
}

function misreadTypes(root: SyntaxNode, builtIn: Iterable<string>): number[] {
  const nodes = [...descendants(root)];
  const declared = (type: string) =>
    nodes.filter((node) => node.type === type && node.role === "declarator").map((node) => node.text);
  const types = new Set([...builtIn, ...declared("type_identifier")]);
  for (const variable of declared("identifier")) types.delete(variable);
  return nodes
    .filter((node) => node.type === "parenthesized_expression")
    .map((node) => node.children[0])
    .filter((inner) => inner.type === "identifier" && types.has(inner.text))
    .map((inner) => inner.at);
}

/** `origin` gives the offset in `text` of a position in the tree. */
export async function parseC(text: string, builtInTypes: Iterable<string>, reporter: Reporter) {
  let insertions: number[] = [];
  const origin = (at: number) => {
    let [low, high] = [0, insertions.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (insertions[middle] + middle * QUALIFIER.length < at) low = middle + 1;
      else high = middle;
    }
    return at - low * QUALIFIER.length;
  };
  const parse = (source: string) =>
    parseTree("c", source, (at, code, message) => reporter.fail(origin(at), code, message));
  const root = await parse(text);
  insertions = misreadTypes(root, builtInTypes);
  if (insertions.length === 0) return { root, origin };
  const pieces = [0, ...insertions].map((from, i) => text.slice(from, insertions[i]));
  return { root: await parse(pieces.join(QUALIFIER)), origin };
}
