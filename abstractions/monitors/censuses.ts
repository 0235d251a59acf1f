// Two ways to tell that every thread is at rest. Each keeps every deadlock, so that finding none is a proof.
import {
  and,
  assign,
  assume,
  CHOICE,
  constant,
  equal,
  not,
  or,
  together,
  variable,
  xor,
} from "../../cpds/boolean/expressions.js";
import { type BooleanProgram, type BooleanRule, NO_UPDATE } from "../../cpds/boolean/program.js";
import { shapeOf } from "../../cpds/boolean/shape.js";
import type { CensusOf } from "./deadlocks.js";

/**
 * Counts the threads that are not at rest, exactly up to `most`. If there may be more, one count stands for them all.
 * The first thread to wait guesses the last values, so that waiting takes no context switch of its own.
 */
export function counting(program: BooleanProgram, awaited: readonly number[], most: number): CensusOf {
  const overflows = shapeOf(program).threads > most;
  return (first, someWaits) => {
    const bits = Array.from(
      { length: Math.ceil(Math.log2(most + (overflows ? 2 : 1))) },
      (_, bit) => first + bit,
    );
    const count = bits.map((bit) => variable(bit));
    const [isFull, isZero] = [overflows ? and(...count) : constant(false), and(...count.map(not))];
    const lastValueOf = (global: number) => first + bits.length + awaited.indexOf(global);
    const guesses = awaited.map(lastValueOf);
    const started = Math.min(program.threads.length, 2 ** bits.length - 1);
    const increment = together(
      ...bits.map((bit, index) => assign(bit, or(isFull, xor(count[index], and(...count.slice(0, index)))))),
    );
    const decrement = together(
      assign(bits[0], or(not(count[0]), and(isFull, CHOICE))),
      ...bits
        .slice(1)
        .map((bit, index) => assign(bit, xor(variable(bit), and(...count.slice(0, index + 1).map(not))))),
    );
    return {
      globals: [
        ...bits.map((_, bit) => `(threads ${bit})`),
        ...awaited.map((one) => `(last ${program.globals[one]})`),
      ],
      locals: [],
      initially: and(
        ...count.map((bit, index) => ((started >> index) & 1 ? bit : not(bit))),
        ...guesses.map((guess) => not(variable(guess))),
      ),
      localsOf: () => [],
      alongside: ({ kind }) => (kind === "spawn" ? increment : NO_UPDATE),
      settle: [
        assume(someWaits),
        together(assume(not(someWaits)), ...guesses.map((guess) => assign(guess, CHOICE))),
      ],
      lastValueOf,
      rest: decrement,
      isOver: and(isZero, ...awaited.map((global) => equal(variable(global), variable(lastValueOf(global))))),
    };
  };
}

/**
 * Asks only a few threads to come to rest, however many there are: the first one, the last that each spawn starts,
 * and the last to write each awaited global. A lock is then never held for ever unless its holder waits or ends.
 * Each of those roles is settled once its last event has happened, and is then open until its thread rests.
 */
export function lastWriters(program: BooleanProgram, awaited: readonly number[]): CensusOf {
  const spawns = shapeOf(program).rules.filter(({ kind }) => kind === "spawn");
  const roles: readonly (number | BooleanRule | null)[] = [null, ...awaited, ...spawns];
  return (first) => {
    const [settled, open, mine] = [0, 1, 2].map((kind) =>
      roles.map((_, role) => first + kind * roles.length + role),
    );
    const isSettled = and(...settled.map((bit) => variable(bit)));
    const perhapsLast = (role: number, ...followers: number[]) =>
      together(
        assume(not(variable(settled[role]))),
        ...[settled[role], ...followers].map((bit) => assign(bit, CHOICE)),
        ...followers.map((bit) => assume(equal(variable(bit, true), variable(settled[role], true)))),
      );
    return {
      globals: ["settled", "open"].flatMap((kind) => roles.map((_, role) => `(${kind} ${role})`)),
      locals: roles.map((_, role) => `(role ${role})`),
      // A role whose event never happens is settled from the start.
      initially: and(
        variable(settled[0]),
        ...open.map((bit, role) => (role === 0 ? variable(bit) : not(variable(bit)))),
      ),
      localsOf: (origin) =>
        roles.map((role, index) =>
          typeof origin !== "number" && role === origin
            ? variable(open[index])
            : constant(origin === 0 && index === 0),
        ),
      alongside: (rule) =>
        together(
          ...roles.flatMap((role, index) => {
            if (role === rule) return perhapsLast(index, open[index]);
            const isWritten = typeof role === "number" && rule.update.targets.includes(role);
            return isWritten ? perhapsLast(index, open[index], mine[index]) : [];
          }),
        ),
      settle: [assume(isSettled)],
      lastValueOf: (global) => global,
      rest: together(...open.map((bit, role) => assign(bit, and(variable(bit), not(variable(mine[role])))))),
      isOver: and(...open.map((bit) => not(variable(bit)))),
    };
  };
}
