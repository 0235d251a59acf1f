// What the library is written on: for most instructions, a function that emits it.
import { CHECK_KINDS, type Fault } from "../../../../../cpds/program/program.js";
import { constant, convert, cutoff, intrinsic, nothing, sequence } from "../build.js";
import { callOf } from "../check/apply.js";
import { coerce, scalar } from "../check/operators.js";
import type { Expr } from "../typed.js";
import { INT, isScalar, type Type, unqualified, VOID } from "../types.js";
import { type Call, define, effect, flagAt, pointerAt, result, sizeAt, testing, textAt } from "./built-in.js";

const HEAP_ALIGNMENT = 16;
const EFFECTS = ["ends", "continues", "defined"] as const;

function check(call: Call): Expr {
  const kind = CHECK_KINDS.find((each) => each === textAt(call, 1));
  const outcome = EFFECTS.find((each) => each === textAt(call, 2));
  if (!kind || kind === "leaks" || !outcome)
    return call.c.fail(call.at, "arguments", "there is no such kind or effect");
  const fault: Fault = { kind, effect: outcome, message: textAt(call, 3) };
  return testing(call, call.args[0], (failure, code) => code.check(failure, fault, call.at));
}

export function allocate(
  call: Call,
  region: "frame" | "heap",
  more: { isZeroed?: boolean; partial?: string; alignment?: number } = {},
): Expr {
  const rest = { alignment: HEAP_ALIGNMENT, region, isZeroed: false, ...more };
  return result(call.c.platform.voidPointer, call.at, [sizeAt(call, 0)], (to, [size]) => ({
    op: "allocate",
    to,
    size,
    ...rest,
  }));
}

/** Neither on the heap nor ever freed, as the arguments of main are. */
function lasting(call: Call, partial?: string): Expr {
  const keep = intrinsic(VOID, call.at, [], (code) => {
    code.keepsObjects = true;
    return undefined;
  });
  return sequence([keep], allocate(call, "frame", partial ? { partial } : {}));
}

function pointeeOf({ c, args: [pointer] }: Call): Type {
  const { type } = pointer;
  return type.kind === "pointer" && isScalar(type.to)
    ? unqualified(type.to)
    : c.mistyped(pointer, "a pointer to a scalar");
}

function update(call: Call): Expr {
  const { c, at, args } = call;
  const [pointer, old, when, value] = args;
  const type = pointeeOf(call);
  if (old.kind !== "variable" || old.variable.kind !== "local") c.mistyped(old, "a local variable");
  const target: Expr = { kind: "dereference", type, at, pointer };
  const waitsFor = args[4] && textAt(call, 4);
  return {
    kind: "update",
    type,
    at,
    target,
    old,
    when: scalar(c, when),
    value: coerce(c, value, type),
    waitsFor,
  };
}

function copy(call: Call, more: { isDisjoint?: true } = {}): Expr {
  const args = [pointerAt(call, 0), pointerAt(call, 1), sizeAt(call, 2)];
  return effect(call.at, args, ([target, source, size]) => ({ op: "copy", target, source, size, ...more }));
}

function spawn(call: Call): Expr {
  const { c, at } = call;
  return intrinsic(
    c.platform.voidPointer,
    at,
    [0, 1, 2].map((i) => pointerAt(call, i)),
    (code, [start, ...args]) => {
      const procedure = code.image.procedureAt(start)?.index ?? c.mistyped(call.args[0], "a function");
      return code.compute(start.width, at, (to) => ({ op: "spawn", to, procedure, args }));
    },
  );
}

function callMain({ c, at, args }: Call): Expr {
  const { global, body } = c.linkage.main();
  const given = body.parameters.map(({ passed }, i) => convert(args[i] ?? constant(0, INT, at), passed));
  const status = callOf(c, global, given, at);
  return isScalar(status.type) ? convert(status, INT) : sequence([status], constant(0, INT, at));
}

function callHooks({ c, at }: Call, kind: "constructor" | "destructor"): Expr {
  const hooks = c.linkage.hooks.filter((hook) => hook.kind === kind).sort((a, b) => a.priority - b.priority);
  const calls = hooks.map(({ global }) => {
    const takesArguments = global.type.kind !== "function" || global.type.parameters.length > 0;
    return takesArguments
      ? cutoff(`cpds does not model the arguments of a ${kind}`, VOID, at)
      : callOf(c, global, [], at);
  });
  return sequence(kind === "constructor" ? calls : calls.reverse(), nothing(at));
}

const isUsed = ({ c, at, syntax: [operand] }: Call) =>
  constant(
    c.linkage.isUsed(operand.kind === "name" ? operand.name : c.fail(at, "arguments", "this needs a name")),
    INT,
    at,
  );

const mainUses = ({ c, at, args }: Call) =>
  constant(
    c.linkage.main().body.parameters[Number(c.integerIn(args[0]))]?.local.isMentioned === true,
    INT,
    at,
  );

function isAsked(call: Call): Expr {
  const { c, at } = call;
  const kind = CHECK_KINDS.find((each) => each === textAt(call, 0)) ?? c.mistyped(call.args[0], "a kind");
  return intrinsic(INT, at, [], (code) => {
    const bit = code.compute(1, at, (to) => ({ op: "input", to, source: "asked", kind }));
    return code.image.terms.resize(bit, 32, false);
  });
}

const inspecting = (what: "isUnset" | "isThread") => (call: Call) =>
  result(INT, call.at, [pointerAt(call, 0)], (to, [address]) => ({ op: "inspect", to, address, what }));

export const INTRINSICS = [
  ...define("__cpds_is_asked", 1, isAsked),
  ...define("__cpds_choice_from", 1, ({ at, args }) =>
    result(INT, at, args, (to, [seed]) => ({ op: "input", to, source: "choice", seed })),
  ),
  ...define("__cpds_guess_from", 2, (call) => {
    const guess = { op: "input", source: "guess", reason: textAt(call, 1) } as const;
    return result(INT, call.at, [call.args[0]], (to, [seed]) => ({ ...guess, to, seed }));
  }),
  ...define("__cpds_guess", 1, (call) =>
    intrinsic(call.c.platform.ranked(5, false), call.at, [], (code) =>
      code.guess(64, textAt(call, 0), call.at),
    ),
  ),
  ...define("__cpds_cutoff", 1, (call) => cutoff(textAt(call, 0), VOID, call.at)),
  ...define("__cpds_check", 4, check),
  ...define("__cpds_allocate", 2, (call) => allocate(call, "heap", { isZeroed: flagAt(call, 1) })),
  ...define("__cpds_allocate_aligned", 2, (call) =>
    allocate(call, "heap", { alignment: Number(call.c.integerIn(call.args[1])) }),
  ),
  ...define("__cpds_allocate_partial", 2, (call) => lasting(call, textAt(call, 1))),
  ...define("__cpds_allocate_lasting", 1, lasting),
  ...define("__cpds_free", 1, (call) =>
    effect(call.at, [pointerAt(call, 0)], ([address]) => ({ op: "free", address, region: "heap" })),
  ),
  ...define("__cpds_size", 1, (call) =>
    result(call.c.platform.size, call.at, [pointerAt(call, 0)], (to, [address]) => ({
      op: "inspect",
      to,
      address,
      what: "size",
    })),
  ),
  ...define("__cpds_is_unset", 1, inspecting("isUnset")),
  ...define("__cpds_is_thread", 1, inspecting("isThread")),
  ...define("__cpds_copy", 3, copy),
  ...define("__cpds_copy_disjoint", 3, (call) => copy(call, { isDisjoint: true })),
  ...define("__cpds_fill", 3, (call) => {
    const args = [pointerAt(call, 0), coerce(call.c, call.args[1], call.c.platform.char), sizeAt(call, 2)];
    return effect(call.at, args, ([target, byte, size]) => ({ op: "fill", target, byte, size }));
  }),
  ...define("__cpds_peek", 1, (call) =>
    result(pointeeOf(call), call.at, call.args, (to, [address]) => ({
      op: "load",
      to,
      address,
      access: "internal",
    })),
  ),
  ...define("__cpds_poke", 2, (call) => {
    const args = [call.args[0], coerce(call.c, call.args[1], pointeeOf(call))];
    return effect(call.at, args, ([address, value]) => ({ op: "store", address, value, access: "internal" }));
  }),
  ...define("__cpds_update", 4, update),
  ...define("__cpds_await", 5, update),
  ...define("__cpds_lock", 1, (call) =>
    effect(call.at, [pointerAt(call, 0)], ([mutex]) => ({ op: "lock", mutex })),
  ),
  ...define("__cpds_trylock", 1, (call) =>
    result(INT, call.at, [pointerAt(call, 0)], (to, [mutex]) => ({ op: "lock", mutex, to })),
  ),
  ...define("__cpds_unlock", 1, (call) =>
    effect(call.at, [pointerAt(call, 0)], ([mutex]) => ({ op: "unlock", mutex })),
  ),
  ...define("__cpds_wait", 2, (call) =>
    effect(call.at, [pointerAt(call, 0), pointerAt(call, 1)], ([condition, mutex]) => ({
      op: "wait",
      condition,
      mutex,
    })),
  ),
  ...define("__cpds_wake", 1, (call) =>
    effect(call.at, [], () => ({ op: "wake", isTimed: flagAt(call, 0) })),
  ),
  ...define("__cpds_notify", 2, (call) =>
    effect(call.at, [pointerAt(call, 0)], ([condition]) => ({
      op: "notify",
      condition,
      all: flagAt(call, 1),
    })),
  ),
  ...define("__cpds_spawn", 3, spawn),
  ...define("__cpds_self", 0, ({ c, at }) =>
    result(c.platform.voidPointer, at, [], (to) => ({ op: "self", to })),
  ),
  ...define("__cpds_join", 1, (call) =>
    result(call.c.platform.voidPointer, call.at, [pointerAt(call, 0)], (to, [thread]) => ({
      op: "join",
      to,
      thread,
    })),
  ),
  ...define("__cpds_end", 1, (call) =>
    effect(call.at, [pointerAt(call, 0)], ([value]) => ({ op: "end", result: value })),
  ),
  ...define("__cpds_exit", 0, ({ at }) => effect(at, [], () => ({ op: "exit", isAbort: false }))),
  ...define("__cpds_abort __builtin_trap", 0, ({ at }) =>
    effect(at, [], () => ({ op: "exit", isAbort: true })),
  ),
  ...define("__cpds_main", 3, callMain),
  ...define("__cpds_main_uses", 1, mainUses),
  ...define("__cpds_constructors", 0, (call) => callHooks(call, "constructor")),
  ...define("__cpds_destructors", 0, (call) => callHooks(call, "destructor")),
  ...define("__cpds_has_destructors", 0, ({ c, at }) =>
    constant(
      c.linkage.hooks.some(({ kind }) => kind === "destructor"),
      INT,
      at,
    ),
  ),
  ...define("__cpds_is_used", 1, isUsed, true),
];
