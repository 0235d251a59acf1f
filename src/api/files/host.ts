// The front ends' host on a real machine.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Host } from "../../frontends/front-end.js";
import { decodeText } from "./decode.js";

const LARGEST_QUOTED_FILE = 2 ** 24;

function headerFolder(): string {
  return join(dirname(createRequire(import.meta.url).resolve("cpds/package.json")), "include");
}

export const systemHost: Host = {
  readText(file) {
    try {
      const status = statSync(file);
      const isQuotable = status.isFile() && status.size <= LARGEST_QUOTED_FILE;
      return isQuotable ? decodeText(readFileSync(file)) : undefined;
    } catch {
      return undefined;
    }
  },

  hasHeader: (name) => existsSync(join(headerFolder(), name)),

  preprocess: async (job) =>
    (await import("./cpp.js")).runCpp({ ...job, includeFolders: [...job.includeFolders, headerFolder()] }),
};
