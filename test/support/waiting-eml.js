// Random lock programs that wait in every way, and an oracle that tries all their interleavings. It shares no code with cpds.
import fc from "fast-check";

const LOCKS = ["a", "b", "c", "w", "r"];
const MAX_CALLS = 2;
const MAX_HELD = 6;

/** `{ f, mains }`, where a statement is `{ op, arg, body }`. Each program draws on only some kinds of statement. */
function programOf(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const names = Array.from({ length: pick([2, 3, 3, 4]) }, (_, index) => `P${index}`);
  const locks = pick([LOCKS.slice(0, 3), ["a", "w", "r"], LOCKS]);
  const simple = (op, args) => () => ({ op, arg: pick(args) });
  const kinds = [
    [0.4, simple("start", names.slice(1))],
    [0.3, simple("join", random() < 0.8 ? names.slice(1) : names)],
    [0.2, simple("alloc", ["a", "w"])],
    [0.5, simple("signal", ["e", "g"]), simple("await", ["e", "g"])],
    [0.4, simple("call", ["f"])],
    [0.25, simple("lock", locks), simple("unlock", locks)],
  ].flatMap(([chance, ...makers]) => (random() < chance ? makers : []));
  const lengths = [
    [0, 0, 0, 1],
    [0, 0, 1, 1, 2],
    [1, 1, 2],
  ];
  const block = (depth) => Array.from({ length: pick(lengths[depth]) }, () => statement(depth));
  const statement = (depth) => {
    const chance = random();
    if (chance < 0.45 && kinds.length > 0) return pick(kinds)();
    const body = depth > 0 ? block(depth - 1) : [];
    return { op: chance > 0.8 ? pick(["if", "if", "while", "trylock"]) : "lock", arg: pick(locks), body };
  };
  // Chance alone seldom makes a long cycle, so half of the programs begin with one, which the rest may spoil.
  const link = (index) => {
    const next = (index + 1) % names.length;
    const wait =
      random() < 0.3
        ? { op: "await", arg: next % 2 ? "e" : "g" }
        : { op: "lock", arg: LOCKS[next], body: [] };
    const signal = { op: "signal", arg: index % 2 ? "e" : "g" };
    return [
      ...block(1),
      { op: "lock", arg: LOCKS[index], body: [...block(1), wait] },
      ...(random() < 0.7 ? [signal] : []),
    ];
  };
  const isRing = random() < 0.5;
  return { f: block(1), mains: names.map((_, index) => (isRing ? link(index) : block(2))) };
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

/** A lock with a body, as two statements around it. */
const unbracketed = (body) =>
  body.flatMap(({ op, arg, body }) => {
    if (op === "if" || op === "while") return { op, body: unbracketed(body) };
    return body ? [{ op, arg }, ...unbracketed(body), { op: "unlock", arg }] : { op, arg };
  });

export function textOf({ f, mains }) {
  const block = (body) => `{\n${body.map(statement).join("")}}\n`;
  const statement = ({ op, arg, body }) =>
    body ? `${op} (*) ${block(body)}` : op === "call" ? "f();\n" : `${op} ${arg};\n`;
  const processes = mains.map((main, index) => `process P${index} { main ${block(unbracketed(main))}}\n`);
  return `lock: a, b, c, w; readlock: r of w; event: e, g;\nf ${block(unbracketed(f))}${processes.join("")}`;
}

const flatten = (body) => body.flatMap((statement) => [statement, ...flatten(statement.body ?? [])]);

/** The edges of one process with its calls inlined. Node 0 is its end. */
function unfold(main, f) {
  const nodes = [[]];
  let isCut = false;
  const node = (...edges) => nodes.push(edges) - 1;
  const block = (body, next, calls) => body.reduceRight((after, each) => one(each, after, calls), next);
  const one = ({ op, arg, body }, next, calls) => {
    if (op === "if") return node({ to: block(body, next, calls) }, { to: next });
    if (op === "while") {
      const head = node({ to: next });
      nodes[head].push({ to: block(body, head, calls) });
      return head;
    }
    if (op !== "call") return node({ op, arg, to: next });
    isCut ||= calls === MAX_CALLS;
    return calls === MAX_CALLS ? node() : block(f, next, calls + 1);
  };
  const start = block(main, node({ to: 0 }), 0);
  const own = flatten(main);
  const code = own.some(({ op }) => op === "call") ? [...own, ...flatten(f)] : own;
  return { nodes, start, isCut, signals: code.flatMap(({ op, arg }) => (op === "signal" ? arg : [])) };
}

/** `waits` gives each process that cannot move its `op` and `blockers`. */
function isDeadlock(waits, hasEnded) {
  if ([...waits.values()].some(({ op, blockers }) => op === "lock" && blockers.some(hasEnded))) return true;
  const stuck = new Set(waits.keys());
  const inWay = (process) => waits.get(process).blockers.filter((other) => stuck.has(other));
  const staysStuck = (process) => {
    const { op, blockers } = waits.get(process);
    if (op === "await" && !blockers.every((other) => stuck.has(other) || hasEnded(other))) return false;
    return inWay(process).length > 0;
  };
  for (let round = 0; round < waits.size; round++)
    for (const each of stuck) if (!staysStuck(each)) stuck.delete(each);
  return [...stuck].some((process) => {
    const { op } = waits.get(process);
    const reached = new Set(op === "await" ? [] : inWay(process));
    for (const each of reached)
      if (op === "lock" || waits.get(each).op === "join") for (const next of inWay(each)) reached.add(next);
    return reached.has(process);
  });
}

/** Whether some state is a deadlock; undefined if there are too many states to tell, or a bound cut a run short. */
export function hasDeadlock({ f, mains }, maxStates) {
  const threads = mains.map((main) => unfold(unbracketed(main), unbracketed(f)));
  const all = [...threads.keys()];
  const gates = [f, ...mains].flatMap(flatten).filter(({ op }) => op === "start" || op === "alloc");
  // What a process holds is a text, with a lock's letter for each time that it took it.
  const first = { at: threads.map(({ start }) => start), held: all.map(() => "") };
  const states = [{ ...first, pending: [...new Set(gates.map(({ arg }) => arg)), "e", "g"] }];
  const seen = new Set();
  let isCut = threads.some((thread) => thread.isCut);
  for (const { at, held, pending } of states) {
    if (states.length > maxStates) return undefined;
    const holds = (process, lock) => held[process].includes(lock);
    const blockersOf = (process, op, arg) => {
      if (op === "join") return at[arg.slice(1)] === 0 ? null : [Number(arg.slice(1))];
      if (op === "await")
        return pending.includes(arg) ? all.filter((other) => threads[other].signals.includes(arg)) : null;
      if (op === "unlock") return holds(process, arg) ? null : [];
      if (op !== "lock" && op !== "trylock") return null;
      const exclusive = arg === "r" ? "w" : arg;
      if (holds(process, exclusive)) return null;
      const holders = all.filter((other) => holds(other, exclusive) || (arg === "w" && holds(other, "r")));
      return holders.length > 0 || pending.includes(exclusive) ? holders : null;
    };
    const waits = new Map();
    for (const process of all.filter((each) => !pending.includes(`P${each}`))) {
      for (const { op, arg, to } of threads[process].nodes[at[process]]) {
        const blockers = blockersOf(process, op, arg);
        if (blockers && op !== "trylock") waits.set(process, { op, blockers });
        if (blockers) continue;
        const own =
          op === "unlock"
            ? held[process].replace(arg, "")
            : held[process] + (op?.endsWith("lock") ? arg : "");
        isCut ||= own.length > MAX_HELD;
        const next = {
          at: at.with(process, to),
          held: held.with(process, own),
          pending: pending.filter((name) => op === "join" || name !== arg),
        };
        const key = `${next.at} ${next.held} ${next.pending}`;
        if (!seen.has(key) && own.length <= MAX_HELD) states.push(next);
        seen.add(key);
      }
    }
    if (isDeadlock(waits, (process) => at[process] === 0)) return true;
  }
  return isCut ? undefined : false;
}
