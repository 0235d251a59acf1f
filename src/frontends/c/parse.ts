// Text becomes a tree. Where tree-sitter misreads it, it is made clearer and parsed again.
import { countUpTo } from "../../../cpds/collections.js";
import type { Reporter } from "../../../cpds/diagnostics.js";
import { parseTree, type SyntaxNode } from "../syntax-tree.js";
import { type Insertion, impliedInts, plainer } from "./dialect.js";
import { clarifications } from "./misreadings.js";

/** One clarification can uncover a declaration, and with it the need for another. */
const MAX_ROUNDS = 8;

/** In the order of the text. */
export function* descendants(root: SyntaxNode): Generator<SyntaxNode> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    for (let i = node.children.length - 1; i >= 0; i--) pending.push(node.children[i]);
  }
}

/** The last child, or the node itself if it has none. */
export const lastIn = (node: SyntaxNode) => node.children.at(-1) ?? node;

export function withoutParentheses(node: SyntaxNode): SyntaxNode {
  return node.type === "parenthesized_expression" ? withoutParentheses(node.children[0]) : node;
}

interface Version {
  readonly text: string;
  /** The offset in the first version. */
  readonly origin: (at: number) => number;
}

function withInsertions(earlier: Version, insertions: readonly Insertion[]): Version {
  // Where each insertion ends in the new text, and how far that moves what follows.
  const [ends, shifts] = [[0], [0]];
  let [text, copied] = ["", 0];
  for (const { at, text: inserted } of insertions) {
    text += earlier.text.slice(copied, at) + inserted;
    copied = at;
    ends.push(text.length);
    shifts.push(text.length - at);
  }
  const origin = (at: number) => earlier.origin(at - shifts[countUpTo(ends, at) - 1]);
  return { text: text + earlier.text.slice(copied), origin };
}

/** `origin` gives the offset in `text` of a position in the tree. */
export async function parseC(text: string, builtInTypes: readonly string[], reporter: Reporter) {
  const plain = plainer(text);
  let version = withInsertions({ text: plain, origin: (at) => at }, impliedInts(plain));
  for (let round = 0; ; round++) {
    const { origin } = version;
    const root = await parseTree("c", version.text, (at, code, message) =>
      reporter.fail(origin(at), code, message),
    );
    const insertions = clarifications(root, builtInTypes);
    if (insertions.length === 0) return { root, origin };
    if (round === MAX_ROUNDS)
      reporter.fail(origin(insertions[0].at), "syntax", "cpds cannot tell whether this is a type or a value");
    version = withInsertions(version, insertions);
  }
}
