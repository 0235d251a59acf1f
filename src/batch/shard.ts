import type { ModelSource } from "../frontends/table.js";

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
  /** The queries of all shards. */
  readonly total: number;
  /** For each of this shard's `queries`, its place among them all, from 0. */
  readonly positions: readonly number[];
}

/** Queries are dealt out in turn, because neighbours tend to cost the same. */
export function positionsOf({ index, count }: Shard, total: number): number[] {
  const length = Math.max(0, Math.ceil((total - index + 1) / count));
  return Array.from({ length }, (_, turn) => index - 1 + turn * count);
}

export async function recordOf(shard: Shard, asked: Asked, total: number): Promise<ShardRecord> {
  const { createHash } = await import("node:crypto");
  const digest = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");
  const { command, sources, options } = asked;
  const inputs = sources.map(({ bytes, format, defines }) => [
    digest(bytes),
    format,
    [...defines].map((define) => define.join("=")).sort(),
  ]);
  const fingerprint = digest(JSON.stringify([command, inputs, options, total]));
  return { ...shard, command, fingerprint, total, positions: positionsOf(shard, total) };
}
