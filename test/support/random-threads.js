// Random C programs of two or three threads, small enough for every interleaving to be tried. Each draws on only a few
// kinds of statement, so that those meet often, and so that many programs have no race.
import { drawing } from "./integer-programs.js";

const PRELUDE = `#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
int x, y = 1, guarded, ready, *plain;
char bytes[2];
struct { unsigned low : 2, high : 2; short apart; } bits;
struct pair { char first, second; } pair;
atomic_int a, flag;
int *_Atomic published, **_Atomic boxed;
_Thread_local int own;
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER, n = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t c = PTHREAD_COND_INITIALIZER;
pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
pthread_once_t once = PTHREAD_ONCE_INIT;
sem_t s;
void put(int *to, int value) { *to = value & 3; }
void setup(void) { guarded = 2; }
void *helper(void *arg) { *(int *) arg += 1; return 0; }
`;

/** By kind: the ways to write a statement. `r` is a local that sums up what the thread has seen, and `arg` points to an int. */
function statementsOf({ below, pick }, inner) {
  const small = () => below(3);
  const variable = () => pick(["x", "x", "y"]);
  const see = (value) => `r = r * 3 + ${value};`;
  const touch = (place) => pick([see(place), `${place} = ${1 + small()};`, `${place} = (${place} + 1) & 3;`]);
  const locked = (mutex, body) => `pthread_mutex_lock(&${mutex}); ${body} pthread_mutex_unlock(&${mutex});`;
  const slot = pick(["plain", "published"]);
  const withSlot = (body) => `{ int *p = ${slot}; if (p) { ${body} } }`;
  const notify = () => `pthread_cond_${pick(["signal", "broadcast"])}(&c);`;
  return {
    plain: [
      () => touch(variable()),
      () => touch(variable()),
      () => `put(&${variable()}, ${variable()} + 1);`,
      () => `if (${variable()} == ${small()}) { ${inner()} }`,
      () => `while (${variable()} == ${small()});`,
    ],
    parts: [
      () => touch(pick(["bytes[0]", "bytes[1]", "bytes[r & 1]"])),
      () => touch(pick(["bits.low", "bits.high", "bits.apart"])),
      () => touch(pick(["pair.first", "pair.second"])),
      () => pick(["pair = (struct pair) { 2, 3 };", "memset(bytes, 1, 2);", "memcpy(bytes, &pair, 2);"]),
    ],
    atomic: [
      () => touch("a"),
      () => see(`atomic_${pick(["fetch_add", "exchange"])}(&a, ${small()})`),
      () =>
        `{ int old = ${small()}; if (atomic_compare_exchange_strong(&a, &old, 3)) { ${inner()} } else r += old; }`,
      () => see(`__sync_fetch_and_add(&${variable()}, 1)`),
    ],
    flag: [
      () => `${touch("guarded")} flag = 1;`,
      () => `if (flag) { ${touch("guarded")} }`,
      () => `while (!flag); ${inner()}`,
      () => `while (atomic_exchange(&flag, 1)); ${touch("guarded")} flag = 0;`,
    ],
    mutex: [
      () => locked("m", touch("guarded")),
      () => locked("m", touch("guarded") + touch("guarded")),
      () => locked(pick(["m", "n"]), inner()),
      () => pick([locked("m", locked("n", touch("guarded"))), locked("n", locked("m", touch("guarded")))]),
    ],
    trylock: [
      () => `if (pthread_mutex_trylock(&m)) r++; else { ${touch("guarded")} pthread_mutex_unlock(&m); }`,
      () => `if (pthread_mutex_trylock(&m)) { ${inner()} } else pthread_mutex_unlock(&m);`,
      () => locked("m", inner()),
    ],
    condition: [
      () =>
        locked(
          "m",
          `${pick(["while", "while", "if"])} (!ready) pthread_cond_wait(&c, &m); ${pick([see("ready"), "ready--;"])}`,
        ),
      () => locked("m", `ready++; ${notify()}`),
      () => `${locked("m", "ready = 1;")} ${notify()}`,
      () => `ready = 1; ${notify()}`,
      () => locked("m", `if (!ready) r += !pthread_cond_timedwait(&c, &m, &(struct timespec) { 1 });`),
    ],
    handover: [
      () =>
        `pthread_mutex_lock(&m); ${touch("guarded")} pthread_mutex_lock(&n); pthread_mutex_unlock(&m); ${touch(pick(["guarded", "x"]))} pthread_mutex_unlock(&n);`,
      () =>
        `${touch(variable())} ${locked(pick(["m", "n"]), pick(["", touch("guarded")]))} ${touch(variable())}`,
      () => locked("m", `if (ready++) { ${inner()} }`),
      () => `{ int was; ${locked("m", "was = ready; ready = 1;")} if (was) { ${touch("x")} } }`,
      () => `pthread_mutex_lock(&${pick(["m", "n"])}); ${inner()}`,
    ],
    semaphore: [
      () => `sem_wait(&s); ${touch("guarded")} sem_post(&s);`,
      () => `${inner()} sem_post(&s);`,
      () => `sem_wait(&s); ${inner()}`,
      () => `if (!sem_trywait(&s)) { ${inner()} }`,
    ],
    library: [
      () => `pthread_rwlock_rdlock(&rw); ${pick([see, see, touch])("guarded")} pthread_rwlock_unlock(&rw);`,
      () => `pthread_rwlock_wrlock(&rw); ${touch("guarded")} pthread_rwlock_unlock(&rw);`,
      () =>
        `if (!pthread_rwlock_try${pick(["rd", "wr"])}lock(&rw)) { ${see("guarded")} pthread_rwlock_unlock(&rw); } else r++;`,
      () => `pthread_once(&once, setup); ${see("guarded")}`,
    ],
    section: [
      () => `__VERIFIER_atomic_begin(); ${touch(variable())} ${touch(variable())} __VERIFIER_atomic_end();`,
      () =>
        `__VERIFIER_atomic_begin(); __VERIFIER_assume(x != ${small()}); ${touch("x")} __VERIFIER_atomic_end();`,
      () => `__VERIFIER_atomic_begin(); ${inner()} __VERIFIER_atomic_end();`,
    ],
    input: [
      () => `if (__VERIFIER_nondet_bool()) { ${inner()} }`,
      () => `${pick(["r", "a", variable()])} = __VERIFIER_nondet_int() & 1;`,
      () => `__VERIFIER_assume(${pick(["r", "a", variable()])} != ${small()});`,
      () => touch("bytes[__VERIFIER_nondet_uchar() & 1]"),
    ],
    stop: [
      () => `assert(${pick(["r", "a", variable()])} != ${1 + small()});`,
      () =>
        `if (${pick(["r", "a", variable()])} == ${small()}) ${pick(["exit(0)", "abort()", "pthread_exit(0)"])};`,
    ],
    heap: [
      () => `{ int *p = calloc(1, sizeof *p); *p = 1; ${slot} = p; ${pick(["", touch("*p")])} }`,
      () => withSlot(touch("*p")),
      () => withSlot(`${slot} = 0; free(p);`),
      () => `{ int *p = atomic_exchange(&published, 0); if (p) { ${touch("*p")} free(p); } }`,
      () => locked("n", withSlot(pick([touch("*p"), `free(p); ${slot} = 0;`]))),
    ],
    owner: [
      () =>
        `{ int *p = calloc(1, sizeof *p); ${inner()} ${pick(["free(p);", "p = 0;", "free(atomic_exchange(&published, p));"])} }`,
      () => "published = calloc(1, sizeof(int));",
      () => "free(atomic_exchange(&published, 0));",
      () =>
        `{ int **box = calloc(1, sizeof *box); *box = calloc(1, sizeof **box); boxed = box; ${touch("**box")} }`,
      () => `{ int **box = boxed; if (box) { ${pick([touch("**box"), "*box = arg;", "*box = &y;"])} } }`,
    ],
    local: [
      () => `{ int mine = 1; ${slot} = &mine; ${touch("mine")} ${pick(["", `${slot} = 0;`])} }`,
      () => `${slot} = ${pick(["&own", "arg", "&x"])}; ${touch("own")}`,
      () => withSlot(touch("*p")),
      () => withSlot(touch("*p")),
    ],
    argument: [
      () => touch("*arg"),
      () => locked("m", touch("*arg")),
      () =>
        `{ pthread_t t; pthread_create(&t, 0, helper, arg); ${pick(["", touch("*arg")])} pthread_join(t, 0); }`,
    ],
  };
}

const KINDS = Object.keys(statementsOf(drawing(0)));
/** Main's last assertions tell so many classes of results apart. */
const ENDINGS = 7;

export function randomThreads(seed) {
  const draw = drawing(seed);
  const { below, pick } = draw;
  const kinds = Array.from({ length: 1 + below(3) }, () => pick(KINDS));
  let depth = 0;
  const statement = () => {
    if (depth > 1) return "r++;";
    depth++;
    const text = pick(statements[pick(kinds)])();
    depth--;
    return text;
  };
  const statements = statementsOf(draw, statement);
  const body = (most) => Array.from({ length: 1 + below(most) }, statement).join("\n  ");
  const count = pick([1, 1, 2, 2]);
  const isMainBusy = count === 1 || below(3) === 0;
  const isTwin = count === 2 && below(4) === 0;
  const threads = Array.from({ length: count }, (_, index) => index);
  const routines = (isTwin ? [0] : threads).map(
    (index) =>
      `void *t${index}(void *given) {\n  int r = 0, *arg = given;\n  ${body(count === 1 ? 3 : 2)}\n  return (void *) (long) r;\n}`,
  );
  const joins = threads
    .filter(() => below(8))
    .map((index) => `pthread_join(h${index}, &result); r = r * 5 + (long) result;`);
  const totals =
    joins.length === count
      ? " + x + 2 * y + 3 * guarded + 4 * a + 5 * *arg + bytes[0] + 2 * bits.low + 3 * pair.second"
      : "";
  return `${PRELUDE}${routines.join("\n")}
int main(void) {
  int r = 0, cell = 0, *arg = ${pick(["&cell", "&cell", "&y", "calloc(1, sizeof(int))"])};
  void *result;
  pthread_t h0, h1;
  ${kinds.includes("semaphore") ? `sem_init(&s, 0, ${below(3)});` : ""}
  ${threads.map((index) => `pthread_create(&h${index}, 0, t${isTwin ? 0 : index}, arg);`).join("\n  ")}
  ${isMainBusy ? body(count === 1 ? 3 : 1) : ""}
  ${joins.join("\n  ")}
  r = (r${totals}) % ${ENDINGS};
  ${Array.from({ length: ENDINGS }, (_, ending) => `assert(r != ${ending});`).join("\n  ")}
}
`;
}
