import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeText } from "../../../../src/api/files/decode.js";
import { parseEml } from "../../../../src/frontends/eml/parse.js";
import { analyseJava, loadJava, program, shared, TWICE, verdictOf } from "../../../support/java.js";

const model = (name) => readFileSync(new URL(`../../../../models/${name}.java`, import.meta.url), "utf8");

test.each([
  ["calls and locks", model("SafeWrap")],
  ["joins", model("Tickets")],
  [
    "waits, branches and an exit",
    shared(
      "synchronized void work() throws Exception { while (n > 1) wait(); if (n > 0) n--; else if (n < 0) n = 1; else { n = 2; System.exit(n); } }",
    ),
  ],
  ["deep nesting", shared(`void work() { ${"while (n > 0) { ".repeat(150)} n++; ${"}".repeat(150)} }`)],
  [
    "a decomposed accent",
    program("class C { int e\u0301; }", "C c = new C(); new Thread(() -> c.e\u0301++).start(); c.e\u0301++;"),
  ],
])("a model with %s prints as EML that has the same graphs and lines", async (_, text) => {
  const { models } = await loadJava(text);
  expect(models).not.toEqual([]);
  for (const each of models)
    expect({ ...parseEml(each.eml()).program, generated: true }).toEqual(each.program());
});

const COMMENTED = `// A comment ends with its line.
class C {
  int hits; // cpds: ignore
  int calls; /* cpds: ignore */
  // cpds: atomic left
  int a;
  // cpds: atomic
  int b;
  // cpds: ingore
  void work() {
    hits++; calls++; // not the next line
    a++;
    String text = """
      // no comment
      """;
    b++;
  }
  public static void main(String[] args) {
    C c = new C();
    for (int i = 0; i < 2; i++) new Thread(c::work).start();
  }
}
`;

test.each([
  ["LF", (text) => text],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["mixed line ends", (text) => text.replace(/\n/g, (_, at) => ["\r", "\n", "\r\n"][at % 3])],
  ["form feeds", (text) => text.replaceAll("\n", "\f\n\f").replace("atomic left", "atomic\fleft")],
  ["a final Ctrl-Z", (text) => `${text}\x1a`],
  ["Ctrl-Z and a line end", (text) => `${text}\x1a\r\n`],
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["UTF-16 and CR", (text) => decodeText(Buffer.from(`\uFEFF${text.replaceAll("\n", "\r")}`, "utf16le"))],
])("comments, directives and lines are read right with %s", async (_, change) => {
  const { warnings } = await loadJava(change(COMMENTED));
  const violations = await analyseJava(change(COMMENTED));
  const found = violations.flatMap(({ object, witness }) =>
    witness.steps.filter(({ marked }) => marked).map(({ arg, line }) => `${object} ${arg} ${line}`),
  );
  expect(new Set(found)).toEqual(new Set(["C:19 left C.a 12", "C:19 C.b 16"]));
  expect(warnings).toMatchObject([{ code: "unknown-directive", line: 9 }]);
});

test("a field and the one that it hides differ, even if their classes have the same simple name", async () => {
  const base = "package a; public class C { int n; public void inherited() { n++; } }";
  const derived = `package b; ${program("class C extends a.C { int n; synchronized void own() { n++; } }", `C c = new C(); ${TWICE("c.own(); c.inherited();")}`)}`;
  expect(await verdictOf([base, derived])).toContain("C.n #2");
  expect(await verdictOf([base.replace("public void", "public synchronized void"), derived])).toBe("safe");
});
