import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { systemHost } from "../../../../src/api/files/host.js";
import { preprocess } from "../../../../src/frontends/c/preprocess.js";
import { folderWith } from "../../../support/cli.js";

function expand(text, { file = "a.c", defines = {}, ...options } = {}) {
  return preprocess(
    file,
    text,
    {
      dataModel: "ilp32",
      includeDir: [],
      defines: new Map(Object.entries(defines)),
      ...options,
    },
    systemHost,
  );
}
const errorOf = (...args) =>
  expand(...args).then(
    () => null,
    ({ diagnostics }) => diagnostics[0],
  );
const placeOf = ({ text, places }, word) => places.place(text.indexOf(word));

describe.skipIf(spawnSync("cpp", ["--version"]).error)("with a preprocessor", () => {
  test("places are those that the user wrote, past comments, macros and includes", async () => {
    const folder = folderWith({ "own.h": "\n\nint   inner;\n" });
    const text = `#include "own.h"\r\n#define LONG 1 + 2 + 3\n${"\n".repeat(20)}int  /* é */  first = LONG,   second;\n`;
    const result = await expand(text, { file: join(folder, "a.c") });
    expect(result.text).not.toContain("#");
    expect(placeOf(result, "inner")).toMatchObject({ file: join(folder, "own.h"), line: 3, column: 7 });
    expect(placeOf(result, "first")).toMatchObject({ file: join(folder, "a.c"), line: 23, column: 15 });
    expect(placeOf(result, "2 +")).toMatchObject({ line: 23, column: 23 });
    expect(placeOf(result, "second")).toMatchObject({ line: 23, column: 31 });
  });

  test("macros, folders and the data model apply", async () => {
    const includeDir = [folderWith({ "far.h": "#define FAR 7\n" })];
    const text = "#include <far.h>\n#include <limits.h>\nFAR GIVEN LONG_MAX";
    const words = async (dataModel) =>
      (await expand(text, { includeDir, dataModel, defines: { GIVEN: "$(x);`y`" } })).text
        .trim()
        .split(/\s+/);
    expect(await words("ilp32")).toEqual(["7", "$(x);`y`", "2147483647L"]);
    expect((await words("lp64"))[2]).toBe("9223372036854775807L");
  });

  test("a macro that nothing mentions gets a warning", async () => {
    const { warnings } = await expand("#include <assert.h>\n", { defines: { NDEBUG: 1, NDEBGU: 1 } });
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("NDEBGU")]);
  });

  test.each([
    ["\n#include <absent.h>\n", "absent.h"],
    ["\n#error no way\n", "no way"],
    ["\n#pragma pack(1)\n", "pack"],
    ['\n_Pragma("pack(1)")\n', "pack"],
  ])("%j is refused at its line", async (text, message) => {
    expect(await errorOf(text)).toMatchObject({
      file: "a.c",
      line: 2,
      message: expect.stringContaining(message),
    });
  });

  test("an expansion without end is stopped", async () => {
    const levels = Array.from({ length: 40 }, (_, level) => `#define M${level + 1} M${level} M${level}\n`);
    expect(await errorOf(`#define M0 ${"x".repeat(1000)}\n${levels.join("")}M40`)).toMatchObject({
      code: "too-large",
    });
  });
});

test("without a preprocessor, plain files work and others get a clear message", async () => {
  vi.stubEnv("PATH", folderWith());
  onTestFinished(() => vi.unstubAllEnvs());
  const plain = await expand('#include <assert.h>\n# 9 "old.c"\n/*\n#define X */ int x;');
  expect(plain.text.trim()).toBe("int x;");
  expect(placeOf(plain, "x;")).toMatchObject({ file: "a.c", line: 4, column: 18 });
  expect(await errorOf("#define X 1\n")).toMatchObject({ code: "no-preprocessor" });
});
