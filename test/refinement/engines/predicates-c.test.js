import { expect, test } from "vitest";
import { instanceOf } from "../../../abstractions/instances/instance.js";
import { withoutStacks } from "../../../abstractions/predicates/stackless.js";
import { shapeOf } from "../../../cpds/boolean/shape.js";
import { Budget, drive, finish } from "../../../cpds/budget.js";
import { replayIntegers } from "../../../cpds/integers/interpreter.js";
import { showTerm } from "../../../cpds/integers/show.js";
import { simplify } from "../../../cpds/integers/simplify.js";
import { reachability } from "../../../cpds/problem.js";
import { checksOf } from "../../../cpds/program/sites.js";
import { currentAbstraction, predicates } from "../../../refinement/engines/predicates/index.js";
import { Verifier } from "../../../refinement/verify.js";
import { drawing, reachableLocations } from "../../support/integer-programs.js";
import { programOf } from "../../support/programs.js";
import { isFullRun } from "../../support/scale.js";
import { decideBoolean, runAlone } from "../../support/verify.js";

const PRELUDE = `#include <assert.h>
#include <pthread.h>
int __VERIFIER_nondet_int(void);
void __VERIFIER_assume(int);
#define ANY __VERIFIER_nondet_int()
`;

async function lowered(source) {
  const program = await programOf(`${PRELUDE}${source}\n`);
  const request = { perSite: 2, asked: [], all: checksOf(program, ["assertions"]) };
  const { program: instance, failures } = finish(instanceOf(program, request, new Budget()));
  return { original: instance, targets: new Set(failures.map(({ location }) => location)) };
}

async function check({ original, targets }) {
  const { program, expand } = simplify(original);
  const { verdict, run, predicates: used } = await drive(runAlone(predicates, program, targets));
  if (run) replayIntegers(original, targets, expand(run));
  return { verdict, predicates: (used?.terms ?? []).map((term) => showTerm(original, term)) };
}

const fails = ({ original, targets }) =>
  [...reachableLocations(original, 200_000)].some((location) => targets.has(location));

/** Each source has a hole, with a filling that is safe and one that is not. */
test.each([
  [
    "a counter with any bound",
    "int main() { int n = ANY, i = 0; __VERIFIER_assume(@); while (i < n) i++; assert(i == n); }",
    ["n >= 0", "n >= -1", "i < n"],
  ],
  [
    "counters that move together",
    "int main() { unsigned n = ANY, x = n, y = 0; while (x > 0) { x--; y += @; } assert(y == n); }",
    ["1", "2", "n == x + y"],
  ],
  [
    "a recursive identity",
    "int id(int n) { return n == 0 ? 0 : id(n - 1) + @; } int main() { int x = ANY; assert(id(x) == x); }",
    ["1", "(n != 3)", "n == 0"],
  ],
  [
    "recursive threads under a lock",
    `pthread_mutex_t m; unsigned a, b;
     void walk() { if (ANY) walk(); pthread_mutex_lock(&m); a++; @ assert(a == b); pthread_mutex_unlock(&m); }
     void *run(void *unused) { walk(); return 0; }
     int main() { pthread_t s, t; pthread_create(&s, 0, run, 0); pthread_create(&t, 0, run, 0); }`,
    ["b++;", "pthread_mutex_unlock(&m); pthread_mutex_lock(&m); b++;", "a == b"],
  ],
  [
    "a bug that needs a return to a recursive call",
    `int g; void down(int top) { if (ANY) { down(0); g = top; } }
     void *run(void *unused) { down(1); return 0; }
     int main() { pthread_t t; pthread_create(&t, 0, run, 0); assert(g != @); }`,
    ["2", "1"],
  ],
])("%s", async (_, source, [safe, unsafe, needed]) => {
  const proof = await check(await lowered(source.replace("@", safe)));
  expect(proof.verdict).toBe("unreachable");
  if (needed) expect(proof.predicates).toContain(needed);
  // The lowering uses a register for many values, and each must still be named after what it copies.
  if (needed === "a == b") expect(proof.predicates.join()).not.toContain("temporary");
  expect((await check(await lowered(source.replace("@", unsafe)))).verdict).toBe("reachable");
});

/** Mutual recursion of small depth, over inputs from 0 to 2, which the oracle tries. */
function recursiveSource(seed) {
  const { below, pick } = drawing(seed);
  const value = (...names) => `${pick([...names, "g", below(3)])}${pick(["", "", " + 1", " - 1"])}`;
  const procedure = (name) => `int ${name}(int n, int a) {
    int k = ${value("n", "a")};
    if (n <= 0) return ${value("a", "k", "n")};
    ${pick(["", "", `g = ${value("k", "n")};`, `a = ${value("a", "k")};`])}
    int r = ${pick(["f", "h"])}(n - 1, ${value("a", "a", "k")});
    ${pick(["", `if (${value("k", "a")} == ${value("r", "n")}) g = ${value("r")};`])}
    return ${value("r", "r", "k", "a")};
  }`;
  const other = `pthread_t t; pthread_create(&t, 0, other, 0);`;
  return `int g; int f(int, int); int h(int, int); ${procedure("f")} ${procedure("h")}
    void *other(void *unused) { g = ${value()}; return 0; }
    int main() {
      ${below(4) ? "" : other}
      int x = ANY; __VERIFIER_assume(0 <= x && x <= 2);
      int r = f(x, ${value("x", "x")});
      assert(x != ${below(3)} || ${pick(["r", "r", "g"])} != ${value("x")});
    }`;
}

test.runIf(isFullRun)("verdicts on recursive programs agree with interleaving", async () => {
  const counts = { reachable: 0, unreachable: 0 };
  for (let seed = 0; seed < 8; seed++) {
    const program = await lowered(recursiveSource(seed));

    const { verdict } = await check(program);
    expect(verdict === "reachable", `seed ${seed}`).toBe(fails(program));
    counts[verdict]++;
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(1);
});

test("an abstraction without its stacks keeps the failures", async () => {
  let failures = 0;
  for (let seed = 0; seed < 8; seed++) {
    const { original, targets } = await lowered(recursiveSource(seed));
    if (!fails({ original, targets })) continue;
    const { program, query } = await drive(
      currentAbstraction(simplify(original).program, targets, {}, new Verifier(new Budget(), () => {})),
    );
    if (shapeOf(program).recursive) failures++;
    const { model } = withoutStacks(reachability("boolean", program, query)).problem;
    const finding = await decideBoolean(model, query, { method: "counters" }, new Budget());
    expect(finding.verdict, `seed ${seed}`).toBe("reachable");
  }
  expect(failures).toBeGreaterThan(1);
});
