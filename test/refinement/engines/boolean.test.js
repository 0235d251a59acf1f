import fc from "fast-check";
import { expect, test } from "vitest";
import { parseBooleanProgram } from "../../../src/frontends/bp/parse.js";
import { SteadyBudget } from "../../support/budgets.js";
import { interpret } from "../../support/explicit-bp.js";
import { booleanPrograms, bpOf } from "../../support/random-bp.js";
import { scaled } from "../../support/scale.js";
import { decideBoolean } from "../../support/verify.js";

function check(text, options = {}, seconds = 0) {
  const { program } = parseBooleanProgram(text);
  return decideBoolean(program, program.queries[0], options, new SteadyBudget({ seconds }));
}

const switchesIn = ({ moves }) =>
  moves.filter(({ thread }, at) => at > 0 && thread !== moves[at - 1].thread).length;

function* samples(shape, numRuns, threads) {
  for (const procedures of fc.sample(booleanPrograms(shape), {
    seed: 13,
    numRuns,
  })) {
    yield { text: bpOf(procedures), ...interpret(procedures, { threads, maxStates: 3000 }) };
  }
}

test.each([
  ["recursive threads", { recursive: true, workers: [1, 2] }, undefined],
  ["threads without end, two of which run", { endless: true }, 3],
])("%s: a bug is found with exactly the context switches that it needs", async (_, shape, threads) => {
  let needingSwitches = 0;
  for (const { text, switches, complete } of samples(shape, scaled(80, 32), threads)) {
    const contextBound = switches ?? 2;
    const { verdict, run, exhausted } = await check(text, { contextBound, threads });
    if (switches !== null) expect(verdict, text).toBe("reachable");
    else if (complete) expect(exhausted, text).toBe(true);
    if (run) expect(switchesIn(run)).toBeLessThanOrEqual(contextBound);
    if (!(switches > 0 && complete)) continue;
    expect((await check(text, { contextBound: switches - 1, threads })).exhausted, text).toBe(true);
    needingSwitches++;
  }
  expect(needingSwitches).toBeGreaterThan(scaled(8));
});

const TRIES = { maxBound: 3 };

test.each([
  ["one recursive thread", { recursive: true, workers: [0] }, ["sequential", "cpds"], []],
  ["recursive threads", { recursive: true, workers: [1, 2] }, [], ["cpds", "thread-modular", undefined]],
  ["a few threads", { workers: [1, 2] }, ["counters", "coverability", undefined], ["cpds", "thread-modular"]],
  ["threads without end", { endless: true }, ["coverability", undefined], ["thread-modular"]],
])("%s: every method agrees with the interpreter", async (_, shape, deciding, trying) => {
  const seen = { reachable: 0, unreachable: 0, unknown: 0 };
  const decided = new Set();
  for (const { text, switches, complete, crowded } of samples(shape, scaled(80), 3)) {
    const verdicts = new Set();
    for (const method of [...deciding, ...trying]) {
      const { verdict } = await (deciding.includes(method)
        ? check(text, { method })
        : check(text, { method, ...TRIES }, 1));
      if (deciding.includes(method)) expect(verdict, `${method}\n${text}`).not.toBe("unknown");
      if (switches !== null) expect(verdict, `${method}\n${text}`).not.toBe("unreachable");
      else if (complete && !crowded) expect(verdict, `${method}\n${text}`).not.toBe("reachable");
      verdicts.add(verdict);
      seen[verdict]++;
      if (verdict !== "unknown") decided.add(method);
    }
    expect(verdicts.has("reachable") && verdicts.has("unreachable"), text).toBe(false);
  }
  expect(Math.min(seen.reachable, seen.unreachable)).toBeGreaterThan(scaled(30));
  expect(decided).toEqual(new Set([...deciding, ...trying]));
});

test("a thread bound that cuts runs off gives no proof", async () => {
  let cut = 0;
  for (const { text, switches, complete, crowded } of samples({ endless: true }, scaled(60), 2)) {
    if (!complete) continue;
    const { verdict, exhausted } = await check(text, { method: "counters", threads: 2 });
    expect([verdict, exhausted], text).toEqual(
      switches !== null ? ["reachable", undefined] : crowded ? ["unknown", true] : ["unreachable", undefined],
    );
    if (exhausted) cut++;
  }
  expect(cut).toBeGreaterThan(scaled(10));
});

test("a thread that starts at a label has a copy of its parent's locals", async () => {
  const program = (condition) => `decl g; void main() begin decl a, b;
    a, b, g := *, *, F; g := a; start_thread goto child; a := !a; return;
    child: assert(${condition}); end`;
  for (const method of ["counters", "cpds", "coverability", undefined]) {
    expect((await check(program("a = g"), { method })).verdict).toBe("unreachable");
    expect((await check(program("b = g"), { method })).verdict).toBe("reachable");
  }
});

test("a lock keeps any number of threads apart, which needs more than one thread at a time to see", async () => {
  const text = `decl held, inside;
    void worker() begin held := T constrain !held; assert(!inside); inside := T; inside := F; held := F; end
    void main() begin held, inside := F, F; while * do start_thread worker(); od end`;
  expect(await check(text)).toMatchObject({ verdict: "unreachable", method: "coverability" });
  expect((await check(text.replace(" constrain !held", ""))).verdict).toBe("reachable");
});

const names = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);

test("a hundred variables, declared in the worst order, pass through recursion", async () => {
  const [a, b, p] = ["a", "b", "p"].map((prefix) => names(prefix, 50));
  const program = (last) => `decl ${a}, ${b};
    bool<50> echo(${p}) begin if * then ${p} := echo(${p}); fi return ${p}; end
    void main() begin ${b.toReversed()} := echo(${a}); assert(${a
      .slice(0, 49)
      .map((name, index) => `${name} = b${49 - index}`)
      .join(" & ")} & ${last}); end`;
  expect((await check(program("a49 = b0"))).verdict).toBe("unreachable");
  expect((await check(program("a49 = b1"))).verdict).toBe("reachable");
});

test("a run through a thousand nested calls is traced back", async () => {
  const bits = names("c", 10);
  const incremented = bits.map((bit, index) => `${bit} ^ (${["T", ...bits.slice(0, index)].join(" & ")})`);
  const { run } = await check(
    `decl ${bits}; void up() begin if !(${bits.join(" & ")}) then ${bits} := ${incremented}; up(); fi end
     void main() begin ${bits} := ${bits.map(() => "F")}; up(); assert(F); end`,
  );
  expect(run.moves.filter(({ rule }) => rule.kind === "call")).toHaveLength(1024);
});
