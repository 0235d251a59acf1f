// Random sequential C without undefined behaviour, given that signed overflow wraps. Each case is a function that passes
// its results to `out`.
import { drawing } from "./integer-programs.js";

const INTEGERS = [
  ...["_Bool", "char", "signed char", "unsigned char", "short", "unsigned short int", "int", "unsigned"],
  ...["long", "long unsigned", "long long", "unsigned long long", "word", "tiny", "enum colour"],
];
const BIT_FIELDS = [
  ["_Bool", 1],
  ["unsigned char", 8],
  ["short", 16],
  ["int", 32],
  ["unsigned", 32],
  ["long long", 64],
  ["unsigned long long", 64],
];
const LITERALS =
  `0 1 2 7 -1 -128 255 32768 65535 010 0x7fffffff 0x80000000 0xffffffffu 2147483648 -2147483648 4294967295 1u
  3l 5UL -9LL 0xffffffffffffffff 'a' '\\xff' '\\n' 9223372036854775807 9007199254740993 BLUE sizeof(long) sizeof(pair)
  sizeof(word)`.split(/\s+/);
const REALS = "0.0 -0.0 1.0f 0.1 0.1f -2.5 1e10 3e38f 1e-40f 1e308 0x1.8p3 16777217.0 .5e-3".split(" ");
const BINARY = "+ + + - - - * * * & | ^ ^ < <= > >= == != && ||".split(" ");

export const TYPES = `
typedef unsigned short word; typedef signed char tiny; enum colour { RED, GREEN = 5, BLUE };
typedef struct { char low; long long wide; short parts[3]; } pair;`;

export const HELPERS = `#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
${TYPES}
void out(unsigned long long value);
void out_real(double value) { union { double real; unsigned long long bits; } u = { value }; out(value == value ? u.bits : 1); }
void out_bytes(const void *from, size_t count) {
  unsigned long long sum = 0;
  for (const unsigned char *at = from; count--; at++) sum = sum * 257 + *at;
  out(sum);
}
double within(double value, double low, double high) { return value > low && value < high ? value : 1.5; }
int twice(int n) { int kept = n; if (!n) goto done; kept += twice(n - 1) + twice(0) + n; done: return kept; }
long chain(int n, long *above) { long mine = *above + n; return n ? chain(n - 1, &mine) * 3 + mine : *above; }
pair flipped(pair of) { of.wide = ~of.wide; return of; }
long long less(long long a, short b) { return a - b; }
static long long mixed(long long a, short b) { return a * 31 ^ b; }
long long (*const operations[])(long long, short) = { less, &mixed };
long long total(const char *kinds, ...) {
  va_list list, again;
  long long sum = 0;
  va_start(list, kinds);
  va_copy(again, list);
  for (const char *kind = kinds; *kind; kind++) {
    sum *= 3;
    if (*kind == 'i') sum += va_arg(list, int);
    else if (*kind == 'l') sum += va_arg(list, long long);
    else if (*kind == 'd') sum += (int) within(va_arg(list, double), -1e9, 1e9);
    else sum += *kind == 's' ? va_arg(list, pair).wide : *va_arg(list, char *);
  }
  if (*kinds == 'i') sum ^= va_arg(again, int);
  va_end(again);
  va_end(list);
  return sum;
}
struct link { struct link *next; };
struct item { short key; struct link link; };
#define ITEM(at) ((struct item *) ((char *) (at) - offsetof(struct item, link)))
struct link *pushed(struct link *next, short key) {
  struct item *item = malloc(sizeof *item);
  *item = (struct item) { key, { next } };
  return &item->link;
}
`;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Most operands go without parentheses, so that precedence is tested too. `leaf` gives operands that are not constant. */
export function randomInteger(draw, depth, leaf) {
  const { below, pick } = draw;
  if (depth === 0 || below(6) === 0) return leaf && below(3) ? leaf(depth) : pick(LITERALS);
  const operand = () => randomInteger(draw, depth - 1, leaf);
  const binary = () => `${operand()} ${pick(BINARY)} ${operand()}`;
  return pick([
    binary,
    binary,
    binary,
    () => `${pick(["-", "~", "!", "+"])} ${operand()}`,
    () => `(${pick(INTEGERS)}) ${operand()}`,
    () => `(${pick(INTEGERS)})(${operand()})`,
    () => `((${operand()}) ? ${operand()} : ${operand()})`,
    () => `((${operand()}) ${pick(["<<", ">>"])} ((${operand()}) & 15))`,
    () => `((${operand()}) ${pick(["/", "%"])} (((${operand()}) & 126) | 2))`,
    () => `((${operand()}) ${pick(["/", "%"])} -3)`,
    () => (leaf ? leaf(depth) : `sizeof((${operand()}) + 0)`),
  ])();
}

/** A struct or union: its text, and the paths to its integers. One that is `isWide` must be cast, as compilers promote it differently. */
function randomRecord(draw, prefix, depth, keyword = draw.pick(["struct", "struct", "union"])) {
  const { below, pick } = draw;
  const members = times(1 + below(5), (index) => {
    const name = `${prefix}${index}`;
    const kind = below(depth ? 10 : 8);
    if (kind < 4) {
      const [type, most] = pick(BIT_FIELDS);
      const gap = below(6) ? "" : `${type} : ${pick([0, 1])};`;
      const isWide = most === 64;
      return { text: `${type} ${name} : ${1 + below(most)}; ${gap}`, fields: [{ path: name, isWide }] };
    }
    if (kind < 8) {
      // Another member of a union could give a _Bool a value that it cannot have.
      const type = pick(INTEGERS.slice(1));
      if (kind === 7)
        return { text: `${type} ${name}[2];`, fields: times(2, (at) => ({ path: `${name}[${at}]` })) };
      const aligned = below(12) ? "" : `__attribute__((aligned(${pick([2, 8])})))`;
      return { text: `${type} ${name} ${aligned};`, fields: [{ path: name }] };
    }
    const { text, fields } = randomRecord(draw, `${name}_`, depth - 1);
    if (kind === 8) return { text: `${text};`, fields };
    return {
      text: `${text} ${name};`,
      fields: fields.map((each) => ({ ...each, path: `${name}.${each.path}` })),
    };
  });
  const packed = below(5) ? "" : "__attribute__((packed))";
  return {
    text: `${keyword} ${packed} { ${members.map(({ text }) => text).join(" ")} }`,
    fields: members.flatMap(({ fields }) => fields),
  };
}

/** The body of a function. */
export function randomBody(seed) {
  const draw = drawing(seed);
  const { below, pick } = draw;
  const record = randomRecord(draw, "m", 2);
  const field = (holder, isRead) => {
    const { path, isWide } = pick(record.fields);
    return `${isWide && isRead ? "(long long) " : ""}${holder}${path}`;
  };
  const PLACES =
    "a b g *p s.low q->wide s.parts[n&1] row[1] grid[n&1][2] heap[n&3] (1)[heap] (*rows)[1] line[n&1]";
  const place = (isRead) => (below(3) ? pick(PLACES.split(" ")) : field(pick(["r.", "h->"]), isRead));

  const real = (depth) => {
    if (depth <= 0) return pick([pick(REALS), "f", "d", "reals[n & 1]"]);
    return pick([
      () => `(${real(depth - 1)} ${pick(["+", "-", "*", "/"])} ${real(depth - 1)})`,
      () => `(${real(depth - 1)} ${pick(["+", "*"])} (${integer(depth - 1)}))`,
      () => `(${pick(["float", "double"])})(${integer(depth - 1)})`,
      () => `${pick(["(float)", "- "])}${real(depth - 1)}`,
      () => `((${integer(depth - 1)}) ? ${real(depth - 1)} : ${place(true)})`,
      () => real(0),
    ])();
  };
  const leaf = (depth) => {
    if (depth === 0) return below(6) ? place(true) : "n";
    const inner = () => integer(depth - 1);
    return pick([
      () => "twice(n & 3)",
      () => `chain(n & 3, &(long) { ${inner()} })`,
      () => `${pick(["operations[n & 1]", "operation", "(**operation)"])}(${inner()}, ${inner()})`,
      () => `total("ildsp", (tiny)(${inner()}), (long long)(${inner()}), ${real(depth - 1)}, s, "x")`,
      () => `total("di", f, s.low)`,
      () => `(${real(depth - 1)} ${pick(["<", "<=", ">", ">=", "==", "!=", "&&"])} ${real(depth - 1)})`,
      () => `${pick(["!", "(_Bool)"])}${real(depth - 1)}`,
      () =>
        pick([
          "(int) within(R, -2e9, 2e9)",
          "(unsigned long long) within(R, -1, 1.8e19)",
          "(tiny)(float) within(R, -99, 99)",
        ]).replace("R", real(depth - 1)),
      () =>
        pick([
          "(row - grid[n & 1] == 0)",
          "(p == &g)",
          "(&heap[n & 3] - heap)",
          "(heap + (n & 3) < heap + 2)",
          "!list",
        ]),
      () => `((unsigned char *) &${pick(["a", "b", "s.wide", "heap[1]"])})[0]`,
      () => `flipped(${pick(["s", "*q"])}).${pick(["wide", "parts[1]"])}`,
      () => `"text\\377"[(${inner()}) & 5]`,
      () => `({ __typeof__(a) kept = ${inner()}; kept + 1; })`,
      () => `_Generic((${inner()}) + 0, int: 1, unsigned: 2, long: 3, unsigned long: 4, default: 5)`,
    ])();
  };
  const integer = (depth) => randomInteger(draw, depth, leaf);
  const value = () => integer(1 + below(3));

  const statement = (depth) => {
    const inner = () => statement(depth - 1);
    const assignment = () => `${place()} ${pick(["=", "=", "+=", "-=", "*=", "^=", "|=", "&="])} ${value()};`;
    const simple = [
      assignment,
      assignment,
      assignment,
      () => `${place()} ${pick(["/=", "%=", ">>="])} ((${value()}) & 6) + 2;`,
      () => `out((long long) ${pick(["++", "--"])}${place()});`,
      () => `out((long long) (${place()})${pick(["++", "--"])});`,
      () => `out((long long) (${place()} = ${value()}));`,
      () => `out(${value()});`,
      () => `${pick(["f", "d", "reals[n & 1]"])} ${pick(["=", "+=", "*=", "/="])} ${real(2)};`,
      () => pick(["out_real(f++);", "out_real(--d);", "n = n % 100; n *= 1.5;"]),
      () => `out((${value()}) ${pick(["&&", "||"])} (g += 3));`,
      () => `n = (${value()}) ? b-- : (a >>= 1, a);`,
      () => pick(["p = &g;", "p = &row[n & 1];", "row = grid[n & 1];", "rows = grid + (n & 1);", "q = &t;"]),
      () => pick(["*q = flipped(s);", "s = t;", "t = n & 1 ? s : t;", "s = (pair) { .wide = n, { 1, a } };"]),
      () =>
        pick([
          "p = (void *) ((unsigned long) grid + sizeof g);",
          "operation = operations[n & 1];",
          "*h = r;",
        ]),
      () =>
        pick([
          "memmove(heap + 1, heap, 3 * sizeof *heap);",
          "memcpy(line, row, 2 * sizeof g);",
          "memset(&s, n, sizeof s);",
        ]),
      () => `heap = realloc(heap, ${4 + below(4)} * sizeof *heap);`,
      () => `list = pushed(list, ${value()});`,
      () => "if (list) { struct item *top = ITEM(list); list = list->next; out(top->key); free(top); }",
    ];
    const compound = [
      () => `if (${value()}) { ${inner()} } else { ${inner()} }`,
      () => `for (int i = 0; i < 3; i++) { ${inner()} if (${value()}) continue; ${inner()} if (i) break; }`,
      () => `{ int i = 2; do { ${inner()} } while (i--); }`,
      () =>
        `switch ((${value()}) & 3) { case 0: ${inner()} default: ${inner()} break; case 2 ... 3: ${inner()} }`,
    ];
    return pick(depth && below(3) === 0 ? compound : simple)();
  };

  const [a, b, cell] = times(3, () => pick(INTEGERS));
  const results =
    "a b g n *p s.wide t.wide s.parts[0] s.parts[1] grid[0][1] grid[1][2] heap[1] heap[3] line[1]";
  const first = pick(record.fields).path;
  return `{
    typedef ${record.text} record;
    int five = 5, n = 1;
    ${a} a = 195 + five; ${b} b = -2 - five;
    static ${cell} g = 300, grid[2][3] = { 1, 2, 3, { [1] = 5, 6 } };
    ${cell} *p = &grid[1][0], *row = grid[0], (*rows)[3] = grid, *heap = calloc(4, sizeof g), line[n + 1];
    pair s = { 1, 2, 3, 4 }, t = { .parts[1] = -9, 8, .wide = five }, *q = &s;
    float f = 0.3; double d = -7, reals[2] = { 1e-3 };
    long long (*operation)(long long, short) = less;
    struct link *list = NULL;
    static record r, initialized = { .${first} = ${pick(LITERALS)} };
    record *h = calloc(1, sizeof *h);
    line[0] = line[1] = five;
    ${times(4 + below(6), () => statement(2)).join("\n    ")}
    ${results
      .split(" ")
      .map((result) => `out(${result});`)
      .join(" ")}
    ${times(4, () => `out(${value()});`).join(" ")}
    ${times(3, () => `out(${field("h->")});`).join(" ")}
    out(sizeof r); out(_Alignof(record)); out(sizeof line); out_bytes(&r, sizeof r); out_bytes(&initialized, sizeof r);
    out_real(f); out_real(d); out_real(reals[0] + reals[1]);
  }`;
}
