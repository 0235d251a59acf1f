// Runs the examples of README.md and docs/*.md, each page in a folder of its own that has models/.
//   ```console         lines after "$ " are run, and the rest is their output; a line "..." skips some
//   ```ts              is type-checked and run; a ```text block that comes next is its output
//   ```any file=NAME   is saved as NAME for the page's later examples
//   ```console needs=PROGRAM   runs in a folder of its own, and is skipped where PROGRAM is missing
// Outputs must match in everything but times, so the counts of rounds are compared too.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { root } from "./support/cli.js";
import { anchorsOf, blocksOf, fits, project, steady, TSC, transcriptScript } from "./support/manual.js";

const docs = readdirSync(join(root, "docs")).filter((file) => file.endsWith(".md"));

function expectOutput(shown, actual) {
  if (!fits(steady(shown), steady(actual))) expect(steady(actual)).toBe(steady(shown));
}

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const file = path ? join(root, dirname(page), path) : join(root, page);
  return existsSync(file) && (!anchor || anchorsOf(readFileSync(file, "utf8")).includes(anchor));
}

describe.each(["README.md", ...docs.map((file) => `docs/${file}`)])("%s", (page) => {
  const markdown = readFileSync(join(root, page), "utf8");
  const blocks = blocksOf(markdown);
  const isTypeScript = ({ language }) => language === "ts" || language === "typescript";

  test.runIf(blocks.some((block) => block.language === "console" || isTypeScript(block)))(
    "examples",
    async () => {
      const { run, write } = project();
      const programs = [];
      for (const [index, block] of blocks.entries()) {
        if (block.file) write(block.file, block.text);
        if (block.language === "console" && !block.needs)
          expectOutput(block.text, await run("sh", "-c", transcriptScript(block.text)));
        if (!isTypeScript(block)) continue;
        programs.push(`example${index}.ts`);
        write(`example${index}.ts`, block.text);
        write(`example${index}.js`, transformSync(block.text, { loader: "ts", target: "node20" }).code);
        const output = await run(process.execPath, `example${index}.js`);
        if (blocks[index + 1]?.language === "text") expectOutput(blocks[index + 1].text, output);
      }
      if (programs.length > 0) await run(process.execPath, ...TSC, ...programs);
    },
  );

  for (const { needs, text } of blocks.filter((block) => block.needs)) {
    test.skipIf(spawnSync(needs, ["--version"]).status !== 0)(`the example that needs ${needs}`, async () => {
      expectOutput(text, await project().run("sh", "-c", transcriptScript(text)));
    });
  }

  test("links lead to files, and to headings in them", () => {
    const prose = markdown.replace(/^```[\s\S]*?^```$|`[^`\n]*`/gm, "");
    const links = [...prose.matchAll(/\]\((?!\w+:)([^)]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([]);
  });
});
