import { expect, test } from "vitest";
import { attempt, evaluate, execute, OutOfRange } from "../../../../cpds/pushdown/data/evaluate.js";
import { variablesBySlot } from "../../../../cpds/pushdown/data/expression.js";
import { intervalOf, mayFail } from "../../../../cpds/pushdown/data/intervals.js";
import {
  compileOperation,
  compileTest,
  FAILS,
} from "../../../../refinement/engines/language-refinement/intersection/compile.js";
import { modelOf } from "../../../support/checking.js";
import { Tally } from "../../../support/data-cases.js";
import { expressionText, FAILURE, orFailure } from "../../../support/data-expressions.js";
import { variableText } from "../../../support/data-text.js";
import { Scope } from "../../../support/explicit-data.js";
import { randomAssignment } from "../../../support/random-expressions.js";
import { scaled } from "../../../support/scale.js";

const VALUATIONS = 12;

/** Null if its numbers may be too large, or its constants alone fail. */
function admitted(text) {
  try {
    return modelOf(text);
  } catch (error) {
    if (["overflow", "division-by-zero"].includes(error.diagnostics?.[0].code)) return null;
    throw error;
  }
}

function interpreted(data, values) {
  const value = attempt(() => evaluate(data.sends[0], values));
  const { after = FAILURE } = execute([{ process: 0, role: "send", data }], values);
  return { value: value instanceof OutOfRange ? FAILURE : value, after };
}

/** Entry 0 of the vector is no variable's. */
function compiled({ guard, send, assign }, lows, values) {
  const [state, message] = [
    Int32Array.of(7, ...values.map((value, slot) => value - lows[slot])),
    new Float64Array(1),
  ];
  const [truth, isSent] = [guard?.(state) ?? 1, send(state, message)];
  return {
    truth,
    value: isSent ? message[0] + 0 : FAILURE,
    after: assign(state) ? lows.map((low, slot) => state[slot + 1] + low) : FAILURE,
  };
}

test("the interpreter, the compiler and the intervals agree with exact arithmetic", () => {
  const [tally, count] = [new Tally(), scaled(3000)];
  for (let seed = 0; seed < count; seed++) {
    const { variables, place, value, drawValues } = randomAssignment(seed);
    const shown = expressionText(value);
    const rule = `<x> -> <> on m! ${shown} when ${shown} do ${expressionText(place)} = ${shown};`;
    const text = `${variables.map(variableText).join("\n")}\nprocess P { init <x>; ${rule} }`;
    const model = admitted(text);
    if (!model) continue;
    const { data } = model.processes[0].rules[0];
    const [scope, operation] = [
      Scope.of(variables),
      { ...compileOperation(data, 1), guard: compileTest(data.guard, 1) },
    ];
    const lows = variablesBySlot(model.variables).map(({ low }) => low);
    const { low, high } = intervalOf(data.sends[0]);
    for (const values of Array.from({ length: VALUATIONS }, drawValues)) {
      const exact = orFailure(() => scope.value(value, values));
      const after = scope.assigned(place, value, values);
      const fails = exact === FAILURE;
      const isForeseen = fails ? mayFail(data.sends[0]) : low <= exact && exact <= high;
      expect(
        [interpreted(data, values), compiled(operation, lows, values), isForeseen],
        `${values}\n${text}`,
      ).toEqual([
        { value: exact, after },
        { value: exact, after, truth: fails ? FAILS : Number(exact !== 0) },
        true,
      ]);
      tally.add(fails ? "failing" : Math.abs(exact) >= 2 ** 31 ? "wide" : exact < 0 ? "negative" : "natural");
      tally.add("stored", after !== FAILURE);
    }
  }
  tally.expectAtLeast({ failing: count, wide: count / 10, negative: count, natural: count, stored: count });
});
