// How the witness of a race or of a deadlock ends.
import type { ThreadAccess, ThreadStep } from "../thread-witness.js";
import { deadlockAfter } from "./deadlocks.js";
import type { Goal } from "./narration.js";
import type { BooleanProgram } from "./program.js";
import { racesAfter } from "./races.js";

function flattened(step: ThreadStep): ThreadStep {
  const [{ process, procedure, line, enters }] = step.moves;
  const [op, arg] = step.action === "spawn" ? ["start", enters?.process] : [step.action, enters?.procedure];
  return { process, op, arg: arg ?? null, function: procedure, line, marked: false, ...step };
}

/** The two accesses are added as steps without an effect, since each thread is only about to make its own. */
export function raceGoal(program: BooleanProgram, global: number, query: Goal["query"]): Goal {
  const location = program.globals[global];
  return {
    query,
    addedSteps: 2,
    conclude(run, claim) {
      const races = racesAfter(program, global, run);
      const claimed = claim?.steps.slice(-2).map(({ moves: [{ process }] }) => process);
      return (steps, placeOf) => {
        const pair =
          races.find((race) =>
            race.every(({ thread }, index) => placeOf(thread).process === claimed?.[index]),
          ) ??
          races.find(([{ thread }]) => thread === run.moves.at(-1)?.thread) ??
          races[0];
        const added = pair.map(({ thread, op }): ThreadStep => {
          const step = flattened({
            action: "step",
            moves: [
              { ...placeOf(thread), choice: 0, changes: [], events: [`is about to ${op} ${location}`] },
            ],
          });
          return { ...step, op, arg: location, marked: true };
        });
        const [first, second] = pair.map(({ thread, op }): ThreadAccess => {
          const { process, procedure, line, text } = placeOf(thread);
          return { process, op, function: procedure, line, text };
        });
        const outcome = `${first.process} and ${second.process} race on ${location}`;
        return { steps: [...steps.map(flattened), ...added], location, accesses: [first, second], outcome };
      };
    },
  };
}

export function deadlockGoal(program: BooleanProgram, query: Goal["query"]): Goal {
  const alternatives = new Intl.ListFormat("en-GB", { type: "disjunction" });
  return {
    query,
    addedSteps: 0,
    conclude(run) {
      const waits = deadlockAfter(program, run);
      return (steps, placeOf) => ({
        steps: steps.map(flattened),
        waits: waits.map(({ thread, point, globals }) => ({
          ...placeOf(thread, point),
          waitsFor: `a change of ${alternatives.format(globals.map((global) => program.globals[global]))}`,
        })),
        outcome: "no thread can move",
      });
    },
  };
}
