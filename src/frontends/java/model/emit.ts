// Terms to a structured lock program. Its positions are the lines that it has when it is printed as EML.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Name } from "../../../../cpds/diagnostics.js";
import type { Block, Declaration, FunctionSyntax, Statement } from "../../../../cpds/locks/structured.js";
import {
  type Doubt,
  type Guard,
  type NamedAction,
  type Origin,
  Routine,
  SKIP,
  type Term,
  termsIn,
} from "./terms.js";

/** Deeper terms move to functions of their own, well within EML's limit on nesting. */
const MAX_DEPTH = 30;
/** A heading, the locks, the variables and the set come first. */
const HALT_LINE = 5;

/** In the form to which EML's parser brings every name, so that the printed program has the same ones. */
const named = (text: string, at: number): Name => ({ text: text.normalize("NFC"), at });

const DOUBT = new Routine("doubt", () => SKIP);

const HALT_FUNCTION: FunctionSyntax = {
  kind: "function",
  name: named("halt", HALT_LINE),
  lock: null,
  body: { statements: [{ kind: "call", name: named("halt", HALT_LINE), at: HALT_LINE }], end: HALT_LINE },
};

/** A function that numbers the names which it has been given before. */
export function distinctNames(separator: string): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}${separator}${count}`;
  };
}

export class Emitter {
  /** By line; every line that makes a step has one. */
  readonly origins = new Map<number, Origin>();
  /** By line: what is not modelled there. */
  readonly doubts = new Map<number, Doubt>();
  private lines = HALT_LINE;
  private readonly names = new Map<Routine, string>();
  private readonly distinct = distinctNames(" #");
  private readonly outlined = new Map<Term, Routine>();
  private readonly emitted = new Set<Term>();
  private readonly locks = new Set<string>();
  private readonly events = new Set<string>();

  /** `processes` has each one's body by its name. */
  constructor(
    private readonly processes: ReadonlyMap<string, Term>,
    private readonly guards: ReadonlyMap<string, Guard>,
  ) {}

  program(set: string, variables: readonly string[]): Declaration[] {
    const code: Declaration[] = [HALT_FUNCTION];
    for (const [name, body] of this.processes) {
      const title = named(name, this.line());
      code.push({ kind: "process", name: title, functions: [this.function("main", body, 1)] });
      this.line();
    }
    for (const [routine, name] of this.names) code.push(this.function(name, routine.body, 0));
    const names = variables.map((name) => named(name, 3));
    const locks = new Set([...this.locks].map((name) => this.guards.get(name)?.writeSide ?? name));
    const readSides = [...this.locks].flatMap((name): Declaration[] => {
      const of = this.guards.get(name)?.writeSide;
      const line = of ? this.line() : 0;
      return of ? [{ kind: "readlock", name: named(name, line), of: named(of, line) }] : [];
    });
    const last = this.line();
    const events = [...this.events].map((name) => named(name, last));
    return [
      { kind: "lock", names: [...locks].map((name) => named(name, 2)) },
      { kind: "var", names },
      { kind: "set", name: named(set, 4), names },
      ...code,
      ...readSides,
      ...(events.length > 0 ? [{ kind: "event" as const, names: events }] : []),
    ];
  }

  private line(origin?: Origin): number {
    this.lines++;
    if (origin) this.origins.set(this.lines, origin);
    return this.lines;
  }

  private function(name: string, body: Term, depth: number): FunctionSyntax {
    return { kind: "function", name: named(name, this.line()), lock: null, body: this.block(depth, body) };
  }

  private block(depth: number, body: Term, end?: Origin): Block {
    return { statements: this.statements(depth + 1, body, depth === 0), end: this.line(end) };
  }

  private simple(kind: NamedAction | "call", name: string, origin?: Origin): Statement {
    const at = this.line(origin);
    return { kind, name: named(name, at), at };
  }

  private call(routine: Routine, origin?: Origin): Statement {
    const name = getOrAdd(this.names, routine, () => this.distinct(routine.name));
    return this.simple("call", name, origin);
  }

  private statements(depth: number, term: Term, isRoutineBody = false): Statement[] {
    if (!isRoutineBody && !isShort(term)) {
      // A second use would otherwise double the program, and so on down.
      if (this.emitted.has(term) || depth > MAX_DEPTH)
        return [this.call(getOrAdd(this.outlined, term, () => new Routine("part", () => term)))];
      this.emitted.add(term);
    }
    switch (term.kind) {
      case "skip":
      case "wait":
        return [];
      case "halt":
      case "never":
        return [this.simple("call", "halt")];
      case "call":
        return [this.call(term.routine)];
      case "sequence":
        return term.parts.flatMap((part) => this.statements(depth, part));
      case "choice": {
        const busy = term.parts.filter((part) => part.kind !== "skip");
        if (busy.length === 0) return [];
        const hasElse = busy.length === term.parts.length;
        return [
          { kind: "if", at: this.line(), branches: busy.map((part) => this.block(depth, part)), hasElse },
        ];
      }
      case "repeat":
        return [{ kind: "while", at: this.line(), body: this.block(depth, term.body) }];
      case "bracket":
        return this.bracket(depth, term);
      case "doubt": {
        const call = this.call(DOUBT, term.origin);
        this.doubts.set(call.at, term);
        return [call];
      }
      case "lock":
      case "trylock":
      case "unlock":
        this.locks.add(term.name);
        return [this.simple(term.kind, term.name, term.origin)];
      case "signal":
      case "await":
        this.events.add(term.name);
        return [this.simple(term.kind, term.name, term.origin)];
      default:
        return [this.simple(term.kind, term.name, term.origin)];
    }
  }

  private bracket(depth: number, term: Term & { kind: "bracket" }): Statement[] {
    const { guard, body, origin, end } = term;
    if (!guard) return [{ kind: "unit", at: this.line(origin), body: this.block(depth, body, end) }];
    this.locks.add(guard.lock);
    const at = this.line(origin);
    return [{ kind: "synchronized", at, name: named(guard.lock, at), body: this.block(depth, body, end) }];
  }
}

function isShort(term: Term): boolean {
  if (term.kind === "call") return true;
  const inner = termsIn(term);
  return inner.length <= 4 && inner.every((each) => each.kind === "call" || termsIn(each).length === 0);
}
