// A judge runs one case and returns { grade, note }.
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { OWN_EXPECT } from "./cases.js";
import { canRead, cpds, flagsFor } from "./program.js";

/** Formats that need another command than `check` get their judge here. */
const JUDGES = new Map([
  [".eml", byAtomicity],
  [".java", byField],
]);

export function judge(testCase, timeout) {
  return (JUDGES.get(extname(testCase.file).toLowerCase()) ?? byCheck)(testCase, timeout);
}

const NOT_STATED = "not stated";
const GRAVEST_FIRST = ["wrong", "unknown", "unconfirmed", "right"];

function byCheck({ folder, file, flags, verdict }, timeout) {
  if (![OWN_EXPECT, NOT_STATED, "reachable", "unreachable"].includes(verdict))
    return { grade: "crashed", note: `the table has the verdict ${JSON.stringify(verdict)}` };
  if (!flags.some((flag) => flag.startsWith("--format")) && !canRead(extname(file)))
    return { grade: "skipped", note: `cpds does not read ${extname(file)} files` };

  const { json, trouble } = cpds(["check", "--timeout", timeout, ...flags, "--", file], { cwd: folder });
  if (trouble || !json.queries?.length) return { grade: "crashed", note: trouble ?? "no query was answered" };

  const replay = () => byReplay({ folder, file, flags }, json);
  const answerOf = (wanted) => json.queries.find((query) => query.verdict === wanted);
  const grades =
    verdict === OWN_EXPECT
      ? json.queries.map((query) => compare(query, query.expected ?? NOT_STATED, replay))
      : [compare(answerOf("reachable") ?? answerOf("unknown") ?? answerOf("unreachable"), verdict, replay)];
  return gravest(grades);
}

/** "crashed" is not in the list, and so sorts first. */
function gravest(grades) {
  return grades.sort((a, b) => GRAVEST_FIRST.indexOf(a.grade) - GRAVEST_FIRST.indexOf(b.grade))[0];
}

function byReplay({ folder, file, flags }, json) {
  const args = ["replay", ...flagsFor("replay", flags), "--", file, "-"];
  const run = cpds(args, { cwd: folder, input: JSON.stringify(json) });
  if (run.trouble) return { grade: "crashed", note: `replay: ${run.trouble}` };
  return run.status === 0 && run.json.replays.length > 0
    ? { grade: "right" }
    : { grade: "wrong", note: "the witness does not replay" };
}

/** Exactly the violations that the table lists, under each --other-unit. */
function byAtomicity(testCase, timeout) {
  if (!testCase.violations) return { grade: "skipped", note: "a violations.tsv judges .eml files" };
  return gravest(["same", "any"].map((mode) => byViolations(testCase, mode, timeout)));
}

/** A violation must be on the table's `field`, if it names one, and must replay. */
function byField({ folder, file, flags, verdict, field }, timeout) {
  if (!["violation", "safe"].includes(verdict))
    return { grade: "crashed", note: `the table has the verdict ${JSON.stringify(verdict)}` };
  const { json, trouble } = cpds(["atomicity", "--timeout", timeout, ...flags, "--", file], { cwd: folder });
  if (trouble) return { grade: "crashed", note: trouble };
  const isOnField = ({ locations }) => locations.some((name) => `.${name}`.endsWith(`.${field}`));
  const relevant = field ? json.queries.filter(isOnField) : json.queries;
  const answerOf = (wanted) => relevant.find((query) => query.verdict === wanted);
  const answer = answerOf("violation") ?? answerOf("unknown") ?? { name: field || file, verdict: "safe" };
  const graded = compare(answer, verdict);
  return graded.grade === "right" && verdict === "violation"
    ? byReplay({ folder, file, flags }, json)
    : graded;
}

/** A table without a row for a file says that it is safe, unless the file's first line says otherwise. */
const isForSpeed = (path) => /^\/\/.*\bfor speed only\b/.test(readFileSync(path, "utf8"));

function withoutAnswers(testCase, json) {
  const has = (wanted) => json.queries.find(({ verdict }) => verdict === wanted);
  return gravest([
    { grade: "unconfirmed", note: "no answers are stated" },
    ...(has("unknown") ? [compare(has("unknown"))] : []),
    ...(has("violation") ? [byReplay(testCase, json)] : []),
  ]);
}

function byViolations({ folder, file, flags, violations }, mode, timeout) {
  const args = ["atomicity", "--timeout", timeout, "--other-unit", mode, ...flags, "--", file];
  const { json, trouble } = cpds(args, { cwd: folder });
  if (trouble || !json.queries?.length) return { grade: "crashed", note: trouble ?? "no query was answered" };
  if (isForSpeed(join(folder, file))) return withoutAnswers({ folder, file, flags }, json);
  const keyOf = ({ process, pattern, locations }) => `${process} ${pattern} ${locations}`;
  const listed = new Set(violations.filter((row) => row["other-unit"] === mode).map(keyOf));
  const asked = new Set(json.queries.map(keyOf));
  const label = (key) => `${key} with --other-unit ${mode}`;
  return gravest([
    ...[...listed]
      .filter((key) => !asked.has(key))
      .map((key) => ({ grade: "wrong", note: `${label(key)}: no such query` })),
    ...json.queries.map((query) =>
      compare({ ...query, name: label(keyOf(query)) }, listed.has(keyOf(query)) ? "violation" : "safe"),
    ),
  ]);
}

function compare({ name, verdict, reason }, expected, replay) {
  if (verdict === "unknown") return { grade: "unknown", note: `${name}: ${reason}` };
  if (verdict === expected) return { grade: "right" };
  if (expected !== NOT_STATED)
    return { grade: "wrong", note: `${name}: ${verdict}, but expected ${expected}` };
  if (verdict === "reachable") return replay();
  return { grade: "unconfirmed", note: `${name}: unreachable, and no answer is stated` };
}
