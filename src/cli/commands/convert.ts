import { InvalidArgumentError, Option } from "commander";
import { quote } from "../../../cpds/diagnostics.js";
import { NO_FILE, problem, refusal } from "../../../cpds/refusal.js";
import { kindOf } from "../../frontends/table.js";
import type { ExportFormat } from "../../workers/jobs.js";
import { type CommonFlags, positiveInteger } from "../flags.js";
import {
  chosenQueries,
  type OpenModel,
  openSource,
  readSource,
  refuseUnknownNames,
  withQueries,
} from "../load.js";
import { mainOption, otherUnitOption, patternOption, processOption, type Selection } from "../lock-flags.js";
import type { CommandDefinition, Session } from "../session.js";
import { aimOptions, refuseIdleFlags, threadsOption } from "../shared-flags.js";

interface ConvertFlags extends CommonFlags, Selection {
  readonly to: ExportFormat | "promela" | "eml" | "bp";
  readonly stackBound?: number;
}

const EXPORT_FORMATS: readonly ConvertFlags["to"][] = ["cpds", "dot", "eml", "promela", "bp"];
const DEFAULT_STACK_BOUND = 10;
const GREATEST_STACK_BOUND = 10_000;

export const convert: CommandDefinition<ConvertFlags> = {
  usage: "convert <FILE>",
  description: "print the model, with its loops expanded",
  options: [
    new Option("--to <LANGUAGE>", "the output language").choices(EXPORT_FORMATS).makeOptionMandatory(),
    new Option(
      "--stack-bound <K>",
      `for promela: symbols on each stack (default: ${DEFAULT_STACK_BOUND})`,
    ).argParser(stackBound),
    processOption("for a lock program: the query's process"),
    patternOption("for a lock program: the query's pattern"),
    new Option("--locations <A,B>", "for a lock program: the query's variables").argParser((text) =>
      text
        .normalize("NFC")
        .split(",")
        .map((name) => name.trim()),
    ),
    otherUnitOption(),
    new Option("--object <NAME>", ".java: the shared object whose model is wanted"),
    mainOption(),
    threadsOption(),
    ...aimOptions(),
  ],
  examples: [
    "convert models/bluetooth-v1.cpds --to dot > model.dot",
    "convert models/bluetooth-v2.cpds -D N=2 --to cpds",
    "convert models/anbn.cpds --to promela --stack-bound 6 > model.pml",
    "convert models/Tickets.java --to eml",
    "convert models/stack.eml --to cpds --process T1 --pattern 12 --locations count,data",
  ],

  async run([file], given, session) {
    const { output, supervisor, limits } = session;
    const { to } = given;
    if (to !== "promela" && given.stackBound !== undefined)
      throw refusal(NO_FILE, "usage", "--stack-bound applies to --to promela only", "leave it out");
    refuseIdleFlags([file], given);
    const print = (text: string) => {
      if (given.json) output.document = { to, text };
      else output.verbatim(text);
      return "success" as const;
    };
    if (to === "eml") return print(await (await import("../convert-eml.js")).emlOf(file, given, session));
    const { model, flags } = await openChosen(file, given, session);
    const queries = chosenQueries(model, flags).map(({ index }) => index);
    const { text: body, notes } = await (to === "promela"
      ? toPromela(model, flags, session)
      : to === "bp"
        ? supervisor.run("printBoolean", model.source, { queries, limits }, { timeout: limits.timeout })
        : supervisor.run("convert", model.source, { to, queries, limits }, { timeout: limits.timeout }));
    const text = notes.map((note) => (to === "promela" ? `/* ${note} */\n` : `// ${note}\n`)).join("") + body;
    await output.report(notes.map((note) => ({ ...problem(file, "lowering", note), severity: "warning" })));
    return print(text);
  },
};

/** A lock program gives the model of one query, which uses up its --query. */
async function openChosen(file: string, flags: ConvertFlags, session: Session) {
  const source = await readSource(file, flags, session, ["model", "shared", "locks"]);
  if (flags.object !== undefined && source.format !== "java")
    throw refusal(NO_FILE, "usage", "--object applies to .java files only", "leave it out");
  if (kindOf(source.format) === "locks") {
    const translated = await (await import("../convert-locks.js")).modelSourceOf(source, flags, session);
    return { model: await openSource(translated, session), flags: { ...flags, query: undefined } };
  }
  if (flags.process ?? flags.pattern ?? flags.locations ?? flags.otherUnit) {
    const message = "--process, --pattern, --locations and --other-unit apply to lock programs only";
    throw refusal(NO_FILE, "usage", message, "leave them out");
  }
  const model = await openSource(source, session);
  refuseUnknownNames([model], flags);
  return { model, flags };
}

function stackBound(text: string): number {
  if (positiveInteger(text) <= GREATEST_STACK_BOUND) return Number(text);
  throw new InvalidArgumentError(`Give at most ${GREATEST_STACK_BOUND}.`);
}

function toPromela(model: OpenModel, flags: ConvertFlags, { supervisor, limits }: Session) {
  const { source, deepestStack } = model;
  const [query, ...others] = chosenQueries(withQueries(model), flags);
  if (others.length > 0 && kindOf(source.format) !== "shared") {
    const hint = `choose one, as in --query ${quote(query.name)}`;
    throw refusal(source.file, "several-queries", `Promela takes one query, not ${others.length + 1}`, hint);
  }
  const bound =
    flags.stackBound ?? Math.min(Math.max(DEFAULT_STACK_BOUND, deepestStack), GREATEST_STACK_BOUND);
  if (bound < deepestStack) {
    const message = `a process starts with ${deepestStack} symbols, but the stack bound is ${bound}`;
    throw refusal(source.file, "stack-bound", message, `raise --stack-bound, up to ${GREATEST_STACK_BOUND}`);
  }
  const input = { queries: [query, ...others].map(({ index }) => index), stackBound: bound, limits };
  return supervisor.run("promela", source, input, { timeout: limits.timeout });
}
