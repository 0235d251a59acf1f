// Turns names into a checked model. Text, plain data and other languages all come through here.
import { type Diagnostic, type Name, quote, type Reporter } from "../../diagnostics.js";
import { type Expression, fixedSlotOf, joined, referencesIn } from "../data/expression.js";
import { type Decision, type Model, OUT_OF_RANGE, type Process, type Query } from "../model.js";
import { ActionAssembler } from "./assemble-actions.js";
import { type AssemblyContext, ProcessAssembler } from "./assemble-process.js";
import { TargetAssembler, type TargetOf, targetsOf } from "./assemble-targets.js";
import { VariableAssembler } from "./assemble-variables.js";
import { type PlacedQuery, warnOfDeadParts } from "./dead-parts.js";

export interface QueryOf {
  readonly targets: readonly TargetOf[];
  readonly when?: readonly { readonly at: number; readonly condition: Expression }[];
  readonly deadlock?: boolean;
  readonly expected: Decision | null;
}

export interface Assembled {
  readonly model: Model;
  readonly warnings: Diagnostic[];
  /** By process and rule: where it is written. Rules that a loop makes share a place. */
  readonly rulePlaces: readonly (readonly number[])[];
}

/** Arrays must be declared first, then processes added, and then queries. */
export class ModelAssembler {
  readonly variables: VariableAssembler;
  receiversFirst = false;
  private readonly processes: Process[] = [];
  private readonly rulePlaces: number[][] = [];
  private readonly queries = new Map<string, PlacedQuery>();
  private readonly groups = new Map<string, ProcessAssembler[]>();
  private readonly declaredAt = new Map<string, number>();
  private readonly targets: TargetAssembler;
  private readonly context: AssemblyContext;

  constructor(reporter: Reporter, lineAt: (at: number) => number) {
    this.context = { reporter, lineAt, actions: new ActionAssembler(reporter) };
    this.targets = new TargetAssembler(this.groups, reporter);
    this.variables = new VariableAssembler(reporter);
  }

  addProcess(name: Name, array: string | null, fill: (target: ProcessAssembler) => void): void {
    const member = new ProcessAssembler(name, this.processes.length, this.context);
    this.declare(name, [member]);
    if (array !== null) this.groups.get(array)?.push(member);
    fill(member);
    const process = member.finish();
    this.processes.push(
      member.finals.length > 0 ? { ...process, final: this.targets.finalsOf(member) } : process,
    );
    this.rulePlaces.push(member.places);
  }

  /** In a model with variables, the query out_of_range may only say what it expects. */
  addQuery(name: Name, { targets, when = [], deadlock, expected }: QueryOf): void {
    const { reporter, lineAt } = this.context;
    const isEmpty = targets.length + when.length === 0 && !deadlock;
    const isBuiltIn = name.text === OUT_OF_RANGE && this.variables.all.length > 0;
    if (this.queries.has(name.text) || (isBuiltIn && !isEmpty)) {
      const hint = isBuiltIn
        ? "every model with variables has it; give it no target, or rename yours"
        : undefined;
      reporter.error(name.at, "duplicate-name", `there is already a query ${quote(name.text)}`, hint);
    }
    if (isEmpty && !isBuiltIn) {
      const message = `the query ${quote(name.text)} has no target, so it holds from the start`;
      reporter.warn(name.at, "empty-query", message, undefined, name.text);
    }
    const written = targets.map((target) => this.targets.assemble(target));
    for (const { at, condition } of when) {
      const stray = referencesIn(condition).find(
        (place) =>
          place.indices.every((index) => typeof index === "number") && fixedSlotOf(place) === undefined,
      );
      if (stray)
        reporter.error(
          at,
          "wrong-indices",
          `there is no ${stray.variable.name}[${stray.indices.join("][")}]`,
        );
    }
    const ending = isBuiltIn ? "out-of-range" : deadlock && "deadlock";
    const query: Query = {
      name: name.text,
      line: lineAt(name.at),
      targets: written.flatMap(targetsOf),
      ...(when.length > 0 && {
        when: joined(
          "&&",
          when.map(({ condition }) => condition),
        ),
      }),
      ...(ending && { ending }),
      expected,
    };
    this.queries.set(name.text, { query, targets: written, when });
  }

  /** Adds the query out_of_range, if there are variables and it is not there yet. */
  addRangeQuery(): void {
    const at = this.variables.firstAt;
    if (at !== undefined && !this.queries.has(OUT_OF_RANGE))
      this.addQuery({ text: OUT_OF_RANGE, at }, { targets: [], expected: null });
  }

  finish(): Assembled {
    const { actions, reporter } = this.context;
    const { processes, rulePlaces, receiversFirst } = this;
    reporter.throwIfErrors();
    const [queries, variables] = [[...this.queries.values()], this.variables.all];
    warnOfDeadParts({ processes, variables }, rulePlaces, queries, reporter);
    const model: Model = {
      actions: actions.finish(),
      processes,
      queries: queries.map(({ query }) => query),
      ...(variables.length > 0 && { variables }),
      ...(receiversFirst && { receiversFirst }),
    };
    return { model, warnings: reporter.finish(), rulePlaces };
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
