// Uses every export of the library, values and types alike, and every option and field of each.
import assert from "node:assert/strict";
import {
  type AtomicityOptions,
  type AtomicityResult,
  atomicity,
  buildModel,
  type Certification,
  type CheckOptions,
  certify,
  check,
  checkShared,
  type Diagnostic,
  InputError,
  type Model,
  type ModelDescription,
  type ParseOptions,
  type Program,
  type ProgressEvent,
  type Proof,
  type PushdownProblem,
  type PushdownSolution,
  parseModel,
  parseProgram,
  type QueryResult,
  type RaceOptions,
  type RaceResult,
  races,
  type Semiring,
  type SharedCheckOptions,
  type SharedResult,
  solve,
  type Witness,
} from "cpds";

const limits = { timeout: 0, maxMemory: 2000, signal: new AbortController().signal };
const keysOf = (value: object, wanted: string) =>
  assert.deepEqual(
    wanted.split(" ").filter((key) => !(key in value)),
    [],
  );

// Models
const parseOptions: ParseOptions = { file: "counter.cpds", defines: { N: 2 } };
const model: Model = parseModel(
  `const N = 1;
   process Counter { init <zero>; <zero> -> <one zero> on inc; <one> -> <one one> on inc; <x> -> <x> on lone; }
   process User { init <done[0]>; for i in 1..N { <done[i - 1]> -> <done[i]> on inc; } }
   query two { Counter: <one one zero>; expect reachable; }
   query three { Counter: <one one one _*>; }`,
  parseOptions,
);
assert.deepEqual(
  [model.processes, model.queries],
  [
    ["Counter", "User"],
    ["two", "three"],
  ],
);
const warning: Diagnostic = model.warnings[0];
assert.deepEqual([warning.severity, warning.file, warning.line], ["warning", "counter.cpds", 2]);
keysOf(warning, "code message column sourceLine");
assert.deepEqual(parseModel(String(model)).queries, model.queries);

const events: [ProgressEvent["type"], string][] = [];
const checkOptions: CheckOptions = {
  ...limits,
  policy: "individual",
  abstraction: "prefix",
  maxBound: 20,
  symmetry: false,
  proof: true,
  onProgress: (event, query) => events.push([event.type, query]),
};
const [two, three]: QueryResult[] = await check(model, checkOptions);
assert.deepEqual(
  [two.name, two.verdict, two.expected, two.method],
  ["two", "reachable", "reachable", "prefix"],
);
assert.deepEqual([three.name, three.verdict, three.expected], ["three", "unreachable", null]);
assert.ok(two.seconds >= 0 && two.states > 0 && two.peakNodes > 0);
assert.deepEqual(two.rounds.at(-1), {
  method: "prefix",
  bounds: { Counter: 3, User: null },
  candidate: ["inc", "inc"],
});
for (const type of ["abstraction", "round", "spurious"])
  assert.ok(events.some((event) => event.join() === `${type},two`));
const witness: Witness | undefined = two.witness;
assert.deepEqual(witness?.initial[0], { process: "Counter", state: null, stack: ["zero"] });
assert.deepEqual(witness?.steps[0], {
  action: "inc",
  moves: [
    { process: "Counter", state: null, pop: "zero", push: ["one", "zero"], line: 2 },
    { process: "User", state: null, pop: "done[0]", push: ["done[1]"], line: 3 },
  ],
});
const [cut] = await check(model, { query: "three", policy: "global", maxBound: 1 });
assert.equal(cut.verdict, "unknown");
assert.match(cut.reason ?? "", /bound/);

const proof: Proof = JSON.parse(JSON.stringify(three.proof));
const certified: Certification[] = [
  await certify(model, "three", proof, limits),
  await certify(model, "two", proof),
];
assert.deepEqual(
  certified.map(({ status }) => status),
  ["holds", "fails"],
);

const description: ModelDescription = {
  processes: [
    {
      name: "Caller",
      initial: { stack: ["main"] },
      rules: [{ top: "main", push: ["main", "frame"], action: "call", role: "send" }],
    },
    {
      name: "Callee",
      initial: { stack: ["idle"] },
      rules: [{ top: "idle", push: ["busy"], action: "call", role: "receive" }],
    },
  ],
  queries: [{ name: "twice", targets: [{ process: "Caller", stack: ["main", "frame", { plus: "frame" }] }] }],
};
assert.equal((await check(buildModel(description)))[0].verdict, "unreachable");

assert.throws(
  () => parseModel("process {", { file: "bad.cpds" }),
  (error) => error instanceof InputError && error.name === "InputError" && error.diagnostics[0].column === 9,
);
assert.equal(new InputError([warning]).diagnostics[0], warning);
await assert.rejects(check(model, { query: "tow" }), InputError);
await assert.rejects(check(model, { maxBound: 0 }), RangeError);

// Lock programs
const program: Program = parseProgram(
  `lock: account; var: balance;
   deposit { unit { synchronized(account) { read balance; } write balance; } }
   process A { main { deposit(); } }
   process B { main { deposit(); } }`,
  { file: "bank.eml" },
);
assert.deepEqual([program.processes, program.variables, program.warnings], [["A", "B"], ["balance"], []]);
const totals: number[] = [];
const atomicityOptions: AtomicityOptions = {
  ...limits,
  processes: ["A"],
  patterns: [1, 2],
  otherUnit: "any",
  engine: "cpds",
  policy: "auto",
  abstraction: "regular",
  maxBound: 20,
  onProgress: () => {},
  onResult: (_, total) => totals.push(total),
};
const torn: AtomicityResult[] = await atomicity(program, atomicityOptions);
assert.deepEqual(
  torn.map(({ process, pattern, locations, verdict }) => [process, pattern, locations, verdict]),
  [
    ["A", 1, ["balance"], "violation"],
    ["A", 2, ["balance"], "safe"],
  ],
);
assert.deepEqual(totals, [2, 2]);
assert.deepEqual(torn[0].witness?.steps.at(-1), {
  process: "A",
  op: "write",
  arg: "balance",
  function: "deposit",
  line: 2,
  marked: true,
});
assert.equal((await atomicity(program)).length, 10);

const raceOptions: RaceOptions = {
  ...limits,
  onProgress: () => {},
  onResult: (_, total) => totals.push(total),
};
const [race]: RaceResult[] = await races(program, raceOptions);
assert.deepEqual([race.location, race.verdict, totals.at(-1)], ["balance", "violation", 3]);
assert.deepEqual(race.accesses[0], { process: "A", op: "read", function: "deposit", line: 2 });
assert.ok(race.seconds >= 0 && race.witness?.steps.at(-1)?.marked);

// Shared memory
const threads =
  "decl g; void main() begin g := 0; start_thread set(); L: assert(!g); end void set() begin g := 1; end";
const sharedOptions: SharedCheckOptions = {
  ...limits,
  format: "bp",
  file: "flag.bp",
  query: "assert:1",
  threads: 2,
  method: "counters",
  onProgress: (event, query) => events.push([event.type, query]),
};
const [failing]: SharedResult[] = await checkShared(threads, sharedOptions);
assert.deepEqual(
  [failing.name, failing.verdict, failing.method, failing.witness?.outcome],
  ["assert:1", "reachable", "counters", "the assertion fails"],
);
keysOf(failing.witness ?? {}, "stackOf query values threads steps end");
keysOf(failing.witness?.steps[0].moves[0] ?? {}, "process procedure line text choice changes");
const [bounded] = await checkShared(threads, { contextBound: 0 });
assert.deepEqual([bounded.verdict, bounded.exhausted, bounded.notes], ["unknown", true, undefined]);
assert.equal((await checkShared(threads, { label: "L" }))[0].verdict, "reachable");
const [cuba] = await checkShared("2\nPDA 1 2\n0 1 -> 1 2\n", { format: "pds", init: "0|1", target: "1|2" });
assert.equal(cuba.verdict, "reachable");

// Weights
const cheapest: Semiring<number> = {
  zero: Infinity,
  one: 0,
  combine: Math.min,
  extend: (first, then) => first + then,
  equals: (a, b) => a === b,
};
const problem: PushdownProblem<number> = {
  semiring: cheapest,
  rules: [
    { from: "p", top: "main", to: "p", push: ["f", "f", "end"], weight: 1 },
    { from: "p", top: "f", to: "p", push: [], weight: 5 },
  ],
  source: [{ state: "p", stack: ["main"] }],
  target: { transitions: [["p", "end", "accept"]], final: ["accept"] },
  direction: "pre*",
  signal: limits.signal,
};
const solution: PushdownSolution<number> = await solve(problem);
assert.deepEqual([solution.weight, solution.witness()?.length], [11, 3]);

console.log("every export works");
