// Terms in C's syntax, for people to read.
import type { Operator } from "./operators.js";
import type { IntegerProgram } from "./program.js";
import type { Term } from "./terms.js";

const SIGNS: Record<Operator, string> = {
  add: "+",
  sub: "-",
  mul: "*",
  udiv: "/",
  urem: "%",
  sdiv: "/",
  srem: "%",
  and: "&",
  or: "|",
  xor: "^",
  shl: "<<",
  lshr: ">>",
  ashr: ">>",
  eq: "==",
  ult: "<",
  slt: "<",
};
const OPPOSITES: Partial<Record<Term["kind"], string>> = { eq: "!=", ult: ">=", slt: ">=" };
const UNSIGNED: ReadonlySet<string> = new Set(["ult", "udiv", "urem", "lshr"]);
const SIGNED: ReadonlySet<string> = new Set(["slt", "sdiv", "srem", "ashr"]);
/** A term that shares its parts can be vast as a text; the rest is shown as an ellipsis. */
const MOST_PARTS = 200;

export function showTerm({ variables, addresses }: IntegerProgram, root: Term): string {
  let parts = 0;
  const shownAs = (term: Term): string | undefined =>
    term.kind === "variable"
      ? variables[term.variable].shown
      : term.operands[0] && shownAs(term.operands[term.kind === "if" ? 1 : 0]);
  const nested = (term: Term, like?: string): string =>
    term.operands.length > 1 ? `(${show(term, like)})` : show(term, like);

  const binary = (term: Term, kind: Operator, sign: string): string => {
    const [a, b] = term.operands;
    const like = UNSIGNED.has(kind) ? "unsigned" : SIGNED.has(kind) ? "signed" : shownAs(a);
    const isComparison = kind in OPPOSITES;
    const side = (each: Term) =>
      isComparison && ["add", "sub", "mul"].includes(each.kind) ? show(each, like) : nested(each, like);
    if (kind === "add" && b.kind === "constant" && BigInt.asIntN(b.width, b.value) < 0n)
      return `${side(a)} - ${-BigInt.asIntN(b.width, b.value)}`;
    const isLogical = term.width === 1 && (kind === "and" || kind === "or");
    return `${side(a)} ${isLogical ? sign + sign : sign} ${side(b)}`;
  };

  const show = (term: Term, like?: string): string => {
    if (++parts > MOST_PARTS) return "...";
    const { kind, width } = term;
    const [a, b, c] = term.operands;
    if (kind === "variable") return variables[term.variable].name;
    if (kind === "constant") {
      const object = like === "pointer" && addresses.get(term.value);
      if (object) return object.startsWith("&") ? object : `&${object}`;
      return String(like === "unsigned" || width === 1 ? term.value : BigInt.asIntN(width, term.value));
    }
    if (kind === "if") return `${nested(a)} ? ${nested(b, like)} : ${nested(c, like)}`;
    if (kind === "zeroExtend" || kind === "signExtend") return nested(a, like);
    if (kind === "truncate")
      return width === 1
        ? `(${nested(a)} & 1)`
        : `(${like === "unsigned" ? "u" : ""}int${width}_t)${nested(a)}`;
    if (kind === "xor" && b.kind === "constant" && BigInt.asIntN(width, b.value) === -1n) {
      const opposite = OPPOSITES[a.kind];
      return opposite ? binary(a, a.kind as Operator, opposite) : `${width === 1 ? "!" : "~"}${nested(a)}`;
    }
    return binary(term, kind, SIGNS[kind]);
  };
  return show(root);
}
