// Follows the control flow of a method's statements, carrying a connection graph.
import {
  type Expression,
  type Loop,
  literalOf,
  type Statement,
  type Try,
  type Variable,
} from "../../program.js";
import { Connections, type Nodes } from "./connections.js";

type Jumps = Map<string, Connections>;

export abstract class ControlFlow {
  graph: Connections;
  /** The graphs of the jumps that have not arrived yet, by target. */
  protected jumps: Jumps = new Map();
  private attempts = 0;
  /** Counts the changes that the graph does not show. A loop runs again after one. */
  protected revision = 0;

  constructor(
    readonly nodes: Nodes,
    /** No round of a loop has anything of an earlier one, as with the calls that a library's client makes. */
    private readonly hasSeparateRounds: boolean,
  ) {
    this.graph = new Connections(nodes);
  }

  protected abstract evaluate(expression: Expression): bigint;
  /** Evaluates the operand of a statement. */
  protected abstract consume(expression: Expression, statement: Statement): void;
  protected abstract catches(variable: Variable): void;
  /** Evaluates a condition that has no logical operator. Leaves the graph for true, and returns that for false. */
  protected abstract compare(condition: Expression): Connections;

  private unreached(): Connections {
    return new Connections(this.nodes, [], undefined, undefined, false);
  }

  private send(target: string, graph = this.graph): void {
    const known = this.jumps.get(target);
    if (known) known.join(graph);
    else if (graph.isReached) this.jumps.set(target, graph.copy());
  }

  /** Where paths meet, the graph is a new one. */
  private merge(other: Connections): void {
    this.graph = this.graph.copy();
    this.graph.join(other);
  }

  private arrive(target: string): void {
    const graph = this.jumps.get(target);
    if (graph) this.merge(graph);
    this.jumps.delete(target);
  }

  /** An exception may arise here. Outside a `try`, a later graph covers this one. */
  protected mayThrow(): void {
    if (this.attempts > 0) this.send("throw");
  }

  /** Runs a step any number of times. */
  protected repeat(step: () => void): void {
    const head = this.graph.copy();
    for (let hasGrown = true; hasGrown; ) {
      const { revision } = this;
      step();
      hasGrown = head.join(this.graph) || revision !== this.revision;
      this.graph = head.copy();
    }
  }

  /** Runs the first option where the condition holds, and the others where it does not. */
  protected choose<Option>(condition: Expression, options: readonly Option[], run: (option: Option) => void) {
    const otherwise = this.test(condition);
    const after = this.unreached();
    options.forEach((option, index) => {
      if (index > 0) this.graph = index === options.length - 1 ? otherwise : otherwise.copy();
      run(option);
      after.join(this.graph);
    });
    this.graph = after;
  }

  private test(condition: Expression): Connections {
    const literal = literalOf(condition);
    if (literal === "true") return this.unreached();
    if (literal === "false") return this.swap(this.unreached());
    if (condition.kind === "plain" && condition.operator === "!")
      return this.swap(this.test(condition.operands[0]));
    if (condition.kind !== "choice") return this.compare(condition);
    const otherwise = this.unreached();
    this.choose(condition.test, condition.options, (option) => otherwise.join(this.test(option)));
    return otherwise;
  }

  protected swap(graph: Connections): Connections {
    const before = this.graph;
    this.graph = graph;
    return before;
  }

  protected run(statement: Statement): void {
    if (!this.graph.isReached) return;
    if (statement.kind === "expression") {
      this.evaluate(statement.expression);
      this.graph.prune();
    } else if (statement.kind === "block") {
      for (const inner of statement.statements) this.run(inner);
      if (statement.label !== undefined) this.arrive(`break ${statement.label}`);
    } else if (statement.kind === "branch")
      this.choose(statement.test, statement.options, (each) => this.run(each));
    else if (statement.kind === "cases") {
      const entry = this.swap(this.unreached());
      for (const inner of statement.cases) {
        this.merge(entry);
        this.run(inner);
      }
      if (statement.mayMatchNone) this.merge(entry);
    } else if (statement.kind === "jump") {
      this.consume(statement.value, statement);
      this.send(statement.to, this.swap(this.unreached()));
    } else if (statement.kind === "locked") {
      this.consume(statement.lock, statement);
      for (const call of statement.calls ?? []) this.evaluate(call);
      this.run(statement.body);
    } else if (statement.kind === "loop") this.loop(statement);
    else this.attempt(statement);
  }

  private loop({ test, body, update, testsFirst, labels }: Loop): void {
    // An outer loop's jumps have the same targets.
    const outer = this.jumps;
    this.jumps = new Map();
    const leave = () => this.send("break ", this.test(test));
    const round = () => {
      if (testsFirst) leave();
      this.run(body);
      for (const label of labels) this.arrive(`continue ${label}`);
      this.run(update);
      if (!testsFirst && this.graph.isReached) leave();
    };
    if (this.hasSeparateRounds) round();
    else this.repeat(round);
    // Only an exception may end the loop.
    this.send("throw", this.swap(this.unreached()));
    this.arrive("break ");
    this.resume(outer);
  }

  private resume(outer: Jumps): void {
    const inner = this.jumps;
    this.jumps = outer;
    for (const [target, graph] of inner) this.send(target, graph);
  }

  private attempt({ body, handlers, finaliser }: Try): void {
    const outer = this.jumps;
    this.jumps = new Map();
    this.attempts++;
    this.mayThrow();
    this.run(body);
    const thrown = this.jumps.get("throw")?.copy();
    for (const handler of thrown ? handlers : []) {
      const others = this.swap((thrown as Connections).copy());
      this.catches(handler.variable);
      this.run(handler.body);
      this.merge(others);
    }
    this.attempts--;
    if (finaliser.length === 0) {
      this.resume(outer);
      return;
    }
    const [pending, normal] = [this.jumps, this.graph];
    this.jumps = outer;
    for (const [target, graph] of [...pending, [null, normal] as const]) {
      this.graph = graph;
      for (const inner of finaliser) this.run(inner);
      if (target !== null) this.send(target);
    }
  }
}
