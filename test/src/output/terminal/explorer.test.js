import { render } from "ink-testing-library";
import { act, createElement } from "react";
import measure from "string-width";
import { expect, onTestFinished, test, vi } from "vitest";
import { Explorer } from "../../../../src/output/terminal/explorer/explorer.js";
import { paletteFor } from "../../../../src/output/terminal/look.js";
import { traceOf } from "../../../../src/output/trace/witness.js";
import { KEYS } from "../../../support/terminal.js";

import { LONG_LINE, threadWitness, wordsIn } from "../../../support/witnesses.js";

const SOURCE = ["first line", "\tcall rule", "meet rule of P", "meet rule of Q", "last line"];

const start = (process, stack = ["main"]) => ({ process, state: "idle", stack });
const move = (process, pop, push, line, state = "idle") => ({ process, state, pop, push, line });
const run = (initial, steps, title = "bug") => traceOf(title, "m.cpds", { initial, steps });

const small = run(
  [start("P"), start("Q")],
  [
    { action: null, moves: [move("P", "main", ["f", "back"], 2)] },
    { action: "meet", moves: [move("P", "f", [], 3, "busy"), move("Q", "main", ["g", "main"], 4)] },
    { action: null, moves: [move("P", "back", ["done"], 2, "busy")] },
    { action: "leave", moves: [move("Q", "g", [], 5)] },
  ],
);

/** Gives a function that presses keys and resolves to the frame. It has no colours. */
function explore(traces, { width = 80, height = 24, source = SOURCE, onEnd = () => {} } = {}) {
  const props = { traces, linesOf: () => source, palette: paletteFor({}, false), width, height, onEnd };
  vi.stubGlobal("IS_REACT_ACT_ENVIRONMENT", true);
  let view;
  act(() => {
    view = render(createElement(Explorer, props));
  });
  const { stdin, lastFrame, unmount } = view;
  onTestFinished(() => {
    act(unmount);
    vi.unstubAllGlobals();
  });
  return async (...keys) => {
    for (const key of keys) await act(async () => stdin.write(key));
    const rows = lastFrame().split("\n");
    expect(rows.length).toBe(height);
    expect(Math.max(...rows.map((row) => measure(row)))).toBeLessThanOrEqual(width);
    return lastFrame();
  };
}

const listedSteps = (frame) =>
  [...frame.split("┬")[0].matchAll(/^. +(\d+) /gm)].map(([, step]) => Number(step));

test("a step shows what changed without colour, and each mover's source line", async () => {
  const press = explore([small]);
  expect(await press()).toContain("-main +f +back");
  const frame = await press(KEYS.down);
  expect(frame).toMatch(/▸ P idle → busy .*\n +-f back /);
  expect(frame).toMatch(/▸ Q idle .*\n +\+g main /);
  expect(frame).toMatch(/2 +call rule\n.*▸ 3 meet rule of P/);
  expect(frame).toContain("▸ 4 meet rule of Q");
  expect(await press(KEYS.up)).toContain("-main +f +back");
});

test("the keys move, and stop at the ends", async () => {
  const press = explore([small]);
  expect(await press(KEYS.home, KEYS.up)).toContain("step 0 of 4");
  expect(await press("n")).toContain("step 2 of 4");
  expect(await press("N")).toContain("No earlier visible step.");
  expect(await press(KEYS.end, KEYS.down)).toContain("step 4 of 4");
  expect(await press(KEYS.pageUp)).toContain("step 0 of 4");
  expect(await press("jjj")).toContain("step 3 of 4");
  expect(await press("g", "9", "\x7f", "2", KEYS.enter)).toContain("step 2 of 4");
  expect(await press("5\r")).toMatch(/step 2 of 4[\s\S]*The run ends at step 4/);
});

test("filters hide steps, but not their effect on the stacks", async () => {
  const press = explore([small]);
  expect(listedSteps(await press(KEYS.home, "i"))).toEqual([0, 2, 4]);
  expect(await press("jj")).toMatch(/P busy .*\n +done /);
  expect(listedSteps(await press(KEYS.home, "i", "p"))).toEqual([0, 1, 2, 3]);
  expect(listedSteps(await press("/q\r"))).toEqual([0, 2, 4]);
  expect(await press("/nobody\r")).toContain("No process matches nobody.");
  expect(listedSteps(await press("a"))).toEqual([0, 1, 2, 3, 4]);
});

test("each run keeps its place, and one may have no steps", async () => {
  const press = explore([small, run([start("R")], [], "at once")]);
  expect(await press("jj", "\t", "jn")).toMatch(/at once.*run 2 of 2\n.*step 0 of 0/);
  expect(await press("[")).toMatch(/bug.*run 1 of 2\n.*step 3 of 4/);
});

test("q and Ctrl-C end it differently", async () => {
  const endings = [];
  await explore([small], { onEnd: (ending) => endings.push(ending) })("q", KEYS.ctrlC);
  expect(endings).toEqual(["quit", "interrupted"]);
});

test("a lock program shows units and locks, and n finds the marked access", async () => {
  const steps = [
    ["unitbegin", null],
    ["lock", "outer"],
    ["lock", "inner"],
    ["write", "x"],
    ["unlock", "inner"],
  ].map(([op, arg], index) => ({
    process: "T",
    op,
    arg,
    function: "put",
    line: index + 1,
    marked: op === "write",
  }));
  const press = explore([traceOf("Lost update", "p.eml", { steps, source: [] })]);
  expect(await press("n")).toMatch(/▸ 4 ● write x[\s\S]*T put .*\n +units put:1 .*\n +holds inner outer/);
  expect(await press("j")).toContain("holds -inner outer");
});

test("named values are shown with their changes", async () => {
  const values = [
    { process: null, name: "flag", value: "0" },
    { process: 1, name: "i", value: "0" },
  ];
  const steps = small.steps.with(0, { ...small.steps[0], values: [{ ...values[0], value: "1" }] });
  const press = explore([{ ...small, stackOf: "calls", values, steps }]);
  expect(await press()).toMatch(/shared \+flag=1[\s\S]* i=0/);
  expect(await press("j")).toContain("shared flag=1");
});

test.each([60, 80, 97])("C keeps its words whole in %i columns, and its end is no step", async (width) => {
  const press = explore([traceOf("t", "f.c", threadWitness(2))], { width, source: [LONG_LINE, LONG_LINE] });
  const whole = wordsIn(`${LONG_LINE} ${JSON.stringify(threadWitness(2))}`);
  const isCut = (word) => word.length > 5 && !whole.includes(word) && whole.some((one) => one.includes(word));
  for (const key of ["j", "j"]) expect(wordsIn(await press(key)).filter(isCut)).toEqual([]);
  expect(await press()).toContain("step 2 of 2 · the assertion fails");
  expect(listedSteps(await press())).toEqual([0, 1, 2]);
});

const names = Array.from({ length: 40 }, (_, index) => `W${index}`);
const crowd = run(
  names.map((name) => start(name, ["a"])),
  [
    { action: "all", moves: names.map((name) => move(name, "a", ["a"], 1)) },
    ...Array.from({ length: 10_000 }, (_, index) => ({
      action: "grow",
      moves: ["W2", "W38"].map((name) => move(name, "ab"[index % 2], index % 2 ? ["a", "b"] : ["b", "a"], 3)),
    })),
  ],
);

test.each([
  [80, 24],
  [40, 12],
  [100, 60],
])("40 processes, 10,000 steps and deep stacks fit %i by %i", async (width, height) => {
  const press = explore([crowd], { width, height });
  expect(await press()).toContain("W0 and 39 others");
  const frame = await press("4000\r");
  for (const text of ["step 4000 of 10001", "▸ W2 ", "▸ W38 ", "q quit"]) expect(frame).toContain(text);
  expect(await press("/W20\r")).toMatch(/^ {2}W20 idle/m);
});

test("escape codes and wide characters stay text, and the columns straight", async () => {
  const [name, wide] = ["\x1b[2J\u202e", "進程🙂".repeat(30)];
  const steps = [{ action: name, moves: [move(name, wide, [name], 1), move(wide, "main", [wide], 2)] }];
  const source = [`\x1b]0;title\x07 ${wide}`, wide.repeat(1000)];
  const frame = await explore([run([start(name, [wide]), start(wide)], steps, name + wide)], { source })();
  expect(frame.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/u);
  expect(frame).toContain("\\u001b]0;title\\u0007");
  const dividers = frame
    .split("\n")
    .flatMap((row) => (/[│┬┴]/.test(row) ? measure(row.split(/[│┬┴]/)[0]) : []));
  expect(dividers.length).toBeGreaterThan(10);
  expect(new Set(dividers).size).toBe(1);
});

test("variables follow the steps, and the end of a deadlock says what is waited for", async () => {
  const binding = (process, name, value) => ({ process, name, value });
  const waitsFor = "reply?, which only the process that has long since ended could send";
  const trace = traceOf("bug", "m.cpds", {
    initial: [start("P"), start("Q")],
    variables: [binding(null, "turn", 0), binding("P", "tries", 0)],
    steps: [{ action: null, moves: [move("P", "main", ["f"], 2)], changes: [binding("P", "tries", 1)] }],
    waits: [{ process: "P", line: 3, text: "", waitsFor }],
  });
  const press = explore([trace]);
  expect(await press()).toMatch(/<main> → <f>; tries=1.*shared turn=0.*\+tries=1/s);
  const sourcePane = (await press(KEYS.end)).split("\n").flatMap((row) => row.split("│")[1]?.trim() ?? []);
  expect(sourcePane.join(" ")).toContain(`P at line 3 waits for ${waitsFor}`);
});
