import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export const title = "Loading a model";

const SIZES = [10_000, 100_000, 1_000_000];

const rule = (i, next, action) => `  <s[${i}]> -> <s[${next}] back> on a[${action}];\n`;
const model = (rules) => `process P {\n  init <s[0]>;\n${rules}}\nquery q { P: <back _*>; }\n`;

const FORMS = {
  "written out": (size) => model(Array.from({ length: size }, (_, i) => rule(i, i + 1, i % 10)).join("")),
  "from a loop": (size) => model(`for i in 0..${size - 1} {\n${rule("i", "i + 1", "i % 10")}}\n`),
};

// Each load gets a fresh process, so that it pays for warming up, and the peak memory is its own.
const PROBE = `
  import { readFileSync } from "node:fs";
  import { parseModel } from "../cpds/pushdown/format/parse.js";
  import { decodeText } from "../src/api/files/decode.js";
  const [idle, start] = [process.memoryUsage.rss(), performance.now()];
  const { model } = parseModel(decodeText(readFileSync(process.argv[2])));
  const seconds = (performance.now() - start) / 1000;
  const megabytes = (process.resourceUsage().maxRSS * 1024 - idle) / 2 ** 20;
  console.log(JSON.stringify({ rules: model.processes[0].rules.length, seconds, megabytes }));
`;

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "cpds-load-"));
  const [probe, file] = [join(folder, "probe.mjs"), join(folder, "model.cpds")];
  try {
    const stdin = { contents: PROBE, resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
    await build({ stdin, outfile: probe, bundle: true, format: "esm", platform: "node", target: "node20" });
    console.log("| Form | Rules | Seconds | × row above | Peak MB over idle | × row above |");
    console.log("|---|--:|--:|--:|--:|--:|");
    for (const [form, write] of Object.entries(FORMS)) {
      let previous;
      for (const size of SIZES) {
        writeFileSync(file, write(size));
        const load = JSON.parse(execFileSync(process.execPath, [probe, file], { encoding: "utf8" }));
        const cells = (key, digits) =>
          `${load[key].toFixed(digits)} | ${previous ? (load[key] / previous[key]).toFixed(1) : ""}`;
        const rules = load.rules.toLocaleString("en");
        console.log(`| ${form} | ${rules} | ${cells("seconds", 2)} | ${cells("megabytes", 0)} |`);
        previous = load;
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
