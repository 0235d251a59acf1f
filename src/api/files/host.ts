// The front ends' host on a real machine.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Compiler, Host } from "../../frontends/front-end.js";
import { decodeText } from "./decode.js";

const LARGEST_QUOTED_FILE = 2 ** 24;

/** Linux on these lays out data as cpds does. */
const DATA_MODELS: Partial<Record<string, Host["dataModel"]>> = { ia32: "ilp32", x64: "lp64", arm64: "lp64" };
const dataModel = process.platform === "linux" ? DATA_MODELS[process.arch] : undefined;

let compiler: Promise<Compiler | undefined> | undefined;

const packageFolder = () => dirname(createRequire(import.meta.url).resolve("cpds/package.json"));

export const systemHost: Host = {
  readText(file) {
    try {
      const status = statSync(file, { throwIfNoEntry: false });
      const isQuotable = status?.isFile() && status.size <= LARGEST_QUOTED_FILE;
      return isQuotable ? decodeText(readFileSync(file)) : undefined;
    } catch {
      return undefined;
    }
  },

  filesIn: (folder) => (existsSync(folder) ? readdirSync(folder).sort() : []),

  realPath: (file) => (existsSync(file) ? realpathSync.native(file) : file),

  libraryFolder: () => join(packageFolder(), "libc"),

  dataModel,

  async compiler() {
    if (!dataModel) return undefined;
    compiler ??= import("./compiler.js").then(({ findCompiler }) =>
      findCompiler(dataModel === "lp64" ? 8 : 4),
    );
    return compiler;
  },
};
