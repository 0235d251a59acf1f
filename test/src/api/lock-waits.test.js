import { expect, test } from "vitest";
import { printEml } from "../../../cpds/locks/print.js";
import { atomicity, parseProgram, races } from "../../../src/index.js";

const programOf = (a, b, more = "") =>
  parseProgram(`lock: w; readlock: r of w; event: e, f; var: x; ${more}
    update { unit { read x; write x; } }
    writing { synchronized (w) {} }
    process A { main { ${a} } }
    process B { main { ${b} } }`);
const under = (lock, body) => `synchronized (${lock}) { ${body} }`;

test.each([
  ["an await follows its signal", "update(); signal e;", "await e; write x;", "safe"],
  ["an early signal orders nothing", "signal e; update();", "await e; write x;", "violation"],
  ["an await that nobody signals never passes", "update();", "await f; write x;", "safe"],
  ["a process can signal itself", "update();", "signal e; await e; write x;", "violation"],
  [
    "any process can signal",
    "update();",
    "await e; write x;",
    "violation",
    "process C { main { signal e; } }",
  ],
  ["readers share", under("r", "update();"), under("r", "write x;"), "violation"],
  ["a reader keeps a writer out", under("r", "update();"), under("w", "write x;"), "safe"],
  ["a writer keeps a reader out", under("w", "update();"), under("r", "write x;"), "safe"],
  ["a reader cannot become a writer", `${under("r", "writing();")} update();`, "write x;", "safe"],
  ["a writer can read", `${under("w", under("r", "writing();"))} update();`, "write x;", "violation"],
  ["a read lock waits for the alloc", "update(); alloc w;", under("r", "write x;"), "safe"],
])("%s", async (_, a, b, verdict, more) => {
  const program = programOf(a, b, more);
  for (const engine of ["lock-history", "cpds"])
    expect(await atomicity(program, { engine, processes: ["A"], patterns: [1] })).toMatchObject([
      { verdict },
    ]);
  expect((await races(program)).map(({ verdict }) => verdict)).toEqual([verdict, verdict]);
});

test("the words of events and read locks can be names", async () => {
  const program = parseProgram(`lock: of, readlock; readlock: event of of; event: await; var: signal;
    readlock { write signal; } await { signal await; } event {}
    process signal { main { await(); readlock(); event(); } }
    process await { main { await await; read signal; } }`);
  expect(await races(program)).toMatchObject([{ verdict: "violation" }]);
});

test("a read lock has no shared side", () => {
  expect(() => programOf("", "", "readlock: s of r;")).toThrow('"r" is a read lock itself');
});

test("events and read locks are printed", () => {
  const [r, w, e] = ["r", "w", "e"].map((text) => ({ text, at: 1 }));
  const declarations = [
    { kind: "readlock", name: r, of: w },
    { kind: "event", names: [e] },
  ];
  expect(printEml("model", declarations)).toBe("// model\nreadlock: r of w;\nevent: e;\n");
});
