import { expect, test } from "vitest";
import { ruleCoverage } from "../../../refinement/coverage.js";
import { SteadyBudget } from "../../support/budgets.js";
import { dataCases, Tally } from "../../support/data-cases.js";
import { dataLines } from "../../support/data-text.js";
import { scaled } from "../../support/scale.js";

test("coverage lists exactly the rules that explicit search never fires", async () => {
  const [tally, models] = [new Tally(), scaled(150)];
  for (const { data, search, text, model } of dataCases(5, models)) {
    const lines = model.processes.map(({ rules }) => rules.map(({ line }) => line));
    const budgetFor = (part) => new SteadyBudget({ seconds: 0.05 * part });
    const { unfired, undecided } = await ruleCoverage(model, lines, budgetFor);
    const written = dataLines(data);
    for (const line of new Set(lines.flat())) {
      const fires = search.fired.has(written[line - 1].source);
      if (undecided.includes(line) || !(fires || search.complete)) continue;
      expect(unfired.includes(line), `line ${line}\n${text}`).toBe(!fires);
      tally.add(fires ? "fired" : "unfired");
    }
  }
  tally.expectAtLeast({ fired: 2 * models, unfired: models });
});

/** A warning that names a process blames one pattern of it. */
function blamed(query, textBefore, message) {
  const [, group, member] = /^"P(\d)\[(\d)\]" never/.exec(message)?.map(Number) ?? [];
  if (!member) return query;
  const written = query.targets.at(-1).conditions.flatMap(({ patterns }) => patterns);
  const patterns = [written[textBefore.split(">").length - 1]];
  return { targets: [{ form: "some", conditions: [{ group, member, patterns }] }] };
}

test("no warning calls dead what explicit search fires or reaches", () => {
  const [tally, models] = [new Tally(), scaled(500)];
  for (const { data, search, text, warnings } of dataCases(6, models)) {
    const written = dataLines(data);
    for (const { code, line, column, message } of warnings.filter(({ code }) =>
      ["dead-rule", "dead-target"].includes(code),
    )) {
      const { source, text: shown } = written[line - 1];
      const context = `line ${line}\n${text}`;
      if (code === "dead-rule") expect(search.fired.has(source), context).toBe(false);
      else
        expect(search.verdict(blamed(source, shown.slice(0, column), message)), context).not.toBe(
          "reachable",
        );
      tally.add(code);
    }
  }
  tally.expectAtLeast({ "dead-rule": models / 4, "dead-target": models / 8 });
});
