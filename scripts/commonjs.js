// The command and its worker start for every query, and Node loads CommonJS much faster than ES modules.
// esbuild splits code only into ES modules, so its chunks are rewritten here. Their imports and exports have
// one fixed form, no chunk imports itself, and no export is reassigned.
import { writeFileSync } from "node:fs";
import { basename } from "node:path";

/** Node 20 cannot require these, so the chunks that import them stay ES modules. */
const ES_ONLY = new Set(["ink", "string-width", "@observablehq/plot"]);

/** Writes the result of a split build that has `metafile` and does not `write`. */
export function writeAsCommonJs({ outputFiles, metafile }) {
  const chunks = new Map(Object.entries(metafile.outputs).map(([path, chunk]) => [basename(path), chunk]));
  const staysEs = (name) =>
    ES_ONLY.has(name) ||
    chunks
      .get(basename(name))
      ?.imports.some(({ path, kind }) => kind === "import-statement" && staysEs(path));
  const renamed = (path) => (staysEs(path) ? path : path.replace(/\.js$/, ".cjs"));
  for (const { path, text } of outputFiles) {
    const linked = text.replace(/(?<=(?:from |import |import\()")\.\/[\w-]+\.js/g, renamed);
    writeFileSync(renamed(path), staysEs(path) ? linked : asCommonJs(linked));
  }
}

function asCommonJs(text) {
  const exported = (names) => names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1");
  return text
    .replace(/^/, '"use strict";\n')
    .replace(
      /^import \{([^}]*)\} from (".*");$/gm,
      (_, names, path) => `const {${names.replaceAll(" as ", ": ")}} = require(${path});`,
    )
    .replace(/^import (\w+) from (".*");$/gm, "const $1 = require($2);")
    .replace(/^import (".*");$/gm, "require($1);")
    .replace(/^export \{([^}]*)\};$/m, (_, names) => `module.exports = {${exported(names)}};`)
    .replace(/import\((".*?\.cjs")\)/g, "(async () => require($1))()")
    .replace(/(?<![\w$."'`])import\((?=")/g, 'require("./loader.cjs").importEs(')
    .replaceAll("import.meta.url", 'require("node:url").pathToFileURL(__filename)');
}
