// Reads the JSON of shards, and joins it if it is exactly one whole run.
import { z } from "zod";
import { InputError } from "../../../cpds/diagnostics.js";
import { NO_FILE, problem, refusal } from "../../../cpds/refusal.js";
import { type ComparedRun, comparisonsOf } from "../../api/results/comparison.js";
import { SCHEMA } from "../../api/results/result.js";
import { parseStored, validated } from "../../api/results/stored.js";
import { groupsBy } from "../../output/alike.js";
import { plural } from "../../output/terminal/text.js";
import { answersOf, checksumOf, positionsOf, type ShardRecord, sizeOf } from "./shard.js";

const MOST_MISSING_LISTED = 10;
const SHARD = {
  code: "bad-shard",
  name: "the result of a shard",
  hint: "pass files written by a command with --shard I/N --json",
};

const diagnostic = z.object({
  severity: z.enum(["error", "warning"]),
  code: z.string(),
  message: z.string(),
  hint: z.string().optional(),
  file: z.string(),
  line: z.int().min(0),
  column: z.int().min(0),
  sourceLine: z.string(),
});

const anyResult = z.object({
  schema: z.literal(SCHEMA),
  shard: z.unknown().optional(),
  interrupted: z.boolean().optional(),
  errors: z.array(diagnostic).optional(),
  warnings: z.array(diagnostic).optional(),
});

const answers = z.array(z.object({ file: z.string() })).optional();

const classes = z.array(z.object({ class: z.string(), file: z.string(), line: z.int(), reason: z.string() }));

const rules = z.array(z.object({ line: z.int(), rule: z.string(), process: z.string() }));
const listing = z.object({
  file: z.string(),
  rules: z.int(),
  unfired: rules,
  undecided: rules,
  reason: z.string().optional(),
});

// The checksum vouches for the rest of each query, whatever the command.
const shardResult = anyResult.extend({
  queries: answers,
  runs: answers,
  coverage: z.object({ main: z.string().nullable(), checked: classes, unchecked: classes }).optional(),
  ruleCoverage: z.array(listing).optional(),
  baseline: z.object({}).optional(),
  shard: z
    .object({
      index: z.int().min(1),
      count: z.int().min(1),
      command: z.string(),
      fingerprint: z.string(),
      files: z.array(z.string()),
      loadErrors: z.int().min(0),
      total: z.int().min(0),
      positions: z.array(z.int()),
      checksum: z.string(),
    })
    .refine(({ index, count }) => index <= count, "the index is past the count"),
});

type ShardResult = z.infer<typeof shardResult>;
interface SavedShard {
  readonly file: string;
  readonly result: ShardResult;
}

/** Throws InputError. */
export async function parseShard(file: string, bytes: Uint8Array): Promise<SavedShard> {
  // What zod returns has lost the other fields and their order, so it serves only as a check.
  const value = parseStored(file, bytes, z.unknown(), SHARD);
  const { shard, interrupted, errors } = validated(file, value, anyResult, SHARD);
  if (interrupted) throw refusal(file, "interrupted-shard", "this run was interrupted", "run it again");
  if (shard === undefined) {
    const cause = errors?.length ? `; its first error was: ${errors[0].message}` : "";
    throw refusal(file, SHARD.code, `not ${SHARD.name}${cause}`, SHARD.hint);
  }
  validated(file, value, shardResult, SHARD);
  const result = value as ShardResult;
  const flaw = await flawOf(result);
  if (flaw) throw refusal(file, "incomplete-shard", `shard ${nameOf(result.shard)} ${flaw}`, "run it again");
  return { file, result };
}

/** The answers to each query: one, or the runs of a comparison. */
function answersByQuery({ queries = [], runs }: ShardResult): { file: string }[][] {
  return runs ? comparisonsOf(runs as ComparedRun[]) : queries.map((query) => [query]);
}

async function flawOf(result: ShardResult): Promise<string | undefined> {
  const { shard } = result;
  const queries = answersByQuery(result);
  const size = sizeOf(shard, shard.total);
  if (queries.length !== size)
    return `should have ${plural(size, "query", "queries")}, not ${queries.length}`;
  const intact =
    String(shard.positions) === String(positionsOf(shard, shard.total)) &&
    shard.checksum === (await checksumOf(shard, answersOf(result)));
  return intact ? undefined : "was changed after it was written";
}

const nameOf = ({ index, count }: ShardRecord) => `${index}/${count}`;

function differenceOf(one: ShardRecord, other: ShardRecord): string | undefined {
  if (one.command !== other.command) return `it is a shard of ${one.command}, not of ${other.command}`;
  if (one.count !== other.count) return `it is one of ${plural(one.count, "shard")}, not of ${other.count}`;
  if (one.fingerprint === other.fingerprint && one.total === other.total) return undefined;
  return "it was run on other files, with other options or by another version of cpds";
}

function refuseUnlessWhole(shards: readonly SavedShard[]): void {
  const [first] = shards;
  const problems = [];
  const fileOf = new Map<number, string>();
  for (const { file, result } of shards) {
    const difference = differenceOf(result.shard, first.result.shard);
    const earlier = fileOf.get(result.shard.index);
    if (difference) {
      const message = `this shard does not belong with ${first.file}: ${difference}`;
      problems.push(problem(file, "mismatched-shard", message, "give every shard the same command line"));
    } else if (earlier === undefined) fileOf.set(result.shard.index, file);
    else {
      const message = `shard ${nameOf(result.shard)} is repeated; it is also in ${earlier}`;
      problems.push(problem(file, "repeated-shard", message, "pass each shard once"));
    }
  }
  if (problems.length > 0) throw new InputError(problems);

  const { count } = first.result.shard;
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < MOST_MISSING_LISTED; index++) {
    if (!fileOf.has(index)) missing.push(`${index}/${count}`);
  }
  if (missing.length === 0) return;
  const absent = count - fileOf.size;
  if (absent > missing.length) missing.push("…");
  const message = `${plural(absent, "shard is", "shards are")} missing: ${missing.join(", ")}`;
  throw refusal(NO_FILE, "missing-shard", message, "pass the results of all shards, also of empty ones");
}

/** What the unsharded run would have had. Files are spelt as the first shard spells them. Throws InputError. */
export function joinShards(shards: readonly SavedShard[]) {
  refuseUnlessWhole(shards);
  const results = shards.map(({ result }) => result).sort((a, b) => a.shard.index - b.shard.index);
  const [{ schema, shard: first, errors = [], warnings = [], ...fields }] = results;
  const queries = new Array<{ file: string }[]>(first.total);
  for (const result of results) {
    const { shard } = result;
    for (const [turn, query] of respelt(answersByQuery(result), shard.files, first.files).entries()) {
      queries[shard.positions[turn]] = query;
    }
  }
  // The errors of loading are part of the fingerprint, and come first. Later ones are a shard's own.
  const loading = first.loadErrors;
  const later = results.flatMap((result) => result.errors?.slice(loading) ?? []);
  // Each shard lists the rules of every file, but they may have had different limits.
  const listings = results.flatMap(({ ruleCoverage = [], shard }) =>
    respelt(ruleCoverage, shard.files, first.files),
  );
  const ruleCoverage = groupsBy(listings, ({ file }) => file).map((own) =>
    own.reduce((best, other) => (other.undecided.length < best.undecided.length ? other : best)),
  );
  return {
    command: first.command,
    fields: {
      ...fields,
      [fields.runs ? "runs" : "queries"]: queries.flat(),
      ...(listings.length > 0 && { ruleCoverage }),
    },
    diagnostics: [...warnings, ...errors.slice(0, loading), ...later],
  };
}

/** Witnesses name files too, so every field `file` counts, at any depth. */
function respelt<T>(value: T, from: readonly string[], to: readonly string[]): T {
  if (from.every((file, index) => file === to[index])) return value;
  const spelling = new Map(from.map((file, index) => [file, to[index]]));
  const respell = (file: string) => spelling.get(file) ?? file;
  return JSON.parse(JSON.stringify(value), (key, field) =>
    key === "files" ? field.map(respell) : key === "file" || key === "sourceFile" ? respell(field) : field,
  );
}
