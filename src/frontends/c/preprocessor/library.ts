// Which file of cpds's C library defines a name.
import { join } from "node:path";
import type { Host, NamedText } from "../../front-end.js";

/**
 * A definition starts in column 0, and has its name on that line: before the parameters of a function that has
 * a body, or before the end, the initialiser or the bounds of a variable.
 */
const FUNCTION =
  /^(?!static\b|typedef\b)(?:[A-Za-z_][^\n;={]*?)??\b(?!__attribute__)(\w+)\((?!\*|\()[^;{}]*\{/gm;
const VARIABLE =
  /^(?!static\b|typedef\b|extern\b|(?:struct|union|enum) \w+;)[A-Za-z_][\w *]*?[ *](?:(\w+)|\(\*(\w+)\)\([^\n)]*\))(?:\[[^\n=;]*\])? *[=;]/gm;

const indexes = new WeakMap<Host, ReadonlyMap<string, NamedText>>();

export function libraryFileOf(symbol: string, host: Host): NamedText | undefined {
  const index = indexes.get(host) ?? indexLibrary(host);
  indexes.set(host, index);
  return index.get(symbol);
}

function indexLibrary(host: Host): Map<string, NamedText> {
  const index = new Map<string, NamedText>();
  const folder = join(host.libraryFolder(), "src");
  for (const name of host.filesIn(folder).filter((each) => each.endsWith(".c"))) {
    const file = join(folder, name);
    const source = { file, text: host.readText(file) ?? "" };
    for (const pattern of [FUNCTION, VARIABLE])
      for (const found of source.text.matchAll(pattern)) index.set(found[1] ?? found[2], source);
  }
  return index;
}
