import { spawnSync } from "node:child_process";
import { systemHost } from "../../src/api/files/host.js";
import { tokenize } from "../../src/frontends/c/preprocessor/lexer.js";
import { openReader } from "../../src/frontends/c/preprocessor/reader.js";

/** A machine on which only the stand-in headers can be used. */
export const bareHost = { ...systemHost, dataModel: undefined, compiler: async () => undefined };

const compiler = await systemHost.compiler();
/** Whether `cc` is GCC, for x86-64. */
export const hasGcc = Boolean(
  compiler?.macros.includes("__x86_64__") && !compiler.macros.includes("__clang__"),
);

export async function preprocessed(text, { file = "a.c", defines = {}, host = bareHost, ...settings } = {}) {
  const reader = await openReader(settings, new Map(Object.entries(defines)), host);
  const tokens = reader.read(file, text);
  const find = (word) => tokens.find((token) => token.text === word);
  return {
    reader,
    tokens,
    text: tokens.map((token) => token.text).join(" "),
    placeOf: (word) => reader.place(find(word).at),
    isSystem: (word) => reader.isSystem(find(word).at),
  };
}

export function gcc(flags, input) {
  const options = { input, encoding: "utf8", maxBuffer: 2 ** 26, env: { ...process.env, LC_ALL: "C" } };
  return spawnSync("cc", ["-std=gnu11", "-pthread", "-w", ...flags, "-x", "c", "-"], options);
}

/** The spellings of the tokens of a preprocessed text, without its pragmas. */
export const wordsOf = (text) => tokenize(text.replace(/^#pragma.*/gm, ""), 0).map((each) => each.text);
