// The grammar's package has a native install script. Copying its WebAssembly spares users that package.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./sources.js";

const from = join(root, "node_modules", "tree-sitter-java");
mkdirSync(join(root, "grammars"), { recursive: true });
copyFileSync(join(from, "tree-sitter-java.wasm"), join(root, "grammars", "java.wasm"));
copyFileSync(join(from, "LICENSE"), join(root, "grammars", "java.LICENSE"));
