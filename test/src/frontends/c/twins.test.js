import { describe, expect, test } from "vitest";
import { verdictsOf } from "../../../support/c.js";

const main = (body, top = "") => `${top}\nint main(void) { ${body} }`;
const ANY = "__VERIFIER_nondet_int()";
const both = (work, check, top = "") =>
  main(
    `pthread_t t[2]; for (int i = 0; i < 2; i++) pthread_create(&t[i], NULL, work, (void *)(long)i);
     for (int i = 0; i < 2; i++) pthread_join(t[i], NULL); ${check}`,
    `int x; ${top} void *work(void *arg) { ${work} return NULL; }`,
  );
const MUTEX = "pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;";
const RWLOCK = "pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER;";
const WAIT = (keyword) =>
  both(
    `pthread_mutex_lock(&m);
     if (arg) { x = 1; pthread_cond_signal(&c); } else { ${keyword} (!x) pthread_cond_wait(&c, &m); assert(x); }
     pthread_mutex_unlock(&m);`,
    "",
    `${MUTEX} pthread_cond_t c;`,
  );

describe("a bug and its fixed twin", () => {
  test.each([
    [
      "mutex",
      both("x++;", "assert(x == 2);"),
      both("pthread_mutex_lock(&m); x++; pthread_mutex_unlock(&m);", "assert(x == 2);", MUTEX),
    ],
    [
      "locks in an array",
      ...["(long)arg", "1"].map((i) =>
        both(
          `pthread_mutex_t *p = &m[${i}]; pthread_mutex_lock(p); x++; pthread_mutex_unlock(p);`,
          "assert(x == 2);",
          "pthread_mutex_t m[2];",
        ),
      ),
    ],
    [
      "trylock",
      ...["x == 2", "x >= 1"].map((holds) =>
        both(
          "if (!pthread_mutex_trylock(&m)) { x++; pthread_mutex_unlock(&m); }",
          `assert(${holds});`,
          MUTEX,
        ),
      ),
    ],
    [
      "read-write lock",
      ...["rd", "wr"].map((how) =>
        both(`pthread_rwlock_${how}lock(&l); x++; pthread_rwlock_unlock(&l);`, "assert(x == 2);", RWLOCK),
      ),
    ],
    ["spurious wake-up", WAIT("if"), WAIT("while")],
    [
      "atomic function",
      ...["add", "__VERIFIER_atomic_add"].map((f) =>
        both(`${f}();`, "assert(x == 2);", `void ${f}(void) { x++; }`),
      ),
    ],
    [
      "atomic function in a section",
      ...["__VERIFIER_atomic_end(); x = y + 1;", "x = y + 1; __VERIFIER_atomic_end();"].map((rest) =>
        both(
          `__VERIFIER_atomic_begin(); int y = __VERIFIER_atomic_get(); ${rest}`,
          "assert(x == 2);",
          "int __VERIFIER_atomic_get(void) { return x; }",
        ),
      ),
    ],
    [
      "static and thread-local",
      ...["static", "static _Thread_local"].map((how) =>
        both(`${how.replace("_Thread_local", "__thread")} int n; assert(++n == 1);`, ""),
      ),
    ],
    [
      "two reads",
      both("if (arg) x = 1; else assert(x == x);", ""),
      both("if (arg) x = 1; else { int y = x; assert(y == y); }", ""),
    ],
    [
      "struct copy",
      ...["", "__VERIFIER_atomic_"].map((prefix) =>
        both(
          `${prefix}swap();`,
          "",
          `struct s { int a, b; } g; void ${prefix}swap(void) { struct s old = g, next = { 1, 1 }; g = next; assert(old.a == old.b); }`,
        ),
      ),
    ],
    [
      "a local shared by pointer",
      ...["", "pthread_join(t, 0);"].map((join) =>
        main(
          `pthread_t t; int v = 0; pthread_create(&t, 0, set, &v); ${join} assert(v);`,
          "void *set(void *p) { *(int *)p = 1; return 0; }",
        ),
      ),
    ],
    [
      "a thread's result",
      ...[3, 4].map((k) =>
        main(
          `pthread_t t; void *r; pthread_create(&t, 0, f, 0); pthread_join(t, &r); assert((long)r == ${k});`,
          "void g(void) { pthread_exit((void *)4); } void *f(void *p) { g(); return 0; }",
        ),
      ),
    ],
    ["no initializer", main("int v; assert(v != 77);"), main("static int v; assert(v != 77);")],
    [
      "jump past an initializer",
      ...["goto l;", ""].map((jump) =>
        main("f(0); f(1);", `void f(int k) { if (k) { ${jump} } int v = 1; l: assert(v == 1); }`),
      ),
    ],
    [
      "no return",
      ...["if (k)", ""].map((test) => main("f(1); assert(f(0) == 1);", `int f(int k) { ${test} return 1; }`)),
    ],
    [
      "assumption",
      ...[9, 8].map((k) => main(`int v = ${ANY}; __VERIFIER_assume(v < ${k}); assert(v != 8);`)),
    ],
    [
      "abort",
      ...["", "abort();"].map((stop) =>
        main(`if (${ANY}) { ${stop} reach_error(); }`, "void reach_error(void) { assert(0); }"),
      ),
    ],
    [
      "mutual recursion",
      ...[5, 6].map((k) =>
        main(
          `assert(f(3) == ${k});`,
          "int f(int); int g(int n) { return f(n - 1); } int f(int n) { return n ? n + g(n) : 0; }",
        ),
      ),
    ],
    [
      "cast to a typedef",
      ...["-1", "255"].map((k) => main(`assert((byte) -1 == ${k});`, "typedef unsigned char byte;")),
    ],
    [
      "an atomic function as a thread",
      ...["work", "__VERIFIER_atomic_work"].map((f) => both("x++;", "assert(x == 2);").replaceAll("work", f)),
    ],
    [
      "two senders",
      ...["x == 0", "x <= 1"].map((holds) =>
        main(
          `pthread_t t; for (int i = 0; i < 2; i++) pthread_create(&t, 0, f, 0); cpds_recv("c"); assert(${holds});`,
          'int x; void *f(void *p) { cpds_send("c"); x++; return 0; }',
        ),
      ),
    ],
    [
      "threads of a helper and of a thread",
      ...["x == 2", "x >= 1"].map((holds) =>
        main(
          `pthread_t a = start(), b = start(); pthread_join(a, 0); pthread_join(b, 0); assert(${holds});`,
          `int x; void *add(void *p) { x++; return 0; }
           void *middle(void *p) { pthread_t t; pthread_create(&t, 0, add, 0); pthread_join(t, 0); return 0; }
           pthread_t start(void) { pthread_t t; pthread_create(&t, 0, middle, 0); return t; }`,
        ),
      ),
    ],
    [
      "a result through a pointer into the caller's frame",
      ...[5, 6].map((k) =>
        main(
          `int r; sum(3, &r); assert(r == ${k});`,
          "void sum(int n, int *to) { int rest = 0; if (n) sum(n - 1, &rest); *to = n + rest; }",
        ),
      ),
    ],
    ["uncalled code", ...["f();", ""].map((call) => main(call, "void f(void) { assert(0); }"))],
  ])("%s", async (_, buggy, fixed) => {
    expect([await verdictsOf(buggy), await verdictsOf(fixed)]).toEqual([["reachable"], ["unreachable"]]);
  });
});

test("long has the data model's width", async () => {
  const text = main("unsigned long v = 4294967295u; assert(v + 1);");
  expect(await verdictsOf(text)).toEqual(["reachable"]);
  expect(await verdictsOf(text, { dataModel: "lp64" })).toEqual(["unreachable"]);
});

test.each([
  ["zero", `int v = 1 / ${ANY};`],
  ["overflow", `int v = ${ANY} / -1;`],
  ["shift", `int v = 1 << ${ANY};`],
  ["out of bounds", "int a[2]; for (int i = 0; i <= 2; i++) a[i] = 0;"],
  ["out of bounds", "int a[2], *p = &a[1]; p[1] = 0;"],
  ["null", "int *p = 0; *p = 1;"],
  ["out of scope", "*leak() = 1;"],
  ["constant", 'char *s = "a"; s[0] = 1;'],
  ["join", "pthread_join(0, 0);"],
  ["launch", "launch();"],
  ["elsewhere", "extern int elsewhere; elsewhere = 1;"],
])("nothing is proved past a fault, or past what is not modelled: %s", async (reason, fault) => {
  const top = "int *leak(void) { int v; return &v; }";
  expect(await verdictsOf(main(`assert(1); ${fault}`, top))).toEqual([
    expect.stringMatching(`^test.c:2: .*${reason}`),
  ]);
});
