// The front ends' host on a real machine.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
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
      return status.isFile() && status.size <= LARGEST_QUOTED_FILE
        ? decodeText(readFileSync(file))
        : undefined;
    } catch {
      return undefined;
    }
  },

  hasHeader: (name) => existsSync(join(headerFolder(), name)),

  async preprocess({ text, flags, folder, includeFolders }) {
    const { runCpp } = await import("./cpp.js");
    const includes = [...includeFolders, headerFolder()].map((each) => `-I${resolve(each)}`);
    return runCpp(text, [...flags, ...includes], folder);
  },
};
