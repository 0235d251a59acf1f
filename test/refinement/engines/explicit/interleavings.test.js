import { expect, test } from "vitest";
import { compareWithInterleavings } from "../../../support/interleavings.js";
import { programOf } from "../../../support/programs.js";
import { randomThreads } from "../../../support/random-threads.js";
import { isFullRun, scaled } from "../../../support/scale.js";

/** Gives the kind and the verdict of each query, or nothing if the program has too many states. */
async function agreed(text, dataModel, asksLeaks) {
  const rows = await compareWithInterleavings(await programOf(text, { dataModel }), asksLeaks, scaled(5000));
  for (const { what, verdict, expected } of rows)
    expect(verdict.split(":")[0], `${what}, ${verdict}, under ${dataModel}:\n${text}`).toBe(expected);
  return rows.map(({ what, expected }) => `${what} ${expected}`);
}

test("the verdicts on random threads are those of trying every interleaving", async () => {
  const count = scaled(isFullRun ? 200 : 25);
  const results = [];
  for (let seed = 0; seed < count; seed++)
    results.push(await agreed(randomThreads(seed), seed % 2 ? "ilp32" : "lp64", seed % 4 < 2));
  const shares = {
    "assertions violated": 0.3,
    "assertions holds": 0.3,
    "race holds": 0.3,
  };
  const rare = {
    "race violated": 0.1,
    "deadlock violated": 0.05,
    "memory violated": 0.02,
    "leaks violated": 0.005,
  };
  for (const [result, share] of Object.entries({ ...shares, ...(isFullRun && rare) }))
    expect(results.filter((each) => each.includes(result)).length, result).toBeGreaterThan(share * count);
});

test.each([
  [
    "to wait for a mutex inside an atomic section stops its owner",
    "deadlock violated",
    "__VERIFIER_atomic_begin(); pthread_mutex_lock(&m); pthread_mutex_unlock(&m); __VERIFIER_atomic_end();",
    "pthread_mutex_lock(&m); pthread_mutex_unlock(&m);",
  ],
  ["a write races with an earlier thread's free", "race violated", "*p = 1;", "free(p);"],
  ["a write races with a later thread's free", "race violated", "free(p);", "*p = 1;"],
  [
    "a block is lost although the thread then fails",
    "leaks violated",
    "",
    "pthread_join(t, 0); p = 0; *p = 1;",
  ],
  [
    "a block is lost although the thread then hangs",
    "leaks violated",
    "",
    "pthread_join(t, 0); sem_t s; sem_init(&s, 0, 0); p = 0; sem_wait(&s);",
  ],
])("%s", async (_, result, other, main) => {
  const text = `#include <pthread.h>
    #include <semaphore.h>
    #include <stdlib.h>
    pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; int x, *p;
    void *other(void *unused) { ${other} return 0; }
    int main(void) { pthread_t t; p = calloc(1, sizeof *p); pthread_create(&t, 0, other, 0); ${main} pthread_join(t, 0); }`;
  expect(await agreed(text, "ilp32", true)).toContain(result);
});
