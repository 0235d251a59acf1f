// tree-sitter's trees as plain data, which is far quicker to walk and needs no freeing.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Parser, TreeCursor } from "web-tree-sitter";
import { isAddressSpaceLimited, newMemory, outOfAddressSpace } from "../../cpds/address-space.js";
import { getOrAdd } from "../../cpds/collections.js";
import { NOWHERE, quote } from "../../cpds/diagnostics.js";
import { LimitReached } from "../../cpds/reason.js";

/** Front ends recurse over the tree. A chain of one binary operator counts as one level. */
const MAX_DEPTH = 700;

export class SyntaxNode {
  /** Without punctuation, keywords and comments. */
  readonly children: SyntaxNode[] = [];
  /** The keywords and punctuation directly under it. */
  readonly tokens: string[] = [];
  /** The comments that stand before it, and one that follows on its last line. */
  comments = "";

  constructor(
    readonly type: string,
    readonly role: string | null,
    readonly at: number,
    readonly end: number,
    private readonly source: string,
  ) {}

  get text(): string {
    return this.source.slice(this.at, this.end);
  }

  optional(role: string): SyntaxNode | undefined {
    return this.children.find((child) => child.role === role);
  }

  child(role: string): SyntaxNode {
    const found = this.optional(role);
    if (!found) throw new Error(`a ${this.type} has no ${role}`);
    return found;
  }

  all(role: string): SyntaxNode[] {
    return this.children.filter((child) => child.role === role);
  }

  ofType(type: string): SyntaxNode | undefined {
    return this.children.find((child) => child.type === type);
  }
}

export type Refuse = (at: number, code: string, message: string) => never;

function copy(cursor: TreeCursor, text: string, refuse: Refuse): SyntaxNode {
  const root = new SyntaxNode(cursor.nodeType, null, 0, text.length, text);
  const path = [{ node: root, depth: 0, comments: "" }];
  let moved = cursor.gotoFirstChild();
  while (path.length > 0) {
    if (!moved) {
      path.pop();
      moved = cursor.gotoParent() && cursor.gotoNextSibling();
      continue;
    }
    const parent = path[path.length - 1];
    const type = cursor.nodeType;
    if (!cursor.nodeIsNamed) parent.node.tokens.push(type);
    else if (type.endsWith("comment")) {
      const previous = parent.node.children.at(-1);
      const comment = `${text.slice(cursor.startIndex, cursor.endIndex)}\n`;
      const endsLine = /^[ \t]*(\r|\n|$)/.test(text.slice(cursor.endIndex, cursor.endIndex + 200));
      if (previous && endsLine && !text.slice(previous.end, cursor.startIndex).includes("\n"))
        previous.comments += comment;
      else parent.comments += comment;
    } else {
      const node = new SyntaxNode(type, cursor.currentFieldName, cursor.startIndex, cursor.endIndex, text);
      [node.comments, parent.comments] = [parent.comments, ""];
      parent.node.children.push(node);
      const depth = parent.depth + (type === "binary_expression" && node.role === "left" ? 0 : 1);
      if (depth > MAX_DEPTH) refuse(node.at, "limit", `this is nested more than ${MAX_DEPTH} levels deep`);
      if (cursor.gotoFirstChild()) {
        path.push({ node, depth, comments: "" });
        continue;
      }
    }
    moved = cursor.gotoNextSibling();
  }
  return root;
}

function refuseFirstError(cursor: TreeCursor, text: string, refuse: Refuse): never {
  while (cursor.nodeType !== "ERROR" && !cursor.nodeIsMissing && cursor.gotoFirstChild()) {
    while (!cursor.currentNode.hasError && cursor.gotoNextSibling());
  }
  const found = /\S[^\r\n]{0,30}/.exec(text.slice(cursor.startIndex, cursor.endIndex))?.[0] ?? "";
  return refuse(
    cursor.startIndex,
    "syntax",
    cursor.nodeIsMissing
      ? `expected ${quote(cursor.nodeType)} here`
      : `there is a syntax error in ${quote(found)}`,
  );
}

const USER = "the parser";
/** The sizes of memory that web-tree-sitter is built for. */
const [FIRST_PAGES, MOST_PAGES] = [512, 32768];

const parsers = new Map<string, Promise<Parser>>();
let library: Promise<typeof import("web-tree-sitter")> | undefined;

async function createParser(language: string): Promise<Parser> {
  library ??= import("web-tree-sitter").then(async (loaded) => {
    await loaded.Parser.init({ wasmMemory: newMemory(USER, FIRST_PAGES, MOST_PAGES) });
    return loaded;
  });
  const { Parser, Language } = await library;
  const root = dirname(createRequire(import.meta.url).resolve("cpds/package.json"));
  return new Parser().setLanguage(await Language.load(join(root, "grammars", `${language}.wasm`)));
}

/** If the grammar refuses the text, it is given what `respell` makes of it, at the same offsets. The nodes keep the first text. */
export async function parseTree(
  language: string,
  text: string,
  refuse: Refuse,
  respell?: (text: string) => string,
): Promise<SyntaxNode> {
  const tree = await getOrAdd(parsers, language, () => createParser(language))
    .then((parser) => {
      const first = parser.parse(text);
      if (!respell || !first?.rootNode.hasError) return first;
      first.delete();
      return parser.parse(respell(text));
    })
    .catch((error) => {
      // tree-sitter aborts when its memory cannot grow.
      const isFull = error instanceof WebAssembly.RuntimeError && isAddressSpaceLimited();
      const reason = isFull ? outOfAddressSpace(USER) : error;
      if (reason instanceof LimitReached)
        refuse(NOWHERE, "address-space", `${reason.message}; ${reason.advice.join(", or ")}`);
      throw error;
    });
  if (!tree) throw new Error("tree-sitter gave no tree");
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? refuseFirstError(cursor, text, refuse) : copy(cursor, text, refuse);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

/** The operands and operators of a chain such as a + b - c, which the tree nests to the left. */
export function chainOf(node: SyntaxNode): {
  first: SyntaxNode;
  rest: { operator: string; operand: SyntaxNode }[];
} {
  const rest = [];
  let first = node;
  for (; first.type === "binary_expression"; first = first.child("left"))
    rest.push({ operator: first.tokens[0], operand: first.child("right") });
  return { first, rest: rest.reverse() };
}
