// Turns names into a checked model. Text and plain data both come through here.
import { type Diagnostic, type Name, quote, type Reporter } from "../../diagnostics.js";
import type { Decision, Model, Process, Query } from "../model.js";
import { ActionAssembler, type AssemblyContext, ProcessAssembler } from "./assemble-process.js";
import { TargetAssembler } from "./assemble-targets.js";
import type { ConditionOf } from "./syntax.js";

/** Arrays must be declared first, then processes added, and then queries. */
export class ModelAssembler {
  private readonly processes: Process[] = [];
  private readonly queries = new Map<string, Query>();
  private readonly groups = new Map<string, ProcessAssembler[]>();
  private readonly declaredAt = new Map<string, number>();
  private readonly targets: TargetAssembler;
  private readonly context: AssemblyContext;

  constructor(reporter: Reporter, lineAt: (at: number) => number) {
    this.context = { reporter, lineAt, actions: new ActionAssembler(reporter) };
    this.targets = new TargetAssembler(this.groups, reporter);
  }

  addProcess(name: Name, array: string | null, fill: (target: ProcessAssembler) => void): void {
    const member = new ProcessAssembler(name, this.processes.length, this.context);
    this.declare(name, [member]);
    if (array !== null) this.groups.get(array)?.push(member);
    fill(member);
    this.processes.push(member.finish());
  }

  /** Each target is a list of alternatives. */
  addQuery(name: Name, targets: readonly (readonly ConditionOf<Name>[])[], expected: Decision | null): void {
    const { reporter, lineAt } = this.context;
    if (this.queries.has(name.text)) {
      reporter.error(name.at, "duplicate-name", `there is already a query ${quote(name.text)}`);
    }
    if (targets.length === 0) {
      const message = `the query ${quote(name.text)} has no target, so it holds from the start`;
      reporter.warn(name.at, "empty-query", message);
    }
    this.queries.set(name.text, {
      name: name.text,
      line: lineAt(name.at),
      targets: targets.flatMap((alternatives) => this.targets.assemble(alternatives)),
      expected,
    });
  }

  finish(): { model: Model; warnings: Diagnostic[] } {
    const { actions, reporter } = this.context;
    reporter.throwIfErrors();
    const queries = [...this.queries.values()];
    const model = { actions: actions.finish(), processes: this.processes, queries };
    return { model, warnings: reporter.finish() };
  }

  /** An array is declared before it has members. */
  declare({ text, at }: Name, members: ProcessAssembler[] = []): void {
    const otherAt = this.declaredAt.get(text);
    if (otherAt !== undefined) {
      const message = `there is already a process ${quote(text)}`;
      this.context.reporter.fail(Math.max(at, otherAt), "duplicate-name", message);
    }
    this.declaredAt.set(text, at);
    this.groups.set(text, members);
  }
}
