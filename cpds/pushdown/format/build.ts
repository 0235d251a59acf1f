import { didYouMean, type Name, NOWHERE, quote, Reporter } from "../../diagnostics.js";
import { ModelAssembler } from "./assemble.js";
import type { ModelDescription } from "./description.js";
import { type ConditionOf, type PatternOf, REPETITIONS, type RuleOf } from "./syntax.js";

const MAX_PATTERN_DEPTH = 100;
const RULE_FIELDS = ["from", "top", "to", "push", "action", "role", "line"];
const QUERY_FIELDS = ["name", "targets", "expected", "line"];
const PATTERN_FIELDS = ["any", "anyOf", ...Object.values(REPETITIONS)];

/** Builds a model from plain data, with the checks that text gets. Throws an InputError. */
export function buildModel(description: ModelDescription, options: { readonly file?: string } = {}) {
  const file = options.file ?? "<model>";
  const lineAt = (at: number) => Math.max(0, at);
  const place = (at: number) => ({ file, line: lineAt(at), column: Math.min(1, lineAt(at)), sourceLine: "" });
  const reporter = new Reporter({ place });
  return new DescriptionReader(reporter, new ModelAssembler(reporter, lineAt)).read(description);
}

/** Callers may have no type checker, and a misspelt field must not pass as a missing one. */
class DescriptionReader {
  constructor(
    private readonly reporter: Reporter,
    private readonly assembler: ModelAssembler,
  ) {}

  read(description: unknown) {
    const { processes, queries = [] } = this.fields(description, "the model", ["processes", "queries"]);
    this.list(processes, "processes", (value, path) => this.addProcess(value, path));
    this.list(queries, "queries", (value, path) => this.addQuery(value, path));
    return this.assembler.finish();
  }

  private addProcess(value: unknown, path: string): void {
    const fields = this.fields(value, path, ["name", "initial", "rules", "alphabet", "line"]);
    const at = this.line(fields.line, `${path}.line`);
    const { state, stack } = this.fields(fields.initial, `${path}.initial`, ["state", "stack"]);
    this.assembler.addProcess(this.name(fields.name, `${path}.name`, at), null, (target) => {
      const initialState = this.optionalName(state, `${path}.initial.state`, at);
      target.setInitial(at, initialState, this.names(stack, `${path}.initial.stack`, at));
      this.list(fields.rules, `${path}.rules`, (rule, rulePath) => target.addRule(this.rule(rule, rulePath)));
      for (const action of this.names(fields.alphabet ?? [], `${path}.alphabet`, at))
        target.addToAlphabet(action);
    });
  }

  private addQuery(value: unknown, path: string): void {
    const { name, targets, expected, line } = this.fields(value, path, QUERY_FIELDS);
    const at = this.line(line, `${path}.line`);
    this.assembler.addQuery(
      this.name(name, `${path}.name`, at),
      this.list(targets, `${path}.targets`, (target, targetPath) => this.target(target, targetPath, at)),
      expected == null ? null : this.oneOf(expected, `${path}.expected`, ["reachable", "unreachable"]),
    );
  }

  private rule(value: unknown, path: string): RuleOf<Name> {
    const { from, top, to, push, action, role = "plain", line } = this.fields(value, path, RULE_FIELDS);
    const at = this.line(line, `${path}.line`);
    if (action == null && role !== "plain") this.refuse(path, "has a role but no action");
    return {
      at,
      from: this.optionalName(from, `${path}.from`, at),
      top: this.name(top, `${path}.top`, at),
      to: this.optionalName(to, `${path}.to`, at),
      push: this.names(push, `${path}.push`, at),
      action: this.optionalName(action, `${path}.action`, at),
      role: this.oneOf(role, `${path}.role`, ["plain", "send", "receive"]),
    };
  }

  private target(value: unknown, path: string, at: number): ConditionOf<Name>[] {
    if (!("anyOf" in Object(value))) return [this.condition(value, path, at)];
    const { anyOf } = this.fields(value, path, ["anyOf"]);
    return this.filledList(anyOf, `${path}.anyOf`, (one, onePath) => this.condition(one, onePath, at));
  }

  private condition(value: unknown, path: string, at: number): ConditionOf<Name> {
    const fields = this.fields(value, path, ["process", "state", "stack"]);
    const state = this.optionalName(fields.state, `${path}.state`, at);
    const stack = fields.stack == null ? null : this.pattern(fields.stack, `${path}.stack`, at, 0);
    return {
      some: false,
      process: this.name(fields.process, `${path}.process`, at),
      patterns: [{ state, stack }],
    };
  }

  /** An error in a part of a pattern is reported with the path of the whole pattern. */
  private pattern(value: unknown, path: string, at: number, depth: number): PatternOf<Name> {
    if (typeof value === "string") return { kind: "symbol", name: { text: value, at } };
    if (depth >= MAX_PATTERN_DEPTH) this.refuse(path, `is nested more than ${MAX_PATTERN_DEPTH} levels deep`);
    const inner = (part: unknown) => this.pattern(part, path, at, depth + 1);
    if (Array.isArray(value)) return { kind: "sequence", parts: this.list(value, path, inner) };
    const partPath = `a part of ${path}`;
    const fields = this.fields(value, partPath, PATTERN_FIELDS);
    if (Object.keys(fields).length === 1) {
      if (fields.any === true) return { kind: "any" };
      if ("anyOf" in fields) return { kind: "choice", parts: this.filledList(fields.anyOf, partPath, inner) };
      for (const kind of Object.values(REPETITIONS))
        if (kind in fields) return { kind, body: inner(fields[kind]) };
    }
    this.refuse(partPath, "must be { any: true } or have one of anyOf, star, plus and optional");
  }

  private name(value: unknown, path: string, at: number): Name {
    return typeof value === "string" ? { text: value, at } : this.refuse(path, "must be a string");
  }

  private optionalName(value: unknown, path: string, at: number): Name | null {
    return value == null ? null : this.name(value, path, at);
  }

  private names(value: unknown, path: string, at: number): Name[] {
    return this.list(value, path, (name, namePath) => this.name(name, namePath, at));
  }

  private refuse(path: string, problem: string, hint?: string): never {
    this.reporter.fail(NOWHERE, "bad-description", `${path} ${problem}`, hint);
  }

  private fields(value: unknown, path: string, known: readonly string[]): Readonly<Record<string, unknown>> {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      this.refuse(path, "must be an object");
    }
    for (const key in value) {
      if (known.includes(key)) continue;
      this.refuse(path, `has no field ${quote(key)}`, didYouMean(key, known) ?? `it has ${known.join(", ")}`);
    }
    return value as Record<string, unknown>;
  }

  private list<T>(value: unknown, path: string, read: (element: unknown, path: string) => T): T[] {
    if (!Array.isArray(value)) this.refuse(path, "must be an array");
    return Array.from(value, (element, index) => read(element, `${path}[${index}]`));
  }

  private filledList<T>(value: unknown, path: string, read: (element: unknown, path: string) => T): T[] {
    const list = this.list(value, path, read);
    return list.length > 0 ? list : this.refuse(path, "is empty, so nothing could match it");
  }

  private oneOf<T extends string>(value: unknown, path: string, allowed: readonly T[]): T {
    const found = allowed.find((one) => one === value);
    return found ?? this.refuse(path, `must be ${allowed.map(quote).join(" or ")}`);
  }

  /** A position for diagnostics: the line, or NOWHERE. */
  private line(value: unknown, path: string): number {
    if (value === undefined || value === 0) return NOWHERE;
    const isLine = typeof value === "number" && Number.isSafeInteger(value) && value > 0;
    return isLine ? value : this.refuse(path, "must be a line number");
  }
}
