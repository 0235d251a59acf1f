// Asks the system's C compiler where its headers are, and which macros it predefines.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Compiler } from "../../frontends/front-end.js";

const MOST_SECONDS = 10;
const COMMANDS = ["cc", "gcc", "clang"];
/** Some distributions optimise and fortify by default, which puts other code into the headers. */
const FLAGS = "-E -dM -v -std=gnu11 -pthread -O0 -U_FORTIFY_SOURCE -x c /dev/null".split(" ");
/** These would make the answer depend on the shell, or write a file. */
const IGNORED_VARIABLES = /^(CPATH|C_INCLUDE_PATH|DEPENDENCIES_OUTPUT|SUNPRO_DEPENDENCIES)$/;

/** The first compiler that has the headers of a C library, and pointers of this many bytes. */
export async function findCompiler(pointerSize: number): Promise<Compiler | undefined> {
  for (const command of COMMANDS) {
    const compiler = await ask(command);
    const hasLibrary = compiler?.includePath.some((folder) => existsSync(join(folder, "pthread.h")));
    if (hasLibrary && compiler?.macros.includes(`#define __SIZEOF_POINTER__ ${pointerSize}\n`))
      return compiler;
  }
  return undefined;
}

function ask(command: string): Promise<Compiler | undefined> {
  const kept = Object.entries(process.env).filter(([name]) => !IGNORED_VARIABLES.test(name));
  const options = { env: { ...Object.fromEntries(kept), LC_ALL: "C" }, timeout: MOST_SECONDS * 1000 };
  return new Promise((settle) => {
    execFile(command, FLAGS, options, (error, output, messages) => {
      const [, list = ""] = /^#include <\.\.\.>.*\n((?: .*\n)*)/m.exec(messages) ?? [];
      const includePath = (list.match(/\S.*/g) ?? []).map((folder) => resolve(folder));
      const macros = (output.match(/^#define .*\n/gm) ?? []).join("");
      settle(error ? undefined : { macros, includePath });
    });
  });
}
