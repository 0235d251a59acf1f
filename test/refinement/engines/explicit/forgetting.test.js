import { beforeAll, expect, test } from "vitest";
import { checksOf } from "../../../../cpds/program/sites.js";
import { PORTFOLIO } from "../../../../refinement/portfolio.js";
import { compareWithInterleavings } from "../../../support/interleavings.js";
import { verdictsOnChecks } from "../../../support/program-verdicts.js";
import { programOf } from "../../../support/programs.js";
import { randomThreads } from "../../../support/random-threads.js";
import { isFullRun, scaled } from "../../../support/scale.js";

// The search that forgets arrays is the last engine for each property, and here it is the only one.
beforeAll(() => {
  const others = Object.values(PORTFOLIO.program).map((rows) => [rows, rows.splice(0, rows.length - 1)]);
  return () => {
    for (const [rows, removed] of others) rows.unshift(...removed);
  };
});

test.runIf(isFullRun)("what is proved of random threads holds in every interleaving", async () => {
  const counts = { proved: 0, lost: 0 };
  for (let seed = 0; seed < scaled(50); seed++) {
    const text = randomThreads(seed).replace(/^int x,/m, "int cells[4];\n#define x cells[2]\nint");
    for (const { what, verdict, expected } of await compareWithInterleavings(
      await programOf(text),
      true,
      1000,
    )) {
      if (verdict === "holds") expect(expected, `${what}:\n${text}`).toBe("holds");
      if (expected === "holds") counts[verdict === "holds" ? "proved" : "lost"]++;
    }
  }
  expect(counts.proved).toBeGreaterThan(scaled(100));
  expect(counts.lost).toBeGreaterThan(0);
});

const PAUSE = "pthread_t t; pthread_create(&t, 0, idle, 0); pthread_join(t, 0);";

test.each([
  [
    "a log of 2^40 histories",
    "int n = 0; for (int i = 0; i < 40; i++) if (__VERIFIER_nondet_int()) log[i] = ++n; assert(n <= 40);",
    "holds",
  ],
  [
    "a pointer that is kept as a number",
    `log[0] = (long)log; ${PAUSE} *(long *)log[0] = 1; assert(0);`,
    "unknown",
  ],
  [
    "a mutex in an array",
    `pthread_mutex_init(log, 0); ${PAUSE} pthread_mutex_lock(log); assert(0);`,
    "unknown",
  ],
])("%s", async (_, body, expected) => {
  const program = await programOf(
    `long log[40]; void *idle(void *unused) { return 0; } int main() { ${body} }`,
  );
  const [verdict] = await verdictsOnChecks(program, checksOf(program, ["assertions", "memory", "threads"]));
  expect(verdict.split(":")[0]).toBe(expected);
});
