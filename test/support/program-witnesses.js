// Runs of C programs, and their witnesses as people and stored results have them.
import { basename } from "node:path";
import { Budget, finish } from "../../cpds/budget.js";
import { Interpreter } from "../../cpds/program/interpreter.js";
import { checksOf } from "../../cpds/program/sites.js";
import { guessOf, violationAt } from "../../cpds/program/violation.js";
import { witnessOf } from "../../cpds/program/witness/narration.js";
import { replayWitness } from "../../cpds/program/witness/replay.js";

export const QUERY = { name: "query", index: 0 };
const MOST_TRIES = 4000;

/** `about` is "races", "deadlocks" or a kind of check. One query covers all its places. */
export function problemOf(model, about = "assertions") {
  const kind = "program";
  if (about === "deadlocks") return { kind, model, property: "deadlock", query: null };
  if (about === "races")
    return { kind, model, property: "data-race", query: { origin: null, listed: new Set() } };
  const check = { kind: about, sites: checksOf(model, [about]).flatMap(({ sites }) => sites) };
  return { kind, model, property: "reachability", query: { check, all: [check] } };
}

export function locator(program) {
  const main = program.place(program.procedures.find(({ name }) => name === "main").at).file;
  return (at) => {
    const { file, line, column, sourceLine } = program.place(at);
    const text = sourceLine.trim();
    return file === main
      ? { line, column, text }
      : { line, column, text: `${basename(file)}: ${text}`, file };
  };
}

export const stored = (witness) => JSON.parse(JSON.stringify(witness));
export const narrated = (problem, run) => stored(witnessOf(problem, run, QUERY, locator(problem.model)));
export const replayed = (problem, witness, budget = new Budget()) =>
  finish(replayWitness(problem, witness, QUERY, locator(problem.model), budget));

/** A violation under a random scheduler, which switches threads far more often than an engine does. Undefined if it finds none. */
export function randomViolation(problem, { below, pick }, stride = 6) {
  const interpreter = new Interpreter(problem.model);
  const [moves, latest, restsUntil] = [[], [], []];
  if (problem.query?.check?.sites.length === 0) return undefined;
  for (let tries = 0, thread = 0; tries < MOST_TRIES; tries++) {
    if (below(stride) === 0) thread = below(interpreter.threads.length);
    const isStuck = (id) => interpreter.statusOf(id) !== "running" || interpreter.blockerOf(id);
    if (interpreter.threads.every(({ id }) => isStuck(id))) return undefined;
    if (restsUntil[thread] > tries || (interpreter.blockerOf(thread) && below(20))) continue;
    const { kind = "address", width, waiters } = interpreter.choiceOf(thread) ?? {};
    const values = waiters?.map(BigInt) ?? [0n, 1n, 2n, -77n];
    const move = { thread, input: kind === "address" ? undefined : BigInt.asUintN(width, pick(values)) };
    const event = interpreter.step(move);
    if (!event) continue;
    if (guessOf(event)) return undefined;
    moves.push(move);
    latest[thread] = event;
    // A race needs a thread that stays at its access.
    if (problem.property === "data-race" && thread && event.accesses.length && below(2))
      restsUntil[thread] = tries + 200;
    const mayLeak = event.stop || !event.procedure.isLibrary;
    if (problem.query?.check && !event.fault && !(problem.query.check.kind === "leaks" && mayLeak)) continue;
    if (violationAt(interpreter, problem, latest.flat(), event).kind !== "none") return { moves };
  }
  return undefined;
}
