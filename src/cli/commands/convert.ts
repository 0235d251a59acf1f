import { extname } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import type { ConvertOptions } from "../../api/convert.js";
import { GREATEST_STACK_BOUND, LANGUAGES } from "../../api/options.js";
import { refuseUnknownNames } from "../../api/outline.js";
import { type CommonFlags, positiveInteger } from "../flags.js";
import {
  aimOptions,
  entryOptions,
  otherUnitOption,
  patternOption,
  processOption,
  threadsOption,
} from "../language-flags.js";
import { openSource, readSole } from "../load.js";
import type { CommandDefinition } from "../session.js";

export const convert: CommandDefinition<CommonFlags & Omit<ConvertOptions, "timeout">> = {
  usage: "convert <FILE...>",
  description: "print the model, with its loops expanded",
  options: [
    new Option("--to <LANGUAGE>", "the output language").choices(LANGUAGES).makeOptionMandatory(),
    new Option("--stack-bound <K>", "for promela: symbols on each stack (default: 10)").argParser(stackBound),
    processOption("for a lock program: the query's process"),
    patternOption("for a lock program: the query's pattern"),
    new Option("--locations <A,B>", "for a lock program: the query's variables").argParser((text) =>
      text
        .normalize("NFC")
        .split(",")
        .map((name) => name.trim()),
    ),
    otherUnitOption,
    new Option("--object <NAME>", ".java: the shared object whose model is wanted"),
    ...entryOptions,
    threadsOption,
    ...aimOptions,
  ],
  examples: [
    "convert models/bluetooth-v1.cpds --to dot > model.dot",
    "convert models/bluetooth-v2.cpds -D N=2 --to cpds",
    "convert models/anbn.cpds --to promela --stack-bound 6 > model.pml",
    "convert models/Tickets.java --to eml",
    "convert models/stack.eml --to cpds --process T1 --pattern 12 --locations count,data",
  ],

  async run(files, flags, session) {
    const { output, supervisor, limits } = session;
    const { to, stackBound, query, process, pattern, locations, object, otherUnit, define } = flags;
    // Like the other commands on lock programs, it takes a name without an extension for EML.
    const property = to === "eml" && !extname(files[0]) ? "atomicity" : undefined;
    const input = await openSource(await readSole(files, property, flags, session), session, false);
    refuseUnknownNames([input], { define });
    const options = { to, stackBound, query, process, pattern, locations, object, otherUnit, ...limits };
    const { text, warnings } = await supervisor.run("convert", input.source, options, limits);
    await output.report(warnings);
    if (flags.json) output.document = { to, text };
    else output.verbatim(text);
    return "success";
  },
};

function stackBound(text: string): number {
  if (positiveInteger(text) <= GREATEST_STACK_BOUND) return Number(text);
  throw new InvalidArgumentError(`Give at most ${GREATEST_STACK_BOUND}.`);
}
