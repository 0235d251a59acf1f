import { expect, test } from "vitest";
import { verdictsOf } from "../../../support/c.js";

const TOP = `typedef int T; typedef struct { int a, b; } P; int g;
  int f(int v) { g++; return v; } int two(void) { g++; return 2; }`;

// The statements, an expression, its value, and more declarations.
const CASES = [
  ["", "(two()) + 1", 3],
  ["int i = 3;", "(f(i)) - 1", 2],
  ["", "(pthread_self()) & 0", 0, "#include <pthread.h>"],
  ["int a[2] = { 5, 6 }, i = 1;", "(a[i]) * i", 6],
  ["", "sizeof(T[3]) + sizeof(two()) + sizeof(T) - 1 + g", 19],
  ["int a = 1; a * two(); a * f(a); a * g;", "g", 2],
  ["T (x); x = 2; T (*p) = &x; (x)++;", "(x) - *p + x", 3],
  ["T (*p)[2]; T a[2] = { 1, 2 }; p = &a;", "(*p)[1]", 2],
  ["int x = 1, y = -x++, z = !x--;", "100 * x + 10 * z + y", 99],
  ["P s = { 1, 2 }, *p = &s;", "++p->b + - -p->a++", 4],
  ["int T = 3;", "(T) - 1", 2],
  ["{ int T = 3; } for (int T = 0; T; );", "(T) - 1", -1],
  ["", "u(3) + (T) - 1", 1, "int u(int T) { return (T) - 1; } int v(int T);"],
  ["", "u(3) + v()", 4, "u(int x) { return x; } static v() { return 1; }"],
  ["", "t", 2, "static _Thread_local __signed__ char t = 2;"],
  ["", "t + !u()", 3, "int t __attribute__((unused)) = 2; void *__attribute__((noinline)) u() { return 0; }"],
  ["switch (1) { case 1: g++; __attribute__((fallthrough)); case 2: g++; }", "g", 2],
  ["", 'sizeof "__attribute__((x)) __const"', 27],
  ["", "x", 5, "int x; char b[sizeof x]; int x = 5;"],
  ["g = 1; static int *p = &g; static int g = 2;", "*p", 1],
  ["int a[2] = { 1, 2 };", "u(2, a)", 2, "int u(int n, int a[n]) { return a[1]; }"],
  ["", "u()", 1, "typedef void V; int u(V) { return 1; }"],
  ["P s = (P){ 1, 2 }, *p = &(P){ .b = 4 };", "s.b + p->a + p->b", 6],
  ["", '1 && "why"', 1],
  ['char s[] = "a\\n" "b", t[2][3] = { "x", { "yz" } };', "sizeof s + s[1] + t[0][2] + t[1][1]", 136],
  ["", "name[1] + word[2]", 98, 'const char *name = "ab"; char word[4] = "a";'],
  ["struct { int z; struct { int a, b; }; int c; } s = { .b = 1, 2 };", "s.a + 10 * s.b + s.c", 12],
  ["", "n[0].next->v", 2, "struct n { struct n *next; int v; } n[2] = { &n[1], 1, 0, 2 };"],
  ["int a[2] = { 1, 2 }; P s = { 4, 0 }; void *p = &a, *q = &s;", "((int *)p)[1] + *(int *)q", 6],
  ["", "__builtin_expect(3, 0)", 3],
  [
    "",
    "u(2)",
    3,
    "void up(int *p) { ++*p; } int u(int n) { int v = 0; up(&v); return n ? u(n - 1) + v : v; }",
  ],
  [
    "",
    "u(3, &g)",
    6,
    "int u(int, int *); int w(int n, int *p) { return u(n, p); } int u(int n, int *p) { return (n ? w(n - 1, &n) : 0) + *p; }",
  ],
  [
    "pthread_mutex_t m = { { 0, 0, PTHREAD_MUTEX_TIMED_NP, { ((void *)0), 0 } } };",
    "pthread_mutex_trylock(&m)",
    0,
    "#include <pthread.h>",
  ],
].map(([statements, expression, value, more = ""]) => ({ statements, expression, value, more }));

test.each(CASES)("$more $statements $expression", async ({ statements, expression, value, more }) => {
  const text = `${TOP}\n${more}\nint main(void) { ${statements} int found = ${expression}; assert(found == ${value}); }`;
  expect(await verdictsOf(text)).toEqual(["unreachable"]);
});
