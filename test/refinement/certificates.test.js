import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { certify } from "../../refinement/certificates/checker/certify.js";
import { ABSTRACTIONS } from "../../refinement/options.js";
import { SteadyBudget } from "../support/budgets.js";
import { checkModel, loadModel, modelOf, PUBLISHED } from "../support/checking.js";
import { explore } from "../support/explicit-search.js";
import {
  arraySystems,
  oneStackSystems,
  recursiveSystems,
  systems,
  textOf,
} from "../support/random-systems.js";
import { isFullRun, scaled } from "../support/scale.js";

const examine = (model, proof, query = model.queries[0]) =>
  certify(model, query, proof, new SteadyBudget({ seconds: 20 }));
const folder = (path) => new URL(`../../${path}/`, import.meta.url);

test("the checker imports nothing of the search", () => {
  const checker = folder("refinement/certificates/checker");
  const imports = readdirSync(checker).flatMap((file) =>
    [...readFileSync(new URL(file, checker), "utf8").matchAll(/(?:from |import[ (])"(.*?)"/g)].map(
      (match) => match[1],
    ),
  );
  expect([...new Set(imports.filter((path) => !/^\.\/[\w-]+\.js$/.test(path)))].sort()).toEqual([
    "../../../abstractions/solvers/z3.js",
    "../../../cpds/budget.js",
    "../../../cpds/collections.js",
    "../../../cpds/pushdown/data/evaluate.js",
    "../../../cpds/pushdown/data/expression.js",
    "../../../cpds/pushdown/data/keys.js",
    "../../../cpds/pushdown/labels.js",
    "../../../cpds/pushdown/lower.js",
    "../../../cpds/pushdown/model.js",
    "../../../cpds/reason.js",
    "../letters.js",
    "../proof.js",
  ]);
});

test("every query of models/ that expects to be unreachable certifies", async () => {
  let certified = 0;
  for (const file of readdirSync(folder("models")).filter((name) => name.endsWith(".cpds"))) {
    const model = loadModel(file.replace(".cpds", ""));
    for (const query of model.queries.filter(({ expected }) => expected !== "reachable")) {
      const { verdict, proof } = await checkModel(model, {
        query: query.name,
        proof: true,
        limits: { seconds: 5 },
      });
      if (query.expected) expect(verdict, file).toBe("unreachable");
      if (!proof) continue;
      expect(await examine(model, proof, query), file).toEqual({ status: "holds" });
      certified++;
    }
  }
  expect(certified).toBeGreaterThan(8);
});

const METHODS = [
  ...ABSTRACTIONS.filter((name) => name !== "counting").map((abstraction) => ({ abstraction })),
  ...PUBLISHED.map((policy) => ({ policy })),
  { policy: "global", abstraction: "suffix" },
  { policy: "individual", abstraction: "alpha" },
  { policy: "multi-step", abstraction: "bifix" },
  { abstraction: "regular" },
];
const sample = (numRuns) =>
  [systems, recursiveSystems, arraySystems, oneStackSystems].flatMap((kind) =>
    fc.sample(kind, { seed: 11, numRuns }),
  );

/** Three members, and a lock whose state says which of them took it: exchanging them renames its states. */
function withOwner([members]) {
  const rules = ["x", "y", "z"].flatMap((held, index) => [
    { states: ["p", "q"], top: "x", push: [held], on: `a[${index + 1}]` },
    { states: ["q", "p"], top: held, push: ["x"], on: `b[${index + 1}]` },
  ]);
  return [members, { process: { stack: ["x"], rules, alphabet: [] }, copies: 1, targets: [] }];
}

let proving;
/** Random systems that are unreachable, each with its proof. */
function provedSystems() {
  proving ??= (async () => {
    const proved = [];
    const owned = fc
      .sample(arraySystems, { seed: 12, numRuns: scaled(200, 60) })
      .filter(([{ targets }]) => targets.length > 0)
      .map(withOwner);
    const oneStack = fc.sample(oneStackSystems, { seed: 12, numRuns: scaled(100, 60) });
    const cases = [
      ...[...sample(scaled(100, 40)), ...owned, ...oneStack].map((groups, index) => [
        groups,
        { ...METHODS[index % METHODS.length], maxBound: 3 },
      ]),
      // At bound 1 the abstractions soon give up, and the proof keeps the stack.
      ...oneStack.map((groups) => [groups, { maxBound: 1 }]),
    ];
    for (const [groups, options] of cases) {
      const model = modelOf(textOf(groups));
      const { proof } = await checkModel(model, { ...options, proof: true, limits: { seconds: 0.1 } });
      if (proof) proved.push({ groups, model, proof });
    }
    return proved;
  })();
  return proving;
}

const isReachable = (groups) => explore(groups, { maxStates: 60 }).shortest !== null;
const randomBelow = (seed) => {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 9973 });
  let at = 0;
  return (bound) => numbers[at++ % numbers.length] % bound;
};

test("the proofs of every abstraction and policy hold", async () => {
  const seen = { backwards: 0, watching: 0, pushdown: 0, exchanges: 0, stateMaps: 0 };
  for (const { groups, model, proof } of await provedSystems()) {
    expect(await examine(model, proof), textOf(groups) + JSON.stringify(proof)).toEqual({ status: "holds" });
    if (proof.kind !== "automata" || proof.automata.some(({ goals }) => !goals.some(Boolean))) continue;
    seen.backwards += proof.backwards;
    seen.watching += proof.processes.some(({ letters }) => letters.includes(null));
    seen.pushdown += proof.processes.some(({ automaton }) => automaton === null);
    seen.exchanges += proof.symmetries.length > 0;
    seen.stateMaps += proof.symmetries.some(({ states }) => states.length > 0);
  }
  for (const [feature, count] of Object.entries(seen)) expect(count, feature).toBeGreaterThan(0);
});

test.runIf(isFullRun)("a counting proof holds if the search finds one, never if a run exists", async () => {
  const seen = { proved: 0, reachable: 0 };
  for (const groups of sample(scaled(8))) {
    const model = modelOf(textOf(groups));
    const { status } = await examine(model, { kind: "counting" });
    if (isReachable(groups)) {
      expect(status, textOf(groups)).toBe("fails");
      seen.reachable++;
    } else if (ABSTRACTIONS.includes("counting")) {
      const { proof } = await checkModel(model, {
        abstraction: "counting",
        proof: true,
        limits: { seconds: 2 },
      });
      if (proof?.kind === "counting") expect(status, textOf(groups)).toBe("holds");
    }
    seen.proved += status === "holds";
  }
  expect(Math.min(seen.proved, seen.reachable)).toBeGreaterThan(scaled(5));
});

function mutated(groups, below) {
  const copy = JSON.parse(JSON.stringify(groups));
  const pick = (list) => list[below(list.length)];
  const group = pick(copy);
  const { rules } = group.process;
  pick([
    () => rules.push({ ...pick(rules), on: pick(rules).on }),
    () => rules.push({ ...pick(rules), on: null }),
    () => rules.push({ ...pick(rules), push: pick(rules).push, states: null }),
    () => Object.assign(pick(rules), { on: pick(rules).on }),
    () => group.process.stack.unshift(pick(rules).top),
    () => group.targets[0]?.patterns.push({ state: null, stack: `${pick(rules).top} _*` }),
  ])();
  return copy;
}

/** Changes one number, flag or list somewhere in the proof. */
function tampered(proof, below) {
  const copy = JSON.parse(JSON.stringify(proof));
  const places = [];
  const walk = (holder) => {
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value !== "string" && value !== null) places.push([holder, key]);
      if (typeof value === "object" && value !== null) walk(value);
    }
  };
  walk(copy);
  const [holder, key] = places[below(places.length)];
  const value = holder[key];
  if (typeof value === "boolean") holder[key] = !value;
  else if (key === "automaton") holder[key] = [null, 0, 99][below(3)];
  else if (typeof value === "number") holder[key] = [0, value + 1, value - 1][below(3)];
  else if (Array.isArray(value) && key !== "0" && key !== "1")
    holder[key] = [[], value.slice(1), [...value, ...value], [...value].reverse()][below(4)];
  return copy;
}

test("no proof, even a tampered one, holds for a mutated model whose target is reachable", async () => {
  const below = randomBelow(3);
  const failures = { inclusion: 0, emptiness: 0, form: 0, symmetry: 0 };
  for (const { groups, proof } of (await provedSystems()).filter(({ proof }) => proof.kind === "automata")) {
    for (const mutant of Array.from({ length: 6 }, () => mutated(groups, below)).filter(isReachable)) {
      const model = modelOf(textOf(mutant));
      for (const forged of [proof, ...Array.from({ length: 10 }, () => tampered(proof, below))]) {
        const { status, obligation } = await examine(model, forged);
        expect(status, textOf(mutant) + JSON.stringify(forged)).toBe("fails");
        failures[obligation]++;
      }
    }
  }
  for (const obligation of ["inclusion", "emptiness", "form"])
    expect(failures[obligation]).toBeGreaterThan(scaled(5));
});

test("a true description of a reachable system fails, whatever symmetry it claims", async () => {
  const model = modelOf(`
    process T[i in 1..2] { init <a>; <a> -> <b> on go[i]; }
    process Gate { init <open>; <open> -> <shut> on go[2]; alphabet go[1]; }
    query q { some T: <b>; }`);
  const letter = (index) => ({ action: `go[${index}]`, role: "plain" });
  const proofWith = (gate, symmetries) => ({
    kind: "automata",
    backwards: false,
    automata: [
      { edges: [[0, 1], []], goals: [1, 3] },
      { edges: [[1, 1], []], goals: [1, 1] },
    ],
    processes: [
      ...[1, 2].map((index) => ({
        name: `T[${index}]`,
        automaton: 0,
        letters: [letter(index)],
        goals: [[], [0]],
      })),
      { name: "Gate", automaton: gate, letters: [letter(1), letter(2)], goals: [[]] },
    ],
    symmetries,
  });
  const swap = { processes: [["T[1]", "T[2]"]], actions: [["go[1]", "go[2]"]], states: [] };
  const renaming = (images) => ({ ...swap, states: [{ process: "Gate", images }] });
  for (const gate of [1, null]) {
    expect(await examine(model, proofWith(gate, []))).toMatchObject({
      obligation: "emptiness",
      word: ["go[2]"],
    });
    for (const symmetry of [
      swap,
      { ...swap, processes: [] },
      { ...swap, actions: [] },
      ...[
        [0, 0],
        [1, 0],
        [0, 1],
      ].map(renaming),
    ]) {
      expect(await examine(model, proofWith(gate, [symmetry]))).toMatchObject({ obligation: "symmetry" });
    }
  }
});

describe("a broadcast at which alike members choose", () => {
  const choosers = (count, targets) =>
    modelOf(`
      process W[i in 1..${count}] { init p <a>; p <a> -> q <a> on g; p <a> -> r <a> on g; p <a> -> s <a> on g; }
      query q { ${[...targets].map((state) => `some W: ${state};`).join(" ")} }`);

  test("certifies for forty of them", async () => {
    const model = choosers(40, "qrp");
    const { proof } = await checkModel(model, { proof: true });
    expect(await examine(model, proof)).toEqual({ status: "holds" });
  });

  // Each word asks for members in those states; all are reachable, so every proof must fail.
  const words = [..."qrs"].flatMap((a) => [..."qrs"].flatMap((b) => [..."qrs"].map((c) => a + b + c)));
  test.each([["12", "23"], ["23", "12"], ["13"], ["12"], ["12", "13"]].map((swaps) => [swaps]))(
    "misses no outcome under the exchanges %j",
    async (swaps) => {
      for (const wanted of words) {
        const proof = {
          kind: "automata",
          backwards: false,
          automata: [{ edges: [[0, 1, 0, 2, 0, 3], [], [], []], goals: [1, 2, 4, 8] }],
          processes: [1, 2, 3].map((index) => ({
            name: `W[${index}]`,
            automaton: 0,
            letters: [{ action: "g", role: "plain" }],
            goals: [..."pqrs"].map((state) => [0, 1, 2].filter((target) => wanted[target] === state)),
          })),
          symmetries: swaps.map((pair) => ({
            processes: [[...pair].map((index) => `W[${index}]`)],
            actions: [],
            states: [],
          })),
        };
        expect(await examine(choosers(3, wanted), proof), wanted).toMatchObject({ obligation: "emptiness" });
      }
    },
  );
});
