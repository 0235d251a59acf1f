// Runs one case, and gives its { grade, note }.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { NOT_STATED } from "./cases.js";
import { cpds, replayFlags } from "./program.js";

const GRAVEST_FIRST = ["crashed", "refused", "wrong", "unknown", "unconfirmed", "right"];
const RIGHT = { grade: "right" };
/** A name that occurs only in these fields does so by chance. */
const INCIDENTAL = ["file", "seconds", "states", "peakNodes", "rounds", "sourceLine"];

const gravest = (grades) =>
  GRAVEST_FIRST.map((wanted) => grades.find(({ grade }) => grade === wanted)).find(Boolean) ?? RIGHT;
const fails = ({ verdict }) => verdict === "reachable" || verdict === "violation";
const isOpen = ({ verdict }) => verdict === "unknown";

export async function judge(testCase, timeout) {
  if (testCase.skip) return { grade: "skipped", note: testCase.skip };
  if (!testCase.violations) return judgeRun(testCase, timeout, testCase.verdict ? byRow : byExpect);
  const grades = [];
  for (const mode of ["same", "any"]) {
    const violations = testCase.violations.filter((row) => row["other-unit"] === mode);
    const flags = ["--other-unit", mode];
    const { grade, note } = await judgeRun({ ...testCase, flags, violations }, timeout, byViolations);
    grades.push({ grade, note: `--other-unit ${mode}: ${note}` });
  }
  return gravest(grades);
}

/** `gradesOf` compares the answers with what is known. Whatever that is, every witness must replay. */
async function judgeRun(testCase, timeout, gradesOf) {
  const { command, folder, file, flags } = testCase;
  const { json, trouble } = await cpds([command, "--timeout", timeout, ...flags, "--", file], folder);
  if (trouble) return trouble;
  // A program may well have no two accesses that could conflict, but `check` refuses a file without a query.
  if (!json.queries || (command === "check" && json.queries.length === 0))
    return { grade: "crashed", note: "no query was answered" };
  return gravest([...gradesOf(testCase, json), await byReplay(testCase, json)]);
}

async function byReplay({ folder, file, flags }, result) {
  const failing = result.queries.filter(fails);
  if (failing.length === 0) return RIGHT;
  if (!failing.every(({ witness }) => witness)) return { grade: "wrong", note: "a witness is missing" };
  const args = ["replay", ...(await replayFlags(flags)), "--", file, "-"];
  const { status, json, trouble } = await cpds(args, folder, JSON.stringify(result));
  if (trouble) return trouble;
  if (status === 3) return { grade: "unknown", note: "the replay reached a limit" };
  const hasReplayed = status === 0 && json.replays.length >= failing.length;
  return hasReplayed ? RIGHT : { grade: "wrong", note: "a witness does not replay" };
}

function compare(query, expected) {
  const { name, verdict, reason } = query;
  if (isOpen(query)) return { grade: "unknown", note: `${name}: ${reason}` };
  if (expected === NOT_STATED)
    return fails(query)
      ? RIGHT
      : { grade: "unconfirmed", note: `${name}: ${verdict}, and no answer is stated` };
  if (fails(query) === fails({ verdict: expected })) return RIGHT;
  return { grade: "wrong", note: `${name}: ${verdict}, but expected ${expected}` };
}

const byExpect = (_, { queries }) => queries.map((query) => compare(query, query.expected ?? NOT_STATED));

/** As a whole word, so that line 26 is not found in line 264. */
function occursIn(value, name) {
  if (value && typeof value === "object")
    return Object.entries(value).some(([key, inner]) => !INCIDENTAL.includes(key) && occursIn(inner, name));
  return new RegExp(`(?<!\\w)${name.replace(/[^\w\s]/g, "\\$&")}(?!\\w)`).test(value);
}

/** A file fails if any query does. A row with a `field` speaks only of the queries on that field. */
function byRow({ file, verdict, names, field }, { queries, warnings = [] }) {
  const isOnField = ({ location, locations = [location] }) =>
    locations.some((name) => `.${name}`.endsWith(`.${field}`));
  const relevant = field ? queries.filter(isOnField) : queries;
  const [failing, open] = [relevant.filter(fails), relevant.find(isOpen)];
  const answer = failing[0] ?? open ?? { name: field || file, verdict: relevant[0]?.verdict ?? "safe" };
  const isNamed = !names || occursIn([failing, warnings], names);
  const grades = [compare(answer, verdict)];
  // The name may be that of a query that is still open.
  if (open && (!isNamed || verdict === NOT_STATED)) grades.push(compare(open));
  else if (!isNamed) grades.push({ grade: "wrong", note: `no failing query or warning names ${names}` });
  return grades;
}

/** Exactly the listed violations, unless the file's first line says that nothing is known of it. */
function byViolations({ folder, file, violations }, { queries }) {
  const isForSpeed = /^\/\/.*\bfor speed only\b/.test(readFileSync(resolve(folder, file), "utf8"));
  const keyOf = ({ process, pattern, locations }) => `${process} ${pattern} ${locations}`;
  const [listed, asked] = [new Set(violations.map(keyOf)), new Set(queries.map(keyOf))];
  const expected = (query) => (isForSpeed ? NOT_STATED : listed.has(keyOf(query)) ? "violation" : "safe");
  return [
    ...[...listed]
      .filter((key) => !asked.has(key))
      .map((key) => ({ grade: "wrong", note: `${key}: no such query` })),
    ...queries.map((query) => compare(query, expected(query))),
  ];
}
