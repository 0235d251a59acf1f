import fc from "fast-check";
import { expect, test } from "vitest";
import { program, verdictOf } from "../../../support/java.js";
import { scaled } from "../../../support/scale.js";

// Two threads each call one method on one of two objects. A method is a list of accesses to `n`, each section of which
// holds at most one lock. The oracle runs every interleaving and looks for one that cannot be serialised.
const LOCKS = {
  none: { wrap: (code) => code, of: () => null },
  own: { wrap: (code) => `synchronized (this) { ${code} }`, of: (object) => `this ${object}` },
  field: { wrap: (code) => `synchronized (guard) { ${code} }`, of: (object) => `guard ${object}` },
  global: { wrap: (code) => `synchronized (C.class) { ${code} }`, of: () => "class" },
  fresh: { wrap: (code) => `synchronized (new Object()) { ${code} }`, of: () => null },
  explicit: {
    wrap: (code) => `l.lock(); try { ${code} } finally { l.unlock(); }`,
    of: (object) => `l ${object}`,
  },
};
const ACCESSES = { R: "v = n;", W: "n = v;" };
const TEARS = /^(RWR|RWW|WRW|WWR|WWW)$/;

const section = fc.record({
  lock: fc.constantFrom("own", ...Object.keys(LOCKS)),
  accesses: fc.array(fc.constantFrom("R", "W"), { minLength: 1, maxLength: 2 }),
});
const call = fc.record({
  object: fc.constantFrom("a", "a", "a", "b"),
  sections: fc.array(section, { minLength: 1, maxLength: 2 }),
});
const scenario = fc.record({
  calls: fc.tuple(call, call),
  isStatic: fc.boolean(),
  order: fc.constantFrom("together", "together", "together", "joined"),
});

function sourceOf({ calls, isStatic, order }) {
  const methods = calls.map(({ sections }, index) => {
    const code = sections.map(({ lock, accesses }) =>
      LOCKS[lock].wrap(accesses.map((each) => ACCESSES[each]).join(" ")),
    );
    return `void m${index}() { int v = 0; ${code.join(" ")} }`;
  });
  const threads = calls.map(
    ({ object }, index) => `Thread t${index} = new Thread(${object}::m${index}); t${index}.start();`,
  );
  return program(
    `class C { ${isStatic ? "static" : ""} int n; final Object guard = new Object(); final Lock l = new ReentrantLock(); ${methods.join(" ")} }`,
    `C a = new C(), b = new C(); ${threads.join(order === "joined" ? " t0.join(); " : " ")}`,
  );
}

function canBeTorn({ calls, isStatic, order }) {
  if (order === "joined" || (!isStatic && calls[0].object !== calls[1].object)) return false;
  const steps = calls.map(({ object, sections }) =>
    sections.flatMap(({ lock, accesses }) =>
      accesses.map((kind, index) => ({ kind, lock: LOCKS[lock].of(object), isFirst: index === 0 })),
    ),
  );
  const isTorn = (run) =>
    run.some((first, i) =>
      run.some((middle, j) =>
        run.some(
          (last, k) =>
            i < j &&
            j < k &&
            first.thread === last.thread &&
            middle.thread !== first.thread &&
            TEARS.test(first.kind + middle.kind + last.kind),
        ),
      ),
    );
  const explore = (done, run) =>
    isTorn(run) ||
    [0, 1].some((thread) => {
      const [next, others] = [steps[thread][done[thread]], steps[1 - thread][done[1 - thread]]];
      if (!next || (next.lock !== null && others?.lock === next.lock && !others.isFirst)) return false;
      return explore(done.with(thread, done[thread] + 1), [...run, { thread, kind: next.kind }]);
    });
  return explore([0, 0], []);
}

test("verdicts on random programs are those of enumerating their interleavings", async () => {
  const counts = { "C.n": 0, safe: 0 };
  await fc.assert(
    fc.asyncProperty(scenario, async (given) => {
      const expected = canBeTorn(given) ? "C.n" : "safe";
      counts[expected]++;
      expect(await verdictOf(sourceOf(given)), sourceOf(given)).toBe(expected);
    }),
    { seed: 7, numRuns: scaled(150) },
  );
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(scaled(40));
});
