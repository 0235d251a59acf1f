// Small C programs with few states, which use all that an instance encodes, and now and then misuse it.
import { drawing } from "./integer-programs.js";

const PRELUDE = `#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
_Bool __VERIFIER_nondet_bool(void);
void __VERIFIER_atomic_begin(void), __VERIFIER_atomic_end(void);
struct pair { int a; int *p; int rest[2]; };
int g, h = 1, cells[3] = {0, 1, 2}, *shared = &h;
_Thread_local int own = 2;
struct pair both = {1, &g};
union { int whole; short halves[2]; } parts;
pthread_mutex_t locks[2];
pthread_cond_t changed;
void put(int *to, int value) { *to = value; }
int *either(int *a, int *b) { return __VERIFIER_nondet_bool() ? a : b; }
int same(int n) { return n; }
int flipped(int n) { return n ^ 1; }
int (*chosen)(int) = same;
int kept(int n, int a) { int local[2] = {a, n}; if (n > 0) kept(n - 1, a ^ 1); return local[0]; }
int chained(int n, int *up) { int local = *up ^ 1; return n > 0 ? chained(n - 1, &local) : *up; }
int lent(int n) { int local = n, old = *shared; shared = &local; if (n) shared = &h; return old; }
`;

export function randomSource(seed) {
  const { below, pick } = drawing(seed);
  const choose = (...options) => pick(options)();
  const index = () => pick(["0", "1", "x & 1", "g & 1", below(8) ? "h & 1" : "x"]);
  const place = () =>
    choose(
      () => pick(["g", "h", "x", "x"]),
      () => pick(["g", "own", "*p", "*p", "*shared", "both.a", "*both.p", "mine.a", "parts.whole"]),
      () => `${pick(["cells", "both.rest", "mine.rest"])}[${index()}]`,
    );
  const pointer = () =>
    choose(
      () => pick(["&g", "&h", "&mine.a", "p", "shared", "both.p", "&own", below(4) ? "&g" : "0"]),
      () => `cells + (${index()})`,
      () => `either(${pick(["&g", "p"])}, ${pick(["&h", "&both.a"])})`,
    );
  const value = () =>
    choose(
      place,
      place,
      () => `${below(3)}`,
      () => `(${place()} + 1) & 3`,
      () => pick(["__VERIFIER_nondet_bool()", "parts.halves[0]", `p == ${pointer()}`, "p == 0"]),
      () => pick([`chosen(${place()})`, `kept(${below(3)}, x)`, `chained(${below(3)}, p)`, "lent(x)"]),
    );
  const block = (depth) => Array.from({ length: 1 + below(2) }, () => statement(depth)).join(" ");
  const statement = (depth) => {
    const lock = `&locks[${pick([0, 0, 1, "side"])}]`;
    const assignment = () => `${place()} = ${value()};`;
    if (depth > 0 && below(3) === 0)
      return choose(
        () => `if (${value()}) { ${block(depth - 1)} } else { ${block(0)} }`,
        () => `for (int i = 0; i < 2; i++) { ${block(depth - 1)} }`,
        () => `pthread_mutex_lock(${lock}); ${block(depth - 1)} pthread_mutex_unlock(${lock});`,
        () =>
          `if (!pthread_mutex_trylock(${lock})) { pthread_cond_wait(&changed, ${lock}); ${block(0)} pthread_mutex_unlock(${lock}); }`,
        () => `__VERIFIER_atomic_begin(); ${block(0)} __VERIFIER_atomic_end();`,
        () => `{ int inner = ${value()}; p = &inner; ${block(0)} ${below(4) ? "p = &g;" : ""} }`,
        () =>
          `{ int *made = calloc(1, sizeof(int)); p = made; ${block(0)} ${pick(["", "free(p);", "free(made); p = &h;"])} }`,
      );
    return choose(
      assignment,
      assignment,
      assignment,
      () => `${pick(["p", "p", "shared", "both.p", "mine.p"])} = ${pointer()};`,
      () => `put(${pointer()}, ${value()});`,
      () =>
        pick([
          "mine = both;",
          "both = mine;",
          "memset(cells, 0, 8);",
          "parts.halves[1] = x & 1;",
          "chosen = flipped;",
        ]),
      () => `x = __atomic_fetch_xor(${pick(["&g", "p"])}, 1, __ATOMIC_SEQ_CST);`,
      () => `x = __sync_bool_compare_and_swap(&h, ${below(2)}, ${below(3)});`,
    );
  };
  const locals = "int x = side; struct pair mine = {0, &h};";
  const threads = pick([0, 1, 1, 2]);
  const each = (body) =>
    threads === 2 ? `for (int t = 0; t < 2; t++) ${body("t")}` : threads ? body(0) : "";
  return `${PRELUDE}
void *run(void *argument) { int side = 1, *p = argument; ${locals} ${block(threads === 2 ? 0 : 1)} return 0; }
int main(void) {
  int side = 0, *p = &g; ${locals}
  pthread_t handles[2];
  ${each((t) => `pthread_create(&handles[${t}], 0, run, ${pick(["&g", "&mine.a", `&cells[${t}]`])});`)}
  ${block(2)}
  ${below(2) ? each((t) => `pthread_join(handles[${t}], 0);`) : ""}
  assert((${value()}) != ${below(2)}${below(3) ? "" : ` || ${place()} != ${below(2)}`});
}
`;
}
