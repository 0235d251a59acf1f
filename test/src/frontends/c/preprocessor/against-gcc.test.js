import { describe, expect, test } from "vitest";
import { systemHost } from "../../../../../src/api/files/host.js";
import { openReader } from "../../../../../src/frontends/c/preprocessor/reader.js";
import { drawing } from "../../../../support/integer-programs.js";
import { bareHost, gcc, hasGcc, preprocessed, wordsOf } from "../../../../support/preprocessing.js";
import { scaled } from "../../../../support/scale.js";

const SEPARATOR = "next_case";
const ourWords = async (text, settings) =>
  (await preprocessed(text, settings)).tokens
    .filter(({ kind }) => kind !== "pragma")
    .map((each) => each.text);

/** In a string, GCC keeps a space for a macro that expands to nothing at the edge of an argument. C leaves that open. */
const withoutEdgeSpaces = (word) => word.replace(/ ?([(,)]) ?/g, "$1");

function chooser(seed) {
  const { below: draw, pick } = drawing(seed);
  const some = (most, make) => Array.from({ length: draw(most + 1) }, make);
  return { draw, pick, some };
}

/** Macros that use each other and themselves, with `#`, `##` and variadic arguments. */
function macroProgram(seed) {
  const { draw, pick, some } = chooser(seed);
  const lists = { A: null, B: null, F: ["x"], G: ["x", "y"], V: ["x", "..."], W: ["..."] };
  const names = Object.keys(lists);
  const words = (parameters, depth) => some(3, () => word(parameters, depth)).join(" ");
  function word(parameters, depth) {
    const operand = () => pick([...parameters, ...parameters, "p", "1", pick(names)]);
    const kind = draw(depth > 0 ? 10 : 5);
    if (kind < 3) return operand();
    if (kind === 3) return pick(["+", '"s\\n"', "(p, 1)", "()", `(${operand()})`]);
    if (kind === 4) return parameters.length > 0 ? `${operand()} ## ${operand()}` : operand();
    if (kind === 5 && parameters.length > 0) return `#${pick(parameters)}`;
    if (kind === 6 && depth === 2 && parameters.includes("__VA_ARGS__"))
      return pick(["(p , ## __VA_ARGS__)", `__VA_OPT__(${words(parameters, 1)})`]);
    const name = pick(names);
    const given = (lists[name] ?? []).flatMap((each) => (each === "..." ? some(2, () => 0) : 0));
    return lists[name] ? `${name}(${given.map(() => words(parameters, depth - 1)).join(", ")})` : name;
  }
  const definitions = Object.entries(lists).map(([name, list]) => {
    const parameters = (list ?? []).map((each) => each.replace("...", "__VA_ARGS__"));
    return `#undef ${name}\n#define ${name}${list ? `(${list})` : ""} ${words(parameters, 2)}\n`;
  });
  return `${definitions.join("")}${word([], 3)} ${word([], 3)} ${words([], 3)} ;\n`;
}

function conditionProgram(seed) {
  const { draw, pick } = chooser(seed);
  const leaves = "0 1 2 63 3u 077 0x7fffffffffffffff 0x8000000000000000 'a' '\\200' none defined(none)".split(
    " ",
  );
  const operators = "+ - * / % << >> < > <= >= == != & ^ | && ||".split(" ");
  function expression(depth) {
    const inner = () => expression(depth - 1);
    const kind = depth === 0 ? 0 : draw(8);
    if (kind === 0) return pick(leaves);
    if (kind === 1) return `${pick(["-", "~", "!", "+"])} ${inner()}`;
    if (kind === 2) return `(${inner()} ? ${inner()} : ${inner()})`;
    const text = `${inner()} ${pick(operators)} ${inner()}`;
    return kind === 3 ? `(${text})` : text;
  }
  const value = expression(3);
  return ["", "< 0", "& 1", ">> 33 & 1"]
    .map((test, index) => `#if (${value}) ${test}\n${index}\n#endif\n`)
    .join("");
}

/** GCC reads all the cases at once. The result has the words of each, or null where it reports an error. */
function gccWords(cases) {
  const text = cases.map((each, index) => `#line 1 "case${index}"\n${each}${SEPARATOR}\n`).join("");
  const { stdout, stderr } = gcc(["-E", "-P", "-fno-diagnostics-show-caret"], text);
  const failed = new Set(stderr.match(/^case\d+(?=:.*error)/gm));
  return stdout.split(SEPARATOR).map((each, index) => (failed.has(`case${index}`) ? null : wordsOf(each)));
}

describe.skipIf(!hasGcc)("the tokens are those of gcc -E", () => {
  test("for the system's headers", async () => {
    const headers = "assert pthread stdio stdlib stdatomic stdint limits math signal unistd sys/socket".split(
      " ",
    );
    const uses = "pthread_cleanup_push(f, 0) pthread_cleanup_pop(1) atomic_load(&x) INT64_MAX errno isnan(x)";
    const text = `#define _GNU_SOURCE\n${headers.map((name) => `#include <${name}.h>\n`).join("")}${uses}`;
    const words = await ourWords(text, { host: systemHost, dataModel: "lp64" });
    expect(words.length).toBeGreaterThan(10_000);
    expect(words.join("\n")).toBe(wordsOf(gcc(["-E", "-P", "-O0"], text).stdout).join("\n"));
  });

  test.each([
    ["macros", macroProgram],
    ["conditions", conditionProgram],
  ])("for random %s", async (_, programOf) => {
    const cases = Array.from({ length: scaled(1000) }, (_, seed) => programOf(seed + 1));
    const expected = gccWords(cases);
    const opened = () => openReader({}, new Map(), bareHost);
    let reader = await opened();
    const differences = [];
    for (const [index, text] of cases.entries()) {
      let words = null;
      try {
        words = reader.read("a.c", text).map((each) => each.text);
      } catch (error) {
        if (!error.diagnostics) throw error;
        reader = await opened();
      }
      const [ours, theirs] = [words, expected[index]].map((each) => each?.map(withoutEdgeSpaces).join("\n"));
      if (ours !== theirs) differences.push({ text, ours, theirs });
    }
    expect(differences).toEqual([]);
    expect(expected.filter((words) => words?.length > 1).length).toBeGreaterThan(cases.length / 5);
  });
});
