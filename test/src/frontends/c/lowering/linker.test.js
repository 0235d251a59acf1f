import { expect, test } from "vitest";
import { troublesOf } from "../../../../support/main-alone.js";
import { loadC, programOf } from "../../../../support/programs.js";

const linesOf = (program) => program.assertions.map((at) => program.place(at).line);
const codeOf = (program, name) => program.procedures.find((each) => each.name === name).code;
const opsOf = async (source) => codeOf(await programOf(source), "main").map(({ op }) => op);

test("files are linked as a linker would", async () => {
  const files = {
    "a.c": `static int own = 1; int common, given; extern int table[];
      __attribute__((weak)) int hook(void) { return 1; }
      inline int twice(int x) { return 2 * x; }
      extern inline __attribute__((gnu_inline)) int abs(int x) { return 0; }
      int other(void), strlen(const char *);
      int atoi(const char *) __asm__("__isoc23_atoi");
      int main(void) {
        common = 3;
        assert(own == 1 && other() == 5 && given == 4 && table[1] == 6 && hook() == 2 && twice(2) == 4);
        assert(abs(-2) == 2 && atoi("12") == 12);
        assert(strlen("ab") == 99 && strdup("ab")[1] == 'b');
      }`,
    "b.c": `static int own = 2; int common, given = 4, table[] = {5, 6};
      inline int twice(int x) { return 2 * x; }
      int hook(void) { return 2; }
      int strlen(const char *s) { return 99; }
      int other(void) { return own + common; }`,
  };
  expect(await troublesOf(files)).toEqual([]);
});

test.each([
  [{ "a.c": "int x = 1; int main() {}", "b.c": "\nint x = 1;" }, "redefinition", "b.c", 2],
  [{ "a.c": "int main() {}", "b.c": "int main() {}" }, "redefinition", "b.c", 1],
  [{ "a.c": "int main(void);" }, "no-main", "a.c", 0],
])("%j is refused", async (files, code, file, line) => {
  await expect(programOf(files)).rejects.toMatchObject({ diagnostics: [{ code, file, line }] });
});

test("assertions are listed in the order of the text, also where nothing calls them", async () => {
  const program = await programOf(`void reach_error(void) { __assert_fail("", "", 0, ""); }
    void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }
    void uncalled(void (*__VERIFIER_error)(void)) { __VERIFIER_error(); sizeof(assert(1), 1);
      assert(0); }
    int main(void) { __VERIFIER_assert(1);
      if (0) __CPROVER_assert(1, ""); }`);
  expect(linesOf(program)).toEqual([2, 4, 6]);
  expect(program.procedures.map(({ name }) => name)).not.toContain("uncalled");
});

test("an assertion that is called through a pointer is not passed over", async () => {
  const source = "void reach_error(void) {} int main(void) { void (*f)(void) = reach_error; f(); }";
  expect(await troublesOf(source)).toEqual([expect.stringContaining("through a pointer")]);
});

test("the first weak memory order is remarked on, and an initialisation is none", async () => {
  const source = (order) => `#include <stdatomic.h>
    atomic_int x; int main(void) { atomic_init(&x, 0);
      atomic_store_explicit(&x, 1, memory_order_${order});
      return atomic_load_explicit(&x, memory_order_${order}); }`;
  const program = await programOf(source("seq_cst"), { dataModel: "lp64" });
  expect(program.remarks).toEqual([]);
  expect(codeOf(program, "main").flatMap(({ lvalue }) => lvalue?.text ?? [])).toEqual(["x", "x", "x"]);
  expect((await programOf(source("relaxed"))).remarks).toEqual([
    expect.stringMatching(/^test.c:3 .*seq_cst/),
  ]);
});

test("a call of what is neither declared nor defined gets a warning", async () => {
  const { warnings } = await loadC("void worker(void) {} int main(void) { malloc(1); wroker(); }");
  expect(warnings).toMatchObject([{ code: "undeclared", hint: 'did you mean "worker"?' }]);
});

test("the code has no instruction to spare", async () => {
  const source = `int g; int main(void) { unsigned a, b = g; a = b * 2 + (b > 1 && b < 9);
    do { if (a && g) g = a; } while (0); }`;
  expect(await opsOf(source)).toEqual(["load", "assign", "branch", "load", "branch", "store", "return"]);
});

test("accesses are those that a race can be about", async () => {
  const program = await programOf(`struct { char a; unsigned b : 4, c : 9, : 0, d : 1; } s, *p = &s;
    struct { int x, y; } from, to; _Atomic int n; int main(void) { p->c = 1; to = from; n += 2; }`);
  const accesses = codeOf(program, "main").flatMap(({ op, lvalue }) =>
    lvalue ? `${op} ${lvalue.text}` : [],
  );
  expect(accesses.join(", ")).toBe(
    "load p, load p->c, store p->c, load from.x, load from.y, store to.x, store to.y, update n",
  );
  expect(codeOf(program, "main")[2].value.width).toBe(16);
});

test("loops and backward gotos begin rounds, and nothing else does", async () => {
  const source = "int g; int main(void) { do g++; while (0); goto on; on: while (g); if (g) goto on; }";
  expect((await opsOf(source)).filter((op) => op === "round")).toHaveLength(2);
});
