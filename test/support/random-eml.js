// Random lock programs as plain data, and their text in EML, with one statement on each line.
import fc from "fast-check";

export const LOCKS = ["a", "b", "c"];
export const [READ_LOCK, WRITE_LOCK] = ["r", "c"];
export const VARIABLES = ["x", "y"];

const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const simple = (op, args) => fc.constantFrom(...args).map((arg) => ({ op, arg }));

function blockOf(depth, extras) {
  const leaves = [[4, simple("read", VARIABLES)], [5, simple("write", VARIABLES)], ...extras];
  if (depth === 0) return fc.array(weighted(...leaves), { maxLength: 2 });
  const body = blockOf(depth - 1, extras);
  const nested = (op, args = [null]) =>
    fc.record({ op: fc.constant(op), arg: fc.constantFrom(...args), body });
  const statement = weighted(
    ...leaves,
    [12, nested("synchronized", LOCKS)],
    [2, nested("unit")],
    [2, nested("if")],
    [1, nested("while")],
  );
  return fc.array(statement, { minLength: depth, maxLength: depth + 1 });
}

function programOf(count, withSignals) {
  const later = (index) => Array.from({ length: count - index - 1 }, (_, offset) => `P${index + offset + 1}`);
  const mainOf = (index) => {
    const signals = [
      [1, simple("alloc", LOCKS)],
      ...(index < count - 1
        ? [
            [5, simple("start", later(index))],
            [1, simple("join", later(index))],
          ]
        : []),
    ];
    const body = blockOf(2, [[2, simple("call", ["f"])], ...(withSignals ? signals : [])]);
    return weighted([2, body.map((inner) => [{ op: "unit", body: inner }])], [1, body]);
  };
  const recursion = fc.constant({ op: "if", body: [{ op: "call", arg: "f" }] });
  const exit = fc.constant({ op: "if", body: [{ op: "return" }] });
  return fc.record({
    f: blockOf(1, [
      [2, recursion],
      [1, exit],
    ]),
    mains: fc.tuple(...Array.from({ length: count }, (_, index) => mainOf(index))),
  });
}

/** `{ f, mains }`: a shared function, and the main of each of two to four processes. */
export const lockPrograms = fc
  .tuple(fc.constantFrom(2, 2, 3, 3, 4), fc.constantFrom(false, true, true))
  .chain(([count, withSignals]) => programOf(count, withSignals));

/** Mostly paths on which every unlock can succeed, with chains, leaks and stray unlocks among them. */
function chainProgramOf(random) {
  const chance = (percent) => random() % 100 < percent;
  const pick = (list) => list[random() % list.length];
  const count = pick([2, 2, 3]);
  const locks = chance(30) ? [...LOCKS, READ_LOCK] : LOCKS.slice(0, pick([2, 3, 3]));
  const [hasSignals, isSloppy] = [chance(40), chance(35)];
  const access = () => ({ op: pick(["read", "write", "write"]), arg: pick(VARIABLES) });
  const take = (arg) => ({ op: chance(5) ? "trylock" : "lock", arg });
  const free = (arg) => ({ op: "unlock", arg });
  const call = (arg) => ({ op: "call", arg });
  const maybe = (...body) => ({ op: "if", body });
  const [one, other] = [pick(locks), pick(locks)];
  // What g does with the counts, so that its callers can mostly go along with it.
  const [g, needs, gives] = pick([
    [[take(one), access()], [], [one]],
    [[access(), free(one)], [one], []],
    [[take(other), free(one), access()], [one], [other]],
    [[free(one), maybe(call("g")), take(one)], [one], [one]],
    [[take(one), take(other), free(one), maybe(call("g")), access(), free(other)], [], []],
  ]);
  const signal = (process) => {
    const later = `P${process + 1 + (random() % Math.max(1, count - process - 1))}`;
    const ops = process < count - 1 ? ["start", "start", "join", "signal", "await"] : ["signal", "await"];
    const op = chance(10) ? "alloc" : pick(ops);
    return { op, arg: { start: later, join: later, alloc: pick(locks) }[op] ?? "e" };
  };

  /** It changes `held`. With a `goal`, it ends with just those locks, taking before it releases. */
  function walk(process, length, depth, held, goal) {
    const body = [];
    const drop = (lock) => held.splice(held.indexOf(lock), 1)[0];
    const add = (lock) => held[held.push(lock) - 1];
    const inner = () =>
      walk(process, 1 + (random() % 3), depth - 1, [...held], isSloppy && chance(40) ? null : held);
    for (let step = 0; step < length; step++) {
      const roll = random() % 100;
      if (roll < 24) body.push(take(add(pick(locks))));
      else if (roll < 44 && held.length > 0) body.push(free(drop(chance(70) ? held[0] : pick(held))));
      else if (roll < 47 && isSloppy) body.push(maybe(pick([take, free])(pick(locks))));
      else if (roll < 70) body.push(access());
      else if (roll < 78 && needs.every((lock) => held.includes(lock))) {
        body.push(call("g"));
        for (const lock of needs) drop(lock);
        held.push(...gives);
      } else if (roll < 82) body.push(process === null ? maybe(call("f")) : call("f"));
      else if (roll < 91 && hasSignals && process !== null) body.push(signal(process));
      else if (depth === 0) body.push(access());
      else {
        const op = pick(["if", "if", "while", "while", "unit", "synchronized", "synchronized"]);
        const arg = op === "synchronized" ? add(pick(locks)) : undefined;
        body.push({ op, arg, body: inner(), ...(op === "if" && chance(40) && { otherwise: inner() }) });
        if (arg) drop(arg);
      }
    }
    if (!goal) return body;
    const missing = goal.filter((lock) => !held.includes(lock) || !drop(lock));
    return [...body, ...missing.map(take), ...held.map(free)];
  }

  /** Hand over hand, without ever letting go of all locks, so that the order of the steps decides. */
  function climb(held, length) {
    return Array.from({ length }, () => {
      const [next, last] = [pick(locks.filter((lock) => lock !== held[0])), held[0]];
      const pause = [take(next), free(next)];
      if (chance(20)) return [access()];
      if (chance(35)) return chance(70) ? pause : [maybe(...pause, access())];
      if (chance(25))
        return [{ op: "while", body: [take(next), free(last), access(), take(last), free(next)] }];
      held[0] = next;
      return [take(next), free(last)];
    }).flat();
  }

  const isDense = chance(40);
  const mainOf = (process) => {
    if (isDense) {
      const held = [locks[process % locks.length]];
      const opening = [take(held[0]), ...(hasSignals ? [signal(process)] : [])];
      const body = [...opening, ...climb(held, 2), access(), ...climb(held, 2 + (random() % 5)), access()];
      return [{ op: "unit", body: chance(70) ? [...body, free(held[0])] : body }];
    }
    const body = walk(process, (count === 2 ? 5 : 3) + (random() % 5), 2, [], chance(80) ? [] : null);
    return chance(60) ? [{ op: "unit", body }] : body;
  };
  return {
    f: walk(null, 3, 1, [], []),
    g,
    mains: Array.from({ length: count }, (_, process) => mainOf(process)),
  };
}

/** `{ f, g, mains }`: two or three processes whose locks need not nest. */
export const chainPrograms = fc
  .infiniteStream(fc.noBias(fc.nat()))
  .map((numbers) => chainProgramOf(() => numbers.next().value));

/** The text, and a copy of the program whose statements know their line. */
export function emlOf({ mains, ...functions }) {
  // Without g, the program is one of `lockPrograms`, which use neither.
  const extras = functions.g ? ` readlock: ${READ_LOCK} of ${WRITE_LOCK}; event: e;` : "";
  const lines = [`lock: ${LOCKS.join(", ")}; var: ${VARIABLES.join(", ")};${extras}`];
  const block = (head, body) => {
    lines.push(`${head} {`);
    const placed = body.map((statement) => {
      const { op, arg, body, otherwise } = statement;
      const line = lines.length + 1;
      if (!body) {
        lines.push(op === "call" ? `${arg}();` : `${op} ${arg ?? ""};`);
        return { ...statement, line };
      }
      const inner = block(op === "unit" ? op : `${op} (${arg ?? "*"})`, body);
      return { ...statement, line, body: inner, otherwise: otherwise && block("else", otherwise) };
    });
    lines.push("}");
    return placed;
  };
  const placed = {
    ...Object.fromEntries(Object.entries(functions).map(([name, body]) => [name, block(name, body)])),
    mains: mains.map((main, index) => {
      const body = block(`process P${index} { main`, main);
      lines.push("}");
      return body;
    }),
  };
  return { text: lines.join("\n"), placed };
}
