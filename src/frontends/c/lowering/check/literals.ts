// The values and types of numbers, characters and strings.
import { quote } from "../../../../../cpds/diagnostics.js";
import { bitsOfFloat } from "../../../../../cpds/program/floats.js";
import { constant, cutoff, notModelled, variable } from "../build.js";
import type { Expr, Global, Initial } from "../typed.js";
import { INT, type IntegerType, isLongDouble, sizeOf, type Type, unmodelled } from "../types.js";
import type { Checker } from "./checker.js";

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const DECIMAL = /^(?=\.?\d)(?=.*[.e])(\d*)\.?(\d*)(?:e([-+]?\d+))?([a-z]\w*)?$/;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([-+]?\d+)([a-z]\w*)?$/;
const MAX_DIGITS = 5000;
const MAX_EXPONENT = 20000;

const bitLength = (value: bigint) => value.toString(2).length;

/** The float or double that is nearest to a fraction. */
function nearest(numerator: bigint, denominator: bigint, width: number): { value: number; isExact: boolean } {
  const [precision, lowest] = width === 32 ? [24, -149] : [53, -1074];
  const scaled = (by: number) =>
    by < 0 ? [numerator << BigInt(-by), denominator] : [numerator, denominator << BigInt(by)];
  let exponent = Math.max(bitLength(numerator) - bitLength(denominator) - precision, lowest);
  if (scaled(exponent).reduce((a, b) => a / b) >> BigInt(precision)) exponent++;
  const [a, b] = scaled(exponent);
  const roundsUp = 2n * (a % b) + ((a / b) & 1n) > b;
  const value = numerator ? Number(a / b + BigInt(roundsUp)) * 2 ** exponent : 0;
  return { value, isExact: a % b === 0n && Number.isFinite(value) };
}

function floatLiteral({ platform }: Checker, text: string, at: number): Expr | undefined {
  const isHexadecimal = text.startsWith("0x");
  const match = (isHexadecimal ? HEXADECIMAL : DECIMAL).exec(text);
  if (!match) return undefined;
  const [, whole, fraction, exponent = "0", suffix = ""] = match;
  const isDouble = /^(|d|f64|f32x)$/.test(suffix);
  const type = isDouble ? platform.double : /^f(32)?$/.test(suffix) ? platform.float : platform.longDouble;
  if (/^([fl]?[ij][fl]?|q|f16|f128|d[fdl])$/.test(suffix))
    return cutoff(notModelled(`numbers such as ${text}`), unmodelled("such numbers"), at);
  if (isLongDouble(type) && !/^(l|w|f64x)$/.test(suffix)) return undefined;
  const power = Number(exponent) - fraction.length * (isHexadecimal ? 4 : 1);
  const scale = (isHexadecimal ? 2n : 10n) ** BigInt(Math.min(Math.abs(power), MAX_EXPONENT));
  const digits = BigInt(`${isHexadecimal ? "0x" : ""}0${whole}${fraction}`);
  const width = type.size === 4 ? 32 : 64;
  const { value, isExact } = power < 0 ? nearest(digits, scale, width) : nearest(digits * scale, 1n, width);
  return { ...constant(bitsOfFloat(value, width), type, at), isInexact: isLongDouble(type) && !isExact };
}

export function numberLiteral(c: Checker, spelling: string, at: number): Expr {
  if (spelling.length > MAX_DIGITS) c.fail(at, "too-large", `this number has more than ${MAX_DIGITS} digits`);
  const text = spelling.toLowerCase().replaceAll("'", "");
  if (/^(0|[1-9]\d{0,8})$/.test(text)) return constant(BigInt(text), INT, at);
  const [, digits, suffix] = INTEGER.exec(text) ?? [];
  if (/^\d+[ij]$/.test(text))
    return cutoff(notModelled("complex numbers"), unmodelled("complex numbers"), at);
  if (!digits) return floatLiteral(c, text, at) ?? c.fail(at, "syntax", `${quote(spelling)} is not a number`);
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const isUnsigned = suffix.includes("u");
  for (let rank = 3 + suffix.replace("u", "").length; rank <= 5; rank++) {
    const width = 8 * c.platform.ranked(rank, true).size;
    if (!isUnsigned && bitLength(value) < width) return constant(value, c.platform.ranked(rank, true), at);
    if (bitLength(value) <= width && (isUnsigned || digits[0] === "0"))
      return constant(value, c.platform.ranked(rank, false), at);
  }
  if (bitLength(value) > 64) c.fail(at, "too-large", "this number does not fit in 64 bits");
  return constant(value, c.platform.ranked(c.platform.word === 8 ? 6 : 5, true), at);
}

const ESCAPES: Partial<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  E: 27,
};
const UNIT = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))|[^\\]+/gsu;
const encoder = new TextEncoder();

function unitsOf(spelling: string, size: number): number[] {
  const encoded = (text: string): number[] => {
    if (size === 1) return [...encoder.encode(text)];
    return (size === 2 ? text.split("") : [...text]).map((each) => each.codePointAt(0) ?? 0);
  };
  const inner = spelling.slice(spelling.search(/["']/) + 1, -1);
  if (!inner.includes("\\")) return encoded(inner);
  return [...inner.matchAll(UNIT)].flatMap(([text, octal, hexadecimal, short, long, other]) => {
    if (octal || hexadecimal)
      return Number(BigInt.asUintN(8 * size, BigInt(octal ? `0o${octal}` : `0x${hexadecimal}`)));
    if (short || long)
      return encoded(String.fromCodePoint(Math.min(Number.parseInt(short ?? long, 16), 0x10ffff)));
    return other ? (ESCAPES[other] ?? encoded(other)) : encoded(text);
  });
}

function unitType({ platform }: Checker, spelling: string): IntegerType {
  if (spelling[0] === "L") return platform.ranked(platform.word === 8 ? 3 : 4, true);
  return /^[uU]["']/.test(spelling) ? platform.integer(spelling[0] === "u" ? 2 : 4, false) : platform.char;
}

export function characterLiteral(c: Checker, spelling: string, at: number): Expr {
  const type = unitType(c, spelling);
  const units = unitsOf(spelling, type.size);
  if (units.length === 0) c.fail(at, "syntax", "this character constant is empty");
  if (type.size > 1) return constant(units[units.length - 1], type, at);
  const value = units.reduce((all, unit) => (all << 8) | unit);
  return constant(units.length === 1 && type.isSigned ? (value << 24) >> 24 : value, INT, at);
}

export function stringLiteral(c: Checker, pieces: readonly string[], at: number): Expr {
  const of = pieces.map((piece) => unitType(c, piece)).find(({ size }) => size > 1) ?? c.platform.char;
  const units = pieces.flatMap((piece) => unitsOf(piece, of.size));
  const type: Type = { kind: "array", of, length: units.length + 1 };
  const partOf = (unit: number): Initial => ({ type: of, value: constant(unit, of, at), parts: NO_PARTS });
  let parts: Map<number, Initial> | undefined;
  const initial = {
    type,
    get parts() {
      parts ??= new Map(units.map((unit, i) => [i, partOf(unit)]));
      return parts;
    },
  };
  const name = pieces.length === 1 ? pieces[0] : pieces.join(" ");
  const definition = { strength: "strong", initial } as const;
  const key = `${of.size} ${units.join()}`;
  const global: Global = {
    kind: "global",
    name,
    at,
    type,
    isLibrary: c.isLibrary,
    isInternal: true,
    key,
    units,
    definition,
  };
  return variable(global, at);
}

const NO_PARTS = new Map<number, Initial>();

/** The string literal that an expression is or points to, if any. */
export function literalIn(value: Expr): Global | undefined {
  if (value.kind === "address" || value.kind === "convert") return literalIn(value.operand);
  return value.kind === "variable" && value.variable.kind === "global" && value.variable.key
    ? value.variable
    : undefined;
}

/** The bytes of a narrow string literal, up to the first zero. */
export function bytesIn(value: Expr): Uint8Array | undefined {
  const { units, type } = literalIn(value) ?? {};
  if (!units || type?.kind !== "array" || sizeOf(type.of) > 1) return undefined;
  return Uint8Array.from(units.includes(0) ? units.slice(0, units.indexOf(0)) : units);
}

export function textIn(value: Expr): string | undefined {
  const bytes = bytesIn(value);
  return bytes && new TextDecoder().decode(bytes);
}
