// One function's statements to a flow graph, with the checks that its units nest.
import type { Name, Reporter } from "../diagnostics.js";
import type { Edge, Operation, Point, Procedure } from "./program.js";
import type { Block, FunctionSyntax, Statement } from "./structured.js";

export const MAX_OPEN = 1000;

/** An unlock, or the end of a synchronized block. */
export interface Release {
  readonly point: number;
  readonly lock: number;
  readonly at: number;
  /** For an unlock: the start of the innermost block around it that holds the same lock. */
  readonly block?: { readonly point: number; readonly line: number };
}

export interface FlowContext {
  readonly points: (Omit<Point, "locks"> & { readonly edges: Edge[] })[];
  readonly releases: Release[];
  /** The locks that are taken or released other than by a block. */
  readonly explicit: Set<number>;
  readonly reporter: Reporter;
  lineAt(offset: number): number;
  /** The argument that a name stands for in an operation. */
  resolve(op: Operation, name: Name): number;
}

/** A synchronized block, or a unit that has begun. */
interface Opened {
  /** UNIT for a unit. */
  readonly lock: number;
  readonly at: number;
  /** The first point inside it. */
  readonly point: number;
  /** A block form opened it, and closes it too. */
  readonly byBlock: boolean;
}

const UNIT = -1;

interface Cursor {
  readonly point: number;
  /** Outermost first. */
  readonly open: readonly Opened[];
  /** Every path to here has returned. */
  readonly dead: boolean;
}

const isUnit = ({ lock }: Opened) => lock === UNIT;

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
    const point = { procedure: this.procedure, edges: [], units: open.filter(isUnit).length };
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
      case "trylock":
      case "unlock":
        return this.explicit(from, statement.kind, statement.name, at);
      case "unitbegin":
        return this.open(from, UNIT, at, false);
      case "unitend":
        return this.endUnit(from, at);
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
    if (end.open.length !== target.open.length) {
      const hint = "every path to a statement must be in as many units";
      this.unbalanced(at, `${what} changes which units are open`, hint);
    }
    this.link(end, "skip", -1, at, target);
  }

  private explicit(from: Cursor, kind: "lock" | "trylock" | "unlock", name: Name, at: number): Cursor {
    const { explicit, releases, points, lineAt, resolve } = this.context;
    const op = kind === "unlock" ? kind : "lock";
    const lock = resolve(op, name);
    explicit.add(lock);
    if (op === "unlock") {
      const around = from.open.findLast((opened) => opened.lock === lock);
      const block = around && { point: around.point, line: lineAt(around.at) };
      releases.push({ point: from.point, lock, at, block });
    }
    const after = this.link(from, op, lock, at);
    const { edges } = points[from.point];
    if (kind === "trylock") edges.push({ ...(edges.pop() as Edge), tries: true });
    return after;
  }

  private open(from: Cursor, lock: number, at: number, byBlock: boolean): Cursor {
    if (from.open.length === MAX_OPEN) {
      const message = `a function may have at most ${MAX_OPEN} blocks and units open at once`;
      this.context.reporter.fail(at, "limit", message);
    }
    const point = this.context.points.length;
    const inside = this.cursor([...from.open, { lock, at, point, byBlock }], from.dead);
    return this.link(from, lock === UNIT ? "unitbegin" : "lock", lock, at, inside);
  }

  private close(from: Cursor, opened: Opened, at: number): Cursor {
    const { lock } = opened;
    const rest = from.open.filter((other) => other !== opened);
    if (lock !== UNIT) this.context.releases.push({ point: from.point, lock, at });
    return this.link(from, lock === UNIT ? "unitend" : "unlock", lock, at, this.cursor(rest, from.dead));
  }

  private endUnit(from: Cursor, at: number): Cursor {
    const opened = from.open.findLast(isUnit);
    if (!opened)
      this.unbalanced(at, "this function has no open unit here", "end a unit in the function that began it");
    if (opened.byBlock) {
      const message = `this unit belongs to the block in line ${this.context.lineAt(opened.at)}`;
      this.unbalanced(at, message, "the block closes it by itself");
    }
    return this.close(from, opened, at);
  }

  private bracket(from: Cursor, name: Name | null, at: number, body: Block): Cursor {
    const inside = this.open(from, name ? this.context.resolve("lock", name) : UNIT, at, true);
    const end = this.block(inside, body);
    const opened = inside.open.at(-1) as Opened;
    const innermost = end.open.findLast(isUnit) as Opened;
    if (!name && !end.dead && innermost !== opened)
      this.leftOpen(innermost, "at the end of the block around it");
    return this.close(end, opened, body.end);
  }

  private leave(from: Cursor, at: number, where: string): void {
    const stray = from.open.findLast(({ byBlock }) => !byBlock);
    if (stray) this.leftOpen(stray, where);
    const closed = from.open.reduceRight((cursor, opened) => this.close(cursor, opened, at), from);
    this.link(closed, "skip", -1, at, this.exit);
  }

  private leftOpen({ at }: Opened, where: string): never {
    this.unbalanced(at, `this unit is still open ${where}`, "add a unitend, or use a unit block");
  }

  private unbalanced(at: number, message: string, hint: string): never {
    return this.context.reporter.fail(at, "unbalanced", message, hint);
  }
}
