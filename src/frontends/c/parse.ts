// tree-sitter does not know which names are types, so it guesses whether `(a) - b` is a cast. Where a
// name stands alone in parentheses, the text is parsed again with `(const a)` or `((a))`.
import type { Reporter } from "../../../cpds/diagnostics.js";
import { parseTree, type SyntaxNode } from "../syntax-tree.js";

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

interface Insertion {
  readonly at: number;
  readonly text: string;
}

const ALONE = /(?<=\()\s*([A-Za-z_]\w*)(?=\s*\)\s*(\S))/g;

function clarifications(root: SyntaxNode, builtInTypes: Iterable<string>): Insertion[] {
  const declared = [...descendants(root)].filter(({ role }) => role === "declarator" || role === "name");
  const named = (nodes: SyntaxNode[]) => nodes.map(({ text }) => text);
  const typedefs = declared.filter(({ type, role }) => type === "type_identifier" && role === "declarator");
  const types = new Set([...builtInTypes, ...named(typedefs)]);
  const values = new Set(named(declared.filter(({ type }) => type === "identifier")));
  return [...root.text.matchAll(ALONE)].flatMap(({ 0: whole, 1: name, 2: next, index: at }) => {
    if (name === "void" || types.has(name) === values.has(name)) return [];
    if (types.has(name)) return [{ at, text: "const " }];
    return "-+*&(".includes(next)
      ? [
          { at, text: "(" },
          { at: at + whole.length, text: ")" },
        ]
      : [];
  });
}

/** `origin` gives the offset in `text` of a position in the tree. */
export async function parseC(text: string, builtInTypes: Iterable<string>, reporter: Reporter) {
  const shifts = [{ from: 0, by: 0 }];
  const origin = (at: number) => {
    let [low, high] = [0, shifts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (shifts[middle].from <= at) low = middle;
      else high = middle;
    }
    return at - shifts[low].by;
  };
  const parse = (source: string) =>
    parseTree("c", source, (at, code, message) => reporter.fail(origin(at), code, message));
  const root = await parse(text);
  const insertions = clarifications(root, builtInTypes);
  if (insertions.length === 0) return { root, origin };
  let [clearer, copied] = ["", 0];
  for (const { at, text: inserted } of insertions) {
    clearer += text.slice(copied, at) + inserted;
    copied = at;
    shifts.push({ from: clearer.length, by: clearer.length - at });
  }
  return { root: await parse(clearer + text.slice(copied)), origin };
}
