import { describe, expect, test } from "vitest";
import { load, replay, verify } from "../../../../src/index.js";
import { isFullRun } from "../../../support/scale.js";

const ANY = "__VERIFIER_nondet_int()";
const WORDS = { reachable: "fails", violation: "fails", unreachable: "holds", safe: "holds" };

/** "fails", "holds", or the reason why the program is unknown. A witness must replay. */
async function answer(text, property = "reachability", options = {}) {
  const source = await load([{ file: "test.c", text }]);
  const results = await verify(source, property, { timeout: 60, ...options });
  const failing = results.find(({ witness }) => witness);
  if (failing) expect(await replay(source, JSON.parse(JSON.stringify(failing)))).toMatchObject({ ok: true });
  const { verdict, reason } = failing ?? results.find((each) => each.reason) ?? results[0];
  return WORDS[verdict] ?? reason;
}

const main = (body, top = "") => `${top}\nint main(void) { ${body} }`;
const beside = (other, own, top = "") =>
  main(
    `pthread_t t; pthread_create(&t, 0, other, 0); ${own}; pthread_join(t, 0);`,
    `${top} void *other(void *unused) { ${other}; return 0; }`,
  );
const twins = (text, failing, holding) => [text.replaceAll("@", failing), text.replaceAll("@", holding)];

describe("a bug and its twin", () => {
  const leaks = { check: ["leaks"] };
  test.each([
    [
      "an index that is an input",
      twins(
        main(`int a[20] = {0}; unsigned i = ${ANY}; if (i < 20) a[i] = 1; assert(@);`),
        "!a[17]",
        "a[0] + a[19] < 2",
      ),
    ],
    [
      "a size that is an input",
      twins(main(`unsigned n = ${ANY}; if (n > 5) { char *p = malloc(n); p[@] = 1; free(p); }`), "6", "5"),
      "reachability",
      { check: ["memory"] },
    ],
    [
      "unset bytes keep their value",
      twins(main("int *p = malloc(8); int a = p[0]; assert(a == p[@]);"), "1", "0"),
    ],
    [
      "a pointer that is copied byte by byte",
      twins(
        main(
          "int v = 7, *p = &v, *q; for (unsigned i = 0; i < sizeof p; i++) ((char *)&q)[i] = ((char *)&p)[i]; assert(*q == @);",
        ),
        "8",
        "7",
      ),
    ],
    [
      "a tag in a pointer",
      twins(
        main(
          "int *p = calloc(1, 4); uintptr_t t = (uintptr_t)p | 1; *(int *)(t & ~1ul) = 5; assert(*p + (t & 3) == @);",
        ),
        "5",
        "6",
      ),
    ],
    [
      "an address that is rounded up",
      twins(main("char all[20], *p = (char *)(((uintptr_t)all + 15) & ~15ul); p[@] = 1;"), "5", "4"),
      "reachability",
      { check: ["memory"] },
    ],
    [
      "locks that are chosen at random",
      twins(
        beside(
          "both(rand() % 3, rand() % 3)",
          "both(rand() % 3, rand() % 3)",
          `pthread_mutex_t m[3];
          void both(int x, int y) {
            if (@) { pthread_mutex_lock(m + x); pthread_mutex_lock(m + y); pthread_mutex_unlock(m + y); pthread_mutex_unlock(m + x); }
          }`,
        ),
        "x != y",
        "x < y",
      ),
      "deadlock",
    ],
    [
      "the order of two blocks",
      twins(main("char *a = malloc(1), *b = malloc(1); assert(@);"), "a < b", "(a < b) != (b < a)"),
    ],
    [
      "locks in the order of their addresses",
      twins(
        beside(
          "both(&a, &b)",
          "both(&b, &a)",
          `pthread_mutex_t a, b;
          void both(pthread_mutex_t *x, pthread_mutex_t *y) {
            if (@) { pthread_mutex_t *z = x; x = y; y = z; }
            pthread_mutex_lock(x); pthread_mutex_lock(y); pthread_mutex_unlock(y); pthread_mutex_unlock(x);
          }`,
        ),
        "0",
        "y < x",
      ),
      "deadlock",
    ],
    [
      "a signal wakes one waiter",
      twins(
        main(
          `pthread_t t[2]; for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, f, 0);
           pthread_mutex_lock(&m); go = 1; pthread_cond_@(&c); pthread_mutex_unlock(&m);
           for (int i = 0; i < 2; i++) pthread_join(t[i], 0);`,
          `pthread_mutex_t m; pthread_cond_t c; int go;
           void *f(void *p) { pthread_mutex_lock(&m); while (!go) pthread_cond_wait(&c, &m); pthread_mutex_unlock(&m); return 0; }`,
        ),
        "signal",
        "broadcast",
      ),
      "deadlock",
    ],
    [
      "a store is seen although its thread then waits for good",
      twins(
        beside(
          "void *own = 0; __cpds_lock(&own); x = 1; __cpds_lock(&own)",
          "assert(x != @)",
          "_Atomic int x;",
        ),
        "1",
        "2",
      ),
    ],
    [
      "a race on one input only",
      twins(
        main(
          `n = ${ANY}; pthread_t t; pthread_create(&t, 0, f, 0); if (n == @) x = 1;`,
          "int n, x; void *f(void *p) { if (n == 77) x = 2; return 0; }",
        ),
        "77",
        "78",
      ),
      "data-race",
    ],
    [
      "a loop that allocates for ever",
      twins(main("for (;;) { int *p = malloc(4); *p = 1; @ }"), "", "free(p);"),
      "reachability",
      leaks,
    ],
    [
      "a block that only a local of main holds",
      twins(main("struct { int *p; } s, *alias = &s; alias->p = malloc(4); @"), "", "free(s.p);"),
      "reachability",
      leaks,
    ],
    [
      "a thread's result",
      twins(
        main(
          "pthread_t t; void *r; pthread_create(&t, 0, f, 0); pthread_join(t, &r); @",
          "void *f(void *p) { return malloc(4); }",
        ),
        "",
        "free(r);",
      ),
      "reachability",
      leaks,
    ],
    [
      "a joined thread's result, with its handle in a global",
      twins(
        main(
          "void *r; pthread_create(&t, 0, f, 0); pthread_join(t, &r); @",
          "pthread_t t; void *f(void *p) { return malloc(4); }",
        ),
        "",
        "free(r);",
      ),
      "reachability",
      leaks,
    ],
    [
      "a block that a global holds",
      twins(main("@ p = malloc(4);", "int *p;"), "int *", ""),
      "reachability",
      leaks,
    ],
  ])("%s", async (_, [failing, holding], property, options) => {
    expect([await answer(failing, property, options), await answer(holding, property, options)]).toEqual([
      "fails",
      "holds",
    ]);
  });
});

test.each([
  ["rests on a value that is not known", main("assert(sin(1.0) < 2);", "double sin(double);")],
  ["floating-point", main(`float f = ${ANY}; assert(f == f);`)],
  [
    "copied or filled",
    beside("memset(a, 1, sizeof a)", "char b = a[0], c = a[1]; assert(b <= c)", "char a[2];"),
  ],
  ["freed pointer", main("int *p = malloc(4); free(p); int *q = malloc(4); assert(p != q);")],
])("what is not known gives neither a run nor a proof: %s", async (reason, text) => {
  expect(await answer(text)).toContain(reason);
});

test("a guess that the run does not depend on is no obstacle", async () => {
  expect(await answer(main("volatile double d = sin(1.0); assert(0);", "double sin(double);"))).toBe("fails");
});

test.each([
  ["a loop", main("int n = 0; while (n < 3) n++; assert(n != @);")],
  ["recursion", main("assert(f(3) != @);", "int f(int n) { return n ? 1 + f(n - 1) : 0; }")],
])("a bound that cuts off %s proves nothing, and one that does not is no obstacle", async (_, text) => {
  const [failing, holding] = twins(text, "3", "4");
  expect(await answer(failing, "reachability", { unwind: 2 })).toContain("at most 2 rounds");
  expect(await answer(failing, "reachability", { unwind: 3 })).toBe("fails");
  expect(await answer(holding, "reachability", { unwind: 3 })).toBe("holds");
});

// A transaction pauses after some thousand rounds.
test.runIf(isFullRun).each([
  [
    "a race late in a long loop",
    twins(beside("for (int i = 0; i < @; i++) a[i] = 1", "a[4199] = 2", "int a[4200];"), "4200", "4199"),
  ],
  [
    "a race late in a long atomic section",
    twins(
      beside(
        "__VERIFIER_atomic_begin(); for (int i = 0; i < 8300; i++) y++; x = 1; __VERIFIER_atomic_end()",
        "@ = 2",
        "int x, y, z;",
      ),
      "x",
      "z",
    ),
  ],
])("%s", async (_, [failing, holding]) => {
  expect([await answer(failing, "data-race"), await answer(holding, "data-race")]).toEqual([
    "fails",
    "holds",
  ]);
});
