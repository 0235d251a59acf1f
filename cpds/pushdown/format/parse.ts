import { NOWHERE, quote, Reporter, Source } from "../../diagnostics.js";
import { parseSource } from "../../syntax-errors.js";
import { ModelAssembler } from "./assemble.js";
import { NameChecker } from "./check-variables.js";
import { expand, resolvePatterns } from "./expand.js";
import { parseFile } from "./grammar.generated.js";
import { habitHint } from "./habits.js";
import { Scope } from "./scope.js";
import type { FileSyntax, QuerySyntax } from "./syntax.js";

interface ParseOptions {
  /** The name that diagnostics give the text. */
  readonly file?: string;
  /** New values for constants. A name that the text does not declare is ignored. */
  readonly defines?: ReadonlyMap<string, number>;
}

const OPENERS = ["init", "alphabet", "for", "some", "expect", "final", "when", "deadlock"];

/** Throws InputError. */
export const parseSyntax = (source: Source): FileSyntax => parseSource(source, parseFile, OPENERS, habitHint);

/** Reads a .cpds model, and names its constants. Throws an InputError that lists what is wrong with it. */
export function parseModel(text: string, options: ParseOptions = {}) {
  const source = new Source(text, options.file ?? "<input>");
  const reporter = new Reporter(source);
  const assembler = new ModelAssembler(reporter, (at) => source.lineAt(at));
  const constants = assembleFile(parseSyntax(source), options.defines ?? new Map(), assembler, reporter);
  return { ...assembler.finish(), constants };
}

/** Gives the names of the constants. */
export function assembleFile(
  file: FileSyntax,
  defines: ReadonlyMap<string, number>,
  assembler: ModelAssembler,
  reporter: Reporter,
): string[] {
  new NameChecker(file, reporter).checkFile();
  reporter.throwIfErrors();

  const constants = file.filter((declaration) => declaration.kind === "const");
  const scope = new Scope(reporter);
  const overrides = new Map([...defines].map(([name, to]) => [name.normalize("NFC"), to]));
  for (const { name, value } of constants) {
    const override = overrides.get(name.text);
    if (override !== undefined && !Number.isSafeInteger(override)) {
      const hint = `give a whole number within ±${Number.MAX_SAFE_INTEGER}`;
      reporter.fail(NOWHERE, "bad-define", `the constant ${quote(name.text)} cannot be ${override}`, hint);
    }
    scope.values.set(name.text, override ?? scope.evaluate(value));
  }

  // A dry run finds any exceeded limit before time and memory are spent on names and rules.
  expand(file, scope, reporter);
  expand(file, scope, reporter, assembler);
  assembler.receiversFirst = file.some(({ kind }) => kind === "order");
  for (const query of file) if (query.kind === "query") addQuery(query, scope, assembler, reporter);
  assembler.addRangeQuery();
  return constants.map(({ name }) => name.text);
}

function addQuery(
  { name, clauses }: QuerySyntax,
  scope: Scope,
  assembler: ModelAssembler,
  reporter: Reporter,
) {
  const expects = clauses.filter((clause) => clause.kind === "expect");
  if (expects.length > 1)
    reporter.error(expects[1].at, "duplicate-expect", "this query already has an expect");
  const targets = clauses
    .filter((clause) => clause.kind === "target")
    .map(({ anyOf, count }) => ({
      anyOf: anyOf.map(({ some, process: subject, patterns }) => ({
        some,
        process: scope.resolve(subject),
        patterns: resolvePatterns(patterns, scope),
      })),
      count: count && { at: count.at, number: scope.evaluate(count.number) },
    }));
  const when = clauses
    .filter((clause) => clause.kind === "when")
    .map(({ at, condition }) => ({ at, condition: scope.lower(condition, true) }));
  const deadlock = clauses.some(({ kind }) => kind === "deadlock");
  assembler.addQuery(scope.resolve(name), { targets, when, deadlock, expected: expects[0]?.verdict ?? null });
}
