// Whether a program's locks nest within its functions, and which releases are mistakes if they do not.
import { quote, type Reporter } from "../diagnostics.js";
import { CountBounds } from "./counts.js";
import { MAX_OPEN, type Release } from "./flow.js";
import type { LockProgram, Point, Procedure } from "./program.js";

/** By point, the locks that its procedure holds there, outermost first. Undefined unless they nest. */
export function nestedLocks(
  points: readonly Pick<Point, "edges">[],
  procedures: readonly Procedure[],
): ReadonlyMap<number, readonly number[]> | undefined {
  const held = new Map<number, readonly number[]>();
  for (const { entry, exit } of procedures) held.set(entry, []).set(exit, []);
  for (const [point, before] of held) {
    for (const { op, arg, to } of points[point].edges) {
      if (op === "unlock" ? before.at(-1) !== arg : op === "lock" && before.length === MAX_OPEN)
        return undefined;
      const after = op === "lock" ? [...before, arg] : op === "unlock" ? before.slice(0, -1) : before;
      const known = held.get(to) ?? after;
      if (known !== after && known.join() !== after.join()) return undefined;
      held.set(to, known);
    }
  }
  return held;
}

/** Fails at the first release that is a mistake on every path to it. */
export function checkReleases(program: LockProgram, releases: readonly Release[], reporter: Reporter): void {
  const suspects = new Set([
    ...program.looseLocks,
    ...releases.flatMap(({ lock, block }) => (block ? lock : [])),
  ]);
  const bounds = new Map([...suspects].map((lock) => [lock, new CountBounds(program, lock)]));
  for (const { point, lock, at, block } of releases) {
    const rise = bounds.get(lock)?.rise.get(point);
    if (rise === undefined) continue;
    const { onEntry, rise: rises } = bounds.get(lock) as CountBounds;
    const name = quote(program.locks[lock]);
    if (block && rise < Infinity && rise <= (rises.get(block.point) as number)) {
      const message = `the lock ${name} belongs to the block in line ${block.line}`;
      reporter.fail(at, "unbalanced", message, "the block closes it by itself");
    }
    if ((onEntry.get(program.points[point].procedure) ?? Infinity) + rise <= 0) {
      const hint = "take it first, and release it once for each time that it was taken";
      reporter.fail(at, "unbalanced", `no process can hold the lock ${name} here`, hint);
    }
  }
}
