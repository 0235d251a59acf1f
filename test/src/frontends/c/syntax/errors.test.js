import { expect, test } from "vitest";
import { programOf } from "../../../../support/programs.js";

const inMain = (body) => `struct s { int member; } s, *p; int a[2], f(int); int main(void) {\n${body}\n}`;
const errorOf = (source) =>
  programOf(source).then(
    () => undefined,
    (error) => error.diagnostics?.[0] ?? Promise.reject(error),
  );

// The error is at the ^.
test.each([
  ["int x = ^1 int y;", "syntax", 'expected ";" after "1"'],
  ["f(1^;", "syntax", 'expected ")", but found ";"'],
  ["^widget w;", "syntax", '"widget" is not a type'],
  ["p = (^widget *)0;", "syntax", '"widget" is not a type'],
  ["struct t { int x; } ^int y;", "syntax", "two types"],
  ["^0x;", "syntax", "not a number"],
  ["^nowhere++;", "undefined", "not declared"],
  ["s^.membr;", "undefined", "no member"],
  ["^p.member;", "type", "expected a struct or union"],
  ["^a = 0;", "type", "cannot be assigned"],
  ["int x = ^s;", "type", 'expected "int"'],
  ["^f(1, 2);", "arguments", "takes 1 argument, not 2"],
  ["struct unknown ^u;", "type", "size"],
  ["int x, ^x;", "redefinition", "twice"],
  ["^goto out;", "undefined", "no label"],
  ["^break;", "misplaced", "no loop"],
  ["switch (1) { case 1 ... 3: ^case 2:; }", "redefinition", "twice"],
  ["static int x = ^f(1); return x;", "not-constant", "constant"],
  ["int x; static int *q = ^&x; return *q;", "not-constant", "constant"],
  ["^(int[*a]){};", "type", "variable length"],
  ["int x[2] = {^[2] = 1};", "type", "outside"],
  ['^_Static_assert(sizeof(long) == 8, "wide");', "static-assertion", "wide"],
  ["char ^huge[1ull << 40];", "too-large", "too large"],
])("%s", async (body, code, message) => {
  expect(await errorOf(inMain(body.replace("^", "")))).toMatchObject({
    code,
    message: expect.stringContaining(message),
    line: 2,
    column: body.indexOf("^") + 1,
  });
});

test("a block that never ends is reported at the end of the file", async () => {
  expect((await errorOf("int main(void) { if (1) {")).message).toContain("the end of the file");
});

// What comes before, around and after the middle, and how often it may.
test.each([
  ["", "(", "1", ")", ";", 690],
  ["", "{", "", "}", "", 690],
  ["", "f(", "1", ")", ";", 400],
  ["", "({", "1", ";})", ";", 200],
  ["", "while (*a)", ";", "", "", 690],
  ["", "*a ? 1 : ", "0", "", ";", 690],
  ["", "", "*a", " + *a", ";", 990],
  ["int ", "*", "x", "", ";", 250],
  ["", "struct {", "int x;", "} y;", "", 250],
])(
  "nesting is limited, and fits the stack up to the limit: %s%s%s%s",
  async (head, open, middle, close, tail, most) => {
    const nested = (count) => inMain(head + open.repeat(count) + middle + close.repeat(count) + tail);
    expect(await errorOf(nested(most))).toBeUndefined();
    expect((await errorOf(nested(1100))).code).toBe("too-deep");
  },
);

test("a long chain of else if, or of labels, is no nesting", async () => {
  const labels = Array.from({ length: 800 }, (_, i) => `case ${i}:`).join("");
  expect(
    await errorOf(inMain(`${"if (*a) f(1); else ".repeat(800)} switch (*a) { ${labels}; }`)),
  ).toBeUndefined();
});
