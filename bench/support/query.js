import { fileURLToPath } from "node:url";
import { timeNode } from "./measure.js";

const library = new URL("../../dist/index.js", import.meta.url);

const PROGRAM = `
  import { readFileSync } from "node:fs";
  import { check, checkShared, parseModel } from ${JSON.stringify(library)};
  const { file, defines, ...options } = JSON.parse(process.argv[1]);
  const text = readFileSync(file, "utf8");
  const [{ verdict, exhausted, method, seconds, rounds, states }] =
    await (file.endsWith(".bp") ? checkShared(text, options) : check(parseModel(text, { defines }), options));
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ verdict, exhausted, method, seconds, rounds: rounds.length, states, megabytes }));`;

/** Checks a query of models/ in a fresh Node. `wall` includes starting it; `megabytes` is its peak resident size. */
export function measureQuery(model, options) {
  const file = fileURLToPath(
    new URL(`../../models/${model.includes(".") ? model : `${model}.cpds`}`, import.meta.url),
  );
  const { seconds, stdout } = timeNode([
    "--input-type=module",
    "-e",
    PROGRAM,
    JSON.stringify({ file, ...options }),
  ]);
  return { ...JSON.parse(stdout), wall: seconds };
}
