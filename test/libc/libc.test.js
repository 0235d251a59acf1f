import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Interpreter } from "../../cpds/program/interpreter.js";
import { guessOf } from "../../cpds/program/violation.js";
import { drawing } from "../support/integer-programs.js";
import { deadlocksOf, failuresOf, racesOf } from "../support/library.js";
import { programOf } from "../support/programs.js";
import { isFullRun, scaled } from "../support/scale.js";

const textOf = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const markedIn = (text) =>
  text
    .split("\n")
    .flatMap((line, index) => /; }? ?\/\/ (\w+)$/.exec(line)?.[1].replace(/^/, `${index + 1} `) ?? [])
    .sort();

/** With lp64, the headers are the system's where it has them. */
const MODELS = isFullRun ? ["ilp32", "lp64"] : ["ilp32"];

/** The line at which the one run of a program ends, and why. */
async function endOf(text, dataModel) {
  const program = await programOf(text, { dataModel });
  const interpreter = new Interpreter(program);
  let last;
  do last = interpreter.step({ thread: 0 });
  while (!last.stop && !last.fault && !guessOf(last));
  const line = text.split("\n")[program.place(last.site).line - 1].trim();
  return [line, last.fault ?? last.cutoff ?? guessOf(last) ?? last.instruction.op];
}

test.runIf(isFullRun).each(MODELS)("results that are fixed are exact, under %s", async (dataModel) => {
  expect(await endOf(textOf("exact.c"), dataModel)).toEqual(["_Exit(0);", "exit"]);
});

test.runIf(isFullRun).each(MODELS)("correct synchronisation is proved, under %s", async (dataModel) => {
  const program = await programOf(textOf("correct.c"), { dataModel });
  expect([await failuresOf(program), await racesOf(program), await deadlocksOf(program)]).toEqual([
    [],
    "holds",
    "holds",
  ]);
});

describe.each(MODELS)("under %s", (dataModel) => {
  // Inputs need z3, which is slow to start.
  test.each(isFullRun ? ["faulty.c", "outside.c", "lines.c", "streams.c"] : ["faulty.c"])(
    "just the marked checks of %s fail",
    async (name) => {
      const text = textOf(name);
      expect(await failuresOf(await programOf(text, { dataModel }))).toEqual(markedIn(text));
    },
  );
});

const withThread = (top, thread, main) =>
  programOf(`${top}
    void *run(void *argument) { ${thread}; return 0; }
    int main(int argc, char **argv) { pthread_t t; ${main.replace("START", "pthread_create(&t, 0, run, 0)")}; }`);

test.each([
  ["a mutex that is locked again", "pthread_mutex_lock(a), pthread_mutex_lock(a)", ""],
  ["a lost signal", "pthread_mutex_lock(a), pthread_cond_wait(b, a)", "pthread_cond_signal(b)"],
  ["a read lock that is upgraded", "pthread_rwlock_rdlock(a), pthread_rwlock_wrlock(a)", ""],
  ["a spinlock that is kept", "pthread_spin_lock(a)", "pthread_spin_lock(a)"],
  ["a semaphore that is posted too seldom", "sem_init(a, 0, 1), sem_wait(a), sem_wait(a)", ""],
  ["a barrier for too many", "pthread_barrier_init(a, 0, 2), pthread_barrier_wait(a)", ""],
  ["a routine that calls pthread_once again", "pthread_once(a, run)", ""],
  ["a spinlock that is locked again", "pthread_spin_lock(a), pthread_spin_lock(a)", ""],
  ["output to a stream that is held", 'puts("a")', "flockfile(stdout)"],
  ["a message on another channel", 'cpds_send("a")', 'cpds_recv("b")'],
])("%s is a deadlock", async (_, thread, main) => {
  const program = await withThread(
    "long a[16], b[16]; extern void *stdout;",
    thread,
    `START; ${main}; pthread_join(t, 0)`,
  );
  expect(await deadlocksOf(program)).toBe("violated");
});

test.each([
  ["two readers that write", "pthread_rwlock_rdlock(a), x++", "violated"],
  ["a semaphore with room for two", "sem_wait(s), x++, sem_post(s)", "violated"],
  ["strtok", 'strtok("", ",")', "violated"],
  [
    "errno, streams and the same argument",
    "strtol(first, 0, 1), atoi(first), puts(first), getchar()",
    "holds",
  ],
])("races of %s", async (_, both, verdict) => {
  const main = `if (argc != 2) return 0; first = argv[1]; sem_init(s, 0, 2); START; run(0)`;
  expect(await racesOf(await withThread("long a[16], s[4], x; char *first;", both, main))).toBe(verdict);
});

const RACES = [
  ["putchar_unlocked(1)", 'puts("a")', "violated"],
  ["flockfile(stdout), putchar_unlocked(1), funlockfile(stdout)", 'puts("a")', "holds"],
  ["getchar_unlocked()", "getchar()", "violated"],
  ["lrand48()", "srand48(1)", "violated"],
  ["atomic_init(&n, 0)", "n++", "violated"],
  ["sem_timedwait(s, time)", "time[0] = 1", "violated"],
  ["pthread_mutex_timedlock(a, time)", "time[0] = 1", "violated"],
  ["pthread_rwlock_timedrdlock(a, time)", "time[0] = 1", "violated"],
];

test.runIf(isFullRun).each(RACES)("races of %s with %s", async (thread, main, verdict) => {
  const top = `#include <stdatomic.h>
    #include <stdio.h>
    long a[16], s[4], time[2]; atomic_int n;`;
  expect(await racesOf(await withThread(top, thread, `sem_init(s, 0, 0); START; ${main}`))).toBe(verdict);
});

test.each(["pthread_mutex_lock", "pthread_spin_lock"])("nothing is proved past a second %s", async (lock) => {
  const program = await programOf(`long a[16]; int main(void) { ${lock}(a); ${lock}(a); assert(0); }`);
  expect(await failuresOf(program, ["assertions"])).toEqual([expect.stringContaining("already holds")]);
});

test("the absolute value of the least integer overflows", async () => {
  const program = await programOf(`#include <stdlib.h>
    int main(void) { abs(-2147483647), llabs(-2147483648LL);
      abs(-2147483647 - 1);
      llabs(-9223372036854775807 - 1); }`);
  expect(await failuresOf(program, ["overflow"])).toEqual(["3 overflow", "4 overflow"]);
});

test("the last thread ends the process, after cleanup handlers, and the arguments outlive main", async () => {
  const top = `#include <pthread.h>
    int steps; char *name;
    void step(void *unused) { __sync_fetch_and_add(&steps, 1); }
    __attribute__((destructor)) void last(void) { assert(steps == 2);
      assert(0); }`;
  const leave = "pthread_cleanup_push(step, 0); pthread_exit(0); pthread_cleanup_pop(0)";
  const program = await withThread(top, `*name = 0; ${leave}`, `name = *argv; START; ${leave}`);
  expect(await failuresOf(program)).toEqual(["5 assertions"]);
});

test.each([
  ["sem_wait(s)", "holds"],
  ["pthread_join(first, 0)", "holds"],
  [
    "pthread_cleanup_push(release, 0); pthread_mutex_lock(&m); for (;;) pthread_cond_wait(&c, &m); pthread_cleanup_pop(0)",
    "holds",
  ],
  ["pthread_mutex_lock(&m); for (;;) pthread_cond_wait(&c, &m)", "violated"],
  ['pthread_mutex_lock(&m); puts("a"); pthread_mutex_unlock(&m); for (;;) sleep(1)', "violated"],
  ["pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, 0); sem_wait(s)", "violated"],
])("deadlocks after the cancellation of %s", async (thread, verdict) => {
  const top = `#include <pthread.h>
    pthread_mutex_t m; pthread_cond_t c; pthread_t first; long s[4]; void *result;
    void release(void *unused) { pthread_mutex_unlock(&m); }`;
  const main = `first = pthread_self(); sem_init(s, 0, 0); START; pthread_cancel(t); pthread_join(t, &result);
    assert(result == PTHREAD_CANCELED); pthread_mutex_lock(&m)`;
  const program = await withThread(top, thread, main);
  expect([await deadlocksOf(program), await failuresOf(program)]).toEqual([verdict, []]);
});

const UNKNOWNS = [
  ["signal(6, run); abort(); assert(0)", "SIGABRT"],
  ["if (argc > 9) assert(argv[9])", "first 5 arguments"],
  ["srand(7); int n = rand(); srand(7); assert(rand() == n)", "seed is used again"],
  ["long before = clock(); assert(clock() >= before)", "how much time passes"],
  ["assert(strlen(argv[0]) < 100)", "first 32 bytes"],
  ["assert(argv[0][5] < 300)", "past the end"],
  ["unsigned a = 1, b = 1; rand_r(&a), rand_r(&b); assert(rand_r(&a) == rand_r(&b))", "seed is used again"],
  ["atoi(argv[0]); assert(argv[0][0] != 'x')", "read as a number"],
  ["int n = atoi(argv[0]); argv[0][0] = 0; assert(atoi(argv[0]) == n)", "changed, and read again"],
  ['char text[32]; sprintf(text, "%p", argv); assert(text[0] == 48)', "is printed"],
];

test.runIf(isFullRun).each(UNKNOWNS)(
  "what is not known is neither proved nor refuted: %s",
  async (main, reason) => {
    expect(await failuresOf(await withThread("", "", main), ["assertions"])).toEqual([
      expect.stringContaining(reason),
    ]);
  },
);

const hasGlibc =
  process.arch === "x64" &&
  process.report.getReport().header.glibcVersionRuntime !== undefined &&
  spawnSync("cc", ["--version"]).status === 0;

function outputOf(text) {
  const folder = mkdtempSync(join(tmpdir(), "cpds-"));
  try {
    execFileSync("cc", ["-w", "-fno-builtin", "-xc", "-", "-o", join(folder, "run"), "-lm"], { input: text });
    return execFileSync(join(folder, "run"), { encoding: "utf8" });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Each sets `n`, and may set `m` and `text`. */
function randomCalls({ below, pick }) {
  const some = (items, most) => Array.from({ length: below(most + 1) }, () => pick(items)).join("");
  const number = () => pick([0, 1, -1, 255, below(1000), -below(2 ** 31), "-1UL / 2", "~(-1UL / 2)"]);
  const digits = () => some([..." -+00179afz", "0x1", "922337203685477580", "1844674407370955161"], 4);
  const layout = () => `${some([..."-+ 0#"], 3)}${pick(["", "1", "7"])}${pick(["", "", ".", ".4"])}`;
  const field = () => `%${pick(["", "", "1", "4"])}`;
  return [
    `n = snprintf(text, ${pick([0, 3, 40, 40])}, "<%${layout()}${pick(["", "hh", "h", "l", "ll", "z"])}${pick([..."diuoxX"])}>", (long)(${number()}))`,
    `n = snprintf(text, 40, "%${layout()}f", ${pick([0.5, 2.5, "-0.0", 0.03125, 9.99995, 1e-20, below(10 ** 6) / 997, -below(2 ** 31) * 1000.1])} * 1.0)`,
    `s = "${digits()}", errno = 0, n = ${pick(["strtol", "strtoul"])}(s, &end, ${pick([0, 2, 8, 10, 16, 36])}), m = 100 * (end - s) + errno`,
    `n = sscanf("${some([..." ,-0179ab"], 7)}", "${field()}l${pick([..."diuxo"])}${pick(["", " ", ","])}${field()}${pick(["s", "c", "[0-7]", "[^,]"])}", &m, text)`,
    `s = "${some([..." -..00159", "e1 ", "e-2,", "e+ "], 5)}", *(double *)&n = strtod(s, &end), m = end - s`,
  ];
}

describe.runIf(isFullRun && hasGlibc)("against the system's library", () => {
  test("exact.c holds there too", () => expect(() => outputOf(textOf("exact.c"))).not.toThrow());

  test("random conversions agree", async () => {
    const random = drawing(12);
    const calls = Array.from({ length: scaled(100) }, () => randomCalls(random)).flat();
    const sourceOf = (
      after,
    ) => `${["assert", "errno", "stdio", "stdlib", "string"].map((name) => `#include <${name}.h>\n`).join("")}
      int main(void) { long n, m; char text[40], *s, *end;
      ${calls.map((call, index) => `m = 0, memset(text, 0, 40), ${call}; ${after(index)};`).join("\n")}
      exit(0); }`;
    const results = outputOf(
      sourceOf(() => `printf("n == %luUL && m == %luUL && !strcmp(text, \\"%s\\")\\n", n, m, text)`),
    ).split("\n");
    expect(new Set(results).size).toBeGreaterThan(5 * Math.sqrt(calls.length));
    const text = sourceOf((index) => `assert(${results[index]})`);
    expect(await endOf(text, "lp64")).toEqual(["exit(0); }", "exit"]);
  });
});
