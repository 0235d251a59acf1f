// The grammar packages have native install scripts. Copying their WebAssembly spares users those packages.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./sources.js";

mkdirSync(join(root, "grammars"), { recursive: true });
for (const language of ["java", "c"]) {
  const from = join(root, "node_modules", `tree-sitter-${language}`);
  copyFileSync(join(from, `tree-sitter-${language}.wasm`), join(root, "grammars", `${language}.wasm`));
  copyFileSync(join(from, "LICENSE"), join(root, "grammars", `${language}.LICENSE`));
}
