import { ALWAYS, type BooleanQuery } from "../../../cpds/boolean/program.js";
import { withShortcuts } from "../../../cpds/boolean/shortcuts.js";
import { Declared } from "../../../cpds/declared.js";
import { didYouMean, NOWHERE, quote, Reporter, Source } from "../../../cpds/diagnostics.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import { parseFile } from "./grammar.generated.js";
import { ProcedureBuilder, type ProgramContext } from "./procedure.js";

const OPENERS =
  "decl goto return assert assume enforce while start_thread end_thread atomic_begin atomic_end".split(" ");

interface Options {
  readonly file?: string;
  /** Ask whether this label is reached, in any procedure, in place of the assertions. */
  readonly label?: string;
}

function assertionQueries({ assertions, source }: ProgramContext): BooleanQuery[] {
  const lines = assertions.map(({ at }) => source.lineAt(at));
  return assertions.map(({ at, point, fails }, index) => {
    const line = lines[index];
    const sharesLine = lines[index - 1] === line || lines[index + 1] === line;
    const name = sharesLine ? `assert:${line}:${source.place(at).column}` : `assert:${line}`;
    return { name, line, expected: null, target: { kind: "some", places: [{ point, condition: fails }] } };
  });
}

function labelQuery(
  name: string,
  labels: readonly Declared[],
  { points, reporter }: ProgramContext,
): BooleanQuery {
  const found = labels.flatMap(({ numbers }) => numbers.get(name) ?? []);
  if (found.length === 0) {
    const known = labels.flatMap(({ numbers }) => [...numbers.keys()]);
    const message = `--label: the program has no label ${quote(name)}`;
    reporter.fail(NOWHERE, "unknown-label", message, didYouMean(name, known));
  }
  const places = found.map((point) => ({ point, condition: ALWAYS }));
  return { name, line: points[found[0]].rules[0].line, expected: null, target: { kind: "some", places } };
}

/** Reads a Boolean program. Throws an InputError. */
export function parseBooleanProgram(text: string, { file = "<input>", label }: Options = {}) {
  const source = new Source(text, file);
  const declarations = parseSource(source, parseFile, OPENERS);
  const reporter: Reporter = new Reporter(source);
  const syntaxes = declarations.filter((declaration) => declaration.kind === "procedure");
  const names = syntaxes.map(({ name }) => name);
  const procedures = new Declared("procedure", names, reporter);
  const variables = declarations.flatMap((each) => (each.kind === "decl" ? each.names : []));
  const globals = new Declared("variable", variables, reporter);
  const points = syntaxes.map((_, procedure) => ({ procedure, rules: [] }));
  const context: ProgramContext = { source, reporter, globals, procedures, syntaxes, points, assertions: [] };
  const builders = syntaxes.map((_, procedure) => new ProcedureBuilder(procedure, context));
  const main = procedures.numbers.get("main");
  if (main === undefined)
    reporter.fail(0, "no-main", "the program has no procedure main", "add: void main() begin … end");

  const labels = builders.map((builder) => builder.labels);
  const program = withShortcuts({
    globals: [...globals.numbers.keys()],
    initially: ALWAYS,
    procedures: builders.map(({ locals }, index) => ({ name: names[index].text, locals })),
    points,
    threads: [{ name: "main", start: main }],
    queries: label === undefined ? assertionQueries(context) : [labelQuery(label, labels, context)],
  });
  return { program, warnings: reporter.finish() };
}
