import { expect, test } from "vitest";
import { InvalidChoice } from "../../../cpds/program/events.js";
import { Interpreter } from "../../../cpds/program/interpreter.js";
import {
  allocate,
  assemble,
  assign,
  call,
  constant,
  free,
  load,
  missing,
  plus,
  procedure,
  r0,
  r1,
  r2,
  spawn,
  store,
  terms,
  word,
  x,
  y,
} from "../../support/assembly.js";
import { drawing } from "../../support/integer-programs.js";
import { scaled } from "../../support/scale.js";

function runOf(interpreter, thread = 0) {
  const events = [];
  for (let event = interpreter.step({ thread }); event; event = interpreter.step({ thread }))
    events.push(event);
  return events;
}

const eventsOf = (...codes) => runOf(new Interpreter(assemble(...codes)));
const inFrame = allocate(0, 4, { region: "frame" });
const xor = (a, b) => terms.apply("xor", a, b);

test.each([
  ["null", [load(0, word(8))]],
  ["invalid", [load(0, word(0x7000000))]],
  ["out of bounds: 4 bytes at offset 5 of an object of 8 bytes", [load(0, plus(x, 5))]],
  ["at offset -4", [load(0, plus(x, -4))]],
  ["constant", [store(constant, r0)]],
  ["has been freed", [allocate(0, 4), free(r0), load(1, r0)]],
  ["double free", [allocate(0, 4), free(r0), free(r0)]],
  ["not from malloc", [free(x)]],
  ["not the start", [allocate(0, 4), free(plus(r0, 1))]],
  ["out of scope", [inFrame, free(r0, "frame"), load(1, r0)]],
  ["has returned", [call(1, 0), load(1, r0)]],
  ["not the address of a function", [{ op: "call", callee: x, args: [] }]],
  ["null", [{ op: "inspect", to: 0, address: word(0), what: "size" }]],
])("a memory fault says %s", (message, code) => {
  const last = eventsOf(code, [inFrame, { op: "return", value: r0 }]).at(-1);
  expect(last).toMatchObject({
    stop: "failed",
    site: code.length - 1,
    accesses: [],
    fault: { kind: "memory" },
  });
  expect(last.fault.message).toContain(message);
});

test.each([
  ["no definition", [load(0, missing)]],
  ["it may be longer", [allocate(0, 4, { partial: "it may be longer" }), load(1, plus(r0, 4))]],
  [
    "which object",
    [assign(0, xor(x, y)), assign(1, terms.apply("sub", x, y)), load(2, plus(r1, 0x50000048))],
  ],
  ["has not begun", [{ op: "atomic", enters: false }]],
  ["inside an atomic section", [{ op: "atomic", enters: true }]],
])("a cutoff says %s", (reason, code) => {
  expect(eventsOf(code).at(-1).cutoff).toContain(reason);
});

test("a pointer reaches its own object alone, also after it has gone through memory byte by byte", () => {
  const byte = (index) => ({
    op: "copy",
    target: plus(y, index),
    source: plus(constant, 4 + index),
    size: word(1),
  });
  const events = eventsOf([
    ...[3, 1, 0, 2].map(byte),
    load(0, y),
    store(plus(r0, 4), word(7)),
    assign(1, terms.apply("sub", y, x)),
    load(2, terms.apply("add", r0, r1)),
  ]);
  expect(events[5].accesses).toMatchObject([
    { object: { name: "x" }, offset: 4, isWrite: true, value: { bits: 7n } },
  ]);
  expect(events[7]).toMatchObject({ fault: { kind: "memory" }, object: { name: "x" } });
});

test("unset bytes take the input when they are first read, and a copy leaves them unset", () => {
  const copy = { op: "copy", target: x, source: r0, size: word(4) };
  const interpreter = new Interpreter(
    assemble([allocate(0, 4), store(plus(r0, 1), word(0xaa, 8)), copy, load(1, x), load(2, x)]),
  );
  for (let count = 0; count < 3; count++) interpreter.step({ thread: 0 });
  expect(interpreter.choiceOf(0)).toEqual({ kind: "bytes", width: 32, mask: 0xffff00ffn });
  expect(interpreter.step({ thread: 0, input: 0x11223344n }).written.value.bits).toBe(0x1122aa44n);
  expect(interpreter.choiceOf(0)).toBeUndefined();
  expect(interpreter.step({ thread: 0, input: 5n }).written.value.bits).toBe(0x1122aa44n);
});

test("a huge object is filled and copied without being stored", () => {
  const size = 2 ** 31;
  const events = eventsOf([
    allocate(0, size),
    allocate(1, size),
    { op: "fill", target: r0, byte: word(1, 8), size: word(size) },
    store(plus(r0, size - 4), word(5, 8)),
    { op: "copy", target: plus(r1, 2), source: plus(r0, 3), size: word(size - 3) },
    load(2, plus(r1, size - 6)),
  ]);
  expect(events[5].written.value.bits).toBe(0x01010501n);
});

test("fills and copies of any size agree with an array, and undoing them restores the bytes and the hash", () => {
  const SIZE = 900;
  let large = 0;
  for (let seed = 0; seed < scaled(60); seed++) {
    const { below, pick } = drawing(seed);
    const array = Array(SIZE).fill(null);
    const code = Array.from({ length: 8 }, (_, index) => {
      const size = 1 + below(pick([8, 600, 600]));
      const [to, from] = [below(SIZE - size), below(SIZE - size)];
      const target = { target: plus(r0, to), size: word(size) };
      if (size > 256) large++;
      if (below(2)) {
        array.fill(BigInt(index), to, to + size);
        return { op: "fill", ...target, byte: word(index, 8) };
      }
      array.copyWithin(to, from, from + size);
      return { op: "copy", ...target, source: plus(r0, from) };
    });
    const interpreter = new Interpreter(assemble([allocate(0, SIZE), ...code]));
    const contents = interpreter.memory.contentsOf(interpreter.step({ thread: 0 }).object);
    const bytes = () => array.map((_, offset) => contents.get(offset)?.bits ?? null).join();
    const [mark, before] = [interpreter.mark(), [bytes(), interpreter.hash()]];
    runOf(interpreter);
    expect(bytes()).toBe(array.join());
    interpreter.undo(mark);
    expect([bytes(), interpreter.hash()]).toEqual(before);
  }
  expect(large).toBeGreaterThan(scaled(100));
});

test("an object takes the address that the run names, unless no object can have it", () => {
  const program = assemble([allocate(0, 32), free(r0), allocate(1, 32), allocate(2, 32)]);
  const interpreter = new Interpreter(program, new Map([[1, 0x50000000n]]));
  expect(interpreter.statics[0].address).toBeGreaterThan(0x50000008n);
  const at = (input) => interpreter.step({ thread: 0, input });
  for (const bad of [0x20008n, 0xfff0n, 0xfffefff0n, 0x4ffffff0n])
    expect(() => at(bad)).toThrow(InvalidChoice);
  at(0x20000n);
  at();
  expect(at(0x20000n).written.value.bits).toBe(0x20000n);
  expect(() => at(0x20010n)).toThrow("overlap");
});

test("a guess taints what is computed from it, through memory too, unless the other operand decides", () => {
  const guess = { op: "input", to: 0, source: "guess", reason: "why" };
  const assume = (condition) => ({ op: "assume", condition });
  const events = eventsOf([
    guess,
    store(x, plus(r0, 1)),
    load(1, x),
    assume(terms.or(terms.equals(r2, 0), terms.equals(r1, 9))),
    assume(terms.equals(r1, 1)),
    { op: "float", to: 0, operation: "toSigned", operands: [word(0x7f000000)] },
    load(1, terms.apply("add", x, r0)),
  ]);
  expect(events.slice(3, 7).map((event) => event.guess?.site)).toEqual([undefined, 0, undefined, 5]);
});

test("a call fits its arguments, and a missing result is a choice", () => {
  const interpreter = new Interpreter(
    assemble([call(1, 2, word(2n ** 32n + 5n, 64), word(6))], [{ op: "return" }]),
  );
  interpreter.step({ thread: 0 });
  expect(interpreter.framesOf(0)[1].registers.map(({ bits }) => bits)).toEqual([5n, 0n, 0n]);
  expect(interpreter.choiceOf(0)).toEqual({ kind: "result", width: 32 });
  expect(interpreter.step({ thread: 0, input: 9n }).written).toMatchObject({
    register: 2,
    value: { bits: 9n },
  });
});

test("the library works at the site of its call", () => {
  const program = assemble([assign(0, r1), call(1)], [load(0, word(0))]);
  program.procedures[1].isLibrary = true;
  expect(runOf(new Interpreter(program)).at(-1).site).toBe(1);
});

test("each thread has its own thread-local variable, which dies with it", () => {
  const program = assemble(
    [store(x, word(1)), spawn(0, 1), { op: "join", to: 1, thread: r0 }, load(2, r1)],
    [load(1, x), { op: "end", result: x }],
  );
  Object.assign(program.statics[0], { isThreadLocal: true, initial: [{ offset: 0, value: word(7) }] });
  const interpreter = new Interpreter(program);
  runOf(interpreter);
  expect(interpreter.blockerOf(0)).toMatchObject({ kind: "join", thread: 1 });
  expect(runOf(interpreter, 1)[0].written.value.bits).toBe(7n);
  expect(runOf(interpreter).at(-1).fault.message).toContain("its thread has ended");
});

test("a notify wakes the waiter that the run names, and another can only wake spuriously", () => {
  const interpreter = new Interpreter(
    assemble(
      [spawn(0, 1), spawn(0, 1), { op: "notify", condition: y, all: false }],
      [
        { op: "lock", mutex: x },
        { op: "wait", condition: y, mutex: x },
        { op: "wake", isTimed: false },
      ],
    ),
  );
  for (const thread of [0, 0, 1]) interpreter.step({ thread });
  expect(interpreter.step({ thread: 2 })).toBeUndefined();
  expect(interpreter.blockerOf(2)).toMatchObject({
    kind: "mutex",
    owner: 1,
    location: { object: { name: "x" } },
  });
  for (const thread of [1, 2, 2]) interpreter.step({ thread });
  expect(interpreter.choiceOf(0).waiters).toEqual([1, 2]);
  expect(() => interpreter.step({ thread: 0, input: 0n })).toThrow(InvalidChoice);
  expect(interpreter.step({ thread: 0, input: 2n }).woken).toEqual([2]);
  expect([1, 2].map((thread) => interpreter.blockerOf(thread)?.kind)).toEqual(["condition", undefined]);
  expect([1, 2].map((thread) => interpreter.step({ thread }).wake)).toEqual(["spurious", "notified"]);
});

test.each([
  [[allocate(0, 4), { op: "lock", mutex: r0 }]],
  [[allocate(0, 4), load(1, r0, "internal")]],
  [[{ op: "join", to: 0, thread: procedure(0) }]],
])("what is no lock or thread is a fault of the kind threads", (code) => {
  expect(eventsOf(code).at(-1)).toMatchObject({ stop: "failed", fault: { kind: "threads" } });
});

test("the hash tells states apart, and not the ways to them", () => {
  const body = (address) => [allocate(1, 4), store(address, r1), store(r1, word(1)), store(plus(x, 4), r0)];
  const program = assemble([spawn(0, 1), spawn(0, 2)], body(x), body(y));
  const hashAfter = (threads) => {
    const interpreter = new Interpreter(program);
    for (const thread of `00${threads}`)
      interpreter.step({ thread: +thread, input: thread > 0 ? BigInt(thread) << 20n : undefined });
    return interpreter.hash();
  };
  expect(hashAfter("111222")).toBe(hashAfter("221211"));
  expect(new Set(["", "1", "2", "111222", "11112222", "22221111"].map(hashAfter)).size).toBe(6);
});
