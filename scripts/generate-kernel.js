import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { fingerprint, root, sourceFiles } from "./sources.js";

const folder = join(root, "abstractions", "solvers", "bdd", "assembly");
const output = join(root, "abstractions", "solvers", "bdd", "wasm.generated.ts");

async function compile() {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await asc.main(
    // Node 0 lies at address 0, and nothing is allocated: the kernel lays out its memory itself.
    [
      "index.ts",
      "--baseDir",
      folder,
      "--outFile",
      "kernel.wasm",
      "-O3",
      "--runtime",
      "stub",
      "--importMemory",
      "--memoryBase",
      "16",
    ],
    {
      writeFile: (_name, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`The BDD kernel does not compile:\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

const sources = sourceFiles().filter((file) => file.startsWith(folder + sep));
const header = `// Generated from sources ${fingerprint([...sources, fileURLToPath(import.meta.url)])}\n`;
if (!existsSync(output) || !readFileSync(output, "utf8").startsWith(header)) {
  writeFileSync(output, `${header}export const WASM_BASE64: string = "${await compile()}";\n`);
}
