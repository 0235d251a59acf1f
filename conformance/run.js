// Runs outside cases against their known answers.
import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { findCases } from "./cases.js";
import { judge } from "./judge.js";

const USAGE =
  "usage: npm run conformance -- DIR [--issue TOPIC] [--sources DIR] [--jobs N] [--timeout SECONDS]";
const OPTIONS = {
  issue: { type: "string", multiple: true },
  sources: { type: "string" },
  jobs: { type: "string", default: "1" },
  timeout: { type: "string", default: "20" },
};

function readRequest() {
  try {
    const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
    const { issue, sources, jobs, timeout } = values;
    if (positionals.length !== 1 || !/^[1-9]\d*$/.test(jobs) || !(timeout >= 0)) throw new Error(USAGE);
    // npm runs scripts in the package's folder, and says here where the user was.
    const typedIn = (process.env.npm_lifecycle_event === "conformance" && process.env.INIT_CWD) || ".";
    const [root, checkouts] = [resolve(typedIn, positionals[0]), sources && resolve(typedIn, sources)];
    if (checkouts && !statSync(checkouts).isDirectory()) throw new Error(`${sources} is not a folder`);
    const all = findCases(root, checkouts);
    const topics = [...new Set(all.map((row) => row.issue).filter(Boolean))];
    const odd = issue?.find((topic) => !topics.includes(topic));
    if (odd !== undefined)
      throw new Error(`no row has the issue "${odd}"; there are: ${topics.join(", ") || "none"}`);
    return {
      root,
      cases: all.filter((row) => issue?.includes(row.issue) ?? true),
      jobs: Number(jobs),
      timeout,
    };
  } catch (error) {
    console.error(`conformance: ${error.message}`);
    process.exit(2);
  }
}

const print = (text) => console.log(text.replace(/\p{Cc}/gu, " "));

const { root, cases, jobs, timeout } = readRequest();
const counts = { right: 0, unknown: 0, wrong: 0, crashed: 0, refused: 0, unconfirmed: 0, skipped: 0 };
const skipped = new Map();
const waiting = cases.values();

async function work() {
  for (const testCase of waiting) {
    const started = performance.now();
    const { grade, note } = await judge(testCase, timeout);
    const seconds = ((performance.now() - started) / 1000).toFixed(2);
    const { command, folder, file, flags, label = relative(root, resolve(folder, file)) } = testCase;
    counts[grade]++;
    if (grade === "skipped") skipped.set(note, (skipped.get(note) ?? 0) + 1);
    else if (grade !== "right")
      print(`${grade}: ${[command, label, ...flags].join(" ")} (${seconds} s): ${note}`);
  }
}

await Promise.all(cases.slice(0, jobs).map(work));
for (const [note, count] of skipped) print(`skipped ${count}, as ${note}`);
const ranNothing = counts.skipped === cases.length;
if (ranNothing) console.error("conformance: no case was run");
const tally = Object.entries(counts).map(([grade, count]) => `${count} ${grade}`);
print(tally.join(", "));
process.exitCode = ranNothing || counts.wrong + counts.crashed + counts.refused > 0 ? 1 : 0;
