import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseModel } from "../../../../cpds/pushdown/format/parse.js";
import { printModel } from "../../../../cpds/pushdown/format/print.js";

const read = (path) => readFileSync(new URL(`../../../../${path}`, import.meta.url), "utf8");
const files = readdirSync(new URL("../../../../models", import.meta.url)).filter((file) =>
  file.endsWith(".cpds"),
);
const manual = [...read("docs/format.md").matchAll(/```cpds\n(.*?)```/gs)];

/** Printing may move lines and renumber actions. */
function meaning({ actions, processes, queries }) {
  return {
    processes: processes.map((each) => ({
      ...each,
      alphabet: each.alphabet.map((action) => actions[action].name).sort(),
      rules: each.rules.map((rule) => ({ ...rule, action: actions[rule.action], line: 0 })),
    })),
    queries: queries.map((query) => ({ ...query, line: 0 })),
  };
}

test.each([
  ...files.map((file) => [file, read(`models/${file}`)]),
  ...manual.map(([, text], index) => [`example ${index + 1} of the format's manual`, text]),
])("%s loads cleanly and survives printing", (_name, text) => {
  const { model, warnings } = parseModel(text);
  expect(model.queries.length).toBeGreaterThan(0);
  // A process on its own shares its actions with nobody.
  expect(warnings.filter(({ code }) => code !== "lone-action" || model.processes.length > 1)).toEqual([]);
  expect(meaning(parseModel(printModel(model)).model)).toEqual(meaning(model));
});
