// Expressions of the .cpds format as plain data: their text, and their value. It shares nothing with the product.
//
// An expression is a number, the name of a constant, ["read", variable, ...indices], [sign, operand],
// [operator, left, right], ["?", test, ifTrue, ifFalse] or [quantifier, constant, low, high, body].

/** Thrown where a step goes out of range. */
export const FAILURE = Symbol("out of range");

export function fail() {
  throw FAILURE;
}

export function orFailure(compute) {
  try {
    return compute();
  } catch (error) {
    if (error !== FAILURE) throw error;
    return FAILURE;
  }
}

export const between = (low, high) => Array.from({ length: high - low + 1 }, (_, at) => low + at);

export const combinations = (lists) =>
  lists.reduce((partial, list) => partial.flatMap((some) => list.map((one) => [...some, one])), [[]]);

export const nameOf = (base, indices) => base + indices.map((index) => `[${index}]`).join("");

const word = (value) => BigInt.asIntN(32, value);
const divisor = (value) => (value === 0n ? fail() : value);
const count = (value) => (value < 0n || value > 31n ? fail() : value);
const floored = (a, b) => a / divisor(b) - (a % b !== 0n && a * b < 0n ? 1n : 0n);

const SIGNS = { "!": (a) => a === 0n, "-": (a) => -a, "~": (a) => word(~a) };
const STRICT = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": floored,
  "%": (a, b) => a - b * floored(a, b),
  quot: (a, b) => a / divisor(b),
  rem: (a, b) => a % divisor(b),
  "&": (a, b) => word(a & b),
  "|": (a, b) => word(a | b),
  "^": (a, b) => word(a ^ b),
  "<<": (a, b) => word(a << count(b)),
  ">>": (a, b) => word(a) >> count(b),
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
const QUANTIFIERS = ["all", "any", "sum"];

function exactly(expression, constants, read) {
  if (!Array.isArray(expression)) return BigInt(constants[expression] ?? expression);
  const [head, a, b, c, body] = expression;
  const of = (part) => exactly(part, constants, read);
  if (head === "read") return BigInt(read(a, expression.slice(2).map(of)));
  if (head === "?") return of(of(a) ? b : c);
  if (head === "&&") return of(a) && of(b) ? 1n : 0n;
  if (head === "||") return of(a) || of(b) ? 1n : 0n;
  if (!QUANTIFIERS.includes(head))
    return BigInt(b === undefined ? SIGNS[head](of(a)) : STRICT[head](of(a), of(b)));
  const at = (value) => exactly(body, { ...constants, [a]: value }, read);
  if (head === "sum") return between(b, c).reduce((sum, value) => sum + at(value), 0n);
  return BigInt(head === "all" ? between(b, c).every(at) : between(b, c).some(at));
}

/** `read` takes a variable's name and the indices. Throws FAILURE. */
export const computed = (expression, constants, read) => Number(exactly(expression, constants, read));

export function expressionText(expression) {
  if (!Array.isArray(expression)) return `${expression}`;
  const [head, a, b, c, body] = expression;
  const text = expressionText;
  if (head === "read") return nameOf(a, expression.slice(2).map(text));
  if (head === "?") return `(${text(a)} ? ${text(b)} : ${text(c)})`;
  if (QUANTIFIERS.includes(head)) return `${head}(${a} in ${b}..${c}: ${text(body)})`;
  return b === undefined ? `${head}(${text(a)})` : `(${text(a)} ${head} ${text(b)})`;
}
