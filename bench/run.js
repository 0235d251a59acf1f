// Runs every benchmark in this folder, or those named: npm run bench -- startup
// A benchmark exports `title` and `async run()`, which prints its figures.
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { basename } from "node:path";

const available = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".js") && file !== "run.js")
  .map((file) => basename(file, ".js"))
  .sort();
const named = process.argv.slice(2).map((name) => basename(name, ".js"));
const unknown = named.filter((name) => !available.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark ${unknown.join(", ")}; choose from ${available.join(", ")}.`);
  process.exit(2);
}

const gigabytes = Math.round(totalmem() / 2 ** 30);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${gigabytes} GB`);
for (const name of named.length > 0 ? named : available) {
  try {
    const { title, run } = await import(`./${name}.js`);
    if (!title || !run) continue;
    console.log(`\n## ${title}\n`);
    await run();
  } catch (error) {
    console.error(`The benchmark ${name} failed:`, error);
    process.exitCode = 1;
  }
}
