import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { aimOf } from "../../api/options.js";
import { filesOf, type ModelSource } from "../../api/sources.js";
import { version } from "../../version.js";

/** Shard `index`, from 1, of `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** What a batch was asked, beside its list of queries. Shards belong together only if it is the same. */
export interface Asked {
  readonly command: string;
  readonly sources: readonly ModelSource[];
  /** The selection and the options that bear on verdicts or witnesses, as JSON values. No limits of time or memory. */
  readonly options: object;
}

/** The field `shard` of a shard's JSON. */
export interface ShardRecord extends Shard {
  readonly command: string;
  readonly fingerprint: string;
  /** Those that loaded, as this shard spells them. */
  readonly files: readonly string[];
  /** How many of `errors`, from the first, every shard has. */
  readonly loadErrors: number;
  /** The queries of all shards. */
  readonly total: number;
  /** For each of this shard's `queries`, its place among them all, from 0. */
  readonly positions: readonly number[];
}

export function sizeOf({ index, count }: Shard, total: number): number {
  return Math.max(0, Math.ceil((total - index + 1) / count));
}

/** Queries are dealt out in turn, because neighbours tend to cost the same. */
export function positionsOf(shard: Shard, total: number): number[] {
  return Array.from({ length: sizeOf(shard, total) }, (_, turn) => shard.index - 1 + turn * shard.count);
}

export async function digest(data: string | Uint8Array): Promise<string> {
  return (await import("node:crypto")).createHash("sha256").update(data).digest("hex");
}

export async function recordOf(
  shard: Shard,
  { command, sources, options }: Asked,
  total: number,
  loadErrors: readonly Diagnostic[],
): Promise<ShardRecord> {
  const inputs = await Promise.all(
    sources.map(async (source) => [
      ...(await Promise.all(filesOf(source).map(({ bytes }) => digest(bytes)))),
      source.format,
      [...source.defines].map((define) => define.join("=")).sort(),
      { ...source.settings, ...aimOf(source.settings) },
    ]),
  );
  const unloaded = loadErrors.map(({ code, line, column, sourceLine }) => [code, line, column, sourceLine]);
  return {
    ...shard,
    command,
    fingerprint: await digest(JSON.stringify([version(), command, inputs, unloaded, options, total])),
    files: sources.flatMap(filesOf).map(({ file }) => file),
    loadErrors: loadErrors.length,
    total,
    positions: positionsOf(shard, total),
  };
}

/** Ties a shard's answers to its place in the run. It catches accidents, and is no signature. */
export function checksumOf({ index, count, command, fingerprint }: ShardRecord, queries: unknown) {
  return digest(JSON.stringify([index, count, command, fingerprint, queries]));
}

/** A comparison lists `runs`, several for each query. */
export function answersOf(document: { readonly queries?: unknown; readonly runs?: unknown }): unknown {
  return document.queries ?? document.runs;
}
