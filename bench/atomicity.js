import { readFileSync } from "node:fs";
import fc from "fast-check";
import { printTable, timeNode } from "./support/measure.js";

export const title = "Atomicity queries by lock histories";

const PROGRAM = `
  import { readFileSync } from "node:fs";
  import { atomicity, parseProgram } from ${JSON.stringify(new URL("../dist/index.js", import.meta.url))};
  const results = await atomicity(parseProgram(readFileSync(0, "utf8")));
  const count = (verdict) => results.filter((result) => result.verdict === verdict).length;
  console.log(JSON.stringify([results.length, count("violation"), count("unknown"), process.resourceUsage().maxRSS >> 10]));`;

/** Four recursive processes and eight variables, each guarded by its own lock nineteen times in twenty. */
function generate(functions, locks) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: 7, numRuns: 200 * functions });
  const below = (limit) => numbers.pop() % limit;
  const names = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
  const access = () => {
    const variable = below(8);
    const text = `${below(2) ? "read" : "write"} v${variable};`;
    return below(20) ? `synchronized (l${variable % locks}) { ${text} }` : text;
  };
  const extras = [
    () => `unit { ${access()} ${access()} }`,
    () => `synchronized (l${below(locks)}) { ${access()} if (*) { f${below(functions)}(); } }`,
    () => `while (*) { ${access()} }`,
  ];
  // Each function may call two later ones, so that all of them are reached.
  const calls = (index) =>
    [2 * index + 1, 2 * index + 2]
      .filter((callee) => callee < functions)
      .map((callee) => `if (*) { f${callee}(); }`);
  const body = (index) => [access(), extras[below(3)](), ...calls(index), access()].join(" ");
  const process = (name) =>
    `process ${name} {\n${names("f", functions)
      .map((f, index) => `${f} { ${body(index)} }`)
      .join("\n")}\nmain { f0(); } }`;
  return [`lock: ${names("l", locks)}; var: ${names("v", 8)};`, ...names("P", 4).map(process)].join("\n");
}

export async function run() {
  const programs = [
    ["models/large.eml", readFileSync(new URL("../models/large.eml", import.meta.url), "utf8")],
    ...[60, 600].map((functions) => [`${functions} functions each, 4 locks`, generate(functions, 4)]),
    ...[2, 6, 8, 10, 12].map((locks) => [`60 functions each, ${locks} locks`, generate(60, locks)]),
  ];
  const runs = programs.map(([, input]) => timeNode(["--input-type=module", "-e", PROGRAM], { input }));
  printTable(
    ["program", "queries", "violations", "unknown", "peak MB", "seconds", "against row 2"],
    runs.map(({ seconds, stdout }, row) => [
      programs[row][0],
      ...JSON.parse(stdout),
      seconds.toFixed(2),
      (seconds / runs[1].seconds).toFixed(1),
    ]),
  );
}
