import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { systemHost } from "../../src/api/files/host.js";
import { failuresOf } from "../support/library.js";
import { bareHost } from "../support/preprocessing.js";
import { programOf } from "../support/programs.js";
import { isFullRun } from "../support/scale.js";

const FOLDER = join(systemHost.libraryFolder(), "include");

test.each(isFullRun ? ["ilp32", "lp64"] : ["ilp32"])(
  "the macros of the headers compute the right values in %s",
  async (dataModel) => {
    const text = readFileSync(new URL("header-macros.c", import.meta.url), "utf8");
    const line = text.split("\n").indexOf("  assert(0);") + 1;
    const program = await programOf(text, { dataModel, host: bareHost });
    expect(await failuresOf(program, ["assertions"])).toEqual([`${line} assertions`]);
  },
);

test("every stand-in parses", async () => {
  const headers = readdirSync(FOLDER, { recursive: true }).filter((name) => /^(?!cpds\b).*\.h$/.test(name));
  const text = `#define _GNU_SOURCE\n${headers.map((name) => `#include <${name}>\n`).join("")}int main() {}`;
  expect((await programOf(text)).procedures.map(({ name }) => name)).toContain("main");
});

test("a program may give a header's name a meaning of its own", async () => {
  const text = `#include <assert.h>\n#include <pthread.h>\n#include <stdlib.h>
    int time = 2; typedef char key_t; enum { random = 5 };
    int main() { assert(time + sizeof(key_t) + random != 8); }`;
  expect(await failuresOf(await programOf(text), ["assertions"])).toEqual(["5 assertions"]);
  await expect(programOf(`${text} double time;`)).rejects.toThrow("declared before");
});
