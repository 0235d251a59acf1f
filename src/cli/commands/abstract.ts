import { Option } from "commander";
import type { ListingOptions } from "../../../abstractions/languages/listing.js";
import { quote } from "../../../cpds/diagnostics.js";
import { refusal, suggest, warning } from "../../../cpds/refusal.js";
import { demandQueries, type QueryId, refuseUnknownNames, selects } from "../../api/outline.js";
import { FRONT_ENDS } from "../../frontends/table.js";
import { drawListing } from "../../output/terminal/listing.js";
import { type CommonFlags, positiveInteger } from "../flags.js";
import { targetOption } from "../language-flags.js";
import { openSource, readSole } from "../load.js";
import type { CommandDefinition } from "../session.js";

interface AbstractFlags extends CommonFlags, ListingOptions {
  readonly process: string;
}

const LISTABLE: readonly ListingOptions["abstraction"][] = ["prefix", "alpha", "suffix", "bifix"];

export const abstract: CommandDefinition<AbstractFlags> = {
  usage: "abstract <FILE>",
  description: "print a process's abstraction for a query",
  options: [
    new Option("--process <NAME>", "the process").makeOptionMandatory(),
    new Option("--bound <K>", "how many actions are kept").argParser(positiveInteger).makeOptionMandatory(),
    new Option("--abstraction <NAME>", "which actions are kept").choices(LISTABLE).default("prefix"),
    new Option("--limit <N>", "list at most N words").argParser(positiveInteger).default(100_000),
    targetOption,
  ],
  examples: ["abstract models/different-endings.cpds --process Left --bound 3"],

  async run([file], flags, session) {
    const { output, supervisor, limits } = session;
    const warn = (code: string, message: string, hint: string) =>
      output.report([warning(file, code, message, hint)]);

    const source = await readSole(file, "reachability", flags, session);
    if (FRONT_ENDS[source.format].model !== "pushdown") {
      const message = `this command takes a model of processes, but .${source.format} files are programs`;
      throw refusal(file, "wrong-command", message, "use cpds convert --to cpds first");
    }
    const model = await openSource(source, session);
    refuseUnknownNames([model], { define: flags.define, query: flags.query });
    demandQueries(file, model);
    const index = model.processes.indexOf(flags.process);
    if (index < 0) {
      const message = `--process: the model has no process ${quote(flags.process)}`;
      throw refusal(file, "unknown-process", message, suggest(flags.process, model.processes));
    }
    const [{ heading: query, id }, ...others] = model.queries.filter(({ heading }) =>
      selects({ query: flags.query }, heading),
    );
    if (others.length > 0) {
      await warn("several-queries", `using the first query, ${query.name}`, "choose one with --query");
    }

    const options = { abstraction: flags.abstraction, bound: flags.bound, limit: flags.limit };
    const input = { id: id as QueryId, process: index, options: { ...options, ...limits } };
    const listing = await supervisor.run("abstract", model.source, input, limits);

    const subject = { process: flags.process, query: query.name };
    output.document = { ...subject, abstraction: flags.abstraction, bound: flags.bound, ...listing };
    await output.show(() => drawListing(subject, options, listing, output.palette));
    if (listing.truncated) await warn("truncated", "there are more words than these", "raise --limit");
    return "success";
  },
};
