import { expect, test } from "vitest";
import { buildModel } from "../../../../cpds/pushdown/format/build.js";
import { parseModel } from "../../../../cpds/pushdown/format/parse.js";
import { diagnosticsOf } from "../../../support/diagnostics.js";

const P = { name: "P", initial: { state: "s", stack: ["a"] }, rules: [] };
const withRule = (rule) => ({ processes: [{ ...P, rules: [{ top: "a", push: [], ...rule }] }] });
const withTarget = (target) => ({ processes: [P], queries: [{ name: "q", targets: [target] }] });

test("a description gives the model that its text gives", () => {
  const text = `process P { init s <a>; s <a> -> t <b a> on m!; alphabet go; }
    process Q { init <c>; <c> -> <> on m?; <c> -> <> on go; }
    query q { P: t <b+ (a | _)* a?>; P: s || Q: <>; expect unreachable; }`;
  const send = { from: "s", top: "a", to: "t", push: ["b", "a"], action: "m", role: "send", line: 1 };
  const pop = { top: "c", push: [], line: 2 };
  const rules = [
    { ...pop, action: "m", role: "receive" },
    { ...pop, action: "go" },
  ];
  const stack = [{ plus: "b" }, { star: { anyOf: ["a", { any: true }] } }, { optional: "a" }];
  const anyOf = [
    { process: "P", state: "s" },
    { process: "Q", stack: [] },
  ];
  const built = buildModel({
    processes: [
      { ...P, rules: [send], alphabet: ["go"] },
      { name: "Q", initial: { stack: ["c"] }, rules },
    ],
    queries: [
      {
        name: "q",
        targets: [{ process: "P", state: "t", stack }, { anyOf }],
        expected: "unreachable",
        line: 3,
      },
    ],
  });
  expect(built.model).toEqual(parseModel(text).model);
});

test("so does one with variables, messages and the targets on them", () => {
  const text = `var a[0..1]: 0..3 wrapping = { 1, 2 }; process P { var x: bool = true; init <s>; final <s>; <s> -> <> on m!!a[x] + 1 when x do x = false, a[0] = 3; } process Q { init <s>; <s> -> <> on m??a[1]; } query q { when a[1] == 3; at most 1 P: <s> || Q: <s>; deadlock; }`;
  const [initial, rule] = [{ stack: ["s"] }, { top: "s", push: [], action: "m", line: 1 }];
  const sends = { ...rule, role: "broadcast", values: ["a[x] + 1"], when: "x", do: "x = false, a[0] = 3" };
  const counted = { anyOf: ["P", "Q"].map((process) => ({ process, stack: "s" })), atMost: 1 };
  const { model } = buildModel({
    variables: [{ name: "a", indices: [[0, 1]], type: [0, 3], wrapping: true, initial: [1, 2], line: 1 }],
    processes: [
      {
        name: "P",
        variables: [{ name: "x", type: "bool", initial: true }],
        initial,
        final: [{ stack: "s" }],
        rules: [sends],
      },
      { name: "Q", initial, rules: [{ ...rule, role: "listen", values: ["a[1]"] }] },
    ],
    queries: [{ name: "q", line: 1, targets: [{ when: "a[1] == 3" }, counted, { deadlock: true }] }],
  });
  expect(model).toEqual(parseModel(text).model);
});

const endless = [];
endless.push(endless);

test.each([
  [undefined, "the model must be an object"],
  [{ processes: [P, P] }, 'already a process "P"'],
  [withRule({ acton: "go" }), 'processes[0].rules[0] has no field "acton"'],
  [withRule({ push: "ab" }), "processes[0].rules[0].push must be an array"],
  [withRule({ push: [1] }), "push[0] must be a string"],
  [withRule({ role: "send" }), "a role but no action"],
  [withRule({ action: "m", role: "!" }), 'role must be "plain"'],
  [withRule({ when: "x >" }), "rules[0].when, column 4"],
  [withRule({ when: "x" }), 'no variable or constant "x"'],
  [withRule({ action: "m", role: "receive", values: ["1"] }), "must name variables"],
  [{ processes: [], variables: [{ name: "x", type: [0, 1], initial: 2 }] }, "outside its range"],
  [withRule({ line: -2 }), "line number"],
  [withTarget({ process: "P", stack: "b" }), 'no symbol "b"'],
  [withTarget({ anyOf: [] }), "is empty"],
  [withTarget({ process: "P", stack: { anyOf: [] } }), "is empty"],
  [withTarget({ process: "P", stack: { star: "a", plus: "a" } }), "one of"],
  [withTarget({ process: "P", stack: endless }), "nested"],
])("refuses description %#", (description, wording) => {
  expect(diagnosticsOf(() => buildModel(description))[0].message).toContain(wording);
});

test("diagnostics carry the caller's file and line", () => {
  const diagnostics = diagnosticsOf(() => buildModel(withRule({ from: "s", line: 7 }), { file: "x.bp" }));
  expect(diagnostics).toMatchObject([{ code: "one-sided-state", file: "x.bp", line: 7 }]);
});
