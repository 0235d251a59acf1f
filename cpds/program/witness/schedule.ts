// Shortens and reorders a run for its reader. What a move reads, and so what it does, stays the same.
import { getOrAdd } from "../../collections.js";
import type { Move } from "../program.js";
import type { Footprints } from "./footprints.js";

export interface PlannedMove extends Move {
  /** It accesses an object that another thread accesses too. */
  readonly isShared: boolean;
  /** A move of another thread depends on it. */
  readonly isAwaited: boolean;
  /** Of the variables to which it gives values unasked, those that the run goes on to read. */
  readonly used?: ReadonlySet<string>;
}

/** The moves that lead to the anchors. A thread that is needed for part of a line keeps what it does next on that line. */
export function neededFor(footprints: Footprints): number[] {
  const { moves, anchors, lineStart, needs } = footprints;
  const lastNeeded = new Map(anchors.map((anchor) => [moves[anchor].thread, anchor]));
  const kept: number[] = [];
  for (let last = moves.length - 1, first = last; last >= 0; last = --first) {
    while (first > 0 && lineStart[first - 1] === lineStart[last]) first--;
    if ((lastNeeded.get(moves[last].thread) ?? -1) < first) continue;
    for (let move = last; move >= first; move--) {
      kept.push(move);
      for (const other of needs.get(move) ?? [])
        lastNeeded.set(moves[other].thread, Math.max(other, lastNeeded.get(moves[other].thread) ?? -1));
    }
  }
  return kept.reverse();
}

/** The moves of one thread that are still to be placed. */
class Queue {
  readonly moves: number[] = [];
  next = 0;
  /** Those from here on wait for the end of the run. */
  end = 0;
  /** Up to here nothing holds them back, and up to here they are on one line. */
  ready = 0;
  lineEnd = 0;
  /** The first that other threads have to do with. */
  visible = 0;
}

/** Lets a thread go on while it can finish its line, and splits a line only if no thread can. The anchors come last. */
export function gathered(footprints: Footprints, kept: readonly number[]): number[] {
  const { moves, anchors, lineStart, sectionStart, isQuiet } = footprints;
  const isPending = new Uint8Array(moves.length);
  const isVisible = new Uint8Array(moves.length);
  const firstDependent = new Map<number, number>();
  const waits = new Map<number, number[]>();
  const queues = new Map<number, Queue>();
  for (const move of kept) {
    isPending[move] = 1;
    const queue = getOrAdd(queues, moves[move].thread, () => new Queue());
    queue.end = queue.moves.push(move);
    // An atomic section is placed as a whole.
    if (sectionStart[move] !== move) isVisible[move] = isVisible[sectionStart[move]] = 1;
    for (const other of footprints.after.get(move) ?? []) {
      if (!isPending[other]) continue;
      isVisible[move] = isVisible[other] = 1;
      if (!firstDependent.has(other)) firstDependent.set(other, move);
      getOrAdd(waits, sectionStart[move], () => []).push(other);
    }
  }
  const finale = sectionStart[anchors.at(-1) ?? -1] ?? Infinity;
  const tails = anchors.flatMap((anchor) => {
    const queue = queues.get(moves[anchor].thread) as Queue;
    if ((firstDependent.get(anchor) ?? Infinity) < finale) return [];
    queue.end = queue.moves.lastIndexOf(sectionStart[anchor]);
    const prepares = (move = -1) =>
      lineStart[move] === lineStart[anchor] && isQuiet[move] && !isVisible[move];
    while (prepares(queue.moves[queue.end - 1])) queue.end--;
    return queue.moves.slice(queue.end);
  });

  const order: number[] = [];
  const place = (queue: Queue, end: number) => {
    for (; queue.next < end; queue.next++) isPending[order[order.push(queue.moves[queue.next]) - 1]] = 0;
  };
  const canFinishLine = (queue: Queue) => {
    const { moves: own, next, end } = queue;
    while (
      queue.lineEnd < end &&
      (queue.lineEnd <= next || lineStart[own[queue.lineEnd]] === lineStart[own[next]])
    )
      queue.lineEnd++;
    while (queue.ready < end && !waits.get(own[queue.ready])?.some((other) => isPending[other]))
      queue.ready++;
    return next < end && queue.lineEnd <= queue.ready;
  };
  const firstVisible = (queue: Queue) => {
    queue.visible = Math.max(queue.visible, queue.next);
    while (queue.visible < queue.end - 1 && !isVisible[queue.moves[queue.visible]]) queue.visible++;
    return queue.moves[queue.visible];
  };
  // A line that goes on at the end of the run should begin as late as it can.
  const isCut = ({ moves: own, next, end }: Queue) => lineStart[own[next]] === lineStart[own[end] ?? -1];
  const earliest = (all: Queue[]) => all.reduce((a, b) => (firstVisible(b) < firstVisible(a) ? b : a));
  const isFirstAnchor = ({ moves: own }: Queue) => own.at(-1) === anchors[0];
  for (let open = [...queues.values()]; ; ) {
    open = open.filter(({ next, end }) => next < end);
    if (!open.length) return order.concat(tails);
    const able = open.filter(canFinishLine);
    const choices = [
      able.filter((each) => !isCut(each)),
      able.filter((each) => !isFirstAnchor(each)),
      able,
      open,
    ];
    const queue = earliest(choices.find(({ length }) => length) as Queue[]);
    if (able.length) {
      do place(queue, queue.lineEnd);
      while (canFinishLine(queue) && !isCut(queue));
    } else {
      // What only prepares the move that has to wait goes with that move.
      let end = queue.ready;
      while (!isVisible[queue.moves[end - 1]]) end--;
      place(queue, end);
    }
  }
}

/** Threads are numbered as they start, so a new order gives them new numbers. */
export function planned(footprints: Footprints, order: readonly number[]): PlannedMove[] {
  const { moves } = footprints;
  const [isKept, isShared, isAwaited] = Array.from({ length: 3 }, () => new Uint8Array(moves.length));
  for (const move of order) isKept[move] = 1;
  for (const move of order) for (const other of footprints.after.get(move) ?? []) isAwaited[other] = 1;
  for (const touches of footprints.touches.values()) {
    const accesses = touches.filter(({ move, isAccess }) => isAccess && isKept[move]);
    if (footprints.isShared(accesses)) for (const { move } of accesses) isShared[move] = 1;
  }
  const numbers = new Map([[0, 0]]);
  return order.map((move) => {
    const { thread, input } = moves[move];
    const child = footprints.spawned.get(move);
    if (child !== undefined) numbers.set(child, numbers.size);
    const isThread = input !== undefined && footprints.signals.has(move);
    const uses = footprints.firstUses.get(move);
    return {
      thread: numbers.get(thread) ?? -1,
      input: isThread ? BigInt(numbers.get(Number(input)) ?? -1) : input,
      isShared: isShared[move] === 1,
      isAwaited: isAwaited[move] === 1,
      used: uses && new Set([...uses].flatMap(([name, use]) => (isKept[use] ? name : []))),
    };
  });
}
