// The oracle for lock programs: every interleaving of the data of random-eml.js, with calls nested at most twice.
import { LOCKS, READ_LOCK, WRITE_LOCK } from "./random-eml.js";

const MAX_CALLS = 2;
const MAX_COUNT = 6;
const PATTERNS = [
  ...["R1 W'1 W1", "R1 W'1 R1", "W1 R'1 W1", "W1 W'1 R1", "W1 W'1 W1", "W1 W'1 W'2 W2", "W1 W'2 W'1 W2"],
  ...["W1 W'2 W2 W'1", "W1 R'1 R'2 W2", "W1 R'2 R'1 W2", "R1 W'1 W'2 R2", "R1 W'2 W'1 R2", "R1 W'2 R2 W'1"],
  "W1 R'2 W2 R'1",
];

/** One process alone, with calls inlined: node 0 is its end, and each node has the number of units it is in. */
function unfold(main, functions) {
  const nodes = [{ edges: [], units: 0 }];
  const block = (body, next, scope) =>
    body.reduceRight((after, statement) => one(statement, after, scope), next);
  const node = ({ units }, ...edges) => nodes.push({ edges, units }) - 1;
  const one = ({ op, arg, body, otherwise = [], line }, next, scope) => {
    if (op === "if")
      return node(scope, { to: block(body, next, scope) }, { to: block(otherwise, next, scope) });
    if (op === "return") return scope.exit;
    if (op === "while") {
      const head = node(scope, { to: next });
      nodes[head].edges.push({ to: block(body, head, scope) });
      return head;
    }
    if (op === "call") {
      return scope.calls === MAX_CALLS
        ? node(scope, { op: "cut" })
        : block(functions[arg], next, { ...scope, exit: next, calls: scope.calls + 1 });
    }
    if (!body) return node(scope, { op, arg, line, to: next });
    const inner = op === "unit" ? { ...scope, units: scope.units + 1 } : scope;
    const [begin, end] =
      op === "unit"
        ? [{}, {}]
        : [
            { op: "lock", arg, line },
            { op: "unlock", arg },
          ];
    const exit = node(inner, { ...end, to: scope.exit });
    return node(scope, { ...begin, to: block(body, node(inner, { ...end, to: next }), { ...inner, exit }) });
  };
  const start = block(main, node(nodes[0], { to: 0 }), { units: 0, exit: 0, calls: 0 });
  return { nodes, start };
}

const flatten = (body = []) =>
  body.flatMap((statement) => [statement, ...flatten(statement.body), ...flatten(statement.otherwise)]);
const writeSide = (lock) => (lock === READ_LOCK ? WRITE_LOCK : lock);
const NOTHING_HELD = Object.fromEntries([...LOCKS, READ_LOCK].map((lock) => [lock, 0]));

/** The processes that keep `asker` from taking a lock. It may be one of them. */
function holdersOf(held, lock, asker) {
  if (held[asker][writeSide(lock)] > 0) return [];
  const blocks = (counts) => counts[writeSide(lock)] > 0 || (lock === WRITE_LOCK && counts[READ_LOCK] > 0);
  return [...held.keys()].filter((process) => blocks(held[process]));
}

/** The graph of all global states, or null if it has more than `maxStates`. `complete` means that no run was cut. */
export function interleavings({ mains, ...functions }, maxStates) {
  const threads = mains.map((main) => unfold(main, functions));
  const statements = [...Object.values(functions), ...mains].flatMap(flatten);
  const awaited = statements.filter(({ op }) => ["start", "alloc", "await"].includes(op));
  const waiting = [...new Set(awaited.map(({ arg }) => writeSide(arg)))];
  const states = [{ at: threads.map(({ start }) => start), held: mains.map(() => NOTHING_HELD), waiting }];
  const keyOf = ({ at, held, waiting }) => `${at} ${held.map((counts) => Object.values(counts))} ${waiting}`;
  const numbers = new Map([[keyOf(states[0]), 0]]);
  const graph = [];
  let complete = true;
  for (const { at, held, waiting } of states) {
    if (states.length > maxStates) return null;
    const isEnabled = ({ op, arg }, process) => {
      const takes = op === "lock" || op === "trylock";
      if (op === "cut" || (takes && held[process][arg] === MAX_COUNT)) complete = false;
      else if (takes) return !waiting.includes(writeSide(arg)) && holdersOf(held, arg, process).length === 0;
      else if (op === "unlock") return held[process][arg] > 0;
      else if (op === "await") return !waiting.includes(arg);
      else return op !== "join" || at[Number(arg.slice(1))] === 0;
      return false;
    };
    const moves = threads.flatMap(({ nodes }, process) =>
      (waiting.includes(`P${process}`) ? [] : nodes[at[process]].edges)
        .filter((edge) => isEnabled(edge, process))
        .map(({ op, arg, line, to }) => {
          const change = { lock: 1, trylock: 1, unlock: -1 }[op];
          const gives = ["start", "alloc", "signal"].includes(op);
          const next = {
            at: at.with(process, to),
            held: change
              ? held.with(process, { ...held[process], [arg]: held[process][arg] + change })
              : held,
            waiting: gives ? waiting.filter((name) => name !== writeSide(arg)) : waiting,
          };
          const key = keyOf(next);
          if (!numbers.has(key)) numbers.set(key, states.push(next) - 1);
          return { process, op, arg, line, outsideUnit: nodes[to].units === 0, to: numbers.get(key) };
        }),
    );
    graph.push(moves);
  }
  return { graph, states, threads, processes: mains.length, complete };
}

export function hasViolation({ graph, processes }, process, pattern, variables, otherUnit) {
  const wanted = PATTERNS[pattern - 1].split(" ").map((access) => ({
    op: access[0] === "R" ? "read" : "write",
    arg: variables[access.at(-1) - 1],
    primed: access.includes("'"),
  }));
  const isBetween = (matched, primed) =>
    wanted.slice(0, matched).some((access) => access.primed === primed) &&
    wanted.slice(matched).some((access) => access.primed === primed);
  for (let other = 0; other < processes; other++) {
    const seen = new Set(other === process ? [] : [0]);
    for (const entry of seen) {
      const matched = entry % 5;
      if (matched === wanted.length) return true;
      for (const move of graph[(entry - matched) / 5]) {
        const { op, arg, primed } = wanted[matched];
        const matches = move.op === op && move.arg === arg && move.process === (primed ? other : process);
        for (const next of matches ? [matched, matched + 1] : [matched]) {
          const mustStay =
            move.process === process
              ? isBetween(next, false)
              : move.process === other && otherUnit === "same" && isBetween(next, true);
          if (!(mustStay && move.outsideUnit)) seen.add(move.to * 5 + next);
        }
      }
    }
  }
  return false;
}

/** Each race as "process line process line", the lower process first. */
export function racesOf({ graph }) {
  const races = new Set();
  for (const moves of graph) {
    const accesses = moves.filter(({ op }) => op === "read" || op === "write");
    for (const one of accesses) {
      for (const other of accesses) {
        const conflicts = one.arg === other.arg && [one.op, other.op].includes("write");
        if (conflicts && one.process < other.process)
          races.add(`${one.process} ${one.line} ${other.process} ${other.line}`);
      }
    }
  }
  return races;
}

/** Whether, in some state, a lock is wanted from a process that has ended, or waits for a lock or for joins form a cycle. */
export function hasDeadlock({ states, threads }) {
  const all = [...threads.keys()];
  const signallers = (event) =>
    all.filter((process) =>
      threads[process].nodes.some(({ edges: [edge] }) => edge?.op === "signal" && edge.arg === event),
    );
  return states.some(({ at, held, waiting }) => {
    const nextOf = (process) => threads[process].nodes[at[process]].edges[0] ?? {};
    const blockers = all.map((process) => {
      const { op, arg } = nextOf(process);
      if (op === "lock") return holdersOf(held, arg, process);
      if (op === "await") return waiting.includes(arg) ? signallers(arg) : [];
      return op === "join" ? [Number(arg.slice(1))] : [];
    });
    const isAbandoned = (process) =>
      nextOf(process).op === "lock" && blockers[process].some((other) => at[other] === 0);
    let stuck = all.filter((process) => !waiting.includes(`P${process}`));
    if (stuck.some(isAbandoned)) return true;
    const inWay = (process) => blockers[process].filter((other) => stuck.includes(other));
    const mayBeSignalled = (process) =>
      nextOf(process).op === "await" &&
      blockers[process].some((other) => at[other] !== 0 && !stuck.includes(other));
    for (const _ of all)
      stuck = stuck.filter((process) => inWay(process).length > 0 && !mayBeSignalled(process));
    return stuck.some((process) => {
      const { op } = nextOf(process);
      const reached = new Set(inWay(process));
      for (const each of reached)
        if (op === "lock" || nextOf(each).op === "join") for (const next of inWay(each)) reached.add(next);
      return op !== "await" && reached.has(process);
    });
  });
}
