import { expect, test } from "vitest";
import { Interpreter } from "../../../../cpds/program/interpreter.js";
import { checksOf } from "../../../../cpds/program/sites.js";
import { checkSyntax, hasCompilerFor, printedBy } from "../../../support/compiler.js";
import { drawing } from "../../../support/integer-programs.js";
import { verdictsOnChecks } from "../../../support/program-verdicts.js";
import { programOf } from "../../../support/programs.js";
import { HELPERS, randomBody, randomInteger, TYPES } from "../../../support/random-values.js";
import { isFullRun, scaled } from "../../../support/scale.js";

const seeds = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

/** The arguments of the calls of `out`, when main runs alone. */
async function outputOf(text, dataModel) {
  const program = await programOf(`${text}\nvoid out(unsigned long long value) {}`, { dataModel });
  const interpreter = new Interpreter(program);
  const values = [];
  for (;;) {
    const { callee, args, stop, fault, cutoff, guess, site } = interpreter.step({ thread: 0 });
    if (callee?.name === "out") values.push(args[0].bits);
    const trouble = cutoff ?? guess?.reason ?? (fault?.effect === "ends" && fault.message);
    if (trouble) throw new Error(`${trouble}: ${text.split("\n")[program.place(site).line - 1]}`);
    if (stop) return values;
  }
}

for (const [dataModel, flag] of [
  ["ilp32", "-m32"],
  ["lp64", "-m64"],
])
  test.runIf(hasCompilerFor(flag))(
    `constant expressions have the compiler's values under ${dataModel}`,
    async () => {
      const all = seeds(scaled(1000)).map((seed) => randomInteger(drawing(seed), 3));
      const values = await outputOf(
        `${TYPES} unsigned long long all[] = {\n${all.join(",\n")} }; void out(unsigned long long);
      int main(void) { for (int i = 0; i < ${all.length}; i++) out(all[i]); }`,
        dataModel,
      );
      const claims = all.map(
        (each, i) => `_Static_assert((unsigned long long)(${each}) == ${values[i]}ull, "");`,
      );
      expect(checkSyntax(`${TYPES}\n${claims.join("\n")}`, flag).stderr).toBe("");
      expect(new Set(values).size).toBeGreaterThan(scaled(50));
    },
  );

const BATCH = 20;

test.runIf(hasCompilerFor("-m64"))(
  "random programs compute what the compiled ones do, in the interpreter and in the search",
  async () => {
    const count = scaled(isFullRun ? 100 : 15);
    // Counted by batch, since small values recur.
    let distinct = 0;
    for (let first = 0; first < count; first += BATCH) {
      const batch = seeds(Math.min(BATCH, count - first), first);
      const text = `${HELPERS}${batch.map((seed) => `void f${seed}(void) ${randomBody(seed)}\n`).join("")}`;
      const calls = batch.map((seed) => `f${seed}();`).join(" ");
      const whole = `${text} int main(void) { ${calls} }`;
      const printing = `int printf(const char *, ...); void out(unsigned long long value) { printf("%llu\\n", value); }`;
      const expected = printedBy(whole + printing).map(BigInt);
      expect(await outputOf(whole, "lp64"), `seeds from ${first}`).toEqual(expected);
      distinct += new Set(expected).size;

      const program = await programOf(
        `#include <assert.h>\n${text} const unsigned long long expected[] = { ${expected.join("ull, ")}ull }; int given;
      void out(unsigned long long value) { assert(value == expected[given++]); }
      int main(void) { ${calls} assert(given != ${expected.length}); }`,
        { dataModel: "lp64" },
      );
      const verdicts = await verdictsOnChecks(program, checksOf(program, ["assertions"]));
      expect(verdicts, `seeds from ${first}`).toEqual(["holds", "violated"]);
    }
    expect(distinct).toBeGreaterThan(3 * count);
  },
);
