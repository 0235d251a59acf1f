// Terms to the text of an EML program, with the Java place of each line.
import { getOrAdd } from "../../../../cpds/collections.js";
import { type JoinUse, joinUses } from "./joins.js";
import { closureOf, type Guard, leadingTo, type Origin, Routine, type Term, termsIn } from "./terms.js";
import { cutAtWaits } from "./waits.js";

/** Deeper terms move to functions of their own, well within EML's limit on nesting. */
const MAX_DEPTH = 30;
const KEYWORDS =
  /^(lock|var|set|process|synchronized|main|if|while|unit|unitbegin|unitend|skip|return|halt)$/;

const spelt = (name: string) => (/^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name));

export interface Printed {
  readonly text: string;
  /** By line. */
  readonly origins: ReadonlyMap<number, Origin>;
  /** Sections whose lock was left out, because a unit of work inside them waits. */
  readonly unguarded: readonly Origin[];
}

class Printer {
  private readonly lines: { text: string; origin?: Origin }[] = [];
  private readonly names = new Map<Routine, string>();
  private readonly nameCounts = new Map<string, number>();
  private readonly outlined = new Map<Term, Routine>();
  private readonly printed = new Set<Term>();
  private readonly sections = new Map<Term, Term | null>();
  private readonly locks = new Set<string>();
  private readonly unguarded: Origin[] = [];
  private readonly joins = new Map<string, JoinUse>();
  private readonly hasWaits: boolean;
  /** Calls that do nothing are left out. */
  private readonly idle: ReadonlySet<Term>;

  constructor(private readonly processes: readonly { name: string; body: Term }[]) {
    const bodies = processes.map(({ body }) => body);
    const all = closureOf(bodies);
    this.hasWaits = [...all].some(({ kind }) => kind === "wait");
    const busy = leadingTo(
      all,
      ({ kind }) => !["skip", "call", "sequence", "choice", "repeat"].includes(kind),
    );
    this.idle = new Set([...all].filter((term) => !busy.has(term)));
    for (const name of new Set([...all].flatMap((term) => (term.kind === "join" ? [term.name] : [])))) {
      const joining = leadingTo(all, (term) => term.kind === "join" && term.name === name);
      const uses = new Set(joinUses(name, bodies).filter((_, process) => joining.has(bodies[process])));
      this.joins.set(name, uses.size === 1 ? [...uses][0] : "ignore");
    }
  }

  print(heading: string, set: string, variables: readonly string[]): Printed {
    for (const { name, body } of this.processes) {
      this.add(0, `process ${spelt(name)} {`);
      this.block(1, "main", body);
      this.add(0, "}");
    }
    for (const [routine, name] of this.names) this.block(0, name, routine.body);
    const list = (names: Iterable<string>) => [...names].map(spelt).join(", ");
    const head = [
      `// ${heading.replace(/[\r\n]/g, " ")}`,
      `lock: ${list(this.locks)};`,
      `var: ${list(variables)};`,
      `set ${spelt(set)}: ${list(variables)};`,
      "halt { halt(); }",
    ];
    const lines = [...head.map((text) => ({ text, origin: undefined })), ...this.lines];
    const origins = new Map(
      lines.flatMap(({ origin }, index) => (origin ? [[index + 1, origin] as const] : [])),
    );
    return { text: `${lines.map(({ text }) => text).join("\n")}\n`, origins, unguarded: this.unguarded };
  }

  private add(depth: number, text: string, origin?: Origin): void {
    this.lines.push({ text: "  ".repeat(depth) + text, origin });
  }

  private block(depth: number, head: string, body: Term, origin?: Origin, end?: Origin): void {
    this.add(depth, `${head} {`, origin);
    this.statement(depth + 1, body, true);
    this.add(depth, "}", end);
  }

  private call(depth: number, routine: Routine): void {
    const name = getOrAdd(this.names, routine, () => {
      const count = (this.nameCounts.get(routine.name) ?? (KEYWORDS.test(routine.name) ? 1 : 0)) + 1;
      this.nameCounts.set(routine.name, count);
      return spelt(count === 1 ? routine.name : `${routine.name} #${count}`);
    });
    this.add(depth, `${name}();`);
  }

  private statement(depth: number, term: Term, isBody = false): void {
    if (this.idle.has(term)) return;
    const isShort =
      term.kind === "call" ||
      (termsIn(term).length <= 4 &&
        termsIn(term).every((inner) => inner.kind === "call" || termsIn(inner).length === 0));
    if (!isShort && !(isBody && depth === 1)) {
      // A second use would otherwise double the text, and so on down.
      if (this.printed.has(term) || depth > MAX_DEPTH) {
        this.call(
          depth,
          getOrAdd(this.outlined, term, () => new Routine("part", () => term)),
        );
        return;
      }
      this.printed.add(term);
    }
    if (term.kind === "halt" || term.kind === "never") this.add(depth, "halt();");
    else if (term.kind === "call") this.call(depth, term.routine);
    else if (term.kind === "sequence") for (const part of term.parts) this.statement(depth, part);
    else if (term.kind === "choice") this.choice(depth, term.parts);
    else if (term.kind === "repeat") this.block(depth, "while (*)", term.body);
    else if (term.kind === "bracket") this.bracket(depth, term);
    else if (term.kind === "join") this.join(depth, term.name, term.origin);
    else if ("name" in term) this.add(depth, `${term.kind} ${spelt(term.name)};`, term.origin);
  }

  private choice(depth: number, parts: readonly Term[]): void {
    const busy = parts.filter((part) => part.kind !== "skip" && !this.idle.has(part));
    busy.forEach((part, index) => {
      const isElse = index > 0 && index === parts.length - 1;
      this.add(depth, index === 0 ? "if (*) {" : isElse ? "} else {" : "} else if (*) {");
      this.statement(depth + 1, part);
    });
    if (busy.length > 0) this.add(depth, "}");
  }

  private join(depth: number, name: string, origin: Origin): void {
    const use = this.joins.get(name);
    if (use === "start first") this.add(depth, `start ${spelt(name)};`, origin);
    if (use !== "ignore") this.add(depth, `join ${spelt(name)};`, origin);
  }

  private bracket(depth: number, term: Term & { kind: "bracket" }): void {
    const { guard, body, origin, end } = term;
    const cut =
      guard && this.hasWaits
        ? getOrAdd(this.sections, term, () => cutAtWaits(term as typeof term & { guard: Guard }))
        : term;
    if (cut === null) {
      this.unguarded.push(origin);
      this.statement(depth, body);
    } else if (cut !== term) this.statement(depth, cut);
    else {
      if (guard) this.locks.add(guard.lock);
      this.block(depth, guard ? `synchronized (${spelt(guard.lock)})` : "unit", body, origin, end);
    }
  }
}

export function printEml(
  heading: string,
  set: string,
  variables: readonly string[],
  processes: readonly { name: string; body: Term }[],
): Printed {
  return new Printer(processes).print(heading, set, variables);
}
