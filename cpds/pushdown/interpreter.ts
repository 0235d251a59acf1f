// A plain interpreter of the user's own rules. It shares no code with the search, so that one mistake cannot both
// find a run and approve it.
import { combinations } from "../collections.js";
import { execute, isEnabled, type OutOfRange } from "./data/evaluate.js";
import { elementName, type Variable, variablesBySlot } from "./data/expression.js";
import { INTERNAL, initialValues, type Model, type Role, type Rule } from "./model.js";
import { RunningProcess } from "./running.js";
import type { Binding } from "./witness.js";

export interface Mover {
  readonly running: RunningProcess;
  readonly rule: Rule;
}

export type Outcome = { readonly after: number[]; readonly sent: number[] } | OutOfRange;

export class Interpreter {
  readonly processes: RunningProcess[];
  /** By slot. */
  values: number[];
  /** By action: the processes that have it in each role. */
  readonly users: Partial<Record<Role, Set<RunningProcess>>>[];
  private readonly variables: Variable[];

  constructor(readonly model: Model) {
    this.processes = model.processes.map((definition, index) => new RunningProcess(definition, index));
    this.values = initialValues(model);
    this.variables = variablesBySlot(model.variables ?? []);
    this.users = model.actions.map(() => ({}));
    for (const running of this.processes) {
      const use = (action: number, role: Role) => {
        this.users[action][role] ??= new Set();
        this.users[action][role].add(running);
      };
      for (const action of running.definition.alphabet) use(action, "plain");
      for (const { action, role } of running.definition.rules) if (action !== INTERNAL) use(action, role);
    }
  }

  /** The other processes that have the action in that role. */
  others(running: RunningProcess | null, action: number, role: Role): RunningProcess[] {
    return [...(this.users[action][role] ?? [])].filter((other) => other !== running);
  }

  /** Of these rules, those whose guards are not false. */
  enabled(running: RunningProcess, rules: readonly Rule[]): Mover[] {
    return rules.flatMap((rule) => (isEnabled(rule.data, this.values) ? { running, rule } : []));
  }

  offered(running: RunningProcess, action: number, role: Role): Mover[] {
    return this.enabled(
      running,
      running.rules.filter((rule) => rule.action === action && rule.role === role),
    );
  }

  /** It changes nothing. */
  outcomeOf(movers: readonly Mover[]): Outcome {
    if (!movers.some(({ rule }) => rule.data)) return { after: this.values, sent: [] };
    const participants = movers.map(({ running, rule }) => ({ process: running.index, ...rule }));
    return execute(participants, this.values, this.model.receiversFirst);
  }

  /** The steps that enabled rules make up now, in range or not. */
  *steps(): Generator<Mover[]> {
    for (const running of this.processes) {
      for (const first of this.enabled(running, running.rules)) {
        const { action, role } = first.rule;
        const offers = (wanted: Role) =>
          this.others(running, action, wanted).map((other) => this.offered(other, action, wanted));
        if (action === INTERNAL) yield [first];
        else if (role === "plain") yield* combinations([[first], ...offers("plain")]);
        else if (role === "send") yield* combinations([[first], offers("receive").flat()]);
        else if (role === "broadcast")
          yield* combinations([[first], ...offers("listen").filter(({ length }) => length > 0)]);
      }
    }
  }

  /** The variables that a witness shows, and whose values differ from `before` if that is given. */
  bindings(values: readonly number[], before?: readonly number[]): Binding[] {
    return this.variables.flatMap((variable, slot) => {
      if (variable.isHidden || values[slot] === before?.[slot]) return [];
      const process = variable.owner === null ? null : this.processes[variable.owner].name;
      return {
        name: elementName(variable, slot),
        process,
        value: variable.isBoolean ? values[slot] !== 0 : values[slot],
      };
    });
  }
}
