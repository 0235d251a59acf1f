import { ALWAYS, type BooleanProgram, type BooleanQuery } from "../../../cpds/boolean/program.js";
import { withShortcuts } from "../../../cpds/boolean/shortcuts.js";
import { type Diagnostic, didYouMean, NOWHERE, quote, Reporter, Source } from "../../../cpds/diagnostics.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import { parseFile } from "./grammar.generated.js";
import { numbered, ProcedureBuilder, type Surroundings } from "./procedure.js";

const OPENERS =
  "decl goto return assert assume enforce while start_thread end_thread atomic_begin atomic_end".split(" ");

export interface BooleanProgramOptions {
  readonly file?: string;
  /** Ask whether this label is reached, in any procedure, in place of the assertions. */
  readonly label?: string;
}

function assertionQueries({ assertions }: Surroundings, source: Source): BooleanQuery[] {
  const lines = assertions.map(({ at }) => source.lineAt(at));
  return assertions.map(({ at, point, fails }, index) => {
    const line = lines[index];
    const sharesLine = lines[index - 1] === line || lines[index + 1] === line;
    const name = sharesLine ? `assert:${line}:${source.place(at).column}` : `assert:${line}`;
    return { name, line, expected: null, target: { kind: "some", places: [{ point, condition: fails }] } };
  });
}

function labelQuery(
  label: string,
  builders: readonly ProcedureBuilder[],
  { points, reporter }: Surroundings,
): BooleanQuery {
  const places = builders
    .flatMap(({ labels }) => labels.get(label) ?? [])
    .map((point) => ({ point, condition: ALWAYS }));
  if (places.length === 0) {
    const hint = didYouMean(
      label,
      builders.flatMap(({ labels }) => [...labels.keys()]),
    );
    reporter.fail(NOWHERE, "unknown-label", `--label: the program has no label ${quote(label)}`, hint);
  }
  return {
    name: label,
    line: points[places[0].point].rules[0].line,
    expected: null,
    target: { kind: "some", places },
  };
}

/** Reads a Boolean program. Throws an InputError. */
export function parseBooleanProgram(
  text: string,
  { file = "<input>", label }: BooleanProgramOptions = {},
): { program: BooleanProgram; warnings: Diagnostic[] } {
  const source = new Source(text, file);
  const declarations = parseSource(source, parseFile, OPENERS);
  const reporter: Reporter = new Reporter(source);
  const syntaxes = declarations.filter((declaration) => declaration.kind === "procedure");
  // Point i is the entry of procedure i.
  const entries = numbered(
    syntaxes.map(({ name }) => name),
    "procedure",
    reporter,
  );
  const around: Surroundings = {
    reporter,
    globals: numbered(
      declarations.flatMap((declaration) => (declaration.kind === "decl" ? declaration.names : [])),
      "variable",
      reporter,
    ),
    callees: new Map(syntaxes.map((syntax, entry) => [syntax.name.text, { syntax, entry }])),
    points: syntaxes.map((_, procedure) => ({ procedure, rules: [] })),
    assertions: [],
    lineAt: (at) => source.lineAt(at),
  };
  const builders = syntaxes.map((syntax, procedure) => {
    const builder = new ProcedureBuilder(procedure, syntax, around);
    builder.build(procedure);
    return builder;
  });
  const main = entries.get("main");
  if (main === undefined)
    reporter.fail(0, "no-main", "the program has no procedure main", "add: void main() begin … end");

  const program = withShortcuts({
    globals: [...around.globals.keys()],
    initially: ALWAYS,
    procedures: builders.map(({ locals }, index) => ({ name: syntaxes[index].name.text, locals })),
    points: around.points,
    threads: [{ name: "main", start: main }],
    queries: label === undefined ? assertionQueries(around, source) : [labelQuery(label, builders, around)],
  });
  return { program, warnings: reporter.finish() };
}
