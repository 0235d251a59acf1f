// Warns of rules and targets that make a verdict say less than it seems to.
import { Budget } from "../../budget.js";
import { getOrAdd } from "../../collections.js";
import { quote, type Reporter } from "../../diagnostics.js";
import { LimitReached } from "../../reason.js";
import { fromPatterns, intersect } from "../../saturation/configuration-set.js";
import { Alone, neverHolds } from "../alone.js";
import type { Expression } from "../data/expression.js";
import {
  ANY_STACK,
  ANY_STATE,
  type ConfigurationPattern,
  type Model,
  type Query,
  type StackPattern,
} from "../model.js";
import type { WrittenCondition, WrittenTarget } from "./assemble-targets.js";
import { warnOfDeadEnds } from "./dead-ends.js";
import { nearestInFamily } from "./families.js";
import { ProcessPrinter } from "./print.js";

export interface PlacedQuery {
  readonly query: Query;
  readonly targets: readonly WrittenTarget[];
  readonly when: readonly { readonly at: number; readonly condition: Expression }[];
}

/** Loading stays quick: a larger model is not examined, and the examination ends after about a second's work. */
const MOST_RULES = 100_000;
const MOST_WORK = 5_000_000;
const MOST_SHOWN = 8;

class Allowance extends Budget {
  override reserve(): void {
    if (this.work > MOST_WORK) throw new LimitReached("size", "the model is too large to examine");
  }
}

type Parts = Pick<Model, "processes" | "variables">;

export function warnOfDeadParts(
  model: Parts,
  rulePlaces: readonly (readonly number[])[],
  queries: readonly PlacedQuery[],
  reporter: Reporter,
): void {
  if (rulePlaces.reduce((sum, { length }) => sum + length, 0) > MOST_RULES) return;
  const examiner = new Examiner(model, reporter);
  try {
    for (const query of queries) examiner.query(query);
    examiner.deadEnds(rulePlaces, queries);
    examiner.rules(rulePlaces);
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
  }
}

const sequence = (...parts: StackPattern[]): StackPattern => ({ kind: "sequence", parts });

/** Looser forms of a pattern, the nearest first. */
function relaxations({ state, stack }: ConfigurationPattern): ConfigurationPattern[] {
  const parts = stack.kind === "sequence" ? stack.parts : [stack];
  const prefixes = parts.slice(0, MOST_SHOWN).map((_, at) => sequence(...parts.slice(0, at + 1), ANY_STACK));
  const longer = sequence(...parts, ANY_STACK);
  const buried = sequence(ANY_STACK, ...parts, ANY_STACK);
  return [
    { state, stack: longer },
    ...[stack, longer].map((same) => ({ state: ANY_STATE, stack: same })),
    ...[buried, ...prefixes.reverse()].map((looser) => ({ state, stack: looser })),
    ...(state === ANY_STATE ? [] : [{ state, stack: ANY_STACK }]),
  ];
}

class Examiner {
  private readonly budget = new Allowance();
  private readonly isFalse: (condition: Expression) => boolean;
  private readonly alone = new Map<number, Alone>();

  constructor(
    private readonly model: Parts,
    private readonly reporter: Reporter,
  ) {
    this.isFalse = neverHolds(model, this.budget);
  }

  private aloneOf(process: number): Alone {
    return getOrAdd(
      this.alone,
      process,
      () => new Alone(this.model.processes[process], this.isFalse, this.budget),
    );
  }

  /** Whether the process can match one pattern of each list at once. */
  private reaches(process: number, ...lists: (readonly (ConfigurationPattern | null)[])[]): boolean {
    const { budget } = this;
    const sets = lists.map((patterns) =>
      fromPatterns(
        patterns.filter((one) => one !== null),
        budget,
      ),
    );
    return this.aloneOf(process).reaches(sets.reduce((a, b) => intersect(a, b, budget)));
  }

  query({ query, targets, when }: PlacedQuery): void {
    const warn = (at: number, code: string, message: string, hint?: string) =>
      this.reporter.warn(at, code, message, hint, query.name);
    for (const { at, condition } of when) {
      if (!this.isFalse(condition)) continue;
      warn(
        at,
        "dead-target",
        "this condition never holds",
        "no rule gives its variables values that satisfy it",
      );
    }
    const demanded = new Map<number, (ConfigurationPattern | null)[][]>();
    const earlier: WrittenCondition[] = [];
    for (const { conditions, count } of targets) {
      const [first] = conditions;
      const { at, text } = first.subject;
      const isChoice = conditions.length > 1 || first.some || count !== undefined;
      const dead = conditions.flatMap((condition) => this.deadPatterns(condition, isChoice));
      for (const one of dead) warn(one.at, "dead-target", ...this.explain(one.process, one.pattern));
      if (dead.length > 0) continue;
      if (count) {
        const able = conditions.flatMap(({ members }) =>
          members.filter((one) => this.reaches(one.process, one.patterns)),
        );
        const { size } = new Set(able.map(({ process }) => process));
        if (count.at === "least" ? size < count.number : count.number < 0)
          warn(
            at,
            "dead-target",
            `this asks for at ${count.at} ${count.number} processes, but ${size} can reach the target`,
          );
      } else if (!isChoice) {
        for (const { process, patterns } of first.members) {
          const lists = getOrAdd(demanded, process, () => []);
          if (lists.push([...patterns]) === 1 || this.reaches(process, ...lists)) continue;
          const name = quote(this.model.processes[process].name);
          warn(at, "dead-target", `${name} cannot meet this target and an earlier one at once, even alone`);
        }
      } else if (conditions.length === 1 && first.members.length > 1) {
        const twin = earlier.find(
          ({ subject, members }) =>
            subject.text === text &&
            members.some(({ process, patterns }, at) =>
              this.reaches(process, patterns, first.members[at].patterns),
            ),
        );
        const message = `one member of ${quote(text)} can satisfy both this "some" and an earlier one`;
        if (twin) warn(at, "repeated-some", message, `to ask for two members, write: at least 2 ${text}: …`);
        earlier.push(first);
      }
    }
  }

  /** The patterns that no member can match. Unless the target offers a choice, also a member that can match none. */
  private deadPatterns({ members, places }: WrittenCondition, isChoice: boolean) {
    const alive = members.map(({ process, patterns }) => patterns.map((one) => this.reaches(process, [one])));
    const stuck = isChoice ? -1 : alive.findIndex((own) => !own.includes(true));
    return places.flatMap((at, index) => {
      if (stuck < 0 && alive.some((own) => own[index])) return [];
      const member = members[stuck] ?? members.find(({ patterns }) => patterns[index]);
      const pattern = member?.patterns[index];
      return pattern ? { at, process: member.process, pattern } : [];
    });
  }

  private explain(process: number, pattern: ConfigurationPattern): [message: string, hint: string] {
    const subject = this.model.processes[process];
    const [printer, alone] = [new ProcessPrinter(subject), this.aloneOf(process)];
    const message = `${quote(subject.name)} never reaches ${printer.configurations(pattern)}, even when it runs alone`;
    const looser = relaxations(pattern).find((one) => this.reaches(process, [one]));
    if (looser) {
      const nearest = alone.nearestIn(fromPatterns([looser], this.budget));
      const example =
        nearest && nearest.stack.length <= MOST_SHOWN && printer.configuration(nearest.state, nearest.stack);
      const written = printer.configurations(looser);
      return [
        message,
        example
          ? `the nearest that it reaches is ${example}, which ${written} matches`
          : `it reaches ${written}`,
      ];
    }
    const tops = [...alone.tops];
    const first = pattern.stack.kind === "sequence" ? pattern.stack.parts[0] : pattern.stack;
    const near =
      first?.kind === "symbol" &&
      nearestInFamily(
        subject.symbols[first.symbol],
        tops.map((top) => subject.symbols[top]),
      );
    const state = pattern.state === ANY_STATE ? undefined : [...alone.states].at(-1);
    const symbol = near ? subject.symbols.indexOf(near) : tops.at(-1);
    const stack =
      state === undefined && symbol !== undefined
        ? sequence({ kind: "symbol", symbol }, ANY_STACK)
        : ANY_STACK;
    return [
      message,
      `${near ? "the nearest that it reaches is" : "it gets as far as"} ${printer.configurations({ state: state ?? ANY_STATE, stack })}`,
    ];
  }

  deadEnds(rulePlaces: readonly (readonly number[])[], queries: readonly PlacedQuery[]): void {
    const asked = this.model.processes.map((): ConfigurationPattern[] => []);
    for (const { process, patterns } of queries.flatMap(({ query }) =>
      query.targets.flatMap(({ anyOf }) => anyOf),
    ))
      for (const pattern of patterns) asked[process].push(pattern);
    for (const [index, process] of this.model.processes.entries())
      warnOfDeadEnds(
        process,
        asked[index],
        rulePlaces[index],
        this.aloneOf(index).fired,
        this.reporter,
        this.budget,
      );
  }

  /** A rule in a loop or an array is dead only if all that it stands for are. */
  rules(rulePlaces: readonly (readonly number[])[]): void {
    const dead = new Map<number | string, { at: number; process: number; rule: number } | null>();
    for (const [process, { rules }] of this.model.processes.entries()) {
      const { fired } = this.aloneOf(process);
      for (const [rule, at] of rulePlaces[process].entries()) {
        const key = at < 0 ? `${process} ${rule}` : at;
        if (fired.has(rule)) dead.set(key, null);
        // Like an if, a guard of constants is there to leave the rule out.
        else if (!dead.has(key) && rules[rule].data?.guard !== 0) dead.set(key, { at, process, rule });
      }
    }
    for (const one of dead.values()) {
      if (!one) continue;
      const subject = this.model.processes[one.process];
      const { from, top } = subject.rules[one.rule];
      const head = new ProcessPrinter(subject).configuration(from, [top]);
      const message = `this rule for ${head} never fires, even when ${quote(subject.name)} runs alone`;
      this.reporter.warn(one.at, "dead-rule", message, () => this.whyDead(one.process, one.rule));
    }
  }

  private whyDead(process: number, rule: number): string {
    const { states, symbols, rules } = this.model.processes[process];
    const alone = this.aloneOf(process);
    const { from, top, data } = rules[rule];
    if (data && this.isFalse(data.guard)) return "no rule gives the variables values that satisfy its guard";
    // A misspelling is reached, and no rule leaves it.
    const blame = (names: readonly string[], wanted: number, reached: Set<number>, field: "from" | "top") => {
      const left = new Set(rules.map((one) => one[field]));
      const near = nearestInFamily(
        names[wanted],
        [...reached].flatMap((one) => (left.has(one) ? [] : names[one])),
      );
      return near === undefined ? "" : `, but ${quote(near)} does, and has no rule`;
    };
    if (!alone.tops.has(top))
      return `${quote(symbols[top])} never comes to the top${blame(symbols, top, alone.tops, "top")}`;
    if (!alone.states.has(from))
      return `the state ${quote(states[from])} never occurs${blame(states, from, alone.states, "from")}`;
    return `${quote(symbols[top])} is never on top in the state ${quote(states[from])}`;
  }
}
