// One function's statements to a flow graph, with the checks that its locks and units nest.
import { type Name, quote, type Reporter } from "../diagnostics.js";
import type { Edge, Operation, Point, Procedure } from "./program.js";
import type { Block, FunctionSyntax, Statement } from "./structured.js";

const MAX_OPEN = 1000;

export interface FlowContext {
  readonly points: (Point & { readonly edges: Edge[] })[];
  readonly reporter: Reporter;
  lineAt(offset: number): number;
  /** The argument that a name stands for in an operation. */
  resolve(op: Operation, name: Name): number;
}

/** A lock that is held, or a unit that has begun. */
interface Opened {
  /** null for a unit. */
  readonly lock: Name | null;
  readonly arg: number;
  readonly at: number;
  /** A block form opened it, and closes it too. */
  readonly byBlock: boolean;
}

interface Cursor {
  readonly point: number;
  /** Outermost first. */
  readonly open: readonly Opened[];
  /** Every path to here has returned. */
  readonly dead: boolean;
}

const describe = ({ lock }: Opened) => (lock ? `the lock ${quote(lock.text)}` : "this unit");
const locksOf = (open: readonly Opened[]) => open.filter(({ lock }) => lock).map(({ arg }) => arg);

export class FlowBuilder {
  private readonly entry: Cursor;
  private readonly exit: Cursor;

  constructor(
    private readonly procedure: number,
    private readonly context: FlowContext,
  ) {
    this.entry = this.cursor([], false);
    this.exit = this.cursor([], false);
  }

  build({ name, lock, body }: FunctionSyntax): Procedure {
    const end = lock ? this.bracket(this.entry, lock, lock.at, body) : this.block(this.entry, body);
    if (!end.dead) this.leave(end, body.end, "at the end of its function");
    return { name: name.text, entry: this.entry.point, exit: this.exit.point };
  }

  private cursor(open: readonly Opened[], dead: boolean): Cursor {
    const locks = locksOf(open);
    const point = { procedure: this.procedure, edges: [], locks, units: open.length - locks.length };
    return { point: this.context.points.push(point) - 1, open, dead };
  }

  private link(from: Cursor, op: Operation, arg: number, at: number, target?: Cursor): Cursor {
    const to = target ?? this.cursor(from.open, from.dead);
    const line = this.context.lineAt(at);
    this.context.points[from.point].edges.push({ from: from.point, to: to.point, op, arg, line });
    return to;
  }

  private block(from: Cursor, { statements }: Block): Cursor {
    return statements.reduce((cursor, statement) => this.statement(cursor, statement), from);
  }

  private statement(from: Cursor, statement: Statement): Cursor {
    const { at } = statement;
    switch (statement.kind) {
      case "skip":
        return from;
      case "lock":
        return this.open(from, statement.name, at, false);
      case "trylock": {
        const inside = this.open(from, statement.name, at, false);
        const { edges } = this.context.points[from.point];
        edges.push({ ...(edges.pop() as Edge), tries: true });
        return inside;
      }
      case "unitbegin":
        return this.open(from, null, at, false);
      case "unlock":
        return this.close(from, statement.name, at);
      case "unitend":
        return this.close(from, null, at);
      case "synchronized":
        return this.bracket(from, statement.name, at, statement.body);
      case "unit":
        return this.bracket(from, null, at, statement.body);
      case "return":
        this.leave(from, at, `at the return in line ${this.context.lineAt(at)}`);
        return this.cursor(from.open, true);
      case "while": {
        const head = this.link(from, "skip", -1, at);
        this.meet(this.block(head, statement.body), head, at, "one round of this loop");
        return head;
      }
      case "if": {
        const ends = [
          ...statement.branches.map((branch) => this.block(from, branch)),
          ...(statement.hasElse ? [] : [from]),
        ];
        const { open, dead } = ends.find((end) => !end.dead) ?? ends[0];
        const after = this.cursor(open, dead);
        for (const end of ends) this.meet(end, after, at, "one branch of this if");
        return after;
      }
      default:
        return this.link(from, statement.kind, this.context.resolve(statement.kind, statement.name), at);
    }
  }

  private meet(end: Cursor, target: Cursor, at: number, what: string): void {
    if (end.dead) return;
    const sameLocks = locksOf(end.open).join() === locksOf(target.open).join();
    if (!sameLocks || end.open.length !== target.open.length) {
      const hint = "every path to a statement must hold the same locks and be in as many units";
      this.unbalanced(at, `${what} changes which ${sameLocks ? "units are open" : "locks are held"}`, hint);
    }
    this.link(end, "skip", -1, at, target);
  }

  private open(from: Cursor, lock: Name | null, at: number, byBlock: boolean): Cursor {
    if (from.open.length === MAX_OPEN) {
      const message = `a function may have at most ${MAX_OPEN} locks and units open at once`;
      this.context.reporter.fail(at, "limit", message);
    }
    const arg = lock ? this.context.resolve("lock", lock) : -1;
    const inside = this.cursor([...from.open, { lock, arg, at, byBlock }], from.dead);
    return this.link(from, lock ? "lock" : "unitbegin", arg, at, inside);
  }

  private release(from: Cursor, opened: Opened, at: number): Cursor {
    const rest = from.open.filter((other) => other !== opened);
    return this.link(from, opened.lock ? "unlock" : "unitend", opened.arg, at, this.cursor(rest, from.dead));
  }

  /** Locks nest among themselves, and so do units. */
  private innermost(from: Cursor, lock: Name | null): Opened | undefined {
    return from.open.findLast((opened) => (opened.lock === null) === (lock === null));
  }

  private close(from: Cursor, lock: Name | null, at: number): Cursor {
    const arg = lock ? this.context.resolve("unlock", lock) : -1;
    const opened = from.open.findLast((other) => other.arg === arg);
    if (!opened && lock) {
      const message = `this function does not hold the lock ${quote(lock.text)} here`;
      this.unbalanced(at, message, "release a lock in the function that took it");
    }
    if (!opened)
      this.unbalanced(at, "this function has no open unit here", "end a unit in the function that began it");
    const innermost = this.innermost(from, lock) as Opened;
    if (innermost !== opened) {
      const message = `${describe(opened)} is released before ${describe(innermost)}`;
      this.unbalanced(at, message, "release locks in the reverse order of taking them");
    }
    if (opened.byBlock) {
      const message = `${describe(opened)} belongs to the block in line ${this.context.lineAt(opened.at)}`;
      this.unbalanced(at, message, "the block closes it by itself");
    }
    return this.release(from, opened, at);
  }

  private bracket(from: Cursor, lock: Name | null, at: number, body: Block): Cursor {
    const inside = this.open(from, lock, at, true);
    const end = this.block(inside, body);
    const opened = inside.open.at(-1) as Opened;
    if (!end.dead && this.innermost(end, lock) !== opened)
      this.leftOpen(this.innermost(end, lock) as Opened, "at the end of the block around it");
    return this.release(end, opened, body.end);
  }

  private leave(from: Cursor, at: number, where: string): void {
    const stray = from.open.findLast(({ byBlock }) => !byBlock);
    if (stray) this.leftOpen(stray, where);
    const released = from.open.reduceRight((cursor, opened) => this.release(cursor, opened, at), from);
    this.link(released, "skip", -1, at, this.exit);
  }

  private leftOpen(opened: Opened, where: string): never {
    const hint = opened.lock
      ? "add an unlock, or use a synchronized block"
      : "add a unitend, or use a unit block";
    this.unbalanced(
      opened.at,
      `${describe(opened)} is still ${opened.lock ? "held" : "open"} ${where}`,
      hint,
    );
  }

  private unbalanced(at: number, message: string, hint: string): never {
    return this.context.reporter.fail(at, "unbalanced", message, hint);
  }
}
