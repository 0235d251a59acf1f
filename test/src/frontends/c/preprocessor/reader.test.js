import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { systemHost } from "../../../../../src/api/files/host.js";
import { predefinedMacros } from "../../../../../src/frontends/c/preprocessor/predefined.js";
import { openReader, withReader } from "../../../../../src/frontends/c/preprocessor/reader.js";
import { folderWith } from "../../../../support/cli.js";
import { bareHost, preprocessed } from "../../../../support/preprocessing.js";

const textOf = async (...args) => (await preprocessed(...args)).text;
const errorOf = (...args) =>
  preprocessed(...args).then(
    () => null,
    (error) => error.diagnostics?.[0] ?? error,
  );

test.each([
  ["\uFEFFin\\\r\nt x\\ \r\ny;\rz\x1a", "int xy ; z"],
  ["a // b \\\n c\nd /\\\n* e *\\\n/ f", "a d f"],
  ['"/*" \'"\' /* " */ x', '"/*" \'"\' x'],
  ["%:define J(a, b) a %:%: b\n<% J(x, y)<:1:> %>", "{ xy [ 1 ] }"],
  ["caf\\u00e9 café $x 1e+5 0x1p-2 .5f a+++b", "café café $x 1e+5 0x1p-2 .5f a ++ + b"],
  ["/* a\n*/ # /* b */ define X /* c\n */ 1\nX\n#\n", "1"],
  ["#if 0\ndon't @\n#bogus\n#if (\n#endif\n#elif 1\na\n#elif 1/0\nb\n#else\nc\n#endif", "a"],
  ["#define F(x) [x]\nF(\n#ifdef F\n1\n#else\n2\n#endif\n) F\n#undef F\n(3)", "[ 1 ] F ( 3 )"],
  ["#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2 * 9 * g"],
  ["#define P(f, ...) p(f, ## __VA_ARGS__)\nP(1) P(1,) P(1, 2, 3)", "p ( 1 ) p ( 1 , ) p ( 1 , 2 , 3 )"],
  ["#define E\n#define P(r...) p(0 __VA_OPT__(,) r)\nP(E) P(1)", "p ( 0 ) p ( 0 , 1 )"],
  ['#define S(x) #x\nS(  a  +"\\n"\n\'"\' \\n)', String.raw`"a +\"\\n\" '\"' \n"`],
  ['#define X 1\n#pragma push_macro("X")\n#undef X\nX\n_Pragma("pop_macro(\\"X\\")") X', "X 1"],
  ["#define T(x) x x\nT(__COUNTER__) __COUNTER__\n__LINE__ __FILE__ __DATE__", '0 0 1 3 "a.c" "Jan  1 1970"'],
  ['#line 70 "./b.c"\n__LINE__ __FILE__', '70 "./b.c"'],
  ["#define H <stdbool.h>\n#include H\ntrue", "1"],
  ["#if linux && defined unix && __linux__\nint linux, unix, i386;\n#endif", "int linux , unix , i386 ;"],
])("%j becomes %s", async (text, expected) => {
  expect(await textOf(text)).toBe(expected);
});

test.each([
  "-1 > 0u && -1 < 0 && (1 ? -1 : 0u) > 0 && 0xffffffffffffffff == -1",
  "1 << 62 > 0 && -8 >> 1 == -4 && -7 / 2 == -3 && -7 % 2 == -1 && 010 == 8 && 0b11 == 3",
  "'a' == 97 && '\\377' < 0 && L'\\xff' == 255 && '\\n' == 10 && 'ab' == 24930",
  "!(0 && 1 / 0) && (1 || 1 % 0) && (0 ? 1 / 0 : 1) && !true",
  "defined __CPDS__ && defined(__has_include) && __has_include(<stdio.h>) && !__has_include(<absent.h>)",
  "__has_attribute(__cleanup__) && !__has_attribute(absent) && __has_builtin(__builtin_expect)",
  "!defined __has_feature && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && __ILP32__ && __i386__",
])("#if %s", async (condition) => {
  expect(await textOf(`#if ${condition}\nyes\n#endif\n#if !(${condition})\nno\n#endif`)).toBe("yes");
});

test("a use of a macro may span any length of text", async () => {
  const text = await textOf(
    `#define F(x, y) y\n${"F\n(\na\n,\nb\n)\n".repeat(3000)}F${"\n".repeat(9000)}(,c)`,
  );
  expect(text).toBe(`${"b ".repeat(3000)}c`);
});

test("pragmas for the parser are tokens", async () => {
  const { tokens } = await preprocessed('#pragma  pack( 1 ) // c\n#define P(x) _Pragma(#x)\nP(weak "a") x');
  expect(tokens.map(({ kind, text }) => `${kind} ${text}`)).toEqual([
    "pragma pack( 1 )",
    'pragma weak "a"',
    "name x",
  ]);
});

describe("places", () => {
  test("are those that the user wrote, past comments, splices, macros and includes", async () => {
    const folder = folderWith({ "own.h": "\n\nint   inner;\n" });
    const text = `#include "own.h"\r\n#define SUM(x) 1 + 2 + x\nint  /* 😀 */  first = SUM(\n y), \\\n  second;\n`;
    const { placeOf, tokens } = await preprocessed(text, { file: join(folder, "a.c") });
    expect(placeOf("inner")).toMatchObject({ file: join(folder, "own.h"), line: 3, column: 7 });
    expect(placeOf("first")).toMatchObject({ file: join(folder, "a.c"), line: 3, column: 15 });
    expect(placeOf("2")).toMatchObject({ line: 3, column: 23 });
    expect(placeOf("y")).toMatchObject({ line: 4, column: 2 });
    expect(placeOf("second")).toMatchObject({ line: 5, column: 3, sourceLine: "  second;" });
    expect(tokens.every(({ at }, index) => index === 0 || at > tokens[index - 1].at)).toBe(true);
  });

  test("an assertion is at the word assert, or on the line of the macro whose argument it is", async () => {
    const text = "#include <assert.h>\n#define DO(x) x\n assert(\n1); DO(assert(2));\n  DO(\nassert(3));";
    const { reader, tokens } = await preprocessed(text);
    const calls = tokens.filter(({ text, at }) => text === "__assert_fail" && !reader.isSystem(at));
    expect(calls.map(({ at }) => reader.place(at))).toMatchObject([
      { line: 3, column: 2 },
      { line: 4, column: 8 },
      { line: 5, column: 3 },
    ]);
  });

  test("line markers count only in a file that needs preprocessing", async () => {
    const marked = '# 1 "/no/lib.h" 1 3\nint y;\n# 9 "old.c" 2\n/*\n#define X */ int x;\n# 10 "old.c" 3\nz\n';
    expect((await preprocessed(marked)).placeOf("x")).toMatchObject({ file: "a.c", line: 5, column: 18 });
    const { placeOf, isSystem } = await preprocessed(`${marked}#pragma any\n`, { file: join("in", "a.i") });
    expect(placeOf("x")).toMatchObject({ file: join("in", "old.c"), line: 10, column: 18 });
    expect(["x", "y", "z"].map(isSystem)).toEqual([false, true, false]);
  });
});

describe("headers", () => {
  test("macros, folders and the data model apply", async () => {
    const includeDir = [folderWith({ "far.h": "#define FAR 7\n" })];
    const text = "#include <far.h>\nFAR GIVEN TWICE(a) __SIZEOF_LONG__";
    const defines = { GIVEN: "$(x);", "TWICE(x)": "x x" };
    expect(await textOf(text, { includeDir, defines })).toBe("7 $ ( x ) ; a a 4");
    expect(await textOf(text, { includeDir, defines, dataModel: "lp64" })).toMatch(/8$/);
  });

  test("#include_next goes on along the path", async () => {
    const wrapper = (word) => `${word}\n#if __has_include_next(<h.h>)\n#include_next <h.h>\n#endif`;
    const includeDir = ["a", "b"].map((word) => folderWith({ "h.h": wrapper(word) }));
    expect(await textOf("#include <h.h>", { includeDir })).toBe("a b");
  });

  test.skipIf(process.platform === "win32")("#pragma once holds through a link, in each unit", async () => {
    const folder = folderWith({ "h.h": "#pragma once\nx" });
    symlinkSync("h.h", join(folder, "link.h"));
    const [file, text] = [join(folder, "a.c"), '#include "h.h"\n#include "link.h"\n#include "./h.h"'];
    const { reader, tokens } = await preprocessed(text, { file });
    expect([tokens.length, reader.read(file, text).length]).toEqual([1, 1]);
  });

  test.skipIf(process.platform === "win32")(".. is the parent of a linked folder's target", async () => {
    const [project, elsewhere] = ["right", "wrong"].map((word) => folderWith({ "h.h": word }));
    mkdirSync(join(project, "tests"));
    symlinkSync(join(project, "tests"), join(elsewhere, "link"));
    expect(await textOf('#include "../h.h"', { file: join(elsewhere, "link", "a.c") })).toBe("right");
  });

  test("assert looks at NDEBUG on each inclusion", async () => {
    const text = "#include <assert.h>\nassert(on)\n#define NDEBUG\n#include <assert.h>\nassert(off)";
    expect((await textOf(text)).match(/\( (on|off) \)/g)).toEqual(["( on )"]);
  });

  describe("that only the system has", () => {
    async function read(text, settings = {}) {
      const macros = predefinedMacros({ dataModel: "lp64", isCharSigned: false });
      const includePath = [folderWith({ "rare.h": "rare" })];
      const host = { ...systemHost, dataModel: "lp64", compiler: async () => ({ macros, includePath }) };
      const { reader, result } = await withReader(settings, new Map(), host, (each) =>
        each.read("a.c", text),
      );
      return { ...reader.target, words: result.map((token) => token.text), warnings: reader.warnings };
    }
    const asks = "\n#if __has_include(<rare.h>)\nrare\n#endif";

    test.each(["\n#include <rare.h>\n#include <cpds.h>", asks])("%j changes the data model", async (text) => {
      expect(await read(text)).toMatchObject({
        dataModel: "lp64",
        isCharSigned: false,
        words: ["rare"],
        warnings: [{ severity: "warning", code: "data-model", file: "a.c", line: 2 }],
      });
    });

    test("a data model that the user named stays", async () => {
      const named = { dataModel: "ilp32" };
      expect(await read(asks, named)).toMatchObject({
        ...named,
        words: [],
        warnings: [{ code: "data-model" }],
      });
      await expect(read("#include <rare.h>", named)).rejects.toMatchObject({
        diagnostics: [{ hint: expect.stringContaining("--data-model lp64") }],
      });
    });

    test("one that is missing everywhere changes nothing", async () => {
      expect(await read(asks.replace("rare.h", "absent.h"))).toMatchObject({
        dataModel: "ilp32",
        warnings: [],
      });
      await expect(read("#include <absent.h>")).rejects.toMatchObject({
        diagnostics: [{ line: 1, column: 10, hint: expect.stringContaining("-I") }],
      });
    });
  });
});

test("a file preprocessed on a 64-bit system gets a warning, unless the data model is named", async () => {
  const read = (reader) => reader.read("a.i", "\ntypedef signed long int __int64_t;");
  const warningsOf = async (settings) =>
    (await withReader(settings, new Map(), bareHost, read)).reader.warnings;
  expect(await warningsOf({})).toMatchObject([{ code: "data-model", file: "a.i", line: 2 }]);
  expect(await warningsOf({ dataModel: "ilp32" })).toEqual([]);
});

test("the library is found by name, and sees none of the user's macros", async () => {
  const folder = folderWith();
  mkdirSync(join(folder, "src"));
  const source = `int declared(void);\nstatic int hidden(void) {}\nextern int far;\nchar *names[2] = {N};
void (*hook)(int);\nstruct s *make(int a,\n  int b) {\n  call(a);\n}\nvoid (*install(void (*f)(int)))(int) {}\n`;
  writeFileSync(join(folder, "src", "one.c"), source);
  const reader = await openReader({}, new Map([["N", 1]]), { ...bareHost, libraryFolder: () => folder });
  const names = ["declared", "hidden", "far", "names", "hook", "make", "call", "install"];
  expect(names.filter((name) => reader.readLibrary(name))).toEqual(["names", "hook", "make", "install"]);
  expect(reader.isSystem(reader.readLibrary("make").find(({ text }) => text === "N").at)).toBe(true);
});

test("warnings", async () => {
  const text = "#include <assert.h>\n#warning look out\n#define N 2\n#define M (1)\n#define M ( 1 )";
  const { reader } = await preprocessed(text, { defines: { NDEBUG: 1, NDEBGU: 1, N: 3 } });
  expect(reader.warnings).toMatchObject([
    { line: 2, message: "#warning look out" },
    { line: 3, message: '"N" redefined' },
    { code: "unused-macro", file: "a.c", message: expect.stringContaining("NDEBGU") },
  ]);
  expect(reader.constants).toEqual(expect.arrayContaining(["M", "NDEBGU"]));
});

test.each([
  ["#include <absent.h>", "absent.h"],
  ["#include", "FILE"],
  ["#error no  way", "#error no way"],
  ["#inculde <a.h>", "unknown directive"],
  ["#if 1", "unterminated #if"],
  ["#endif", "without #if"],
  ["#if\n#endif", "expected a value"],
  ["#if F(1)\n#endif", "expected an operator"],
  ["#if 1.5\n#endif", "no integer"],
  ["#if 1 / 0\n#endif", "division by zero"],
  ["#define 1", "name of a macro"],
  ["#define F(a, a)\nF", "two parameters"],
  ["#define F(a) #b\nF", "not followed by a parameter"],
  ["#define F(a) a ##\nF", "on its right"],
  ["J(+, -)", "gives no token"],
  ["J(1)", "takes 2 arguments, not 1"],
  ["J(1,\n2", "never end"],
  ["/* open", "never ends"],
  ['"open\n"', "closing"],
  ["a\u00a0b", "U+00A0"],
])("%j is refused at its line", async (text, message) => {
  const error = await errorOf(`#define J(a, b) a ## b\n${text}\n`);
  expect(error).toMatchObject({ file: "a.c", line: 2, message: expect.stringContaining(message) });
});

test.each([{ "a b": 1 }, { A: "1\n#include <x>" }])("-D %j is refused", async (defines) => {
  expect(await errorOf("", { defines })).toMatchObject({ code: "usage" });
});

describe("limits", () => {
  const doubling = Array.from({ length: 40 }, (_, level) => `#define M${level + 1} M${level} M${level}\n`);
  test.each([
    ["an expansion", `#define M0 ${"x".repeat(1000)}\n${doubling.join("")}M40`],
    ["a pasted name", `#define J(x) x##x\n#define D(x) J(x)\n${"D(".repeat(40)}a${")".repeat(40)}`],
    ["nested arguments", `#define F(x) x\n${"F(".repeat(500)}${")".repeat(500)}`],
    ["nested operators", `${"__has_builtin(".repeat(500)}${")".repeat(500)}`],
    ["a condition", `#if ${"(".repeat(5000)}\n#endif`],
    ["a header that includes itself", '#include "self.h"'],
  ])("%s", async (_, text) => {
    const file = join(folderWith({ "self.h": '#include "self.h"' }), "a.c");
    expect(await errorOf(text, { file })).toMatchObject({ code: "too-large" });
  });
});
