// Random C without undefined behaviour, given that signed overflow wraps.
import fc from "fast-check";

const TYPES = [
  ...["_Bool", "char", "signed char", "unsigned char", "short", "unsigned short int", "int", "unsigned"],
  ...["long", "long unsigned", "long long", "unsigned long long", "word", "tiny", "enum colour"],
];
const LITERALS = [
  ...[
    "0",
    "1",
    "2",
    "7",
    "-1",
    "-128",
    "255",
    "32768",
    "65535",
    "010",
    "0x7fffffff",
    "0x80000000",
    "0xffffffffu",
  ],
  ...[
    "2147483648",
    "-2147483648",
    "4294967295",
    "1u",
    "3l",
    "5UL",
    "-9LL",
    "0xffffffffffffffff",
    "'a'",
    "'\\xff'",
  ],
  ...["'\\n'", "9223372036854775807", "BLUE", "sizeof(long)", "sizeof(struct pair)", "sizeof(word)"],
];
const BINARY = ["+", "-", "*", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=", "&&", "||"];

export const PRELUDE = `
typedef unsigned short word; typedef signed char tiny; enum colour { RED, GREEN = 5, BLUE };
struct pair { char low; long long wide; short parts[3]; };`;

const type = fc.constantFrom(...TYPES);
const joined = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));

/** Most operands go without parentheses, so that precedence is tested too. */
export function expressions(leaves = []) {
  const { expression } = fc.letrec((tie) => {
    const operand = tie("expression");
    return {
      expression: fc.oneof(
        { maxDepth: 3, depthSize: "xlarge" },
        fc.oneof(fc.constantFrom(...LITERALS), ...leaves),
        {
          weight: 3,
          arbitrary: joined((a, op, b) => `${a} ${op} ${b}`, operand, fc.constantFrom(...BINARY), operand),
        },
        joined((op, a) => `${op} ${a}`, fc.constantFrom("-", "~", "!", "+"), operand),
        joined((to, a) => `(${to}) ${a}`, type, operand),
        joined((to, a) => `(${to})(${a})`, type, operand),
        joined((a, b, c) => `((${a}) ? ${b} : ${c})`, operand, operand, operand),
        joined((a, op, b) => `((${a}) ${op} ((${b}) & 15))`, operand, fc.constantFrom("<<", ">>"), operand),
        joined(
          (a, op, b) => `((${a}) ${op} (((${b}) & 126) | 2))`,
          operand,
          fc.constantFrom("/", "%"),
          operand,
        ),
        joined((a, op) => `((${a}) ${op} -3)`, operand, fc.constantFrom("/", "%")),
        joined((a) => `sizeof((${a}) + 0)`, operand),
      ),
    };
  });
  return expression;
}

const place = fc.constantFrom(
  "a",
  "b",
  "g",
  "*p",
  "s.low",
  "q->wide",
  "s.parts[n & 1]",
  "row[1]",
  "grid[n & 1][2]",
);
const value = expressions([place, place, fc.constantFrom("n", "twice(n & 3)")]);

const { statement } = fc.letrec((tie) => {
  const inner = tie("statement");
  const assignment = fc.constantFrom("=", "+=", "-=", "*=", "^=", "|=", "&=");
  return {
    statement: fc.oneof(
      { maxDepth: 2, depthSize: "xlarge" },
      { weight: 3, arbitrary: joined((to, op, from) => `${to} ${op} ${from};`, place, assignment, value) },
      joined(
        (op, to) => `n += ${op}${to};`,
        fc.constantFrom("++", "--"),
        fc.constantFrom("a", "g", "*p", "s.low"),
      ),
      joined((to, op) => `n ^= (${to})${op};`, fc.constantFrom("a", "b", "*p"), fc.constantFrom("++", "--")),
      joined((test, op) => `n += (${test}) ${op} (g += 3);`, value, fc.constantFrom("&&", "||")),
      joined((test) => `n = (${test}) ? b-- : (a >>= 1, a);`, value),
      fc.constantFrom(
        "p = &g;",
        "p = &row[n & 1];",
        "row = grid[n & 1];",
        "q = &t;",
        "*q = flipped(s);",
        "s = t;",
      ),
      joined((test, a, b) => `if (${test}) ${a} else ${b}`, value, inner, inner),
      joined(
        (test, a, b) => `for (int i = 0; i < 3; i++) { ${a} if (${test}) continue; ${b} if (i) break; }`,
        value,
        inner,
        inner,
      ),
      joined((a) => `{ int i = 2; do { ${a} } while (i--); }`, inner),
      joined(
        (on, a, b, c) => `switch ((${on}) & 3) { case 0: ${a} default: ${b} break; case 2: ${c} }`,
        value,
        inner,
        inner,
        inner,
      ),
    ),
  };
});

const RESULTS = [
  "a",
  "b",
  "g",
  "n",
  "*p",
  "s.low",
  "s.wide",
  "t.wide",
  "s.parts[0]",
  "s.parts[1]",
  "grid[0][1]",
  "grid[1][2]",
];
export const RESULTS_PER_FUNCTION = RESULTS.length;

/** The body of a function that stores its results in `out`, from `first` on. */
export const bodies = joined(
  (a, b, cell, statements) => (first) =>
    `{
    ${a} a = 200; ${b} b = -7; int n = 1; static ${cell} g = 300, grid[2][3] = { 1, 2, 3, { [1] = 5, 6 } };
    ${cell} *p = &grid[1][0], *row = grid[0]; struct pair s = { 1, 2, 3, 4 }, t = { .parts[1] = -9, 8, .wide = 1 }, *q = &s;
    ${statements.join("\n")}
    ${RESULTS.map((result, i) => `out[${first + i}] = ${result};`).join(" ")} }`,
  type,
  type,
  type,
  fc.array(statement, { minLength: 4, maxLength: 8 }),
);

export const HELPERS = `
int twice(int n) { int kept = n; if (!n) goto done; kept += twice(n - 1) + twice(0) + n; done: return kept; }
struct pair flipped(struct pair of) { of.wide = ~of.wide; return of; }`;

const shared = fc.constantFrom("x", "y", "cells[x & 1]", "*p");
const operand = fc.oneof(
  shared,
  fc.constantFrom("1", "k", "unset", "depth(k & 1)", "__VERIFIER_nondet_int()"),
);
const sum = fc.oneof(
  operand,
  joined((a, b) => `${a} + ${b}`, operand, operand),
);
const gap = fc.constantFrom(" ", "\n");

const { action } = fc.letrec((tie) => {
  const inner = tie("action");
  return {
    action: fc.oneof(
      { maxDepth: 2, depthSize: "large" },
      joined((to, from) => `${to} = ${from};`, fc.oneof(shared, fc.constant("k")), sum),
      joined((to) => `(${to})++;`, shared),
      fc.constantFrom("bump(&k2);", "__VERIFIER_atomic_swap();", "owner = (long) pthread_self();", "p = &y;"),
      joined((test, a, b, s) => `if (${test} > 1)${s}{ ${a} }${s}else { ${b} }`, sum, inner, inner, gap),
      joined((a, b, s) => `if (${a} &&${s}${b}) return 0;`, operand, operand, gap),
      joined((a, s) => `for (int i = 0; i < 2; i++)${s}{ ${a} }`, inner, gap),
      joined((a) => `while (__VERIFIER_nondet_bool()) { ${a} }`, inner),
      joined(
        (to, from, s) => `pthread_mutex_lock(&m);${s}${to} += ${from};${s}pthread_mutex_unlock(&m);`,
        shared,
        operand,
        gap,
      ),
      joined(
        (to, from, s) => `__VERIFIER_atomic_begin();${s}${to} -= ${from};${s}__VERIFIER_atomic_end();`,
        shared,
        operand,
        gap,
      ),
      joined((to) => `if (!pthread_mutex_trylock(&m)) { ${to} = 7; pthread_mutex_unlock(&m); }`, shared),
    ),
  };
});

const threadBody = joined(
  (actions, s) =>
    `{ int k = (long) arg, unset, k2 = 0, pair[2] = { 1 };${s}${actions.join(s)}${s}return 0; }`,
  fc.array(action, { minLength: 1, maxLength: 4 }),
  gap,
);

/** Three threads that interfere, often within one line. Every run that ends fails the one assertion. */
export const concurrentPrograms = joined(
  (first, second) => `int x, y = 2, cells[2], *p = &x; long owner; pthread_mutex_t m;
int depth(int n) { return n ? y + depth(n - 1) : x; }
void bump(int *to) { int old = *to, *at = &old; *to = *at + x; }
void __VERIFIER_atomic_swap(void) { int kept = x; x = y; y = kept; }
void *one(void *arg) ${first}
void *other(void *arg) ${second}
int main(void) {
  pthread_t ones[2], last;
  for (long i = 0; i < 2; i++) pthread_create(&ones[i], 0, one, (void *) i);
  pthread_create(&last, 0, other, 0);
  for (int i = 0; i < 2; i++) pthread_join(ones[i], 0);
  pthread_join(last, 0);
  assert(x + y == 123456789);
}`,
  threadBody,
  threadBody,
);
