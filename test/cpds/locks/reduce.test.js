import fc from "fast-check";
import { expect, test } from "vitest";
import { reduce } from "../../../cpds/locks/reduce.js";
import { verify } from "../../../src/index.js";
import { generatedProgram } from "../../support/chains.js";
import { modelOf, sourceOf } from "../../support/lock-models.js";
import { chainPrograms, emlOf, lockPrograms } from "../../support/random-eml.js";
import { scaled } from "../../support/scale.js";
import { textOf, waitingPrograms } from "../../support/waiting-eml.js";

const reduced = (program, keepsUnits) => reduce(program, { placeOf: String, keepsUnits });

test("idle code goes, and equal procedures become one", () => {
  const text = (calls) => `var: x;
    idle { unit { if (*) { idle(); } } } halt { halt(); } get { read x; } one { idle(); get(); } other { get(); idle(); }
    process P { main { if (*) { halt(); write x; } ${calls} } }`;
  const sizeOf = (calls) => reduced(modelOf(text(calls)).program(), true).points.length;
  expect(sizeOf("if (*) { one(); } else { other(); }")).toBe(sizeOf("get();"));
  expect(sizeOf("one(); other();")).toBeGreaterThan(sizeOf("get();"));
});

const textsOf = (programs, numRuns) =>
  fc.sample(programs, { seed: 13, numRuns }).map((sample) => emlOf(sample).text);

test.each([
  ["nested locks", textsOf(lockPrograms, scaled(30))],
  ["chains", textsOf(chainPrograms, scaled(10))],
  ["events and joins", waitingPrograms(13, scaled(50)).map(textOf)],
])("random programs with %s keep their violations", async (_, texts) => {
  let violated = 0;
  for (const text of texts) {
    const model = modelOf("", {
      program: () => generatedProgram(text),
      origin: (line) => ({ line, text: "" }),
    });
    for (const property of ["data-race", "atomicity", "deadlock"]) {
      const small = reduced(model.program(), property === "atomicity");
      const [before, after] = await Promise.all(
        [model, { ...model, program: () => small }].map((one) =>
          verify(sourceOf([one]), property, { patterns: [1, 12] }),
        ),
      );
      const open = new Set(
        [...before, ...after].flatMap(({ name, verdict }) => (verdict === "unknown" ? name : [])),
      );
      const violations = (results) =>
        results.flatMap(({ name, witness }) => (witness && !open.has(name) ? name : []));
      expect(violations(after), text).toEqual(violations(before));
      violated += violations(before).length;
    }
  }
  expect(violated).toBeGreaterThan(texts.length / 10);
});

test("a lock that leaks in a loop is still decided once the loop's skips are gone", async () => {
  const text = `lock: l; var: x;
    process P { main { while (*) { lock l; } } }
    process Q { main { lock l; write x; unlock l; } }`;
  const model = modelOf(text, { program: () => reduced(generatedProgram(text), false) });
  expect(await verify(sourceOf([model]), "deadlock")).toMatchObject([{ verdict: "violation" }]);
});
