// The oracle for Boolean programs: an explicit interpreter of the data of random-bp.js.

const BOTH = [false, true];
const OPERATORS = {
  "!": (a) => !a,
  "&": (a, b) => a && b,
  "|": (a, b) => a || b,
  "^": (a, b) => a !== b,
  "=": (a, b) => a === b,
  "->": (a, b) => !a || b,
  "?": (a, b, c) => (a ? b : c),
};

const combinations = (lists) =>
  lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);

function valuesOf(expression, now, next) {
  if (expression === "*") return BOTH;
  if (expression === "T" || expression === "F") return [expression === "T"];
  if (typeof expression === "string") return [expression[0] === "'" ? next[expression[1]] : now[expression]];
  const [op, ...operands] = expression;
  return [
    ...new Set(
      combinations(operands.map((operand) => valuesOf(operand, now, next))).map((values) =>
        OPERATORS[op](...values),
      ),
    ),
  ];
}

/** All statements in one list, each with the index of what follows it. */
function compile(procedures) {
  const code = [];
  const block = (body, next) =>
    body.reduceRight((after, statement) => {
      const at = code.push({ ...statement, next: after }) - 1;
      if (statement.op === "atomic")
        code[at].next = block(statement.body, code.push({ op: "leave", next: after }) - 1);
      else if (statement.body) code[at].inside = block(statement.body, statement.op === "while" ? at : after);
      return at;
    }, next);
  const entries = Object.entries(procedures).map(([name, body]) => [
    name,
    block([...body, { op: "return", value: "*" }], null),
  ]);
  return { code, entries: Object.fromEntries(entries) };
}

/** What one thread can do next: its new stack and globals, and whether it enters, leaves or spawns. */
function movesOf({ code, entries }, globals, [frame, ...callers]) {
  const { op, next, inside, condition, ...statement } = code[frame.at];
  const now = { ...globals, p: frame.p, l: frame.l };
  const go = (at, { g, h, p, l } = now, more = {}) => ({
    globals: { g, h },
    stack: [{ at, p, l }, ...callers],
    ...more,
  });
  const framesOf = (procedure) =>
    combinations([valuesOf(statement.arg, now), BOTH]).map(([p, l]) => ({ at: entries[procedure], p, l }));
  if (op === "assume" || op === "assert") return valuesOf(condition, now).includes(true) ? [go(next)] : [];
  if (op === "if" || op === "while")
    return valuesOf(condition, now).map((value) => go(value ? inside : next));
  if (op === "atomic" || op === "leave") return [go(next, now, { atomic: op === "atomic" })];
  if (op === "spawn") return framesOf("w").map((child) => go(next, now, { child }));
  if (op === "call")
    return framesOf(statement.callee).map((callee) => ({ globals, stack: [callee, frame, ...callers] }));
  if (op === "end" || (op === "return" && callers.length === 0))
    return [{ globals, stack: [], atomic: false }];
  if (op === "return") {
    const [caller, ...rest] = callers;
    const { result, next: at } = code[caller.at];
    return valuesOf(statement.value, now).map((value) => ({
      globals,
      stack: [{ ...caller, at, ...(result === "_" ? {} : { [result]: value }) }, ...rest],
    }));
  }
  return combinations(statement.targets.map((_, index) => valuesOf(statement.values[index], now)))
    .map((values) => ({
      ...now,
      ...Object.fromEntries(statement.targets.map((target, index) => [target, values[index]])),
    }))
    .filter((after) => !statement.constraint || valuesOf(statement.constraint, now, after).includes(true))
    .map((after) => go(next, after));
}

const keyOf = ({ globals, stacks, last, atomic }) =>
  `${+globals.g}${+globals.h}${last}${+atomic}${stacks.map((stack) => stack.map(({ at, p, l }) => at * 4 + p * 2 + +l).join(" "))}`;

/**
 * `switches` is the fewest context switches with which the assertion fails, or null. `complete` means that no run
 * was cut by depth or size. `crowded` means that some spawn went past `threads`; such a thread never runs.
 */
export function interpret(procedures, { threads = Infinity, maxDepth = 3, maxStates = 6000 } = {}) {
  const program = compile(procedures);
  const seen = new Set();
  const result = { switches: null, complete: true, crowded: false };
  let level = combinations([BOTH, BOTH]).map(([p, l]) => ({
    globals: { g: false, h: false },
    stacks: [[{ at: program.entries.main, p, l }]],
    last: 0,
    atomic: false,
  }));
  for (let switches = 0; level.length > 0; switches++) {
    const following = [];
    for (const state of level) {
      if (seen.has(keyOf(state))) continue;
      if (seen.add(keyOf(state)).size > maxStates) return { ...result, complete: false };
      const { globals, stacks, last, atomic } = state;
      if (!atomic) following.push(...stacks.map((_, other) => ({ ...state, last: other })));
      const [frame] = stacks[last];
      if (!frame) continue;
      const { op, condition } = program.code[frame.at];
      if (op === "assert" && valuesOf(condition, { ...globals, ...frame }).includes(false))
        return { ...result, switches };
      for (const move of movesOf(program, globals, stacks[last])) {
        const hasRoom = stacks.length < threads;
        result.crowded ||= Boolean(move.child) && !hasRoom;
        const children = move.child && hasRoom ? [[move.child]] : [];
        if (move.stack.length > maxDepth) result.complete = false;
        else
          level.push({
            globals: move.globals,
            stacks: [...stacks.with(last, move.stack), ...children],
            last,
            atomic: move.atomic ?? atomic,
          });
      }
    }
    level = following;
  }
  return result;
}
