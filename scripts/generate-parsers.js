// Turns each grammar x.peggy into x.generated.ts. Two kinds of comment line in a grammar steer this:
//   // @start File: import("./syntax.js").File     exports parseFile(text), with that result type
//   // @include ../lexical.peggy                   adds the rules of a file that has no @start
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import peggy from "peggy";
import { sourceFiles } from "./sources.js";

const read = (source) => ({ source, text: readFileSync(source, "utf8") });

for (const grammar of sourceFiles()
  .filter((file) => file.endsWith(".peggy"))
  .map(read)) {
  const starts = [...grammar.text.matchAll(/^\/\/ @start (\w+): (.+)$/gm)];
  if (starts.length === 0) continue;
  const included = [...grammar.text.matchAll(/^\/\/ @include (.+)$/gm)].map(([, path]) =>
    read(join(dirname(grammar.source), path)),
  );
  const parser = peggy.generate([grammar, ...included], {
    output: "source",
    format: "es",
    allowedStartRules: starts.map(([, rule]) => rule),
  });
  const entries = starts.map(
    ([, rule, type]) =>
      `export const parse${rule} = (text: string): ${type} => peg$parse(text, { startRule: "${rule}" });\n`,
  );
  const withoutUntypedExports = parser.replace(/^export \{[^}]*\};\s*$/m, "");
  writeFileSync(
    grammar.source.replace(/\.peggy$/, ".generated.ts"),
    `// @ts-nocheck\n${withoutUntypedExports}\n${entries.join("")}`,
  );
}
