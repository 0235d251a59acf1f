import { load, verify } from "../../src/index.js";

/** One for each query of `check`. For one that is unknown, its reason. */
export async function verdictsOf(text, options = {}) {
  const results = await verify(await load([{ file: "test.c", text }], options), "reachability");
  return results.map(({ verdict, reason }) => reason ?? verdict);
}

/** No method decides its first assertion, and the second fails after a few rounds. */
export const ENDLESS_AND_FAILING = `unsigned long long a, b;
int main(void) {
  while (__VERIFIER_nondet_int()) { a++; b += 3 * a * a - 3 * a + 1; }
  if (a > 3)
    assert(b == a * a * a);
  assert(a != 2);
}`;

/** Two files of one program. The assertion of the first fails. */
export const LINKED = {
  "count.c": "static int count;\nint next(void) {\n  assert(count < 1);\n  return ++count;\n}\n",
  "main.c":
    "static int count = 7;\nint next(void);\nint main(void) {\n  assert(next() + count == 8);\n  next();\n}\n",
};
