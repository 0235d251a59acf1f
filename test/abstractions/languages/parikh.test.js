import fc from "fast-check";
import { expect, test } from "vitest";
import { countOf, parikhImage, sum } from "../../../abstractions/languages/parikh/parikh.js";
import { solveSmt } from "../../../abstractions/solvers/z3.js";
import { Budget, finish } from "../../../cpds/budget.js";
import { compileNetwork } from "../../../cpds/pushdown/network.js";
import { modelOf } from "../../support/checking.js";
import { wordsOf } from "../../support/explicit-search.js";
import { grammarSystems, processOf, systemsOf, textOf } from "../../support/random-systems.js";
import { scaled } from "../../support/scale.js";

const LONGEST = 4;
const budget = new Budget();

function imageOf(text) {
  const model = modelOf(text);
  const [{ machine, labels }] = finish(compileNetwork(model, model.queries[0], budget)).components;
  const image = finish(parikhImage(machine, budget));
  return { image, letters: labels.map(({ action }) => model.actions[action].name) };
}

const isSolvable = async (text) => (await solveSmt(`${text}(check-sat-using smt)`, {}, budget)) === "sat";

test("the solutions are exactly the counts of a process's words", async () => {
  // Silent rules that push are left out, since they make the explicit search cut runs short.
  const audible = processOf({ on: fc.constantFrom("a", "a", "b", "c", null) }).filter(({ rules }) =>
    rules.every(({ on, push }) => on || push.length < 2),
  );
  const groups = fc.oneof(
    systemsOf((group) => fc.tuple(group(audible)), fc.constant(1)),
    grammarSystems,
  );
  let rich = 0;
  for (const [group] of fc.sample(groups, { seed: 5, numRuns: scaled(80) })) {
    const text = textOf([group]);
    const { image, letters } = imageOf(text);
    const counts = letters.map((_, letter) => countOf("p", letter));
    const { words } = wordsOf(group, { maxLength: LONGEST, maxStack: 2 + 4 * LONGEST });
    const vectorOf = (word) => letters.map((letter) => word.filter((each) => each === letter).length);
    const vectors = [...new Map(words.map((word) => [vectorOf(word).join(), vectorOf(word)])).values()];
    const equals = (owner, vector) =>
      `(and true ${vector.map((count, letter) => `(= ${countOf(owner, letter)} ${count})`).join(" ")})`;

    const all = vectors.map(
      (vector, index) => `${image.constraintsFor(`p${index}`)}(assert ${equals(`p${index}`, vector)})`,
    );
    expect(await isSolvable(all.join("")), text).toBe(true);
    const others = vectors.map((vector) => `(assert (not ${equals("p", vector)}))`).join("");
    expect(
      await isSolvable(`${image.constraintsFor("p")}(assert (<= ${sum(counts)} ${LONGEST}))${others}`),
      text,
    ).toBe(false);
    if (vectors.length > 2) rich++;
  }
  expect(rich).toBeGreaterThan(scaled(20));
});

test("a cycle that the run does not enter adds nothing", async () => {
  const { image, letters } = imageOf(`
    process P { init <s>; <s> -> <> on skip; <s> -> <t> on enter; <t> -> <u> on a; <t> -> <>;
                <u> -> <t> on b; <u> -> <u> on c; <u> -> <>; }
    query q { P: <>; }`);
  const happens = (name) => `(assert (> ${countOf("p", letters.indexOf(name))} 0))`;
  expect(await isSolvable(image.constraintsFor("p") + happens("enter") + happens("b"))).toBe(true);
  expect(await isSolvable(image.constraintsFor("p") + happens("skip") + happens("b"))).toBe(false);
});

test("a long right side costs no more than its length", () => {
  const { image } = imageOf(`
    process P { init p <s>; <s> -> <${"t ".repeat(200)}>; <t> -> <> on a; p <t> -> q <> on b; q <t> -> p <> on b; }
    query q { P: <>; }`);
  expect(image.size).toBeLessThan(10 * 200);
});
