// Random lock programs that wait in every way, and an oracle that tries all their interleavings. It shares no code with cpds.
import fc from "fast-check";

const LOCKS = ["a", "b", "c", "w", "r"];
const MAX_CALLS = 2;

/** `{ f, mains }`, where a statement is `{ op, arg, body }`. Each program draws on only some kinds of statement. */
function programOf(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const count = pick([2, 3, 3, 4]);
  const names = Array.from({ length: count }, (_, index) => `P${index}`);
  const locks = pick([LOCKS.slice(0, 3), LOCKS.slice(0, 3), ["a", "w", "r"], LOCKS]);
  const kinds = [
    [() => ({ op: "start", arg: pick(names.slice(1)) })],
    [() => ({ op: "join", arg: pick(random() < 0.8 ? names.slice(1) : names) })],
    [() => ({ op: "alloc", arg: pick(locks.filter((lock) => lock !== "r")) })],
    ["signal", "signal", "await"].map((op) => () => ({ op, arg: pick(["e", "e", "g"]) })),
    [() => ({ op: "call" })],
  ].flatMap((makers) => (random() < 0.45 ? makers : []));
  const block = (depth) =>
    Array.from(
      {
        length: pick(
          [
            [0, 0, 1],
            [0, 1, 1, 2],
            [1, 1, 2],
          ][depth],
        ),
      },
      () => statement(depth),
    );
  const statement = (depth) => {
    const chance = random();
    if (chance < 0.35 && kinds.length > 0) return pick(kinds)();
    const body = depth > 0 ? block(depth - 1) : [];
    if (chance > 0.85) return { op: pick(["if", "if", "while", "trylock"]), arg: pick(locks), body };
    return { op: "lock", arg: pick(locks), body };
  };
  return { f: block(1), mains: names.map(() => block(2)) };
}

export function waitingPrograms(seed, count) {
  return fc.sample(fc.nat(), { seed, numRuns: count, unbiased: true }).map((start) => {
    let state = (start % 2147483646) + 1;
    return programOf(() => {
      state = (state * 48271) % 2147483647;
      return state / 2147483647;
    });
  });
}

export function textOf({ f, mains }) {
  const block = (body) => `{\n${body.map(statement).join("")}}\n`;
  const statement = ({ op, arg, body }) => {
    if (op === "lock" || op === "trylock")
      return `${op} ${arg};\n${body.map(statement).join("")}unlock ${arg};\n`;
    return body ? `${op} (*) ${block(body)}` : op === "call" ? "f();\n" : `${op} ${arg};\n`;
  };
  const processes = mains.map((main, index) => `process P${index} { main ${block(main)}}\n`);
  return `lock: a, b, c, w; readlock: r of w; event: e, g;\nf ${block(f)}${processes.join("")}`;
}

const flatten = (body) => body.flatMap((statement) => [statement, ...flatten(statement.body ?? [])]);

/** One process with its calls inlined. Node 0 is its end. */
function unfold(main, f) {
  const nodes = [{ edges: [], held: [] }];
  let isCut = false;
  const node = (held, ...edges) => nodes.push({ edges, held }) - 1;
  const block = (body, next, held, calls) =>
    body.reduceRight((after, each) => one(each, after, held, calls), next);
  const one = ({ op, arg, body }, next, held, calls) => {
    if (op === "if") return node(held, { to: block(body, next, held, calls) }, { to: next });
    if (op === "while") {
      const head = node(held, { to: next });
      nodes[head].edges.push({ to: block(body, head, held, calls) });
      return head;
    }
    if (op === "call") {
      isCut ||= calls === MAX_CALLS;
      return calls === MAX_CALLS ? node(held) : block(f, next, held, calls + 1);
    }
    if (!body) return node(held, { op, arg, to: next });
    const inner = [...held, arg];
    return node(held, { op, arg, to: block(body, node(inner, { to: next }), inner, calls) });
  };
  const start = block(main, node([], { to: 0 }), [], 0);
  const own = flatten(main);
  const code = own.some(({ op }) => op === "call") ? [...own, ...flatten(f)] : own;
  return { nodes, start, isCut, signals: code.flatMap(({ op, arg }) => (op === "signal" ? arg : [])) };
}

/** `waits` gives each process that cannot move its `op` and `blockers`. */
function isDeadlock(waits, hasEnded) {
  const stuck = new Set(waits.keys());
  const inWay = (process) => waits.get(process).blockers.filter((other) => stuck.has(other));
  const staysStuck = (process) => {
    const { op, blockers } = waits.get(process);
    if (op === "await" && !blockers.every((other) => stuck.has(other) || hasEnded(other))) return false;
    return inWay(process).length > 0;
  };
  for (let round = 0; round < waits.size; round++)
    for (const each of stuck) if (!staysStuck(each)) stuck.delete(each);
  const returnsTo = (process, through) => {
    const reached = new Set(inWay(process));
    for (const each of reached)
      if (through(waits.get(each).op)) for (const next of inWay(each)) reached.add(next);
    return reached.has(process);
  };
  return [...stuck].some((process) => {
    const { op } = waits.get(process);
    return op !== "await" && returnsTo(process, (other) => op === "lock" || other === "join");
  });
}

/** Whether some state is a deadlock; undefined if there are too many states to tell, or recursion was cut short. */
export function hasDeadlock({ f, mains }, maxStates) {
  const threads = mains.map((main) => unfold(main, f));
  const all = [...threads.keys()];
  const gates = [f, ...mains].flatMap(flatten).filter(({ op }) => op === "start" || op === "alloc");
  const states = [
    { at: threads.map(({ start }) => start), pending: [...new Set(gates.map(({ arg }) => arg)), "e", "g"] },
  ];
  const seen = new Set();
  for (const { at, pending } of states) {
    if (states.length > maxStates) return undefined;
    const holds = (process, lock) => threads[process].nodes[at[process]].held.includes(lock);
    const blockersOf = (process, op, arg) => {
      if (op === "join") return at[arg.slice(1)] === 0 ? null : [Number(arg.slice(1))];
      if (op === "await")
        return pending.includes(arg) ? all.filter((other) => threads[other].signals.includes(arg)) : null;
      if (op !== "lock" && op !== "trylock") return null;
      const exclusive = arg === "r" ? "w" : arg;
      if (holds(process, exclusive)) return null;
      const holders = all.filter((other) => holds(other, exclusive) || (arg === "w" && holds(other, "r")));
      return holders.length > 0 || pending.includes(exclusive) ? holders : null;
    };
    const waits = new Map();
    for (const process of all.filter((each) => !pending.includes(`P${each}`))) {
      for (const { op, arg, to } of threads[process].nodes[at[process]].edges) {
        const blockers = blockersOf(process, op, arg);
        if (blockers && op !== "trylock") waits.set(process, { op, blockers });
        if (blockers) continue;
        const next = {
          at: at.with(process, to),
          pending: pending.filter((name) => op === "join" || name !== arg),
        };
        const key = `${next.at} ${next.pending}`;
        if (!seen.has(key)) states.push(next);
        seen.add(key);
      }
    }
    if (isDeadlock(waits, (process) => at[process] === 0)) return true;
  }
  return threads.some(({ isCut }) => isCut) ? undefined : false;
}
