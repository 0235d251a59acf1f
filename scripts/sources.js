import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const stampFile = join(root, "dist", ".stamp");

/** Every hand-written file that the build reads. */
export function sourceFiles() {
  return ["cpds", "abstractions", "refinement", "src", "scripts"]
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((file) => join(root, folder, file)),
    )
    .filter((file) => !file.includes(".generated.") && statSync(file).isFile())
    .sort();
}

export function fingerprint(files = [...sourceFiles(), join(root, "package.json")]) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(file));
  return hash.digest("hex");
}
