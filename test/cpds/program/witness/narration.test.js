import { expect, test } from "vitest";
import { Interpreter } from "../../../../cpds/program/interpreter.js";
import { violationAt } from "../../../../cpds/program/violation.js";
import { threadTrace } from "../../../../src/output/trace/threads.js";
import { narrated, problemOf, replayed } from "../../../support/program-witnesses.js";
import { programOf } from "../../../support/programs.js";

const HEADERS = ["assert", "errno", "pthread", "semaphore", "stdio", "stdlib", "string"];

/**
 * The threads take turns as listed: until one has run the line of `[thread, line]`, or else as long as it can. Choices
 * take the `inputs` in order. Every witness must also replay.
 */
async function witnessOf(source, about, turns = [0], { inputs = [], place, addresses } = {}) {
  const includes = HEADERS.map((name) => `#include <${name}.h>\n`).join("");
  const problem = problemOf(await programOf(`${includes}#line 1\n${source}`), about);
  const statics = addresses?.(problem.model);
  const interpreter = new Interpreter(problem.model, statics);
  const [moves, latest, left] = [[], [], [...inputs]];
  for (const [thread, last = Infinity] of turns.map((turn) => [turn].flat())) {
    const isDue = () => {
      const next = interpreter.nextOf(thread);
      const { isLibrary } = interpreter.framesOf(thread).at(-1)?.procedure ?? {};
      return next && (isLibrary || next.isImplicit || problem.model.place(next.at).line <= last);
    };
    while (isDue() && (!interpreter.blockerOf(thread) || moves.at(-1).thread !== thread)) {
      const { kind } = interpreter.choiceOf(thread) ?? {};
      const isBlock = interpreter.nextOf(thread).region === "heap";
      const takesInput = kind && kind !== "asked";
      const input =
        kind === "address" ? (isBlock ? place : undefined) : takesInput ? left.shift() : undefined;
      moves.push({ thread, input });
      latest[thread] = interpreter.step(moves.at(-1));
      if (violationAt(interpreter, problem, latest.flat(), latest[thread]).kind === "none") continue;
      const witness = narrated(problem, { moves, addresses: statics });
      expect(replayed(problem, witness)).toMatchObject({ ok: true });
      return { ...witness, replay: (other) => replayed(problem, other) };
    }
  }
  throw new Error("these turns give no violation");
}

const rowsOf = (witness) =>
  threadTrace("", "test.c", witness, true).steps.map(({ moves: [{ line, text }] }, step) =>
    `${witness.steps[step].moves[0].process} ${line} ${text}`.trim(),
  );

test("values are written as the source would write them", async () => {
  const witness = await witnessOf(
    `struct { int items[4]; unsigned low : 2; int high : 3; } queue; int untouched[9], count = 2;
union { float f; unsigned u; } pun; struct pair { int a, b; };
int first(struct pair of, int kept) { return *&kept + of.a; }
int main(void) {
  int idle, used, cells[2], *p = &queue.items[2], *end = cells + 2;
  *p = used; queue.high = -2;
  pun.f = 1.1f; double d = -0.0; long long big = 1ll << 60;
  int (*f)(struct pair, int) = first; const char *s = &"abc"[1];
  count = f((struct pair) { 1, 2 }, 3) + cells[1];
  errno = 7;
  assert(0);
}`,
    "assertions",
    [0],
    { inputs: [42n, 5n] },
  );
  expect(witness.values.map(({ name }) => name)).toEqual(expect.arrayContaining(["queue.items[2]", "count"]));
  expect(witness.values.map(({ name }) => name).join()).not.toMatch(/untouched|items\[[013]/);
  expect(rowsOf(witness)).toMatchInlineSnapshot(`
    [
      "main 5 used=42 p=&queue.items[2] end=&cells[2]",
      "main 6 queue.items[2]=42",
      "main 6 queue.high=-2",
      "main 7 pun.f=1.1 d=-0 big=1152921504606846976",
      "main 8 f=first s="bc"",
      "main 9 calls first(kept=3 of.a=1 of.b=2)",
      "main 3 returns",
      "main 9 cells[1] is uninitialised and holds 5; count=9",
      "main 10 errno=7",
      "main 11",
    ]
  `);
});

test("what the library does is the effect of the line that calls it", async () => {
  const witness = await witnessOf(
    `struct node { struct node *next; pthread_mutex_t lock; sem_t slots; char name[8]; };
int less(const void *a, const void *b) { return *(int *) a - *(int *) b; }
int main(void) {
  struct node *nodes[2];
  for (int i = 0; i < 2; i++) nodes[i] = calloc(1, sizeof(struct node));
  struct node *node = nodes[0]; char *inner = node->name, *text = malloc(4);
  node->next = nodes[1];
  pthread_mutex_lock(&node->lock); int status = pthread_mutex_trylock(&node->lock);
  sem_init(&node->slots, 0, 2); sem_wait(&node->slots);
  strcpy(node->name, "abc"); strcpy(text, "d");
  int v[2] = { 2, 1 }, many[50];
  qsort(v, 2, sizeof *v, less);
  memset(many, 0, sizeof many);
  if (rand() == 3) free(node);
  node->next = 0;
}`,
    "memory",
    [0],
    { inputs: [3n] },
  );
  expect(rowsOf(witness)).toMatchInlineSnapshot(`
    [
      "main 5 allocates 52 bytes; i=0 nodes[0]=block 1 from calloc at line 5",
      "main 5 allocates 52 bytes; i=1 nodes[1]=block 2 from calloc at line 5",
      "main 5 i=2",
      "main 6 allocates 4 bytes; node=block 1 from calloc at line 5 inner=byte 44 of block 1 from calloc at line 5 text=the block from malloc at line 6",
      "main 7 node->next=block 2 from calloc at line 5",
      "main 8 finds node->lock locked; node->lock=locked status=16",
      "main 9 node->slots=2",
      "main 9 node->slots=1",
      "main 10 node->name="abc"",
      "main 10 *text="d"",
      "main 11 v[0]=2 v[1]=1",
      "main 12 calls less(a=&v[0] b=&v[1])",
      "main 2 returns",
      "main 12 v[1]=2 v[0]=1",
      "main 13 many={0, 0, 0, 0, …}",
      "main 14 chooses 3; frees block 1 from calloc at line 5",
      "main 15",
    ]
  `);
  expect(witness.outcome).toBe("the memory has been freed (node->next, in block 1 from calloc at line 5)");
});

test("threads stop after their last effect that matters, and keep their lines together", async () => {
  const witness = await witnessOf(
    `int x, y, noise;
void *add(void *unused) {
  x = x + 1;
  noise++;
  return 0;
}
void *idle(void *unused) { y = 1; return 0; }
int main(void) {
  pthread_t a, b, c;
  pthread_create(&a, 0, add, 0); pthread_create(&c, 0, idle, 0);
  pthread_create(&b, 0, add, 0);
  assert(x != 2);
}`,
    "assertions",
    [[0, 10], [1, 3], 2, [0, 11], 3, 1, 0],
  );
  expect(rowsOf(witness)).toMatchInlineSnapshot(`
    [
      "main 10 a=add[0] c=idle",
      "main 11 b=add[1]",
      "add[0] 3 x=1",
      "add[1] 3 x=2",
      "main 12 reads x=2",
    ]
  `);
  expect(witness.threads.map(({ process }) => process)).toEqual(["main", "add[0]", "add[1]"]);
  expect(witness.threadsPerSite).toBe(1);
});

const WAITERS = `pthread_mutex_t m; pthread_cond_t started; int turn;
void *worker(void *id) {
  pthread_mutex_lock(&m);
  pthread_cond_wait(&started, &m);
  assert(turn);
  return 0;
}
int main(void) {
  pthread_t t[2];
  for (int i = 0; i < 2; i++) pthread_create(&t[i], 0, worker, 0);
  turn = 1; pthread_cond_signal(&started);
  pthread_mutex_lock(&m);
}`;

test("a wait that ends by itself says so", async () => {
  const witness = await witnessOf(WAITERS, "assertions", [[0, 10], 1, [2, 2], 1]);
  expect(rowsOf(witness).slice(-3)).toEqual([
    "worker[0] 4 waits for a signal on started; m=unlocked",
    "worker[0] 4 wakes without a signal; m=locked",
    "worker[0] 5",
  ]);
});

test("a deadlock says who waits for what, and whom a signal woke", async () => {
  const witness = await witnessOf(WAITERS, "deadlocks", [[0, 10], 1, 2, [0, 11], 2, 0], { inputs: [2n] });
  expect(witness.waits.map(({ process, line, waitsFor }) => [process, line, waitsFor])).toEqual([
    ["main", 12, "the mutex m, which worker[1] held when it ended"],
    ["worker[0]", 4, "a signal on started"],
  ]);
  const step = witness.steps.findIndex(({ op }) => op === "notify");
  expect(witness.steps[step]).toMatchObject({ process: "main", arg: "started", line: 11, marked: false });
  expect(rowsOf(witness)[step]).toBe("main 11 wakes worker[1]; turn=1");
  witness.steps[step].moves[0].decisions[0].value = "main";
  expect(witness.replay(witness)).toMatchObject({ ok: false, step });
});

test("a race ends with its two accesses", async () => {
  const witness = await witnessOf(
    `struct node { int key; } *node; int other;
void *set(void *unused) {
  node->key = 1;
  return 0;
}
int main(void) {
  pthread_t t;
  node = calloc(1, sizeof *node);
  pthread_create(&t, 0, set, 0);
  while (other < 2) other++;
  return node->key;
}`,
    "races",
    [[0, 9], [1, 3], 0],
  );
  expect(
    witness.steps.map(({ process, op, arg, line, marked }) => [process, op, arg, line, marked]).slice(-2),
  ).toEqual([
    ["set", "write", "node->key", 3, true],
    ["main", "read", "node->key", 11, true],
  ]);
  expect(witness).toMatchObject({
    location: "node->key",
    accesses: [
      { process: "set", op: "write", function: "set", line: 3, text: "node->key = 1;" },
      { process: "main", op: "read", function: "main", line: 11, text: "return node->key;" },
    ],
  });
});

test("a run that goes on after a race is shown up to that race", async () => {
  const problem = problemOf(
    await programOf(`int x;
void *set(void *unused) { x = 1; for (;;); }
int main(void) { pthread_t t; pthread_create(&t, 0, set, 0); return x + x; }`),
    "races",
  );
  const interpreter = new Interpreter(problem.model);
  const moves = [];
  const runUntil = (thread, isDone) => {
    do moves.push({ thread });
    while (!isDone(interpreter.step({ thread })));
  };
  const touchesX = ({ accesses }) => accesses.some(({ object }) => object.name === "x");
  runUntil(0, ({ instruction }) => instruction.op === "spawn");
  for (const thread of [1, 0, 0]) runUntil(thread, touchesX);
  const { steps } = narrated(problem, { moves });
  expect(steps.slice(-2)).toMatchObject([
    { process: "set", op: "write", marked: true },
    { process: "main", op: "read", marked: true },
  ]);
});

test("a leak names its block", async () => {
  const witness = await witnessOf(
    `void keep(void) {
  char *copy = strdup("abc");
}
int main(void) { keep(); }`,
    "leaks",
  );
  expect(witness.outcome).toBe("nothing points to the block from strdup at line 2, so it is lost");
});

test("a witness has the addresses that its run depends on", async () => {
  const witness = await witnessOf(
    `int x;
int main(void) { assert((unsigned) malloc(1) != 0x20000 || (unsigned) &x != 0x30000); }`,
    "assertions",
    [0],
    {
      place: 0x20000n,
      addresses: ({ statics }) => new Map([[statics.findIndex(({ name }) => name === "x"), 0x30000n]]),
    },
  );
  expect(witness.addresses).toEqual([{ name: "x", value: "196608" }]);
  expect(witness.replay({ ...witness, addresses: undefined }).ok).toBe(false);
  expect(witness.replay({ ...witness, addresses: [{ name: "x", value: "1" }] })).toMatchObject({
    ok: false,
    step: null,
  });
});
