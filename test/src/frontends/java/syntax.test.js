import { describe, expect, it } from "vitest";
import { respellPatterns } from "../../../../src/frontends/java/read/patterns.ts";
import { program, TWICE, verdictOf } from "../../../support/java.js";

describe("an instance main", () => {
  const body = (order) => `throws Exception { Thread t = new Thread(() -> n++); t.start(); ${order} }`;

  it.each([
    ["F0.n", `int n; void main() ${body("n++; t.join();")}`],
    ["safe", `int n; void main() ${body("t.join(); n++;")}`],
    ["C.n", `class C { int n; void main(String[] args) ${body("n++; t.join();")} }`],
    ["safe", `class C { int n; void main(String[] args) ${body("t.join(); n++;")} }`],
    [
      "F0.n",
      "static int n; class W extends Thread { public void run() { n++; } } void main() { new W().start(); n++; }",
    ],
    [
      "safe",
      `class C { int n; void main() ${body("n++;")} } class D { public static void main(String[] a) { new Thread().start(); } }`,
    ],
  ])("%s: %s", async (verdict, text) => {
    expect(await verdictOf(text, "data-race")).toBe(verdict);
  });

  it("is no unit of work", async () => {
    const text = `int n; synchronized void inc() { n++; } void main() { ${TWICE("inc();")} inc(); inc(); }`;
    expect(await verdictOf(text, "atomicity")).toBe("safe");
  });
});

describe("patterns", () => {
  const CLASSES =
    "class Box { int n; } interface S { record A(Box b) implements S {} record B<T>(T t) implements S {} }";

  it.each([
    "if (o instanceof S.A(Box b)) b.n++;",
    "switch (o) { case S.B<?>(S.A(var b)) -> {} case S.A(final Box b) when b != null -> b.n++; default -> {} }",
    "switch (o) { case final S.A a -> a.b().n++; default -> {} }",
    "switch (o) { case String _, S.B(_) -> {} case S.A a -> a.b().n++; default -> {} }",
  ])("reads %s", async (work) => {
    const text = program(CLASSES, `Object o = new S.A(new Box()); ${TWICE(work)}`);
    expect(await verdictOf(text, "data-race")).toBe("Box.n");
  });

  it.each([
    "f(o instanceof A, a.b(c))",
    "o instanceof A ? a.b(c) : d",
    "case A a when a.b(c) -> d.e(f);",
    "case K.A, K.B: a.b(c);",
    "case null, default -> a.b(c);",
  ])("leaves %s alone", (text) => {
    expect(respellPatterns(text)).toBe(text);
  });
});
