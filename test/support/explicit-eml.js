// The oracle for lock programs: every interleaving of the data of random-eml.js, with calls nested at most twice.

const MAX_CALLS = 2;
const PATTERNS = [
  ...["R1 W'1 W1", "R1 W'1 R1", "W1 R'1 W1", "W1 W'1 R1", "W1 W'1 W1", "W1 W'1 W'2 W2", "W1 W'2 W'1 W2"],
  ...["W1 W'2 W2 W'1", "W1 R'1 R'2 W2", "W1 R'2 R'1 W2", "R1 W'1 W'2 R2", "R1 W'2 W'1 R2", "R1 W'2 R2 W'1"],
  "W1 R'2 W2 R'1",
];

/** One process alone, with calls inlined: node 0 is its end, and each node has the locks and units it is in. */
function unfold(main, f) {
  const nodes = [{ edges: [], locks: [], units: 0 }];
  const cut = { happened: false };
  const block = (body, next, scope) =>
    body.reduceRight((after, statement) => one(statement, after, scope), next);
  const node = ({ locks, units }, ...edges) => nodes.push({ edges, locks, units }) - 1;
  const one = ({ op, arg, body, line }, next, scope) => {
    if (op === "if") return node(scope, { to: block(body, next, scope) }, { to: next });
    if (op === "return") return scope.exit;
    if (op === "while") {
      const head = node(scope, { to: next });
      nodes[head].edges.push({ to: block(body, head, scope) });
      return head;
    }
    if (op === "call") {
      cut.happened ||= scope.calls === MAX_CALLS;
      return scope.calls === MAX_CALLS
        ? node(scope)
        : block(f, next, { ...scope, exit: next, calls: scope.calls + 1 });
    }
    if (!body) return node(scope, { op, arg, line, to: next });
    const inner =
      op === "unit" ? { ...scope, units: scope.units + 1 } : { ...scope, locks: [...scope.locks, arg] };
    const exit = node(inner, { to: scope.exit });
    return node(scope, { op, arg, to: block(body, node(inner, { to: next }), { ...inner, exit }) });
  };
  const start = block(main, node(nodes[0], { to: 0 }), { locks: [], units: 0, exit: 0, calls: 0 });
  return { nodes, start, cut: cut.happened };
}

const flatten = (body) => body.flatMap((statement) => [statement, ...flatten(statement.body ?? [])]);

/** The graph of all global states, or null if it has more than `maxStates`. `complete` means that no call was cut. */
export function interleavings({ f, mains }, maxStates) {
  const threads = mains.map((main) => unfold(main, f));
  const signals = [f, ...mains].flatMap(flatten).filter(({ op }) => op === "start" || op === "alloc");
  const states = [
    { at: threads.map(({ start }) => start), waiting: [...new Set(signals.map(({ arg }) => arg))] },
  ];
  const numbers = new Map([[JSON.stringify(states[0]), 0]]);
  const graph = [];
  for (const { at, waiting } of states) {
    if (states.length > maxStates) return null;
    const isFree = (lock, asker) =>
      !waiting.includes(lock) &&
      threads.every(({ nodes }, other) => other === asker || !nodes[at[other]].locks.includes(lock));
    const moves = threads.flatMap(({ nodes }, process) =>
      (waiting.includes(`P${process}`) ? [] : nodes[at[process]].edges)
        .filter(
          ({ op, arg }) =>
            (op !== "synchronized" || isFree(arg, process)) &&
            (op !== "join" || at[Number(arg.slice(1))] === 0),
        )
        .map(({ op, arg, line, to }) => {
          const next = {
            at: at.with(process, to),
            waiting: waiting.filter((name) => name !== arg || (op !== "start" && op !== "alloc")),
          };
          const key = JSON.stringify(next);
          if (!numbers.has(key)) numbers.set(key, states.push(next) - 1);
          return { process, op, arg, line, outsideUnit: nodes[to].units === 0, to: numbers.get(key) };
        }),
    );
    graph.push(moves);
  }
  return { graph, processes: mains.length, complete: !threads.some(({ cut }) => cut) };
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
