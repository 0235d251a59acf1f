// Tries every interleaving of a program on the interpreter. Threads switch at every access and synchronisation.
import { Interpreter } from "../../cpds/program/interpreter.js";
import { checksOf, raceOriginsOf } from "../../cpds/program/sites.js";
import { lostBlocks, violationAt } from "../../cpds/program/violation.js";
import { verdictsOn, verdictsOnChecks } from "./program-verdicts.js";

/** The instructions that no other thread can observe or affect. A return is one unless its frame has objects. */
const PRIVATE = new Set(
  "assign input float jump branch round call return assume check allocate self".split(" "),
);

function conflict(first, second) {
  const isShared =
    first.address < second.address + second.size && second.address < first.address + first.size;
  return (
    isShared && first.thread !== second.thread && first.kind === "plain" && (first.isWrite || second.isWrite)
  );
}

/**
 * What can go wrong in a program whose inputs matter only in their lowest bit, and which reads nothing that is unset.
 * `faults` are "kind site", `races` and `leaks` are origins. Undefined if there are more than `mostStates`.
 */
function interleave(program, asksLeaks, mostStates) {
  const interpreter = new Interpreter(program);
  const found = {
    faults: new Set(),
    races: new Set(),
    leaks: new Set(),
    hasDeadlock: false,
    isUndefined: false,
    isCutOff: false,
  };
  /** By hash: the accesses of the moves that lead to the state, and of those that leave it. */
  const states = new Map();
  const made = [];

  function inputsOf(thread) {
    const choice = interpreter.choiceOf(thread);
    if (choice?.kind === "waiter") return choice.waiters.map(BigInt);
    if (choice?.kind === "bytes") throw new Error("the program reads unset bytes");
    // An address that depends on the thread alone lets interleavings meet again.
    if (choice?.kind === "address") return [BigInt(((thread + 1) << 24) + ((made[thread] ?? 0) << 12))];
    return choice?.kind === "choice" ? [0n, 1n] : [undefined];
  }

  function note({ fault, site, cutoff, guess }) {
    if (guess) throw new Error(`the program rests on a guess: ${guess.reason}`);
    if (fault) found.faults.add(`${fault.kind} ${site}`);
    if (fault && fault.kind !== "assertions" && fault.effect !== "defined") found.isUndefined = true;
    if (cutoff) found.isCutOff = true;
  }

  function goesOn(thread) {
    const next = interpreter.nextOf(thread);
    if (!next || interpreter.blockerOf(thread)) return false;
    if (next.op === "return" && interpreter.framesOf(thread).at(-1).objects.length) return false;
    return PRIVATE.has(next.op);
  }

  /** One instruction and the private ones after it. `from` are the states whose next accesses these are. */
  function move(thread, from, accesses) {
    for (const input of inputsOf(thread)) {
      const [mark, before] = [interpreter.mark(), made[thread] ?? 0];
      const event = interpreter.step({ thread, input });
      if (!event) continue;
      note(event);
      if (event.instruction.op === "allocate" || event.instruction.op === "spawn") made[thread] = before + 1;
      const own = event.accesses
        .filter(({ kind }) => kind !== "internal")
        .map(({ object, offset, size, kind, isWrite }) => {
          return {
            thread,
            origin: object.origin,
            address: Number(object.address) + offset,
            size,
            kind,
            isWrite,
          };
        });
      for (const access of own) from.after.set(JSON.stringify(access), access);
      if (goesOn(thread)) move(thread, from, accesses ?? own);
      else {
        const to = visit();
        for (const access of accesses ?? own) to.before.set(JSON.stringify(access), access);
        // What a section accesses comes right after what the others did before it began.
        if (interpreter.threads[thread].atomicDepth) from.sections.add(to);
      }
      made[thread] = before;
      interpreter.undo(mark);
    }
  }

  function visit() {
    const hash = interpreter.hash();
    if (states.has(hash)) return states.get(hash);
    const state = { before: new Map(), after: new Map(), sections: new Set() };
    states.set(hash, state);
    if (states.size > mostStates) return state;
    if (violationAt(interpreter, { property: "deadlock" }, []).kind === "deadlock") found.hasDeadlock = true;
    // A block that is lost stays so, and a spinning thread may keep a run from ending, so every state is asked.
    if (asksLeaks) for (const { origin } of lostBlocks(interpreter)) found.leaks.add(origin);
    for (const { id, status } of [...interpreter.threads]) if (status === "running") move(id, state);
    return state;
  }

  visit();
  if (states.size > mostStates) return undefined;
  for (const state of states.values()) {
    const following = new Set([state]);
    for (const { sections, after } of following) {
      for (const next of sections) following.add(next);
      for (const first of state.before.values())
        for (const second of after.values()) if (conflict(first, second)) found.races.add(first.origin);
    }
  }
  return { ...found, states: states.size };
}

/** For each query: the verdict that cpds gives, and the one that it must. Empty if there are more than `mostStates`. */
export async function compareWithInterleavings(program, asksLeaks, mostStates) {
  const checks = checksOf(program, ["assertions", "memory", "threads", ...(asksLeaks ? ["leaks"] : [])]);
  const found = interleave(
    program,
    checks.some(({ kind }) => kind === "leaks"),
    mostStates,
  );
  if (!found) return [];
  const row = (what, query, verdict, isViolated, isUndefined) => {
    // A copy is one step for both, so the search is right to prove nothing where one races.
    const isTorn = found.races.size > 0 && verdict.includes("while it is copied or filled");
    const otherwise = isUndefined || isTorn || found.isCutOff ? "unknown" : "holds";
    return { what, query, verdict, expected: isViolated ? "violated" : otherwise };
  };
  const fails = (kind, site) =>
    kind === "leaks" ? found.leaks.has(site) : found.faults.has(`${kind} ${site}`);
  const onChecks = await verdictsOnChecks(program, checks);

  const listed = new Set(raceOriginsOf(program).map(({ origin }) => origin));
  const races = [...listed, null].map((origin) => ({ origin, listed }));
  const racing = new Set([...found.races].map((origin) => (listed.has(origin) ? origin : null)));
  const onRaces = await verdictsOn(program, "data-race", races);

  const [onDeadlock] = await verdictsOn(program, "deadlock", [null]);
  return [
    ...checks.map((check, index) =>
      row(
        check.kind,
        check,
        onChecks[index],
        check.sites.some((site) => fails(check.kind, site)),
        false,
      ),
    ),
    ...races.map((race, index) =>
      row("race", race, onRaces[index], racing.has(race.origin), found.isUndefined),
    ),
    row("deadlock", null, onDeadlock, found.hasDeadlock, found.isUndefined),
  ];
}
