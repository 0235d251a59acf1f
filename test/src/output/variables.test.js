import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { warningTexts } from "../../../src/output/caveats.js";
import { html } from "../../../src/output/html/html.js";
import { SequenceCharts } from "../../../src/output/html/sequence-chart.js";
import { listed } from "../../../src/output/terminal/explorer/navigation.js";
import { lookOf, paletteFor } from "../../../src/output/terminal/look.js";
import { drawWitness } from "../../../src/output/terminal/trace/draw.js";
import { traceOf } from "../../../src/output/trace/witness.js";
import { MARKUP, textsOf } from "../../support/reports.js";

const many = (length, make) => Array.from({ length }, (_, index) => make(index));
const binding = (name, value, process = null) => ({ name, value, process });
const step = (action, movers, more) => ({
  action,
  moves: [...movers].map((process) => ({ process, state: null, pop: "a", push: ["a"], line: 1 })),
  ...more,
});
const run = (variables, steps) => ({
  initial: [..."PQR"].map((process) => ({ process, state: null, stack: ["a"] })),
  variables,
  steps,
});
const draw = async (witness, detail = "compact") =>
  (await drawWitness({ file: "f", witness }, lookOf(detail, paletteFor({}, false), {}))).join("\n");
const chartOf = (witness) =>
  parseHTML(html`<main>${new SequenceCharts().draw(traceOf("t", "f", witness))}</main>`.text).document;

test("only steps that change no variable are folded or hidden", async () => {
  const changes = [[], [], [binding("x", 1)], [binding("x", 0)]];
  const witness = run(
    [binding("x", 0)],
    changes.map((changes) => step(null, "P", { changes })),
  );
  expect(await draw(witness)).toMatch(/1–2 +\(2 internal\).*\n +3 .* x=1 .*\n +4 .* x=0 /);
  expect(listed(traceOf("t", "f", witness), { position: 0, process: null }, false)).toEqual([0, 3, 4]);
});

test("a private variable stands with its process, and a value with its message", async () => {
  const changes = [binding("x", 1), binding("got", true, "Q")];
  const text = await draw(
    run(
      [binding("x", 0), binding("got", false, "Q"), binding("got", false, "R")],
      [step("m", "PQ", { kind: "message", values: [1, 2], changes })],
    ),
  );
  expect(text).toContain("At the start: x=0; Q and R have got=false");
  expect(text).toMatch(/m!1, 2 +P .* shared x=1 .*\n +Q .* got=true /);
  expect(text).toContain("At the end: x=1; Q has got=true; R has got=false");
});

test("large arrays stay short unless the trace is full", async () => {
  const variables = [
    ...many(1000, (at) => binding(`a[${at}]`, 0)),
    ...many(1000, (at) => binding(`b[${at}]`, at)),
  ];
  const witness = run(variables, [step(null, "P", { changes: [binding("b[500]", 7)] })]);
  const text = await draw(witness);
  expect(text).toContain("a[0..999]=0 b[0]=0");
  expect(text).toContain("At the end, of those that changed: b[500]=7");
  expect(text.length).toBeLessThan(500);
  expect(await draw(witness, "full")).toContain("b[999]=999");
});

test("arrows point away from a sender, and a plain action has none", () => {
  const steps = [
    step("m", "RP", { kind: "message" }),
    step("b", "QPR", { kind: "broadcast", values: [7] }),
    step("j", "PR"),
  ];
  const document = chartOf(run(undefined, steps));
  const heads = (row) => [...row.querySelectorAll("p")].map(({ className }) => className);
  expect([...document.querySelectorAll("li.row")].map(heads)).toEqual([
    ["", "from-right"],
    ["", "from-right", "from-left"],
    ["", ""],
  ]);
  expect(textsOf(document, ".action")).toEqual(["m", "b!!7", "j"]);
});

test("names of variables and waits stay text", async () => {
  const name = `${MARKUP}\x1b[31m`;
  const witness = {
    ...run([binding(name, 0)], [step(null, "P", { changes: [binding(name, 1)] })]),
    waits: [{ process: "P", procedure: "<a>", line: 1, text: name, waitsFor: name, rules: [] }],
  };
  expect(await draw(witness)).not.toContain("\x1b");
  const document = chartOf(witness);
  expect(document.querySelectorAll("img")).toHaveLength(0);
  expect(textsOf(document, "em")).toEqual([`${MARKUP}\\u001b[31m=1`]);
});

test("many warnings are counted, and hints that were reported are left out", () => {
  const warnings = many(5, (at) => ({ code: "dead-rule", line: at + 1, message: "dead", hint: "fix it" }));
  expect(warningTexts({ warnings })).toEqual([
    ...many(3, (at) => `Warning at line ${at + 1}: dead.`),
    "And 2 more warnings.",
  ]);
});
