// Which expression of an initializer goes to which part of the object.
import { quote } from "../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { bytesOf, isString } from "./literals.js";
import { integerConstantOf, typeOf } from "./operands.js";
import { withoutParentheses } from "./parse.js";
import type { Procedure } from "./procedure.js";
import { type ArrayType, aliasKey, isScalar, partsOf, pathToMember, type Type } from "./types.js";

interface Subobject {
  readonly offset: number;
  readonly type: Type;
}

/** Without a node or a byte, the part is zero. Later pieces override earlier ones. */
export type Piece = Subobject & { readonly node?: SyntaxNode; readonly byte?: bigint };

/** An array or struct, and the index of its part that is initialized next. */
type Cursor = Subobject & { index: number };

/** The initializer of a free lock: by name, or as glibc's headers expand it. */
const UNLOCKED =
  /^(PTHREAD_(MUTEX|COND|RWLOCK)_INITIALIZER|\{([\s{},0()]|void \*|PTHREAD_MUTEX_TIMED_NP|PTHREAD_RWLOCK_DEFAULT_NP)*\})$/;

function current(code: Procedure, { type, offset, index }: Cursor, node: SyntaxNode): Subobject | undefined {
  if (type.kind !== "array") {
    const member = partsOf(type)[index];
    return member && { type: member.type, offset: offset + member.offset };
  }
  if (index < 0 || index >= (type.length ?? Infinity)) return undefined;
  return { type: type.of, offset: offset + index * code.unit.cellCount(type.of, node) };
}

function designate(code: Procedure, whole: Subobject, designators: readonly SyntaxNode[]): Cursor[] {
  const path: Cursor[] = [];
  let part = whole;
  for (const node of designators) {
    const isIndex = node.type === "subscript_designator";
    if (!isIndex && node.type !== "field_designator") code.unit.refuse(node, "this designator");
    const [inner] = node.children;
    const missing = () => code.unit.fail(node, "initializer", `the object has no part ${quote(node.text)}`);
    if (isIndex !== (part.type.kind === "array")) missing();
    const indices = isIndex ? [Number(integerConstantOf(code, inner))] : pathToMember(part.type, inner.text);
    for (const index of indices ?? missing()) {
      const cursor = { ...part, index };
      part = current(code, cursor, node) ?? missing();
      path.push(cursor);
    }
  }
  return path;
}

function holdsString(type: Type): type is ArrayType {
  return type.kind === "array" && type.of.kind === "integer" && type.of.width === 8;
}

/** Whether the node initializes the whole of such a part. If not, inner braces were left out. */
function fills(code: Procedure, node: SyntaxNode, type: Type): boolean {
  if (node.type === "initializer_list" || isScalar(type)) return true;
  if (isString(node)) return holdsString(type);
  // It may be the address of this very object, which has no cells yet.
  const bare = withoutParentheses(node);
  if (bare.tokens[0] === "&" || bare.type === "cast_expression") return false;
  return (
    type.kind === "struct" && !UNLOCKED.test(node.text) && aliasKey(typeOf(code, node)) === aliasKey(type)
  );
}

/** Gives the number of the object's own parts that the initializer reaches. */
function spread(code: Procedure, whole: Subobject, node: SyntaxNode, pieces: Piece[]): number {
  const excess = (at: SyntaxNode) => code.unit.fail(at, "initializer", "the object has no room for this");
  const isList = node.type === "initializer_list";
  const only = isList && node.children.length === 1 ? node.children[0] : node;
  if (isString(only) && holdsString(whole.type)) {
    const bytes = bytesOf(code.unit, only);
    const { of, length = bytes.length + 1 } = whole.type;
    if (bytes.length > length) excess(node);
    pieces.push({ offset: whole.offset, type: { ...whole.type, length } });
    for (const [i, byte] of bytes.entries()) pieces.push({ offset: whole.offset + i, type: of, byte });
    return length;
  }
  if (!isList || isScalar(whole.type)) {
    if (isList && node.children.length > 1 && whole.type.kind !== "sync") excess(node);
    if (whole.type.kind === "sync" && UNLOCKED.test(node.text)) pieces.push(whole);
    else pieces.push({ ...whole, node: isList ? node.children[0] : node });
    return 1;
  }
  let path: Cursor[] = [{ ...whole, index: 0 }];
  let reached = 0;
  for (const item of node.children) {
    const isPair = item.type === "initializer_pair";
    const value = isPair ? item.child("value") : item;
    if (isPair) path = designate(code, whole, item.all("designator"));
    while (path.length > 1 && !current(code, path[path.length - 1], item)) {
      path.pop();
      path[path.length - 1].index++;
    }
    let part = current(code, path[path.length - 1], item) ?? excess(item);
    while (!fills(code, value, part.type)) {
      path.push({ ...part, index: 0 });
      part = current(code, path[path.length - 1], item) ?? excess(item);
    }
    if (value.type === "initializer_list") pieces.push(part);
    if (part.type.kind === "sync" && value.text === "0") pieces.push(part);
    else spread(code, part, value, pieces);
    reached = Math.max(reached, path[0].index + 1);
    path[path.length - 1].index++;
  }
  return reached;
}

/** The type comes back with the length that the initializer gives it. What no piece covers is zero. */
export function layOut(code: Procedure, type: Type, node?: SyntaxNode): { type: Type; pieces: Piece[] } {
  if (!node) return { type, pieces: [] };
  const isOpen = type.kind === "array" && type.length === undefined;
  code.unit.cellCount(isOpen ? type.of : type, node);
  const pieces: Piece[] = [];
  const length = spread(code, { type, offset: 0 }, node, pieces);
  return { type: isOpen ? { ...type, length } : type, pieces };
}
