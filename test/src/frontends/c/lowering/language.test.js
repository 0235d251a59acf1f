import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hasCompilerFor, printedBy } from "../../../../support/compiler.js";
import { troublesOf } from "../../../../support/main-alone.js";

const LANGUAGE = readFileSync(new URL("language.c", import.meta.url), "utf8");
const FAILS = "the assertion fails";
const inMain = (body, before = "") => `${before} int main(void) { int n = __VERIFIER_nondet_int(); ${body} }`;

test.each(["ilp32", "lp64"])("the corners of the language have their values under %s", async (dataModel) => {
  expect(await troublesOf(LANGUAGE, { dataModel })).toEqual([]);
});

test.runIf(hasCompilerFor("-m64"))("the compiler agrees on them", () => {
  expect(printedBy(LANGUAGE)).toEqual([""]);
});

test("operands are evaluated from left to right", async () => {
  const body = `
    int x = 1, a[2] = {0, 0}, *p = a;
    assert(x + (x = 5) == 6);
    assert(difference(x, x++) == 0 && x == 6);
    *p = (p++, 7);
    assert(a[0] == 7 && g + bump() == 0);
    g += bump();
    assert(g == 2);`;
  const before = "int g; int bump(void) { g++; return 0; } int difference(int a, int b) { return a - b; }";
  expect(await troublesOf(inMain(body, before))).toEqual([]);
});

const OVERFLOW = "the signed result overflows";
const OUTSIDE = "the index is outside the array";
const [MIN, MAX] = [-(2 ** 31), 2 ** 31 - 1];
const RECORD = "struct { int a[2], b[2][2], last[1]; } s[2], *p = s;";

// The statement, the trouble, an input that has it, and the nearest that has not.
test.each([
  ["n + 5;", OVERFLOW, MAX - 4, MAX - 5],
  ["-5 - n;", OVERFLOW, MAX - 3, MAX - 4],
  ["n - 5;", OVERFLOW, MIN + 4, MIN + 5],
  ["-n;", OVERFLOW, MIN, MIN + 1],
  ["n * -3;", OVERFLOW, 715827883, 715827882],
  ["n * n;", OVERFLOW, -46341, -46340],
  ["n + n;", OVERFLOW, MIN / 2 - 1, MIN / 2],
  ["int m = -2; m - n;", OVERFLOW, MAX, MAX - 1],
  ["n << 2;", OVERFLOW, 2 ** 29, 2 ** 29 - 1],
  ["(unsigned short)n * (unsigned short)n;", OVERFLOW, 46341, 46340],
  ["if (n) n = 2147483647 + 1;", OVERFLOW, 1, 0],
  ["n = n > 1 || 1 / n;", "the divisor is zero", 0, 2],
  ["n = n != 0 && 1 % n == 1 / (n - 1);", "the divisor is zero", 1, 0],
  ["int a[n];", "the length of the array is negative", -1, 1],
  ["n % -1;", "the quotient overflows", MIN, MIN + 1],
  ["1u << n;", "the shift distance is negative or too large", 32, 31],
  ["1u >> ((long long)n << 32);", "the shift distance is negative or too large", 1, 0],
  [`${RECORD} p->a[n] = 1;`, OUTSIDE, 2, 1],
  [`${RECORD} p->b[0][n] = 1;`, OUTSIDE, -1, 0],
  [`${RECORD} int *end = &p->a[n];`, OUTSIDE, 3, 2],
  [`${RECORD} p->last[1] = 1; s[0].last[n] = 1;`, OUTSIDE, 1, 0],
])("%s", async (body, trouble, bad, good) => {
  expect(await troublesOf(inMain(body), { inputs: [bad] })).toEqual([`1: ${trouble}`]);
  expect(await troublesOf(inMain(body), { inputs: [good] })).toEqual([]);
});

test.each([
  "{ int x; p = &x; }",
  "for (;;) { int x; p = &x; break; }",
  "do { int x[n + 1]; p = x; continue; } while (0);",
  "{ int x; p = &x; goto out; } out:;",
  "switch (n) { case 0:; int x; p = &x; }",
  "{ p = (int[]){1}; }",
  "p = ({ int x; &x; });",
])("a variable ends with its block in %s", async (block) => {
  const [trouble] = await troublesOf(inMain(`int *p; ${block}\n*p = 1;`));
  expect(trouble).toMatch(/^2: /);
});

test.each([
  "int x; assert(x != 7);",
  "int x = x; assert(x != 7);",
  "goto skip; int x = 1; skip: assert(x != 7);",
  "switch (n) { int x = 1; default: assert(x != 7); }",
  "for (int i = 0; i < 2; i++) { int x; if (i) assert(x != 7); x = 1; }",
])("a variable without a value may have any in %s", async (body) => {
  expect(await troublesOf(inMain(body), { inputs: [7, 7, 7] })).toEqual([`1: ${FAILS}`]);
});

test("only a weak compare-exchange fails spuriously", async () => {
  const source = (isWeak) =>
    inMain(`int e = n; assert(__atomic_compare_exchange_n(&n, &e, 1, ${isWeak}, 5, 5));`);
  expect(await troublesOf(source(1), { inputs: [0, 1] })).toEqual([`1: ${FAILS}`]);
  expect(await troublesOf(source(1), { inputs: [0, 0] })).toEqual([]);
  expect(await troublesOf(source(0), { inputs: [0, 1] })).toEqual([]);
});

test("Clang's atomics step a pointer by whole elements", async () => {
  const body = `int a[3], *e = a + 2; _Atomic(int *) p; __c11_atomic_init(&p, a); __c11_atomic_fetch_add(&p, 2, 5);
    assert(__c11_atomic_compare_exchange_strong(&p, &e, a, 5, 5) && __c11_atomic_load(&p, 5) == a);`;
  expect(await troublesOf(inMain(body))).toEqual([]);
});

test.each([
  ['asm("cpuid");', "this inline assembly"],
  ['asm("" : "=r"(n));', "this inline assembly"],
  ["double _Complex z = 1; n = __real__ z;", "complex numbers"],
  ["typedef int V __attribute__((vector_size(16))); V v; n = v[1];", "vectors"],
  ["int inner(void) { return n; } inner();", "nested functions"],
  ["void longjmp(void *, int); longjmp(0, 1);", "longjmp"],
  ['_Pragma("omp parallel") n++;', "#pragma omp parallel"],
  ["int x __attribute__((novel));", "the attribute novel"],
  ["n = top;", "register"],
  ["odd();", "the attribute naked"],
  ['printf("%d", __builtin_frobnicate(n));', "__builtin_frobnicate"],
  ["n = __builtin_frobnicate(n)->field;", "__builtin_frobnicate"],
  ["int undefined(void); undefined();", "no definition of undefined"],
  ["extern int missing; n = missing;", "no definition of missing"],
  ["long double third = n / 3.0L; if (third > 1) n++;", "long double"],
  ["long double sum = n + 0x1p-60L; if (sum > 1) n++;", "long double"],
  ["static long double tenth = 0.1L; if (tenth > 1) n++;", "long double"],
])("%s costs a proof only where a run reaches it", async (body, what) => {
  const source = inMain(
    `if (n) { ${body} }`,
    '__attribute__((naked)) void odd(void) {} register int top asm("esp");',
  );
  expect(await troublesOf(source, { inputs: [1] })).toEqual([expect.stringContaining(what)]);
  expect(await troublesOf(source, { inputs: [0] })).toEqual([]);
});

test.each([
  "#pragma omp threadprivate(x)\n",
  'void f(void) {} void (*hook)(void) __attribute__((section(".init_array"))) = f;',
])("what may change the whole program is a cutoff at its start: %s", async (before) => {
  expect(await troublesOf(inMain("", before))).toEqual([expect.stringContaining("does not model")]);
});

test("a program without headers has the usual names, unless it gives them other meanings", async () => {
  const usual = `pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; uint8_t byte = 257; bool b = true; void *p = NULL;
    static_assert(sizeof(size_t) == 4); pthread_mutex_lock(&m); assert(pthread_mutex_trylock(&m) && byte == b && !p);`;
  expect(await troublesOf(inMain(usual))).toEqual([]);
  const own = "typedef enum { false = 4, true } bool; int size_t = 2, static_assert = 3;";
  expect(await troublesOf(inMain("bool b = true; assert(b == size_t + static_assert);", own))).toEqual([]);
});

test("printing evaluates its arguments, and reads its strings", async () => {
  const source = (precision) =>
    inMain(`char s[2] = "ab"; printf("%d %.*s", n++, ${precision}, s); assert(n == 1);`);
  expect(await troublesOf(source(2))).toEqual([]);
  expect(await troublesOf(source(3))).toHaveLength(1);
});

test("GCC's type-generic calls choose by the widest argument", async () => {
  const before = `#define WHICH(...) __builtin_tgmath(f, d, __VA_ARGS__)
    int f(float a, float b, int c) { return 1; } int d(double a, double b, int c) { return 2; }`;
  expect(
    await troublesOf(inMain("assert(WHICH(1.f, 1.f, 1) == 1 && WHICH(1.f, 1, 1) == 2);", before)),
  ).toEqual([]);
});

test("a _Bool in memory is 0 or 1, whatever its byte is", async () => {
  expect(await troublesOf(inMain("_Bool b; *(char *)&b = 2; assert(b == 1);"))).toEqual([]);
});
