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
    body.reduceRight((after, statement, index) => {
      const at = code.push({ ...statement, next: after, isLast: index === body.length - 1 }) - 1;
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

const VALUATIONS = combinations([BOTH, BOTH]).map(([g, h]) => ({ g, h }));
const namesIn = (expression) => [expression ?? []].flat(9).map((name) => name.replace("'", ""));

function accessOf({ op, targets = [], values = [], constraint, condition, arg, value }, global) {
  if (op === "assign" && targets.includes(global)) return "write";
  const read = namesIn([values.slice(0, targets.length), constraint, condition, arg, value].filter(Boolean));
  return read.includes(global) ? "read" : null;
}

const isBranch = (statement) => statement?.inside !== undefined && namesIn(statement.condition).includes("*");
const isCondition = (statement) => statement?.op === "assume" || Boolean(statement?.constraint);

/** Whether a branch has chosen an arm whose condition comes next. */
function isGuarded(code, branch, at) {
  if (!isBranch(branch) || !(isCondition(code[at]) || isBranch(code[at]))) return false;
  return at === branch.inside || (isCondition(code[branch.inside]) && !branch.isLast);
}

/** Whether a thread can complete its next statement, branch or atomic section; undefined if that needs a deep stack. */
function canMove(program, globals, stack, maxDepth) {
  const pending = new Map([["", { globals, stack, atomic: false }]]);
  let answer = false;
  for (const state of pending.values()) {
    const statement = program.code[state.stack[0].at];
    if (statement.op === "assert") return true;
    for (const move of movesOf(program, state.globals, state.stack)) {
      const atomic = move.atomic ?? state.atomic;
      if (!atomic && !isGuarded(program.code, statement, move.stack[0]?.at)) return true;
      if (move.stack.length > maxDepth) answer = undefined;
      else pending.set(keyOf({ ...move, stacks: [move.stack], atomic }), { ...move, atomic });
    }
  }
  return answer;
}

/** The globals that have a race, and whether there is a deadlock. `complete` means that no run was cut. */
export function hazardsOf(procedures, { threads = Infinity, maxDepth = 3, maxStates = 3000 } = {}) {
  const program = compile(procedures);
  const result = { races: new Set(), deadlock: false, complete: true, crowded: false };
  const states = new Map();
  const add = (state) => states.set(`${keyOf(state)} ${state.guarded} ${state.free}`, state);
  // `last` is the thread in an atomic section, and the first `free` threads were there before it began.
  for (const [p, l] of combinations([BOTH, BOTH])) {
    const stacks = [[{ at: program.entries.main, p, l }]];
    add({ globals: VALUATIONS[0], stacks, last: -1, atomic: false, guarded: [false], free: 1 });
  }
  const waits = ({ globals, guarded }, stack, thread) => {
    const moves = (given) => canMove(program, given, stack, maxDepth);
    const now = moves(globals);
    result.complete &&= now !== undefined;
    return now === false && !guarded[thread] && VALUATIONS.some(moves);
  };
  for (const state of states.values()) {
    if (states.size > maxStates) return { ...result, complete: false };
    const { globals, stacks, last, atomic, guarded, free } = state;
    const running = [...stacks.keys()].filter((thread) => stacks[thread].length > 0);
    const movers = atomic ? [last] : running;
    for (const global of Object.keys(globals)) {
      const access = (thread) => accessOf(program.code[stacks[thread][0].at], global);
      const conflict = (a, b) =>
        a !== b && access(a) && access(b) && [access(a), access(b)].includes("write");
      if (running.some((a) => a < free && movers.some((b) => conflict(a, b)))) result.races.add(global);
    }
    if (!atomic && running.length > 0 && !guarded[threads])
      result.deadlock ||= running.every((thread) => waits(state, stacks[thread], thread));
    for (const thread of movers) {
      for (const move of movesOf(program, globals, stacks[thread])) {
        const isAtomic = move.atomic ?? atomic;
        const children = move.child && stacks.length < threads ? [[move.child]] : [];
        const next = [...guarded];
        next[thread] = isGuarded(program.code, program.code[stacks[thread][0].at], move.stack[0]?.at);
        // A thread past the bound never runs, and so never waits.
        if (move.child && children.length === 0) result.crowded = next[threads] = true;
        if (move.stack.length > maxDepth) result.complete = false;
        else
          add({
            globals: move.globals,
            stacks: [...stacks.with(thread, move.stack), ...children],
            last: isAtomic ? thread : -1,
            atomic: isAtomic,
            guarded: Array.from({ length: Math.max(next.length, stacks.length + children.length) }, (_, at) =>
              Boolean(next[at]),
            ),
            free: isAtomic ? free : stacks.length + children.length,
          });
      }
    }
  }
  return result;
}
