// The type of an enum, and its constants.
import { quote } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import { constant, notModelled } from "../build.js";
import { INT, type IntegerType, type Type, UNSIGNED, VOID } from "../types.js";
import { effectsOf, retyped } from "./attributes.js";
import type { Checker } from "./checker.js";

/** `base` is the type that C23 lets it name. */
export function enumType(
  c: Checker,
  { tag, at, enumerators, attributes }: Syntax.EnumSpecifier,
  base?: Type,
): Type {
  if (!enumerators) return (tag && c.scope.find(({ tags }) => tags.get(tag))) || UNSIGNED;
  const fits = (value: bigint, { size, isSigned }: IntegerType) =>
    (isSigned ? BigInt.asIntN : BigInt.asUintN)(8 * size, value) === value;
  let next = 0n;
  const members = enumerators.map(({ name, value: given }) => {
    const value = given ? c.integer(given) : next;
    const meaning = {
      kind: "enumerator" as const,
      value: constant(value, fits(value, INT) ? INT : c.platform.integer(8, value < 0n), at),
    };
    c.claim(name.text, name.at);
    if (c.scope.names.has(name.text))
      c.fail(name.at, "redefinition", `${quote(name.text)} is declared twice`);
    c.scope.names.set(name.text, meaning);
    next = value + 1n;
    return { meaning, value };
  });
  const isSigned = members.some(({ value }) => value < 0n);
  const { isPacked, obstacle } = effectsOf(c, attributes);
  if (obstacle)
    c.fail(obstacle.at, "unsupported", notModelled(obstacle.what), "remove it, if the enum keeps its size");
  const candidates = (isPacked ? [1, 2, 4, 8] : [4, 8]).map((size) => c.platform.integer(size, isSigned));
  const smallest = candidates.find((each) => members.every(({ value }) => fits(value, each)));
  const underlying = retyped(c, base ?? smallest ?? VOID, attributes);
  if (underlying.kind !== "integer") c.fail(at, "type", "no integer type holds the values of this enum");
  const type: Type = { ...underlying, enumeration: {} };
  for (const { meaning, value } of members)
    if (base || !fits(value, INT)) meaning.value = constant(value, type, at);
  if (tag) c.scope.tags.set(tag, type);
  return type;
}
