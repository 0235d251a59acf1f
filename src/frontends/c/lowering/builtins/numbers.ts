// GCC's functions on bits, on overflow and on floating point.

import { bitsOfFloat } from "../../../../../cpds/program/floats.js";
import {
  and,
  assign,
  binary,
  bind,
  bindAll,
  conditional,
  constant,
  convert,
  cutoff,
  intrinsic,
  not,
  notModelled,
  or,
  sequence,
  truthOf,
} from "../build.js";
import { apply } from "../check/apply.js";
import { coerce, dereference, operate } from "../check/operators.js";
import { float } from "../emit/arithmetic.js";
import type { BinaryOperator, Expr } from "../typed.js";
import { BOOL, INT, isLongDouble, sizeOf, type Type, unmodelled, unqualified, widthOf } from "../types.js";
import { type Call, define, type Entry, reinterpret } from "./built-in.js";

const by = (operator: BinaryOperator, a: Expr, b: Expr | bigint | number) =>
  binary(operator, a, typeof b === "object" ? b : constant(b, a.type, a.at), a.at);

/** Adds up the bits in ever wider fields. */
function population(value: Expr, field = 1): Expr {
  const width = widthOf(value.type);
  if (field === width) return convert(value, INT);
  const mask = ((1n << BigInt(width)) - 1n) / ((1n << BigInt(field)) + 1n);
  return population(
    bind(value, (x) => by("+", by("&", x, mask), by("&", by(">>", x, field), mask))),
    2 * field,
  );
}

function leadingZeros(value: Expr): Expr {
  let smeared = value;
  for (let distance = 1; distance < widthOf(value.type); distance *= 2)
    smeared = bind(smeared, (x) => by("|", x, by(">>", x, distance)));
  return population(by("^", smeared, -1));
}

const trailingZeros = (x: Expr) => population(by("&", by("^", x, -1), by("-", x, 1)));

const unlessZero =
  (count: (x: Expr) => Expr) =>
  (x: Expr, { name, at }: Call) =>
    conditional(x, count(x), cutoff(`${name} is undefined for 0`, INT, at));

const COUNTS: Record<string, (x: Expr, call: Call) => Expr> = {
  popcount: (x) => population(x),
  parity: (x) => by("&", population(x), 1),
  clz: unlessZero(leadingZeros),
  ctz: unlessZero(trailingZeros),
  ffs: (x) => conditional(x, population(by("^", x, by("-", x, 1))), constant(0, INT, x.at)),
  clrsb: (x) => leadingZeros(by("|", by("^", x, by("<<", x, 1)), 1)),
};

function swapped({ c, args }: Call, size: number): Expr {
  return bind(coerce(c, args[0], c.platform.integer(size, false)), (x) =>
    Array.from({ length: size }, (_, i) =>
      by("<<", by("&", by(">>", x, 8 * i), 255), 8 * (size - 1 - i)),
    ).reduce((a, b) => by("|", a, b)),
  );
}

/** Computes in a type so wide that nothing is lost. `fixed` is the type of the operands, if the name gives one. */
function overflow({ c, at, name, args }: Call, operator: BinaryOperator, fixed?: Type): Expr {
  const operands = args.slice(0, 2).map((each) => (fixed ? coerce(c, each, fixed) : each));
  const stores = !name.endsWith("_p");
  const target = stores ? dereference(c, args[2], at, args[2].text) : args[2];
  for (const each of [...operands, target]) if (each.type.kind !== "integer") c.mistyped(each, "an integer");
  const [a, b, size] = [...operands, target].map(({ type }) => sizeOf(type));
  const wide = c.platform.integer(2 * Math.max(a, b, size) + Number(operator === "*"), false);
  return bind(binary(operator, convert(operands[0], wide), convert(operands[1], wide), at), (exact) => {
    const kept = convert(exact, unqualified(target.type));
    return sequence(
      [stores ? assign(target, kept) : target],
      convert(not(by("==", convert(kept, wide), exact)), BOOL),
    );
  });
}

const INTEGERS: Entry[] = [
  ...["", "l", "ll"].flatMap((suffix, i) =>
    Object.entries(COUNTS).flatMap(([name, count]) =>
      define(`__builtin_${name}${suffix}`, 1, (call) =>
        bind(coerce(call.c, call.args[0], call.c.platform.ranked(3 + i, false)), (x) => count(x, call)),
      ),
    ),
  ),
  ...[2, 4, 8, 16].flatMap((size) => define(`__builtin_bswap${8 * size}`, 1, (call) => swapped(call, size))),
  ...Object.entries({ add: "+", sub: "-", mul: "*" } as const).flatMap(([name, operator]) => [
    ...define(`__builtin_${name}_overflow __builtin_${name}_overflow_p`, 3, (call) =>
      overflow(call, operator),
    ),
    ...["", "l", "ll"].flatMap((suffix, i) =>
      ["s", "u"].flatMap((sign) =>
        define(`__builtin_${sign}${name}${suffix}_overflow`, 3, (call) =>
          overflow(call, operator, call.c.platform.ranked(3 + i, sign === "s")),
        ),
      ),
    ),
  ]),
];

interface Parts {
  readonly isNegative: Expr;
  readonly isNan: Expr;
  readonly isInfinite: Expr;
  readonly isBounded: Expr;
  readonly isZero: Expr;
  readonly isNormal: Expr;
}

function classify({ c, args, at, name }: Call, body: (parts: Parts) => Expr): Expr {
  const value = args[args.length - 1];
  if (value.type.kind === "unmodelled") return cutoff(notModelled(name), INT, at);
  if (value.type.kind !== "float") c.mistyped(value, "a floating-point number");
  const width = widthOf(value.type);
  const infinity = bitsOfFloat(Number.POSITIVE_INFINITY, width);
  // What is subnormal as a double is normal as a long double.
  const smallest = isLongDouble(value.type) ? 1n : infinity & -infinity;
  return bind(reinterpret(value, c.platform.integer(width / 8, false)), (bits) => {
    const magnitude = by("&", bits, (1n << BigInt(width - 1)) - 1n);
    const isBounded = by("<", magnitude, infinity);
    return body({
      isNegative: truthOf(by(">>", bits, width - 1)),
      isNan: by(">", magnitude, infinity),
      isInfinite: by("==", magnitude, infinity),
      isBounded,
      isZero: by("==", magnitude, 0),
      isNormal: and(isBounded, by(">=", magnitude, smallest)),
    });
  });
}

function category(call: Call): Expr {
  const [nan, infinite, normal, subnormal, zero] = call.args
    .slice(0, 5)
    .map((each) => coerce(call.c, each, INT));
  return classify(call, ({ isNan, isInfinite, isNormal, isZero }) =>
    conditional(
      isNan,
      nan,
      conditional(isInfinite, infinite, conditional(isNormal, normal, conditional(isZero, zero, subnormal))),
    ),
  );
}

function compare({ c, at, args }: Call, body: (holds: (operator: string) => Expr) => Expr): Expr {
  return bindAll(args, ([a, b]) => body((operator) => operate(c, operator, a, b, at)));
}

/** For <tgmath.h>: the functions come first, and the arguments choose among them. */
function typeGeneric({ c, at, name, args }: Call): Expr {
  const signatureOf = ({ type }: Expr) =>
    type.kind === "pointer" && type.to.kind === "function" ? type.to : undefined;
  const given = args.filter((each) => !signatureOf(each));
  const candidates = args.flatMap((callee) => {
    const signature = signatureOf(callee);
    return signature ? { callee, parameters: signature.parameters } : [];
  });
  const [first, second] = candidates;
  const varying = given.flatMap((_, i) => (first?.parameters[i] === second?.parameters[i] ? [] : i));
  const size = Math.max(...varying.map((i) => (given[i].type.kind === "float" ? sizeOf(given[i].type) : 8)));
  const fits = (type?: Type) => type?.kind === "float" && type.size === size;
  const chosen = candidates.find(({ parameters }) => fits(parameters[varying[0]]));
  return chosen ? apply(c, chosen.callee, given, at) : cutoff(notModelled(name), unmodelled(name), at);
}

const FLOATS: Entry[] = [
  ...define("__builtin_tgmath", undefined, typeGeneric),
  ...(["double", "float", "longDouble"] as const).flatMap((key, i) => {
    const suffix = ["", "f", "l"][i];
    const special =
      (value: number) =>
      ({ c, at }: Call) =>
        constant(bitsOfFloat(value, widthOf(c.platform[key])), c.platform[key], at);
    const operands = ({ c, args }: Call) => args.map((each) => coerce(c, each, c.platform[key]));
    const operations = { sqrt: "sqrt", floor: "floor", ceil: "ceil", trunc: "trunc", fmod: "rem" } as const;
    const exact = Object.entries(operations).filter(([name]) => name !== "sqrt" || key !== "longDouble");
    const withSign = (call: Call) =>
      intrinsic(
        call.c.platform[key],
        call.at,
        operands(call),
        ({ terms }, [value, other]) => {
          const sign = terms.constant(1n << BigInt(value.width - 1), value.width);
          const magnitude = terms.apply("and", value, terms.not(sign));
          return other ? terms.apply("or", magnitude, terms.apply("and", other, sign)) : magnitude;
        },
        true,
      );
    return [
      ...define(`__builtin_inf${suffix} __builtin_huge_val${suffix}`, 0, special(Number.POSITIVE_INFINITY)),
      ...define(`__builtin_nan${suffix}`, 1, special(Number.NaN)),
      ...define(`__builtin_fabs${suffix}`, 1, withSign),
      ...define(`__builtin_copysign${suffix}`, 2, withSign),
      ...exact.flatMap(([name, operation]) =>
        define(`__builtin_${name}${suffix}`, name === "fmod" ? 2 : 1, (call) =>
          intrinsic(call.c.platform[key], call.at, operands(call), (code, values) =>
            float(code, operation, values, values[0].width, call.at),
          ),
        ),
      ),
      ...define(`__builtin_isnan${suffix}`, 1, (call) => classify(call, ({ isNan }) => isNan)),
      ...define(`__builtin_signbit${suffix}`, 1, (call) => classify(call, ({ isNegative }) => isNegative)),
      ...define(`__builtin_isinf${suffix}`, 1, (call) => classify(call, ({ isInfinite }) => isInfinite)),
    ];
  }),
  ...define("__builtin_isinf_sign", 1, (call) =>
    classify(call, ({ isInfinite, isNegative }) =>
      conditional(isNegative, binary("-", constant(0, INT, call.at), isInfinite, call.at), isInfinite),
    ),
  ),
  ...define("__builtin_isfinite", 1, (call) => classify(call, (parts) => parts.isBounded)),
  ...define("__builtin_isnormal", 1, (call) => classify(call, ({ isNormal }) => isNormal)),
  ...define("__builtin_fpclassify", 6, category),
  ...Object.entries({ greater: ">", greaterequal: ">=", less: "<", lessequal: "<=" }).flatMap(
    ([name, operator]) =>
      define(`__builtin_is${name}`, 2, (call) => compare(call, (holds) => holds(operator))),
  ),
  ...define("__builtin_islessgreater", 2, (call) => compare(call, (holds) => or(holds("<"), holds(">")))),
  ...define("__builtin_isunordered", 2, (call) => compare(call, (holds) => not(or(holds("<"), holds(">="))))),
];

export const NUMBERS = [...INTEGERS, ...FLOATS];
