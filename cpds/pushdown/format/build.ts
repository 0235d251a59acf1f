// A description becomes the syntax of the text that means the same.
import { didYouMean, InputError, NOWHERE, quote, Reporter, Source } from "../../diagnostics.js";
import { parseSource } from "../../syntax-errors.js";
import { isSender, ROLES } from "../model.js";
import { ModelAssembler } from "./assemble.js";
import type { ModelDescription } from "./description.js";
import { parseAssignments, parseValue } from "./grammar.generated.js";
import { assembleFile } from "./parse.js";
import type * as Syntax from "./syntax.js";
import { type ConditionOf, type NameSyntax, NO_INDICES, type PatternOf, REPETITIONS } from "./syntax.js";

const MAX_PATTERN_DEPTH = 100;
const RULE_FIELDS = ["from", "top", "to", "push", "action", "role", "values", "when", "do", "line"];
const PROCESS_FIELDS = ["name", "initial", "rules", "alphabet", "variables", "final", "line"];
const VARIABLE_FIELDS = ["name", "type", "indices", "initial", "wrapping", "line"];
const QUERY_FIELDS = ["name", "targets", "expected", "line"];
const PATTERN_FIELDS = ["any", "anyOf", ...Object.values(REPETITIONS)];

/** Builds a model from plain data, with the checks that text gets. Throws an InputError. */
export function buildModel(description: ModelDescription, options: { readonly file?: string } = {}) {
  const file = options.file ?? "<model>";
  const lineAt = (at: number) => Math.max(0, at);
  const place = (at: number) => ({ file, line: lineAt(at), column: Math.min(1, lineAt(at)), sourceLine: "" });
  const reporter = new Reporter({ place });
  const assembler = new ModelAssembler(reporter, lineAt);
  assembleFile(new DescriptionReader(reporter).read(description), new Map(), assembler, reporter);
  return assembler.finish();
}

type Fields = Readonly<Record<string, unknown>>;

/** Callers may have no type checker, and a misspelt field must not pass as a missing one. */
class DescriptionReader {
  constructor(private readonly reporter: Reporter) {}

  read(description: unknown): Syntax.FileSyntax {
    const fields = this.fields(description, "the model", ["processes", "queries", "variables"]);
    return [
      ...this.list(fields.variables ?? [], "variables", (value, path) => this.variable(value, path)),
      ...this.list(fields.processes, "processes", (value, path) => this.process(value, path)),
      ...this.list(fields.queries ?? [], "queries", (value, path) => this.query(value, path)),
    ];
  }

  private variable(value: unknown, path: string): Syntax.VarSyntax {
    const { name, type, indices = [], initial, wrapping, line } = this.fields(value, path, VARIABLE_FIELDS);
    const at = this.line(line, `${path}.line`);
    const named = this.name(name, `${path}.name`, at);
    if (!/^[\p{L}_][\p{L}\p{M}\p{Nd}_]*$/u.test(named.text))
      this.refuse(`${path}.name`, "must have letters, digits and _ only");
    const isList = Array.isArray(initial);
    const values = this.list(isList ? initial : [initial ?? 0], `${path}.initial`, (one) => ({
      at,
      value: this.integer(typeof one === "boolean" ? Number(one) : one, `${path}.initial`),
    }));
    return {
      kind: "var",
      at,
      size: 0,
      name: { text: named.text.normalize("NFC"), at },
      dimensions: this.list(indices, `${path}.indices`, (one, onePath) => this.range(one, onePath)),
      type: type === "bool" ? type : this.range(type, `${path}.type`),
      wraps: wrapping === true,
      initial: { at, isList, values },
    };
  }

  private range(value: unknown, path: string): Syntax.Bounds {
    if (!Array.isArray(value) || value.length !== 2) this.refuse(path, "must be a range, such as [0, 3]");
    return { low: this.integer(value[0], `${path}[0]`), high: this.integer(value[1], `${path}[1]`) };
  }

  private process(value: unknown, path: string): Syntax.ProcessSyntax {
    const fields = this.fields(value, path, PROCESS_FIELDS);
    const at = this.line(fields.line, `${path}.line`);
    const initial = this.fields(fields.initial, `${path}.initial`, ["state", "stack"]);
    const name = this.name(fields.name, `${path}.name`, at);
    const state = this.optionalName(initial.state, `${path}.initial.state`, at);
    const finals = this.list(fields.final ?? [], `${path}.final`, (one, onePath) =>
      this.configurations(this.fields(one, onePath, ["state", "stack"]), onePath, at),
    );
    const items: Syntax.Item[] = [
      ...this.list(fields.variables ?? [], `${path}.variables`, (one, onePath) =>
        this.variable(one, onePath),
      ),
      { kind: "init", at, size: 0, state, stack: this.names(initial.stack, `${path}.initial.stack`, at) },
      ...this.list(fields.rules, `${path}.rules`, (rule, rulePath) => this.rule(rule, rulePath)),
      { kind: "alphabet", at, size: 0, actions: this.names(fields.alphabet ?? [], `${path}.alphabet`, at) },
      { kind: "final", at, size: 0, patterns: finals },
    ];
    return { kind: "process", name, range: null, items };
  }

  private query(value: unknown, path: string): Syntax.QuerySyntax {
    const { name, targets, expected, line } = this.fields(value, path, QUERY_FIELDS);
    const at = this.line(line, `${path}.line`);
    const named = this.name(name, `${path}.name`, at);
    const clauses = this.list(targets, `${path}.targets`, (one, onePath) => this.target(one, onePath, at));
    if (expected != null) {
      const verdict = this.oneOf(expected, `${path}.expected`, ["reachable", "unreachable"]);
      clauses.push({ kind: "expect", at, verdict });
    }
    return { kind: "query", name: named, clauses };
  }

  private rule(value: unknown, path: string): Syntax.RuleSyntax {
    const fields = this.fields(value, path, RULE_FIELDS);
    const { from, top, to, push, action, role = "plain", line } = fields;
    const at = this.line(line, `${path}.line`);
    if (action == null && role !== "plain") this.refuse(path, "has a role but no action");
    const rule = {
      kind: "rule",
      at,
      size: 0,
      from: this.optionalName(from, `${path}.from`, at),
      top: this.name(top, `${path}.top`, at),
      to: this.optionalName(to, `${path}.to`, at),
      push: this.names(push, `${path}.push`, at),
      action: this.optionalName(action, `${path}.action`, at),
      role: this.oneOf(role, `${path}.role`, ROLES),
    } as const;
    const hasData = (fields.values ?? fields.when ?? fields.do) != null;
    return hasData ? { ...rule, data: this.data(fields, rule, path) } : rule;
  }

  private data(fields: Fields, { role, at }: Syntax.RuleSyntax, path: string): Syntax.DataSyntax {
    const values = this.list(fields.values ?? [], `${path}.values`, (one, onePath) =>
      this.parsed(one, onePath, at, parseValue),
    );
    if (values.length > 0 && role === "plain")
      this.refuse(path, "has values, so it needs a role other than plain");
    const places = values.filter((one) => typeof one !== "number" && one.kind === "variable");
    if (!isSender(role) && places.length < values.length)
      this.refuse(`${path}.values`, "must name variables");
    return {
      guard: fields.when == null ? 1 : this.parsed(fields.when, `${path}.when`, at, parseValue),
      sends: isSender(role) ? values : [],
      receives: isSender(role) ? [] : places,
      assignments: fields.do == null ? [] : this.parsed(fields.do, `${path}.do`, at, parseAssignments),
    };
  }

  /** Every position in what it gives is `at`. */
  private parsed<T>(value: unknown, path: string, at: number, parse: (text: string) => T): T {
    try {
      const syntax = parseSource(new Source(this.name(value, path, at).text, path), parse);
      return JSON.parse(JSON.stringify(syntax, (key, inner) => (key === "at" ? at : inner)));
    } catch (error) {
      const [first] = error instanceof InputError ? error.diagnostics : [];
      if (first?.code !== "syntax") throw error;
      return this.reporter.fail(
        at,
        "syntax",
        `${path}, column ${first.column}: ${first.message}`,
        first.hint,
      );
    }
  }

  private target(value: unknown, path: string, at: number): Syntax.QuerySyntax["clauses"][number] {
    const has = (field: string) => field in Object(value);
    if (has("when")) {
      const { when } = this.fields(value, path, ["when"]);
      return { kind: "when", at, condition: this.parsed(when, `${path}.when`, at, parseValue) };
    }
    if (has("deadlock")) {
      const { deadlock } = this.fields(value, path, ["deadlock"]);
      return deadlock === true ? { kind: "deadlock" } : this.refuse(`${path}.deadlock`, "must be true");
    }
    if (!has("anyOf")) return { kind: "target", anyOf: [this.condition(value, path, at)] };
    const { anyOf, atLeast, atMost } = this.fields(value, path, ["anyOf", "atLeast", "atMost"]);
    if (atLeast != null && atMost != null)
      this.refuse(path, "has both atLeast and atMost", "make two targets");
    const number = atLeast ?? atMost;
    const side = atLeast == null ? "most" : "least";
    return {
      kind: "target",
      anyOf: this.filledList(anyOf, `${path}.anyOf`, (one, onePath) => this.condition(one, onePath, at)),
      count: number == null ? undefined : { at: side, number: this.integer(number, `the count of ${path}`) },
    };
  }

  private condition(value: unknown, path: string, at: number): ConditionOf<NameSyntax> {
    const fields = this.fields(value, path, ["process", "state", "stack"]);
    const patterns = [this.configurations(fields, path, at)];
    return { some: false, process: this.name(fields.process, `${path}.process`, at), patterns };
  }

  private configurations({ state, stack }: Fields, path: string, at: number) {
    return {
      state: this.optionalName(state, `${path}.state`, at),
      stack: stack == null ? null : this.pattern(stack, `${path}.stack`, at, 0),
    };
  }

  private integer(value: unknown, path: string): number {
    return Number.isSafeInteger(value) ? (value as number) : this.refuse(path, "must be a whole number");
  }

  /** An error in a part of a pattern is reported with the path of the whole pattern. */
  private pattern(value: unknown, path: string, at: number, depth: number): PatternOf<NameSyntax> {
    if (typeof value === "string") return { kind: "symbol", name: this.name(value, path, at) };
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

  private name(value: unknown, path: string, at: number): NameSyntax {
    return typeof value === "string"
      ? { text: value, at, indices: NO_INDICES }
      : this.refuse(path, "must be a string");
  }

  private optionalName(value: unknown, path: string, at: number): NameSyntax | null {
    return value == null ? null : this.name(value, path, at);
  }

  private names(value: unknown, path: string, at: number): NameSyntax[] {
    return this.list(value, path, (name, namePath) => this.name(name, namePath, at));
  }

  private refuse(path: string, problem: string, hint?: string): never {
    this.reporter.fail(NOWHERE, "bad-description", `${path} ${problem}`, hint);
  }

  private fields(value: unknown, path: string, known: readonly string[]): Fields {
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
