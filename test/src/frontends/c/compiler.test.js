import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { hasCompiler, outputOf } from "../../../support/c.js";
import { bodies, expressions, HELPERS, PRELUDE, RESULTS_PER_FUNCTION } from "../../../support/random-c.js";
import { scaled } from "../../../support/scale.js";

const FLAGS = ["-w", "-fwrapv", "-fsigned-char", "-x", "c", "-"];
const seed = 8;
const compiles = (flag, input) =>
  spawnSync("cc", [flag, "-fsyntax-only", ...FLAGS], { input, encoding: "utf8" });

// Checking syntax needs no library, so one compiler can speak for both data models.
for (const [dataModel, flag] of [
  ["ilp32", "-m32"],
  ["lp64", "-m64"],
]) {
  const isKnown = hasCompiler && process.arch === "x64" && compiles(flag, "").status === 0;
  test.runIf(isKnown)(`constant expressions have the compiler's values under ${dataModel}`, async () => {
    const all = fc.sample(expressions(), { seed, numRuns: scaled(1000) });
    const text = `${PRELUDE} unsigned long long out[] = {\n${all.join(",\n")} }; int main(void) { return out[0]; }`;
    const values = await outputOf(text, { dataModel });
    const claims = all.map(
      (each, i) => `_Static_assert((unsigned long long)(${each}) == ${values[i]}ull, "");`,
    );
    expect(compiles(flag, `${PRELUDE}\n${claims.join("\n")}`).stderr).toBe("");
    expect(new Set(values).size).toBeGreaterThan(scaled(50));
  });
}

test.runIf(hasCompiler && process.arch.endsWith("64"))(
  "random programs compute what the compiled ones do",
  async () => {
    const all = fc.sample(bodies, { seed, numRuns: scaled(60) });
    const count = all.length * RESULTS_PER_FUNCTION;
    const program = (last) => `${PRELUDE} ${HELPERS} unsigned long long out[${count}];
    ${all.map((body, i) => `void f${i}(void) ${body(i * RESULTS_PER_FUNCTION)}`).join("\n")}
    int main(void) { ${all.map((_, i) => `f${i}();`).join(" ")} ${last} }`;
    const folder = mkdtempSync(join(tmpdir(), "cpds-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const input = `int printf(const char *, ...); ${program(`for (int i = 0; i < ${count}; i++) printf("%llu ", out[i]);`)}`;
    execFileSync("cc", ["-o", join(folder, "program"), ...FLAGS], { input });
    const expected = execFileSync(join(folder, "program"), { encoding: "utf8" })
      .trim()
      .split(" ")
      .map(BigInt);
    expect(await outputOf(program(""), { dataModel: "lp64" })).toEqual(expected);
    expect(new Set(expected).size).toBeGreaterThan(scaled(50));
  },
);
