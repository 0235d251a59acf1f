// Terms in C's syntax, for people to read.

import { getOrAdd } from "../collections.js";
import type { Operator } from "../program/operators.js";
import { type Term, variablesIn } from "../program/terms.js";
import type { IntegerProgram } from "./program.js";
import { edgesOf } from "./usage.js";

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

/** A variable that is not in the source is named after what it copies, if that is one thing. */
function nameOf(program: IntegerProgram, variable: number): string {
  const { name, shown } = program.variables[variable];
  if (shown !== "hidden") return name;
  const values = assignedValues(program).get(variable) ?? [];
  const [first] = values;
  const copied =
    first?.kind === "variable" &&
    values.every((value) => value === first) &&
    program.variables[first.variable];
  return copied && copied.shown !== "hidden"
    ? `copy_of_${copied.name}`
    : `${name.replaceAll(" ", "_")}_${variable}`;
}

const assignments = new WeakMap<IntegerProgram, Map<number, Term[]>>();

function assignedValues(program: IntegerProgram): Map<number, Term[]> {
  const known = assignments.get(program);
  if (known) return known;
  const values = new Map<number, Term[]>();
  for (const { variable, value } of edgesOf(program).flatMap((edge) => edge.assignments))
    getOrAdd(values, variable, () => []).push(value);
  assignments.set(program, values);
  return values;
}

/** Locals of the same name are told apart by their procedures. */
function namesIn(program: IntegerProgram, term: Term): Map<number, string> {
  const names = [...variablesIn(term)].map((variable) => [variable, nameOf(program, variable)] as const);
  return new Map(
    names.map(([variable, name]) => {
      const { scope } = program.variables[variable];
      const clashes = names.some(([other, same]) => other !== variable && same === name);
      return [variable, clashes && scope ? `${scope}::${name}` : name];
    }),
  );
}

export function showTerm(program: IntegerProgram, root: Term): string {
  const { variables } = program;
  const names = namesIn(program, root);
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
    if (kind === "variable") return names.get(term.variable) as string;
    if (kind === "constant") {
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
