import { type Diagnostic, NOWHERE, quote, Reporter, Source } from "../../diagnostics.js";
import { parseSource } from "../../syntax-errors.js";
import type { Model } from "../model.js";
import { ModelAssembler } from "./assemble.js";
import type { ProcessAssembler } from "./assemble-process.js";
import { checkVariables } from "./check-variables.js";
import { expand } from "./expand.js";
import { parseFile } from "./grammar.generated.js";
import { Scope } from "./scope.js";
import type { ConstantSyntax, Name, NameSyntax, PatternOf, QuerySyntax, Statement } from "./syntax.js";

export interface ParseOptions {
  /** The name that diagnostics give the text. */
  readonly file?: string;
  /** New values for constants. A name that the text does not declare is ignored. */
  readonly defines?: ReadonlyMap<string, number>;
}

export interface ParsedModel {
  model: Model;
  warnings: Diagnostic[];
  /** The names of the constants that the text declares. */
  constants: string[];
}

/** Reads a model in the .cpds format. Throws an InputError that lists what is wrong with it. */
export function parseModel(text: string, options: ParseOptions = {}): ParsedModel {
  const source = new Source(text, options.file ?? "<input>");
  const file = parseSource(source, parseFile, ["init", "alphabet", "for", "some", "expect"]);
  const reporter = new Reporter(source);
  checkVariables(file, reporter);

  const constants = file.filter((declaration) => declaration.kind === "const");
  const processes = file.filter((declaration) => declaration.kind === "process");
  const scope = evaluateConstants(constants, options.defines ?? new Map(), reporter);
  // A dry run finds any exceeded limit before time and memory are spent on names and rules.
  expand(processes, scope, reporter, (_name, _declaration, body) => body(() => {}));

  const assembler = new ModelAssembler(reporter, (at) => source.lineAt(at));
  for (const { name, range } of processes) if (range !== null) assembler.declareArray(name);
  expand(processes, scope, reporter, (name, declaration, body) => {
    const array = declaration.range === null ? null : declaration.name.text;
    assembler.addProcess(name, array, (target) =>
      body((statement) => addStatement(statement, scope, target)),
    );
  });
  for (const query of file) if (query.kind === "query") addQuery(query, scope, assembler, reporter);
  return { ...assembler.finish(), constants: constants.map(({ name }) => name.text) };
}

function evaluateConstants(
  constants: readonly ConstantSyntax[],
  defines: ReadonlyMap<string, number>,
  reporter: Reporter,
): Scope {
  const overrides = new Map([...defines].map(([name, value]) => [name.normalize("NFC"), value]));
  const scope = new Scope(reporter);
  for (const { name, value } of constants) {
    const override = overrides.get(name.text);
    if (override !== undefined && !Number.isSafeInteger(override)) {
      const hint = `give a whole number within ±${Number.MAX_SAFE_INTEGER}`;
      reporter.fail(NOWHERE, "bad-define", `the constant ${quote(name.text)} cannot be ${override}`, hint);
    }
    scope.define(name.text, override ?? scope.evaluate(value));
  }
  return scope;
}

function addStatement(statement: Statement, { resolve }: Scope, target: ProcessAssembler): void {
  if (statement.kind === "rule") {
    const { at, from, top, to, push, action, role } = statement;
    target.addRule({
      at,
      from: from && resolve(from),
      top: resolve(top),
      to: to && resolve(to),
      push: push.map(resolve),
      action: action && resolve(action),
      role,
    });
  } else if (statement.kind === "init") {
    target.setInitial(
      statement.at,
      statement.state && resolve(statement.state),
      statement.stack.map(resolve),
    );
  } else {
    for (const action of statement.actions) target.addToAlphabet(resolve(action));
  }
}

function addQuery(
  query: QuerySyntax,
  { resolve }: Scope,
  assembler: ModelAssembler,
  reporter: Reporter,
): void {
  function resolvePattern(pattern: PatternOf<NameSyntax>): PatternOf<Name> {
    if ("name" in pattern) return { kind: "symbol", name: resolve(pattern.name) };
    if ("parts" in pattern) return { kind: pattern.kind, parts: pattern.parts.map(resolvePattern) };
    return "body" in pattern ? { kind: pattern.kind, body: resolvePattern(pattern.body) } : pattern;
  }

  const expects = query.clauses.filter((clause) => clause.kind === "expect");
  if (expects.length > 1)
    reporter.error(expects[1].at, "duplicate-expect", "this query already has an expect");
  const targets = query.clauses
    .filter((clause) => clause.kind === "target")
    .map(({ anyOf }) =>
      anyOf.map((condition) => ({
        some: condition.some,
        process: resolve(condition.process),
        patterns: condition.patterns.map(({ state, stack }) => ({
          state: state && resolve(state),
          stack: stack && resolvePattern(stack),
        })),
      })),
    );
  assembler.addQuery(resolve(query.name), targets, expects[0]?.verdict ?? null);
}
