// Random Boolean programs as plain data, and their text, with one statement on each line.
import fc from "fast-check";

export const GLOBALS = ["g", "h"];
/** Every procedure has the parameter p and the local l. */
export const LOCALS = ["p", "l"];

const weighted = (...pairs) =>
  fc.oneof(...pairs.filter(([weight]) => weight > 0).map(([weight, arbitrary]) => ({ weight, arbitrary })));
const name = fc.constantFrom(...GLOBALS, ...GLOBALS, ...LOCALS);
const atom = weighted([6, name], [1, fc.constant("*")], [2, fc.constantFrom("T", "F")]);
const operator = fc.constantFrom("&", "|", "^", "=", "->");
const expression = weighted(
  [3, atom],
  [3, fc.tuple(fc.constant("!"), name)],
  [3, fc.tuple(operator, atom, atom)],
  [1, fc.tuple(fc.constant("?"), atom, atom, atom)],
);
const statement = (op, fields = {}) => fc.record({ op: fc.constant(op), ...fields });

function blockOf(depth, { calls, spawns, loops }) {
  const targets = fc.subarray([...GLOBALS, ...LOCALS], { minLength: 1, maxLength: 2 });
  const constraint = fc.tuple(
    operator,
    name.map((each) => `'${each}`),
    name,
  );
  const inner = depth > 0 ? blockOf(depth - 1, { calls, spawns, loops }) : fc.constant([]);
  const one = weighted(
    [
      8,
      statement("assign", {
        targets,
        values: fc.tuple(expression, expression),
        constraint: weighted([5, fc.constant(null)], [1, constraint]),
      }),
    ],
    [3, statement("assume", { condition: expression })],
    [
      calls.length * 2,
      statement("call", {
        callee: fc.constantFrom("f", ...calls),
        arg: expression,
        result: fc.constantFrom("l", "p", "_"),
      }),
    ],
    [spawns, statement("spawn", { arg: expression })],
    [depth * 3, statement("if", { condition: expression, body: inner })],
    [depth * 3, statement("atomic", { body: inner })],
    [loops ? depth : 0, statement("while", { condition: expression, body: inner })],
  );
  return fc.array(one, { minLength: 1, maxLength: 3 });
}

const assertion = statement("assert", { condition: fc.tuple(fc.constant("|"), expression, expression) });
const guarded = (op, fields) =>
  statement("if", { condition: expression, body: fc.tuple(statement(op, fields)) });

/**
 * `main` sets the globals and starts `workers` threads that run `w`; both may call `f`. With `endless`, it starts
 * them in a loop. The one assertion is in `main` or in `w`.
 */
export function booleanPrograms({ recursive = false, workers = [0, 1, 2], endless = false } = {}) {
  const recursion = guarded("call", { callee: fc.constant("f"), arg: expression, result: fc.constant("l") });
  return fc
    .record({
      start: fc.tuple(...GLOBALS.map(() => fc.constantFrom("T", "F", "F", "*"))),
      f: fc.tuple(
        blockOf(0, { calls: [], spawns: 0 }),
        recursive ? recursion : guarded("end"),
        blockOf(0, { calls: [], spawns: 0 }),
        statement("return", { value: expression }),
      ),
      w: blockOf(1, { calls: ["f"], spawns: 0, loops: true }),
      main: blockOf(1, { calls: ["f"], spawns: 0, loops: true }),
      count: fc.constantFrom(...workers),
      spawn: statement("spawn", { arg: expression }),
      inSection: fc.constantFrom(false, false, false, true),
      assertion,
      inMain: fc.boolean(),
    })
    .map(({ start, f, w, main, count, spawn, inSection, assertion, inMain }) => {
      const spawns = endless ? [{ op: "while", condition: "*", body: [spawn] }] : Array(count).fill(spawn);
      const isInMain = inMain || spawns.length === 0;
      const [first, ...rest] = main;
      const opening = inSection ? [{ op: "atomic", body: [...spawns, first] }] : [...spawns, first];
      return {
        f: f.flat(),
        w: isInMain ? w : [...w, assertion],
        main: [
          { op: "assign", targets: GLOBALS, values: start, constraint: null },
          ...opening,
          ...rest,
          ...(isInMain ? [assertion] : []),
        ],
      };
    });
}

const set = (target, value) => ({ op: "assign", targets: [target], values: [value], constraint: null });
const atomically = (...body) => ({ op: "atomic", body });

/** Like `booleanPrograms`, but the threads mostly use the globals as locks. */
export function lockingPrograms(shape) {
  const locked = (lock, body) => [
    atomically({ op: "assume", condition: ["!", lock] }, set(lock, "T")),
    ...body,
    atomically(set(lock, "F")),
  ];
  const block = fc
    .tuple(
      fc.shuffledSubarray(GLOBALS, { minLength: 1 }),
      weighted([2, fc.constant([])], [1, blockOf(1, { calls: ["f"], spawns: 0 })]),
    )
    .map(([locks, body]) => locks.reduce((inner, lock) => locked(lock, inner), body));
  return fc.tuple(booleanPrograms(shape), block, block).map(([{ f, main }, w, rest]) => {
    const spawns = main.filter(({ op, body }) => op === "spawn" || body?.[0].op === "spawn");
    return { f, w, main: [set("g", "F"), set("h", "F"), ...spawns, ...rest] };
  });
}

function spell(expression) {
  if (typeof expression === "string") return expression;
  const [op, ...operands] = expression.map(spell);
  if (op === "?") return `(${operands[0]} ? ${operands[1]} : ${operands[2]})`;
  return op === "!" ? `!${operands[0]}` : `(${operands.join(` ${op} `)})`;
}

const linesOf = (body) => body.flatMap((each) => SPELLINGS[each.op](each));

const SPELLINGS = {
  assign: ({ targets, values, constraint }) =>
    `${targets.join(", ")} := ${targets.map((_, index) => spell(values[index])).join(", ")}${constraint ? ` constrain ${spell(constraint)}` : ""};`,
  assume: ({ condition }) => `assume(${spell(condition)});`,
  assert: ({ condition }) => `assert(${spell(condition)});`,
  call: ({ callee, arg, result }) => `${result} := ${callee}(${spell(arg)});`,
  spawn: ({ arg }) => `start_thread w(${spell(arg)});`,
  return: ({ value }) => `return ${spell(value)};`,
  end: () => "end_thread;",
  if: ({ condition, body }) => [`if ${spell(condition)} then`, ...linesOf(body), "fi"],
  while: ({ condition, body }) => [`while ${spell(condition)} do`, ...linesOf(body), "od"],
  atomic: ({ body }) => ["atomic_begin;", ...linesOf(body), "atomic_end;"],
};

export function bpOf(procedures) {
  const lines = Object.entries(procedures).flatMap(([name, body]) => [
    `bool ${name}(p) begin decl l;`,
    ...linesOf(body),
    "end",
  ]);
  return [`decl ${GLOBALS.join(", ")};`, ...lines].join("\n");
}
