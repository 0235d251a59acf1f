// Resolves the names in queries. A name that matches nothing would read as a proof, so it is an error.
import { getOrAdd, type NameTable } from "../../collections.js";
import { type Name, quote, type Reporter } from "../../diagnostics.js";
import { ANY_STACK, ANY_STATE, type ConfigurationPattern, type StackPattern, type Target } from "../model.js";
import type { ProcessAssembler } from "./assemble-process.js";
import { hintForName } from "./families.js";
import { LIMITS, tooMany } from "./limits.js";
import { type ConditionOf, type PatternOf, patternParts } from "./syntax.js";

/** The conditions are alternatives, unless they are counted. */
export interface TargetOf {
  readonly anyOf: readonly ConditionOf<Name>[];
  readonly count?: Target["count"];
}

/** A condition with its names resolved for each process that it is about. */
export interface WrittenCondition {
  readonly subject: Name;
  readonly some: boolean;
  /** By pattern. */
  readonly places: readonly number[];
  /** A pattern is null if the member lacks a name that it needs. */
  readonly members: readonly {
    readonly process: number;
    readonly patterns: readonly (ConfigurationPattern | null)[];
  }[];
}

export interface WrittenTarget extends Pick<Target, "count"> {
  readonly conditions: readonly WrittenCondition[];
}

/** One target, or one for each member where a whole array is named. */
export function targetsOf({ conditions, count }: WrittenTarget): Target[] {
  const merged = new Map<number, ConfigurationPattern[]>();
  for (const { process, patterns } of conditions.flatMap(({ members }) => members))
    for (const pattern of patterns) getOrAdd(merged, process, () => []).push(...(pattern ? [pattern] : []));
  const anyOf = Array.from(merged, ([process, patterns]) => ({ process, patterns }));
  if (conditions.length === 1 && !conditions[0].some) return anyOf.map((one) => ({ anyOf: [one] }));
  return [{ anyOf, ...(count && { count }) }];
}

type Members = readonly ProcessAssembler[];
type Table = "states" | "symbols";

export class TargetAssembler {
  private partsLeft = LIMITS.patternParts.most;

  /** `groups` has the processes that each name stands for: one, or the members of an array. */
  constructor(
    private readonly groups: ReadonlyMap<string, Members>,
    private readonly reporter: Reporter,
  ) {}

  assemble({ anyOf, count }: TargetOf): WrittenTarget {
    const conditions = anyOf.map((condition) =>
      this.resolve(count ? { ...condition, some: true } : condition),
    );
    for (const { subject, some, members } of conditions.length > 1 ? conditions : []) {
      if (some || members.length <= 1) continue;
      const hint = `write "some" before it, or name one member`;
      const message = `the whole array ${quote(subject.text)} cannot stand beside ||`;
      this.reporter.error(subject.at, "array-in-choice", message, hint);
    }
    return { conditions, count };
  }

  finalsOf(member: ProcessAssembler): ConfigurationPattern[] {
    const { members } = this.resolve({ some: false, process: member.name, patterns: member.finals }, [
      member,
    ]);
    return members[0].patterns.filter((pattern) => pattern !== null);
  }

  private resolve(condition: ConditionOf<Name>, members = this.members(condition.process)): WrittenCondition {
    const { process: subject, patterns, some } = condition;
    const places = patterns.map(({ state, stack }) => {
      const named = stack && patternParts(stack).find((part) => "name" in part);
      return (state ?? named?.name ?? subject).at;
    });
    if (members.length === 0) return { subject, some, places, members: [] };
    const parts = patterns.flatMap(({ stack }) => patternParts<Name>(stack ?? { kind: "any" }));
    this.partsLeft -= parts.length * members.length;
    if (this.partsLeft < 0) this.reporter.fail(subject.at, "limit", tooMany("patternParts"));

    const check = (name: Name, table: Table) => this.checkName(name, table, condition, members);
    const known = [
      ...patterns.map(({ state }) => state === null || check(state, "states")),
      ...parts.map((part) => !("name" in part) || check(part.name, "symbols")),
    ];
    const conditions = members.map(({ index, states, symbols }) => ({
      process: index,
      patterns: patterns.map((pattern) => {
        const state = pattern.state === null ? ANY_STATE : states.find(pattern.state.text);
        const stack = pattern.stack === null ? ANY_STACK : numberPattern(pattern.stack, symbols);
        return state === undefined || stack === null ? null : { state, stack };
      }),
    }));
    if (known.every(Boolean) && conditions.every((each) => !each.patterns.some(Boolean))) {
      const message = `no member of ${quote(subject.text)} has all the names that this target needs`;
      this.reporter.error(subject.at, "impossible-target", message);
    }
    return { subject, some, places, members: conditions };
  }

  private members({ text, at }: Name): Members {
    const members = this.groups.get(text);
    if (members === undefined) {
      const hint = () => hintForName(text, [...this.groups.keys()]);
      this.reporter.error(at, "unknown-process", `there is no process ${quote(text)}`, hint);
    } else if (members.length === 0) {
      const hint = "its range is empty with these constants, so the verdict would say nothing about it";
      this.reporter.error(at, "empty-array", `the array ${quote(text)} has no member`, hint);
    }
    return members ?? [];
  }

  private checkName(name: Name, table: Table, condition: ConditionOf<Name>, members: Members): boolean {
    const lacking = members.filter((member) => member[table].find(name.text) === undefined);
    if (lacking.length === 0 || (condition.some && lacking.length < members.length)) return true;
    const noun = table === "states" ? "state" : "symbol";
    const owner = condition.some ? condition.process : lacking[0].name;
    const message = `${quote(owner.text)} has no ${noun} ${quote(name.text)}`;
    this.reporter.error(name.at, `unknown-${noun}`, message, () =>
      lacking.length < members.length
        ? `other members have it: write "some" before the array, or name one member`
        : hintForUnknown(name.text, table, lacking[0]),
    );
    return false;
  }
}

/** Numbers the symbols and prunes the parts that need a missing one. Null when nothing can match. */
function numberPattern(pattern: PatternOf<Name>, symbols: NameTable): StackPattern | null {
  if ("name" in pattern) {
    const symbol = symbols.find(pattern.name.text);
    return symbol === undefined ? null : { kind: "symbol", symbol };
  }
  if ("body" in pattern) {
    const body = numberPattern(pattern.body, symbols);
    if (body !== null) return { kind: pattern.kind, body };
    return pattern.kind === "plus" ? null : { kind: "sequence", parts: [] };
  }
  if (pattern.kind === "any") return pattern;
  const parts = pattern.parts.map((part) => numberPattern(part, symbols)).filter((part) => part !== null);
  if (parts.length < (pattern.kind === "sequence" ? pattern.parts.length : 1)) return null;
  return parts.length === 1 ? parts[0] : { kind: pattern.kind, parts };
}

function hintForUnknown(name: string, table: Table, member: ProcessAssembler): string | undefined {
  if (table === "states" && member.symbols.find(name) !== undefined) {
    return `it is a stack symbol: write <${name} _*> for any stack with it on top`;
  }
  if (table === "symbols" && member.states.find(name) !== undefined) {
    return "it is a state: write it before the stack, outside < >";
  }
  const names = member[table].values;
  if (names.length === 0) return `it has no ${table}`;
  const shown = names.slice(0, 8).map(quote).join(", ");
  return hintForName(name, names) ?? `its ${table} are ${shown}${names.length > 8 ? ", …" : ""}`;
}
