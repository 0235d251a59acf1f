import { type Diagnostic, Reporter } from "../../diagnostics.js";
import type { Model } from "../model.js";
import { ModelAssembler } from "./assemble.js";
import type { ModelDescription } from "./description.js";
import { ShapeChecker } from "./shape.js";
import { type ConditionOf, type Name, type PatternOf, REPETITIONS, type RuleOf } from "./syntax.js";

const MAX_PATTERN_DEPTH = 100;
const RULE_FIELDS = ["from", "top", "to", "push", "action", "role", "line"];
const QUERY_FIELDS = ["name", "targets", "expected", "line"];
const PATTERN_FIELDS = ["any", "anyOf", ...Object.values(REPETITIONS)];

/** Builds a model from plain data, with the checks that text gets. Throws an InputError. */
export function buildModel(
  description: ModelDescription,
  options: { readonly file?: string } = {},
): { model: Model; warnings: Diagnostic[] } {
  const file = options.file ?? "<model>";
  const lineAt = (at: number) => Math.max(0, at);
  const place = (at: number) => ({ file, line: lineAt(at), column: Math.min(1, lineAt(at)), sourceLine: "" });
  const reporter = new Reporter({ place });
  const assembler = new ModelAssembler(reporter, lineAt);
  const reader = new DescriptionReader(reporter);
  const { processes, queries = [] } = reader.fields(description, "the model", ["processes", "queries"]);
  reader.list(processes, "processes", (value, path) => reader.addProcess(value, path, assembler));
  reader.list(queries, "queries", (value, path) => reader.addQuery(value, path, assembler));
  return assembler.finish();
}

class DescriptionReader extends ShapeChecker {
  addProcess(value: unknown, path: string, assembler: ModelAssembler): void {
    const fields = this.fields(value, path, ["name", "initial", "rules", "alphabet", "line"]);
    const at = this.line(fields.line, `${path}.line`);
    const { state, stack } = this.fields(fields.initial, `${path}.initial`, ["state", "stack"]);
    assembler.addProcess(this.name(fields.name, `${path}.name`, at), null, (target) => {
      const initialState = this.optionalName(state, `${path}.initial.state`, at);
      target.setInitial(at, initialState, this.names(stack, `${path}.initial.stack`, at));
      this.list(fields.rules, `${path}.rules`, (rule, rulePath) => target.addRule(this.rule(rule, rulePath)));
      for (const action of this.names(fields.alphabet ?? [], `${path}.alphabet`, at))
        target.addToAlphabet(action);
    });
  }

  addQuery(value: unknown, path: string, assembler: ModelAssembler): void {
    const { name, targets, expected, line } = this.fields(value, path, QUERY_FIELDS);
    const at = this.line(line, `${path}.line`);
    assembler.addQuery(
      this.name(name, `${path}.name`, at),
      this.list(targets, `${path}.targets`, (target, targetPath) => this.target(target, targetPath, at)),
      expected == null
        ? null
        : this.oneOf(expected, `${path}.expected`, ["reachable", "unreachable"] as const),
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
      role: this.oneOf(role, `${path}.role`, ["plain", "send", "receive"] as const),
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
    return { text: this.text(value, path), at };
  }

  private optionalName(value: unknown, path: string, at: number): Name | null {
    return value == null ? null : this.name(value, path, at);
  }

  private names(value: unknown, path: string, at: number): Name[] {
    return this.list(value, path, (name, namePath) => this.name(name, namePath, at));
  }
}
