// A loaded source: its models, and the queries that they have about the source's property.

import type { Reason } from "../../cpds/reason.js";
import { refusal } from "../../cpds/refusal.js";
import type { Loaded } from "../frontends/front-end.js";
import { type Format, FRONT_ENDS } from "../frontends/table.js";
import type { Adapter, Heading } from "./adapters/adapter.js";
import { decodeText } from "./files/decode.js";
import { systemHost } from "./files/host.js";
import { COMMAND_OF, NOUNS, VIOLATIONS } from "./reasons.js";
import { isDecidable, type ModelSource, type SourceFile } from "./sources.js";

/** Finds a query again, also in another process. */
export interface QueryId {
  readonly model: number;
  readonly query: number;
}

/** What can be known of an input without its models. */
export interface Outline extends Pick<Loaded, "warnings" | "needsQuery"> {
  readonly constants: readonly string[];
  readonly processes: readonly string[];
  /** No id where the whole input is one query that cannot be answered. */
  readonly queries: readonly { readonly heading: Heading; readonly id?: QueryId }[];
}

type Adapt = (model: never, source: ModelSource, constants: readonly string[]) => Adapter;

const ADAPTERS: Record<Loaded["models"][number]["kind"], () => Promise<Adapt>> = {
  pushdown: async () => (await import("./adapters/pushdown.js")).pushdownAdapter,
  boolean: async () => (await import("./adapters/boolean.js")).booleanAdapter,
  program: async () => (await import("./adapters/program.js")).programAdapter,
  locks: async () => (await import("./adapters/locks.js")).lockAdapter,
};

export class Input {
  private latest?: { readonly model: number; readonly adapter: Adapter };

  constructor(
    readonly source: ModelSource,
    readonly loaded: Loaded,
  ) {}

  /** `earlier` is what the same source gave for another property. Throws InputError. */
  static async open(source: ModelSource, earlier?: Loaded): Promise<Input> {
    const { file, format, property, members } = source;
    const frontEnd = FRONT_ENDS[format];
    if (!frontEnd.properties.includes(property)) {
      const message = `.${format} files have nothing to check for ${NOUNS[property]}`;
      throw refusal(file, "wrong-command", message, commandsFor(format));
    }
    if (earlier && (earlier.onlyFor ?? property) === property) return new Input(source, earlier);
    const decoded = ({ file, bytes }: SourceFile) => ({ file, text: decodeText(bytes) });
    const sources = { ...source, ...decoded(source), members: members?.map(decoded) };
    return new Input(source, await (await frontEnd.open()).load(sources, systemHost));
  }

  /** The queries of a model share their work. They come together, so only the latest model's is kept. */
  async adapter(model: number): Promise<Adapter> {
    if (this.latest?.model === model) return this.latest.adapter;
    const { models, constants = [] } = this.loaded;
    const adapter = (await ADAPTERS[models[model].kind]())(models[model] as never, this.source, constants);
    this.latest = { model, adapter };
    return adapter;
  }

  /** Listing the queries of a large program takes long, so it can be left out. */
  async outline(listsQueries = true): Promise<Outline> {
    const { source, loaded } = this;
    const { warnings, constants = [], needsQuery } = loaded;
    if (!isDecidable(source.format, source.property))
      return { warnings, constants, processes: [], queries: [{ heading: wholeHeading(source) }] };
    const [processes, queries] = [new Set<string>(), [] as Outline["queries"][number][]];
    for (const model of listsQueries ? loaded.models.keys() : []) {
      const adapter = await this.adapter(model);
      for (const name of adapter.processes) processes.add(name);
      for (const [query, heading] of adapter.headings().entries())
        queries.push({ heading, id: { model, query } });
    }
    return { warnings, constants, needsQuery, processes: [...processes], queries };
  }
}

function commandsFor(format: Format): string {
  const decidable = FRONT_ENDS[format].properties.filter((property) => isDecidable(format, property));
  return `use ${decidable.map((property) => `cpds ${COMMAND_OF[property]}`).join(" or ")}`;
}

/** Why a query without an id is unknown. */
export function noEngine({ format, property }: ModelSource): Reason {
  const message = `no engine can look for ${VIOLATIONS[property]} in .${format} files`;
  return { limit: "method", message, advice: [`for its other properties, ${commandsFor(format)}`] };
}

/** Stands for all the queries of an input whose own cannot be listed. By default it is named after the property. */
export function wholeHeading(
  { file, property }: ModelSource,
  name = NOUNS[property].replace(" ", "-"),
): Heading {
  if (property === "data-race") return { file, name, location: "", accesses: [] };
  if (property === "atomicity") return { file, name, process: "", pattern: 0, locations: [] };
  return { file, name, line: 1, defines: {}, expected: null };
}

/** Throws InputError if the input needs a query and has none. */
export function demandQueries(file: string, { queries, needsQuery }: Outline): void {
  if (queries.length === 0 && needsQuery)
    throw refusal(file, "no-query", `${needsQuery.message}, so there is nothing to check`, needsQuery.hint);
}
