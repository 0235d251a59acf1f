import { Option } from "commander";
import type { ExportFormat } from "../workers/jobs.js";
import type { CommonFlags } from "./flags.js";
import { chosenQueries, openModel } from "./load.js";
import type { CommandDefinition } from "./session.js";

interface ConvertFlags extends CommonFlags {
  readonly to: ExportFormat;
}

const EXPORT_FORMATS: readonly ExportFormat[] = ["cpds", "dot"];

export const convert: CommandDefinition<ConvertFlags> = {
  usage: "convert <FILE>",
  description: "print the model, with its loops expanded",
  options: [
    new Option("--to <LANGUAGE>", "the output language").choices(EXPORT_FORMATS).makeOptionMandatory(),
  ],
  examples: [
    "convert models/bluetooth-v1.cpds --to dot > model.dot",
    "convert models/bluetooth-v2.cpds -D N=2 --to cpds",
  ],

  async run([file], flags, session) {
    const { output, supervisor, limits } = session;
    const model = await openModel(file, flags, session);
    const input = { to: flags.to, queries: chosenQueries(model, flags).map(({ index }) => index) };
    const text = await supervisor.run("convert", model.source, input, { timeout: limits.timeout });
    if (flags.json) output.document = { to: flags.to, text };
    else output.verbatim(text);
    return "success";
  },
};
