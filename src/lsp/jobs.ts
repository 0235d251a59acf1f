// What the server asks of the library. It runs in a worker, since any of it can be slow.
import { type Diagnostic, InputError, indexModel, load, type ModelIndex, verify } from "../index.js";

export interface Text {
  /** The extension of its language, without the dot. */
  readonly language: string;
  readonly text: string;
}

export interface Reading {
  readonly diagnostics: readonly Diagnostic[];
  readonly queries: readonly { readonly name: string; readonly line: number }[];
}

const NO_NAMES: ModelIndex = { declarations: [], definitionsAt: () => [] };

function mistakesOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof InputError) return error.diagnostics;
  throw error;
}

function indexOf(text: string): ModelIndex {
  try {
    return indexModel(text);
  } catch (error) {
    mistakesOf(error);
    return NO_NAMES;
  }
}

const open = ({ language, text }: Text) => load([{ file: `model.${language}`, text }]);

async function read(text: Text): Promise<Reading> {
  const source = await open(text).catch(mistakesOf);
  if (!("warnings" in source)) return { diagnostics: source, queries: [] };
  // An aborted call lists the queries and searches nothing. It refuses a text that has none.
  const listed = await verify(source, "reachability", { signal: AbortSignal.abort() }).catch((error) => {
    mistakesOf(error);
    return [];
  });
  return { diagnostics: source.warnings, queries: listed.map(({ name, line }) => ({ name, line })) };
}

export const JOBS = {
  read,
  check: async (text: Text, query: string, timeout: number) =>
    (await verify(await open(text), "reachability", { query, timeout }))[0],
  declarations: async (text: string) => indexOf(text).declarations,
  definitions: async (text: string, offset: number) => indexOf(text).definitionsAt(offset),
};

export type Jobs = typeof JOBS;
export type Request<Kind extends keyof Jobs = keyof Jobs> = [Kind, ...Parameters<Jobs[Kind]>];
export type Reply<Output> = { readonly output: Output; readonly bytes: number } | { readonly error: string };
