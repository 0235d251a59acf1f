// A wait releases its lock in mid-section, which EML cannot say. So the section is cut into pieces at each wait.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import { WAITS } from "../jdk/locks.js";
import { contains, type JavaNode, type Loop } from "../program.js";
import {
  bracket,
  choice,
  closureOf,
  type Guard,
  HALT,
  leadingTo,
  NEVER,
  Routine,
  repeat,
  SKIP,
  sequence,
  type Term,
} from "./terms.js";

/** Whether a node changes nothing but local variables, as far as the program's own code goes. */
export function isReadOnly(node: JavaNode, context: Context, seen = new Set<Context>()): boolean {
  return !contains(node, (each) => {
    if (each.kind === "assign") return each.target.kind !== "local";
    return context
      .calleesOf(each)
      .some(
        (callee) =>
          !seen.has(callee) &&
          callee.method.body !== null &&
          !isReadOnly(callee.method.body, callee, seen.add(callee)),
      );
  });
}

/** `while (!ready) wait();` tests again after each wait, so only its last test bears on what follows. */
export function isGuardedWait({ test, body, testsFirst }: Loop, context: Context): boolean {
  const waits = (node: JavaNode) =>
    node.kind === "call" && WAITS.has(node.name) && context.libraryCalls.has(node);
  return (
    testsFirst &&
    contains(body, waits) &&
    !contains(test, ({ kind }) => kind === "assign") &&
    isReadOnly(test, context) &&
    isReadOnly(body, context)
  );
}

/** The paths without a wait; up to the first wait; between two waits; and from the last wait on. */
type Pieces = readonly [whole: Term, first: Term, middle: Term, last: Term];

const PIECE_NAMES = ["without waiting", "until it waits", "between waits", "after waiting"];

function join([whole, first, middle, last]: Pieces, next: Pieces): Pieces {
  return [
    sequence(whole, next[0]),
    choice(first, sequence(whole, next[1])),
    choice(middle, next[2], sequence(last, next[1])),
    choice(next[3], sequence(last, next[0])),
  ];
}

class Cutter {
  private readonly known = new Map<Term, Pieces>();
  private readonly routines = new Map<Routine, Pieces>();

  constructor(private readonly waiting: ReadonlySet<Term>) {}

  piecesOf(term: Term): Pieces {
    return this.waiting.has(term)
      ? getOrAdd(this.known, term, () => this.cut(term))
      : [term, NEVER, NEVER, NEVER];
  }

  private cut(term: Term): Pieces {
    const each = (make: (piece: number) => Term): Pieces => [make(0), make(1), make(2), make(3)];
    switch (term.kind) {
      case "sequence":
        return term.parts.map((part) => this.piecesOf(part)).reduce(join);
      case "choice":
        return each((piece) => choice(...term.parts.map((part) => this.piecesOf(part)[piece])));
      case "repeat": {
        const [whole, first, middle, last] = this.piecesOf(term.body);
        const rounds = repeat(whole);
        return [
          rounds,
          sequence(rounds, first),
          choice(middle, sequence(last, rounds, first)),
          sequence(last, rounds),
        ];
      }
      // An inner lock is let go as well. That only allows more schedules.
      case "bracket":
        return each((piece) => bracket(term.guard, this.piecesOf(term.body)[piece], term.origin, term.end));
      case "call": {
        const { routine } = term;
        const pieceOf = (piece: number) =>
          new Routine(`${routine.name} ${PIECE_NAMES[piece]}`, () => this.piecesOf(routine.body)[piece]);
        return getOrAdd(this.routines, routine, () =>
          each((piece) => ({ kind: "call", routine: pieceOf(piece) })),
        );
      }
      default:
        return [NEVER, SKIP, NEVER, SKIP];
    }
  }
}

/** The section as one or more without a wait on its lock; null if that would cut a unit of work in two. */
export function cutAtWaits(section: Term & { kind: "bracket" }, guard: Guard): Term | null {
  const { body, origin, end } = section;
  const releases = (term: Term) =>
    term.kind === "wait" && [...term.objects].some((object) => guard.objects.has(object));
  const all = closureOf([body]);
  const waiting = leadingTo(all, releases);
  if (waiting.size === 0) return section;
  if ([...waiting].some((term) => term.kind === "bracket" && !term.guard)) return null;
  const wait = ([...all].find(releases) as Term & { kind: "wait" }).origin;
  const [whole, first, middle, last] = new Cutter(waiting).piecesOf(body);
  const resumed = choice(bracket(guard, last, wait, end), HALT);
  return choice(
    bracket(guard, whole, origin, end),
    sequence(bracket(guard, first, origin, wait), repeat(bracket(guard, middle, wait, wait)), resumed),
  );
}
