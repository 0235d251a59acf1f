// Resolves the names in queries. A name that matches nothing would read as a proof, so it is an error.
import { getOrAdd } from "../../collections.js";
import { didYouMean, quote, type Reporter } from "../../diagnostics.js";
import { ANY_STATE, type Condition, type ConfigurationPattern, type Target } from "../model.js";
import type { ProcessAssembler } from "./assemble-process.js";
import { LIMITS, tooMany } from "./limits.js";
import { ANY_STACK, numberPattern, patternParts } from "./patterns.js";
import type { ConditionOf, Name } from "./syntax.js";

export interface Member {
  readonly index: number;
  readonly tables: ProcessAssembler;
}

type Table = "states" | "symbols";

export class TargetAssembler {
  private partsLeft: number = LIMITS.patternParts;

  /** `groups` has the processes that each name stands for: one, or the members of an array. */
  constructor(
    private readonly groups: ReadonlyMap<string, readonly Member[]>,
    private readonly reporter: Reporter,
  ) {}

  /** One target, or one for each member where a whole array is named. */
  assemble(alternatives: readonly ConditionOf<Name>[]): Target[] {
    const [first] = alternatives;
    if (alternatives.length === 1 && !first.some) {
      return this.conditions(first).map((condition) => ({ anyOf: [condition] }));
    }
    const merged = new Map<number, ConfigurationPattern[]>();
    for (const alternative of alternatives) {
      const conditions = this.conditions(alternative);
      if (conditions.length > 1 && !alternative.some) {
        const { at, text } = alternative.process;
        const hint = `write "some" before it, or name one member`;
        const message = `the whole array ${quote(text)} cannot stand beside ||`;
        this.reporter.error(at, "array-in-choice", message, hint);
      }
      for (const condition of conditions) {
        const patterns = getOrAdd(merged, condition.process, () => []);
        for (const pattern of condition.patterns) patterns.push(pattern);
      }
    }
    return [{ anyOf: Array.from(merged, ([index, patterns]) => ({ process: index, patterns })) }];
  }

  private conditions(condition: ConditionOf<Name>): Condition[] {
    const { process: subject, patterns } = condition;
    const members = this.members(subject);
    if (members.length === 0) return [];
    const parts = patterns.flatMap(({ stack }) => patternParts<Name>(stack ?? { kind: "any" }));
    this.partsLeft -= parts.length * members.length;
    if (this.partsLeft < 0) this.reporter.fail(subject.at, "limit", tooMany("patternParts"));

    const known = [
      ...patterns.map(({ state }) => state === null || this.checkName(state, "states", condition, members)),
      ...parts.map((part) => !("name" in part) || this.checkName(part.name, "symbols", condition, members)),
    ];
    const conditions = members.map(({ index, tables }) => ({
      process: index,
      patterns: patterns.flatMap((pattern) => {
        const state = pattern.state === null ? ANY_STATE : tables.states.find(pattern.state.text);
        const stack = pattern.stack === null ? ANY_STACK : numberPattern(pattern.stack, symbolsOf(tables));
        return state === undefined || stack === null ? [] : [{ state, stack }];
      }),
    }));
    if (known.every(Boolean) && conditions.every((each) => each.patterns.length === 0)) {
      const message = `no member of ${quote(subject.text)} has all the names that this target needs`;
      this.reporter.error(subject.at, "impossible-target", message);
    }
    return conditions;
  }

  private members({ text, at }: Name): readonly Member[] {
    const members = this.groups.get(text);
    if (members === undefined) {
      const hint = () => didYouMean(text, this.groups.keys());
      this.reporter.error(at, "unknown-process", `there is no process ${quote(text)}`, hint);
    } else if (members.length === 0) {
      const hint = "its range is empty with these constants, so the verdict would say nothing about it";
      this.reporter.error(at, "empty-array", `the array ${quote(text)} has no member`, hint);
    }
    return members ?? [];
  }

  private checkName(
    name: Name,
    table: Table,
    condition: ConditionOf<Name>,
    members: readonly Member[],
  ): boolean {
    const lacking = members.filter(({ tables }) => tables[table].find(name.text) === undefined);
    if (lacking.length === 0 || (condition.some && lacking.length < members.length)) return true;
    const { tables } = lacking[0];
    const noun = table === "states" ? "state" : "symbol";
    const owner = condition.some ? condition.process : tables.name;
    const message = `${quote(owner.text)} has no ${noun} ${quote(name.text)}`;
    this.reporter.error(name.at, `unknown-${noun}`, message, () =>
      lacking.length < members.length
        ? `other members have it: write "some" before the array, or name one member`
        : hintForUnknown(name.text, table, tables),
    );
    return false;
  }
}

const symbolsOf = (tables: ProcessAssembler) => (name: Name) => tables.symbols.find(name.text);

function hintForUnknown(name: string, table: Table, tables: ProcessAssembler): string | undefined {
  if (table === "states" && tables.symbols.find(name) !== undefined) {
    return `it is a stack symbol: write <${name} _*> for any stack with it on top`;
  }
  if (table === "symbols" && tables.states.find(name) !== undefined) {
    return "it is a state: write it before the stack, outside < >";
  }
  const { names } = tables[table];
  if (names.length === 0) return `it has no ${table}`;
  const shown = names.slice(0, 8).map(quote).join(", ");
  return didYouMean(name, names) ?? `its ${table} are ${shown}${names.length > 8 ? ", …" : ""}`;
}
