// Runs outside cases against their known answers: npm run conformance -- DIR [--timeout SECONDS]
import { join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { findCases } from "./cases.js";
import { judge } from "./judges.js";

function readRequest() {
  try {
    const options = { timeout: { type: "string", default: "20" } };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (positionals.length !== 1) throw new Error("usage: npm run conformance -- DIR [--timeout SECONDS]");
    // npm runs scripts in the package's folder, and says here where the user was.
    const typedIn = process.env.npm_lifecycle_event === "conformance" ? process.env.INIT_CWD : undefined;
    const root = resolve(typedIn ?? ".", positionals[0]);
    return { root, cases: findCases(root), timeout: values.timeout };
  } catch (error) {
    console.error(`conformance: ${error.message}`);
    process.exit(2);
  }
}

const printable = (text) => text.replace(/\p{Cc}/gu, " ");

const { root, cases, timeout } = readRequest();
const counts = { right: 0, unknown: 0, wrong: 0, crashed: 0, unconfirmed: 0, skipped: 0 };
const skipped = new Map();
for (const testCase of cases) {
  const started = performance.now();
  const { grade, note } = judge(testCase, timeout);
  const seconds = ((performance.now() - started) / 1000).toFixed(2);
  const path = relative(root, join(testCase.folder, testCase.file));
  counts[grade]++;
  if (grade === "skipped") skipped.set(note, [...(skipped.get(note) ?? []), path]);
  else if (grade !== "right")
    console.log(printable(`${grade}: ${[path, ...testCase.flags].join(" ")} (${seconds} s): ${note}`));
}
for (const [note, paths] of skipped)
  console.log(printable(`skipped ${paths.length}, as ${note}: ${[...new Set(paths)].join(", ")}`));

const ranNothing = counts.skipped === cases.length;
if (ranNothing) console.error("conformance: no case was run");
console.log(
  Object.entries(counts)
    .map(([grade, count]) => `${count} ${grade}`)
    .join(", "),
);
process.exitCode = ranNothing || counts.wrong + counts.crashed > 0 ? 1 : 0;
