import { type Name, NOWHERE, quote, Reporter, Source } from "../../diagnostics.js";
import { parseSource } from "../../syntax-errors.js";
import { ModelAssembler } from "./assemble.js";
import { checkVariables } from "./check-variables.js";
import { expand } from "./expand.js";
import { parseFile } from "./grammar.generated.js";
import { Scope } from "./scope.js";
import type { ConditionOf, NameSyntax, PatternOf, QuerySyntax } from "./syntax.js";

interface ParseOptions {
  /** The name that diagnostics give the text. */
  readonly file?: string;
  /** New values for constants. A name that the text does not declare is ignored. */
  readonly defines?: ReadonlyMap<string, number>;
}

/** Reads a .cpds model, and names its constants. Throws an InputError that lists what is wrong with it. */
export function parseModel(text: string, options: ParseOptions = {}) {
  const source = new Source(text, options.file ?? "<input>");
  const file = parseSource(source, parseFile, ["init", "alphabet", "for", "some", "expect"]);
  const reporter = new Reporter(source);
  checkVariables(file, reporter);

  const constants = file.filter((declaration) => declaration.kind === "const");
  const scope = new Scope(reporter);
  const overrides = new Map([...(options.defines ?? [])].map(([name, to]) => [name.normalize("NFC"), to]));
  for (const { name, value } of constants) {
    const override = overrides.get(name.text);
    if (override !== undefined && !Number.isSafeInteger(override)) {
      const hint = `give a whole number within ±${Number.MAX_SAFE_INTEGER}`;
      reporter.fail(NOWHERE, "bad-define", `the constant ${quote(name.text)} cannot be ${override}`, hint);
    }
    scope.values.set(name.text, override ?? scope.evaluate(value));
  }

  const assembler = new ModelAssembler(reporter, (at) => source.lineAt(at));
  // A dry run finds any exceeded limit before time and memory are spent on names and rules.
  expand(file, scope, reporter);
  expand(file, scope, reporter, assembler);
  for (const query of file) if (query.kind === "query") addQuery(query, scope, assembler, reporter);
  return { ...assembler.finish(), constants: constants.map(({ name }) => name.text) };
}

function addQuery(query: QuerySyntax, { resolve }: Scope, assembler: ModelAssembler, reporter: Reporter) {
  function resolvePattern(pattern: PatternOf<NameSyntax>): PatternOf<Name> {
    if ("name" in pattern) return { kind: "symbol", name: resolve(pattern.name) };
    if ("parts" in pattern) return { kind: pattern.kind, parts: pattern.parts.map(resolvePattern) };
    return "body" in pattern ? { kind: pattern.kind, body: resolvePattern(pattern.body) } : pattern;
  }

  function resolveCondition(condition: ConditionOf<NameSyntax>): ConditionOf<Name> {
    const subject = resolve(condition.process);
    const patterns = condition.patterns.map(({ state, stack }) => ({
      state: state && resolve(state),
      stack: stack && resolvePattern(stack),
    }));
    return { some: condition.some, process: subject, patterns };
  }

  const expects = query.clauses.filter((clause) => clause.kind === "expect");
  if (expects.length > 1)
    reporter.error(expects[1].at, "duplicate-expect", "this query already has an expect");
  const targets = query.clauses
    .filter((clause) => clause.kind === "target")
    .map(({ anyOf }) => anyOf.map(resolveCondition));
  assembler.addQuery(resolve(query.name), targets, expects[0]?.verdict ?? null);
}
