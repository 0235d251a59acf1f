import { expect, test } from "vitest";
import { checksOf } from "../../../../cpds/program/sites.js";
import { hasCompilerFor, printedBy } from "../../../support/compiler.js";
import { verdictsOnChecks } from "../../../support/program-verdicts.js";
import { programOf } from "../../../support/programs.js";
import { HEADERS, randomUse } from "../../../support/random-memory.js";
import { isFullRun, scaled } from "../../../support/scale.js";

const OPTIONS = {
  ASAN_OPTIONS: "detect_stack_use_after_return=1:symbolize=0:exitcode=1:print_legend=0",
  // A stale pointer on the stack would hide a leak.
  LSAN_OPTIONS: "use_stacks=0:use_registers=0",
};

/** For each function of the text, which runs in a process of its own: "good", "memory" or "leaks". */
function sanitized(text, names) {
  const main = `#include <stdio.h>\n#include <sys/wait.h>\n#include <unistd.h>
    int __lsan_do_recoverable_leak_check(void);
    void (*const cases[])(void) = { ${names.join(", ")} };
    int main(void) {
      int statuses[${names.length}];
      for (int i = 0; i < ${names.length}; i++) {
        if (!fork()) { cases[i](); _exit(__lsan_do_recoverable_leak_check() ? 2 : 0); }
        wait(&statuses[i]);
      }
      for (int i = 0; i < ${names.length}; i++) puts(!statuses[i] ? "good" : WEXITSTATUS(statuses[i]) == 2 ? "leaks" : "memory");
      fflush(stdout);
      _exit(0);
    }`;
  return printedBy(`${HEADERS}${text}\n${main}`, ["-fsanitize=address", "-fno-builtin"], OPTIONS);
}

function sanitizerWorks() {
  const probe =
    "void *p; void good(void) {} void past(void) { memset(malloc(1), 0, 2); } void lose(void) { p = malloc(1); p = 0; }";
  try {
    return (
      hasCompilerFor("-m64") && sanitized(probe, ["good", "past", "lose"]).join() === "good,memory,leaks"
    );
  } catch {
    return false;
  }
}

const BATCH = 16;

test("memory errors and leaks are those that the address sanitizer finds", async ({ skip }) => {
  skip(!sanitizerWorks(), "the address sanitizer does not work here");
  const counts = { good: 0, memory: 0, leaks: 0 };
  const count = scaled(isFullRun ? 320 : 80);
  for (let first = 0; first < count; first += BATCH) {
    const names = Array.from({ length: BATCH }, (_, index) => `f${first + index}`);
    const cases = names.map((name, index) => randomUse(first + index, name));
    const text = cases.map((each) => each.text).join("\n");
    const expected = sanitized(text, names);
    const choices = names.map((name, index) => `case ${index}: ${name}(); break;`);
    const program = await programOf(
      `${HEADERS}${text}\nint main(void) { switch (__VERIFIER_nondet_int()) { ${choices.join(" ")} } }`,
      { dataModel: "lp64" },
    );

    // One query for each case and kind, with the sites of all its lines.
    const caseOfLine = [
      ...HEADERS.match(/\n/g).map(() => -1),
      ...cases.flatMap((each, index) => each.text.split("\n").map(() => index)),
    ];
    const checks = (kind) => {
      const all = checksOf(program, [kind]).flatMap(({ sites }) => sites);
      return cases.map((_, index) => ({
        kind,
        sites: all.filter((site) => caseOfLine[program.place(site).line - 1] === index),
      }));
    };
    const verdicts = await verdictsOnChecks(program, [...checks("memory"), ...checks("leaks")]);
    for (const [index, { text, error }] of cases.entries()) {
      const has = (kind) => (expected[index] === kind ? "violated" : "holds");
      expect(expected[index] === "memory", text).toBe(error !== undefined);
      expect(verdicts[index], text).toBe(has("memory"));
      // The sanitizer stops at an error, and then says nothing of leaks.
      if (!error) expect(verdicts[BATCH + index], text).toBe(has("leaks"));
      counts[expected[index]]++;
    }
  }
  for (const each of Object.values(counts)) expect(each).toBeGreaterThan(count / 10);
});
