import { expect, test } from "vitest";
import { Budget, drive, within } from "../../../cpds/budget.js";
import { reachability } from "../../../cpds/problem.js";
import { checksOf } from "../../../cpds/program/sites.js";
import { confirmViolation } from "../../../cpds/program/violation.js";
import { limitOf } from "../../../cpds/reason.js";
import { explicitSearch } from "../../../refinement/engines/explicit/index.js";
import { threadBounds } from "../../../refinement/engines/thread-bounds/index.js";
import { Verifier, verify } from "../../../refinement/verify.js";
import { programOf } from "../../support/programs.js";
import { randomSource } from "../../support/random-instances.js";
import { isFullRun, scaled } from "../../support/scale.js";

const PRELUDE = `#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
_Bool __VERIFIER_nondet_bool(void);
#define MAYBE __VERIFIER_nondet_bool()
#define START(f, a) pthread_t t##f; pthread_create(&t##f, 0, f, a)
`;

function problemsOf(program, kinds = ["assertions"]) {
  const all = checksOf(program, kinds);
  return all.map((check) => reachability("program", program, { check, all }));
}

/** "violated" only with a run that the interpreter confirms. */
async function alone(engine, problem, slices = Infinity) {
  let verdict;
  try {
    verdict = await drive(within(slices, engine(problem, {}, new Verifier(new Budget()))));
  } catch (error) {
    if (!limitOf(error)) throw error;
    verdict = { kind: "unknown", reason: error };
  }
  if (verdict?.kind === "violated") expect(confirmViolation(problem, verdict.run).kind).toBe("fault");
  const under = verdict?.precision?.under;
  return !verdict || under ? { kind: "unknown", reason: under } : verdict;
}

async function check(source, kinds) {
  const problems = problemsOf(await programOf(PRELUDE + source), kinds);
  const verdicts = [];
  for (const problem of problems) verdicts.push(await alone(threadBounds, problem));
  return verdicts;
}

/** Each source has a hole, with a filling that is safe and one that is not. */
test.each([
  [
    "threads from a loop, with their results",
    `int slots[3]; void *f(void *p) { *(int *)p = 1; return p; }
     int main() { pthread_t t[3]; void *r; for (int i = 0; i < 3; i++) pthread_create(&t[i], 0, f, &slots[i]);
       for (int i = 0; i < @; i++) pthread_join(t[i], &r); assert(r == &slots[2] && slots[2]); }`,
    ["3", "2"],
  ],
  [
    "a mutex beside an array, in main's frame",
    `struct box { int items[2]; pthread_mutex_t lock; int next; };
     void *f(void *p) { struct box *b = p; pthread_mutex_lock(&b->lock); b->items[b->next] = 1; b->next = 1; b->items[0] = 0; pthread_mutex_unlock(&b->lock); return 0; }
     int main() { struct box b; b.items[0] = b.next = 0; pthread_mutex_init(&b.lock, 0); START(f, &b); @; assert(!b.items[0]); }`,
    ["pthread_mutex_lock(&b.lock)", ""],
  ],
  [
    "a condition variable, which may wake at any time",
    `pthread_mutex_t m; pthread_cond_t c; int ready;
     void *f(void *p) { pthread_mutex_lock(&m); ready = 1; pthread_cond_signal(&c); pthread_mutex_unlock(&m); return 0; }
     int main() { START(f, 0); pthread_mutex_lock(&m); @ (!ready) pthread_cond_wait(&c, &m); assert(ready); }`,
    ["while", "if"],
  ],
  [
    "a read-write lock",
    `pthread_rwlock_t l; int x; void *f(void *p) { pthread_rwlock_@(&l); x = 1; x = 0; pthread_rwlock_unlock(&l); return 0; }
     int main() { START(f, 0); pthread_rwlock_rdlock(&l); assert(!x); pthread_rwlock_unlock(&l); }`,
    ["wrlock", "rdlock"],
  ],
  [
    "a semaphore and a heap block",
    `sem_t s; void *f(void *p) { *(int *)p = 7; sem_post(&s); return 0; }
     int main() { int *p = malloc(sizeof *p); *p = 0; sem_init(&s, 0, @); START(f, p); sem_wait(&s); assert(*p == 7); free(p); }`,
    ["0", "1"],
  ],
  [
    "a thread-local variable",
    "@ int x = 1; void *f(void *p) { x = 2; return 0; } int main() { START(f, 0); assert(x == 1); }",
    ["_Thread_local", ""],
  ],
  [
    "a local array of a recursive function",
    "void f(int n) { int a[2] = {n, n}; if (MAYBE) f(!n); assert(a[1] == @); } int main() { f(0); }",
    ["n", "0"],
  ],
  [
    "a copy of unset bytes, which need not equal its source",
    "struct s { int x, y; }; int main() { struct s a, b; a.y = 1; memcpy(&b, &a, sizeof a); assert(a.@ == b.@); }",
    ["y", "x"],
  ],
])("%s", async (_, source, fillings) => {
  const kinds = [];
  for (const filling of fillings) kinds.push((await check(source.replaceAll("@", filling)))[0].kind);
  expect(kinds).toEqual(["holds", "violated"]);
});

test.each([
  ["the order of objects", "int a, b; int main() { assert(&a < &b); }", "where an object lies"],
  ["the bits of an address", "int a; int main() { assert(!((long)&a & 64)); }", "where an object lies"],
  ["the end of an object", "int a[1], b; int main() { assert(a + 1 != &b); }", "where an object lies"],
  [
    "an address that is used again",
    "int main() { int *p = malloc(4); free(p); assert(p != malloc(4)); }",
    "where an object lies",
  ],
  [
    "a pointer to a local of an earlier call",
    "int *p; void f() { int x = 0; if (p) assert(*p == 0); p = &x; } int main() { while (MAYBE) f(); }",
    "dangling",
  ],
  [
    "a pointer to a local of a thread that has ended",
    "int *p; void *f(void *_) { int x = 0; p = &x; pthread_exit(0); } int main() { START(f, 0); pthread_join(tf, 0); assert(!*p); }",
    "dangling",
  ],
  ["an index past the end", "int a[2]; int main() { assert(!a[MAYBE + 1]); }", "bounds"],
  ["a variable without a definition", "extern int e; int main() { int x = e; assert(1 + MAYBE); }", "e"],
  [
    "a mutex that is not held",
    "pthread_mutex_t m; int main() { pthread_mutex_unlock(&m); assert(1 + MAYBE); }",
    "hold",
  ],
  [
    "an unset mutex",
    "int main() { pthread_mutex_t m; pthread_mutex_lock(&m); assert(1 + MAYBE); }",
    "initialised",
  ],
  [
    "a struct that another thread reads while it is copied",
    `struct s { int a, b, c; } x, y = {1, 1, 1}; void *f(void *p) { memcpy(&x, &y, sizeof x); return 0; }
     int main() { START(f, 0); int a = x.a; assert(a <= x.c); }`,
    "found a run",
  ],
  ["a float", "int main() { float x = __VERIFIER_nondet_int() & 1; assert(x < 2); }", "found a run"],
])("nothing is proved of %s", async (_, source, reason) => {
  const [verdict] = await check(source);
  expect(verdict).toMatchObject({ kind: "unknown", reason: { message: expect.stringContaining(reason) } });
});

test("undefined behaviour that a chosen query reports does not stand in the way of the others", async () => {
  const source = "int x, *p;\nint main() { if (MAYBE) p = &x;\n*p = 1;\nassert(x); }";
  const kinds = async (...chosen) => (await check(source, chosen)).map(({ kind }) => kind).slice(0, 2);
  expect(await kinds("assertions")).toEqual(["unknown"]);
  expect(await kinds("assertions", "memory")).toEqual(["holds", "violated"]);
});

test.runIf(isFullRun)("a long chain of calls does not multiply the code", async () => {
  const chain = Array.from(
    { length: 30 },
    (_, i) => `void f${i + 1}() { if (MAYBE) f${i}(); else f${i}(); }`,
  );
  const [verdict] = await check(
    `int x; void f0() { x = 1; } ${chain.join(" ")} int main() { x = 1; assert(x); f30(); }`,
  );
  expect(verdict.kind).toBe("holds");
});

test("the engine works alone if the user names an abstraction, and not at all under a bound on loops", async () => {
  const [problem] = problemsOf(
    await programOf(`${PRELUDE}int main() { unsigned n = 0; int x = 1; while (MAYBE) n++; assert(x); }`),
  );
  const decide = async (options) => (await verify(problem, options, new Budget())).verdict;
  expect(await decide({ abstraction: "prefix" })).toMatchObject({ kind: "holds", method: "constants" });
  expect(await decide({ abstraction: "prefix", unwind: 2 })).toMatchObject({ kind: "unknown" });
});

test("on random programs it agrees with the search", async () => {
  const seeds = scaled(40);
  const counts = { holds: 0, violated: 0, unknown: 0, open: 0 };
  for (let seed = 0; seed < seeds; seed++) {
    const program = await programOf(randomSource(seed), { dataModel: seed % 4 ? "ilp32" : "lp64" });
    const [problem, ...others] = problemsOf(program, seed % 3 ? ["assertions"] : ["assertions", "memory"]);
    for (const asked of [problem, ...others.slice(-2)]) {
      const expected = await alone(explicitSearch, asked);
      const { kind } = await alone(threadBounds, asked, 2000);
      if (kind !== "unknown") expect(kind, `seed ${seed}`).toBe(expected.kind);
      counts[kind === expected.kind ? kind : "open"]++;
    }
  }
  expect(Math.min(counts.holds, counts.violated)).toBeGreaterThan(seeds / 10);
  expect(counts.open).toBeLessThan((counts.holds + counts.violated) / 4);
});
