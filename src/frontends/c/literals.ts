// The values and types of integer, character and string constants.
import type { SyntaxNode } from "../syntax-tree.js";
import type { Unit } from "./procedure.js";
import { type IntegerType, integer } from "./types.js";

const NUMBER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;

/** Undefined unless it is an integer that some type can hold. */
export function numberOf(text: string, word: number): { value: bigint; type: IntegerType } | undefined {
  const match = NUMBER.exec(text.toLowerCase());
  if (!match) return undefined;
  const [, digits, suffix] = match;
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const signs = suffix.includes("u") ? [false] : digits.startsWith("0") ? [true, false] : [true];
  const type = [32, word, 64]
    .slice(suffix.replace("u", "").length)
    .flatMap((width) => signs.map((isSigned) => integer(width, isSigned)))
    .find(({ width, isSigned }) => value >> BigInt(isSigned ? width - 1 : width) === 0n);
  return type && { value, type };
}

const ESCAPES = new Map([..."abtnvfr"].map((letter, i) => [letter, 7 + i]));

/** Undefined unless it is one byte. `char` is signed. */
export function characterOf(text: string): bigint | undefined {
  const match = /^'(?:([^\\])|\\([0-7]{1,3})|\\x([\da-fA-F]{1,2})|\\([abtnvfr])|\\(['"?\\]))'$/.exec(text);
  if (!match) return undefined;
  const [, plain, octal, hex, letter, itself] = match;
  if (octal || hex) return BigInt.asIntN(8, BigInt(octal ? `0o${octal}` : `0x${hex}`));
  const code = ESCAPES.get(letter) ?? (plain ?? itself).charCodeAt(0);
  return code < 128 ? BigInt(code) : undefined;
}

export function isString(node: SyntaxNode): boolean {
  return node.type === "string_literal" || node.type === "concatenated_string";
}

/** Without the closing zero. */
export function bytesOf(unit: Unit, node: SyntaxNode): bigint[] {
  if (node.type === "concatenated_string") return node.children.flatMap((part) => bytesOf(unit, part));
  const refuse = () => unit.refuse(node, "this kind of string");
  if (!node.text.startsWith('"')) refuse();
  const parts = node.text.slice(1, -1).match(/\\(?:[0-7]{1,3}|x[\da-fA-F]+|.)|[^\\]+/gs) ?? [];
  return parts.flatMap((part) =>
    part.startsWith("\\")
      ? [characterOf(`'${part}'`) ?? refuse()]
      : Array.from(new TextEncoder().encode(part), BigInt),
  );
}
