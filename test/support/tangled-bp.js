// Random Boolean programs without structure, and their own interpreter: jumps, unbalanced atomic sections,
// spawns anywhere, several results, enforce and dead. Variables are the bits of a number.
import fc from "fast-check";

const NAMES = ["g", "h", "p", "l"];
const PROCEDURES = ["main", "f", "w"];
const [BOTH, GLOBALS, LOCALS] = [[0, 1], 3, 12];

const index = (count) => fc.noBias(fc.nat(count - 1));
const variable = fc.noBias(fc.constantFrom(0, 0, 1, 1, 2, 3));
const EXPRESSIONS = [
  [(a) => a, (a) => [a]],
  [(a) => `!${a}`, (a) => [1 - a]],
  [(a, b) => `${a} & ${b}`, (a, b) => [a & b]],
  [(a, b) => `${a} -> ${b}`, (a, b) => [(1 - a) | b]],
  [(a, b) => `${a} != ${b}`, (a, b) => [a ^ b]],
  [(a, b) => `schoose[${a}, ${b}]`, (a, b) => (a ? [1] : b ? [0] : BOTH)],
  [() => "T", () => [1]],
  [() => "F", () => [0]],
];
const expression = fc.tuple(index(EXPRESSIONS.length), variable, variable);
const spell = ([kind, a, b]) => EXPRESSIONS[kind][0](NAMES[a], NAMES[b]);
const valuesOf = ([kind, a, b], data) => EXPRESSIONS[kind][1]((data >> a) & 1, (data >> b) & 1);
const put = (data, bit, value) => (data & ~(1 << bit)) | (value << bit);

const OPS = "set set set set set assume goto call call fork spawn lock unlock dead return end assert assert";
const statement = fc.record({
  op: fc.noBias(fc.constantFrom(...OPS.split(" "))),
  x: variable,
  offset: index(3),
  e: expression,
  d: expression,
  jumps: fc.tuple(index(60), index(60)),
});
const procedure = fc.record({
  body: fc.array(statement, { minLength: 3, maxLength: 6 }),
  enforced: fc.oneof(
    { weight: 5, arbitrary: fc.constant(null) },
    fc.tuple(fc.constant(3), variable, variable),
  ),
});

/** Without `recursive`, a procedure calls only later ones. */
export const tangledPrograms = (recursive) =>
  fc.tuple(procedure, procedure, procedure, statement, statement).map(([main, f, w, first, last]) => {
    const opening = [0, 1].map((x) => ({ ...first, op: "set", x, e: [7, 0, 0] }));
    const start = { ...first, op: first.offset === 0 ? "fork" : "spawn" };
    return [
      { ...main, body: [...opening, start, ...main.body] },
      f,
      { ...w, body: [...w.body, { ...last, op: "assert" }] },
    ].map(({ body, enforced }, at) => ({
      enforced,
      body: body.map((each) => {
        const callee =
          each.op === "call" && !recursive ? at + 1 + (each.offset % (2 - at)) : 1 + (each.jumps[0] % 2);
        const op = Number.isNaN(callee) ? "set" : each.op;
        const y = (each.x + 1 + each.offset) % 4;
        return { ...each, op, callee, y, jumps: each.jumps.map((jump) => jump % body.length) };
      }),
    }));
  });

const SPELLINGS = {
  set: ({ x, e }) => `${NAMES[x]} := ${spell(e)}`,
  assume: ({ e }) => `assume(${spell(e)})`,
  assert: ({ e, d }) => `assert((${spell(e)}) | (${spell(d)}))`,
  goto: ({ jumps }) => `goto L${jumps[0]}, L${jumps[1]}`,
  call: ({ x, y, callee, e }) => `${NAMES[x]}, ${NAMES[y]} := ${PROCEDURES[callee]}(${spell(e)})`,
  fork: ({ jumps }) => `start_thread goto L${jumps[0]}`,
  spawn: ({ callee, e }) => `start_thread ${PROCEDURES[callee]}(${spell(e)})`,
  lock: () => "atomic_begin",
  unlock: () => "atomic_end",
  dead: ({ x }) => `dead ${NAMES[x]}`,
  return: ({ e, d }) => `return ${spell(e)}, ${spell(d)}`,
  end: () => "end_thread",
};

/** Unused variables bring the engines to their other layouts. */
export function textOf(procedures, { globals = 0, locals = 0 } = {}) {
  const unused = (prefix, count) => Array.from({ length: count }, (_, at) => `, ${prefix}${at}`).join("");
  const lines = procedures.flatMap(({ body, enforced }, at) => [
    `bool<2> ${PROCEDURES[at]}(p) begin decl l${unused("v", locals)};${enforced ? ` enforce ${spell(enforced)};` : ""}`,
    ...body.map((each, label) => `L${label}: ${SPELLINGS[each.op](each)};`),
    "end",
  ]);
  return [`decl g, h${unused("u", globals)};`, ...lines].join("\n");
}

/** A frame is [procedure, statement, locals, results]. Statement -1 is the entry; with results, the call has returned. */
function movesOf(procedures, globals, [[name, at, locals, results], ...callers]) {
  const { body, enforced } = procedures[name];
  const data = globals | locals;
  const { op, x, y, e, d, jumps, callee } = body[at] ?? { op: at < 0 ? "enter" : "return" };
  const go = (now, to = at + 1) => ({
    globals: now & GLOBALS,
    stack: [[name, to, now & LOCALS], ...callers],
  });
  const checked = (options) =>
    options.filter((now) => !enforced || valuesOf(enforced, now)[0]).map((now) => go(now));
  const entries = () => valuesOf(e, data).flatMap((p) => BOTH.map((l) => [callee, -1, p * 4 + l * 8]));
  const either = (value) => (value ? valuesOf(value, data) : BOTH);
  if (results) return checked([put(put(data, x, results[0]), y, results[1])]);
  if (op === "enter") return checked([data]);
  if (op === "set" || op === "dead")
    return checked(either(op === "set" && e).map((value) => put(data, x, value)));
  if (op === "assume") return either(e).includes(1) ? [go(data)] : [];
  if (op === "assert") return [...either(e), ...either(d)].includes(1) ? [go(data)] : [];
  if (op === "goto") return jumps.map((to) => go(data, to));
  if (op === "lock" || op === "unlock") return [{ ...go(data), atomic: op === "lock" }];
  if (op === "fork") return [{ ...go(data), child: [name, jumps[0], locals] }];
  if (op === "spawn") return entries().map((child) => ({ ...go(data), child }));
  if (op === "call") return entries().map((entry) => ({ globals, stack: [entry, ...go(data, at).stack] }));
  if (op === "end" || callers.length === 0) return [{ globals, stack: [], atomic: false }];
  return either(e).flatMap((a) =>
    either(d).map((b) => ({ globals, stack: [[...callers[0], [a, b]], ...callers.slice(1)] })),
  );
}

/** For each assertion in order, the fewest context switches with which it fails, or null. The rest is as in explicit-bp.js. */
export function explore(procedures, threads, maxStates) {
  const assertions = procedures.flatMap(({ body }) => body.filter(({ op }) => op === "assert"));
  const result = { switches: assertions.map(() => null), complete: true, crowded: false };
  const seen = new Set();
  let level = Array.from({ length: 16 }, (_, data) => [data & GLOBALS, [[[0, -1, data & LOCALS]]], 0, false]);
  for (let switches = 0; level.length > 0; switches++) {
    const following = [];
    for (const state of level) {
      if (seen.size === seen.add(JSON.stringify(state)).size) continue;
      if (seen.size > maxStates) return { ...result, complete: false };
      const [globals, stacks, last, atomic] = state;
      if (!atomic) following.push(...stacks.map((_, other) => state.with(2, other)));
      if (stacks[last].length === 0) continue;
      const [name, at, locals] = stacks[last][0];
      const here = procedures[name].body[at];
      if (
        here?.op === "assert" &&
        [here.e, here.d].every((part) => valuesOf(part, globals | locals).includes(0))
      )
        result.switches[assertions.indexOf(here)] ??= switches;
      for (const move of movesOf(procedures, globals, stacks[last])) {
        const children = move.child && stacks.length < threads ? [[move.child]] : [];
        result.crowded ||= Boolean(move.child) && children.length === 0;
        if (move.stack.length > 4) result.complete = false;
        else
          level.push([
            move.globals,
            [...stacks.with(last, move.stack), ...children],
            last,
            move.atomic ?? atomic,
          ]);
      }
    }
    level = following;
  }
  return result;
}
