// GCC's __atomic and __sync functions. Each is one step, and sequentially consistent whatever order it names.
import { quote } from "../../../../../cpds/diagnostics.js";
import {
  and,
  assign,
  binary,
  bindAll,
  conditional,
  constant,
  convert,
  cutoff,
  not,
  nothing,
  notModelled,
  sequence,
  truthOf,
} from "../build.js";
import type { Checker } from "../check/checker.js";
import { compoundLiteral } from "../check/initializers.js";
import { coerce, dereference, operate, sizeExpression } from "../check/operators.js";
import type { BinaryOperator, Expr } from "../typed.js";
import { BOOL, INT, isScalar, sizeOf, type Type, unmodelled, unqualified, VOID, widthOf } from "../types.js";
import { type Call, define, reinterpret } from "./built-in.js";
import { anyValue } from "./conventions.js";

const SEQ_CST = 5n;
const MAX_BYTES = 1024;
const OPERATORS = { add: "+", sub: "-", and: "&", or: "|", xor: "^", nand: "&" } as const;

/** Notes a weak order, and gives the orders that are not constant, which have to be evaluated. */
function ordered({ c, at, args }: Call, from: number): Expr[] {
  const orders = args.slice(from);
  if (!c.isLibrary && orders.some((each) => each.kind !== "constant" || each.value !== SEQ_CST))
    c.linkage.weakOrders.push(at);
  return orders.filter(({ kind }) => kind !== "constant");
}

const pointeeOf = (c: Checker, pointer: Expr) =>
  pointer.type.kind === "pointer" ? unqualified(pointer.type.to) : c.mistyped(pointer, "a pointer");

/** The type in which the object is accessed. For a float or a struct, that is an integer with its bits. */
function accessedType({ c, args: [pointer], at }: Call): Type {
  const type = pointeeOf(c, pointer ?? c.fail(at, "arguments", "this needs a pointer"));
  if (type.kind === "integer" || type.kind === "pointer") return type;
  const size = widthOf(type) / 8;
  return size > 0 && size <= MAX_BYTES
    ? c.platform.integer(size, false)
    : c.mistyped(pointer, `a pointer to at most ${MAX_BYTES} bytes`);
}

/** A float or a struct as the integer with its bits. */
function toBits({ c, args }: Call, value: Expr, type: Type): Expr {
  const own = pointeeOf(c, args[0]);
  const whole = coerce(c, value, own.kind === "float" || own.kind === "record" ? own : type);
  return whole.type.kind === "record"
    ? overlay(whole, type)
    : whole.type.kind === "float"
      ? reinterpret(whole, type)
      : whole;
}

function fromBits({ c, args, at }: Call, value: Expr): Expr {
  const own = pointeeOf(c, args[0]);
  if (own.kind !== "record") return own.kind === "float" ? reinterpret(value, own) : value;
  return overlay(compoundLiteral(c, { type: unqualified(value.type), value, parts: new Map() }, at), own);
}

const overlay = (base: Expr, type: Type): Expr => ({
  kind: "member",
  type,
  at: base.at,
  base,
  member: { name: "", type, offset: 0, alignment: 1 },
});

function targetOf(pointer: Expr, type: Type, at: number, written: Expr): Expr {
  const { kind, text } =
    (written.kind === "variable" && written.variable.kind === "local" && written.variable.standsFor) ||
    written;
  const shown = text && (kind === "address" ? text : () => `*${text()}`);
  return { kind: "dereference", type: { ...type, isAtomic: true }, at, pointer, text: shown };
}

/**
 * Evaluates the object's address and the operands in their order. An operand that is `indirect` is a pointer, and
 * the body gets what it points to.
 */
function operation(
  call: Call,
  operands: readonly ("value" | "indirect" | "flag")[],
  body: (target: Expr, operands: Expr[], type: Type) => Expr,
  type = accessedType(call),
): Expr {
  const { c, at, args, name } = call;
  if (args.length <= operands.length) c.fail(at, "arguments", `${quote(name)} needs more arguments`);
  const orders = name.startsWith("__sync") ? [] : ordered(call, operands.length + 1);
  const given = operands.map((role, i) => (role === "value" ? toBits(call, args[i + 1], type) : args[i + 1]));
  // The address of a variable is not taken, so that the variable may stay a register.
  const isDirect = (each: Expr) =>
    each.kind === "address" &&
    each.operand.kind === "variable" &&
    isScalar(each.operand.type) &&
    each.operand.type.kind === type.kind &&
    sizeOf(each.operand.type) === sizeOf(type);
  const direct = given.map((each, i) => operands[i] === "indirect" && isDirect(each));
  const evaluated = given.map((each, i) => (direct[i] ? nothing(at) : each));
  return bindAll([coerce(c, args[0], c.platform.voidPointer), ...evaluated], ([pointer, ...bound]) => {
    const values = bound.map((each, i) =>
      operands[i] === "indirect"
        ? dereference(c, direct[i] ? given[i] : coerce(c, each, c.platform.pointerTo(type)), at)
        : each,
    );
    return sequence(orders, body(targetOf(pointer, type, at, args[0]), values, type));
  });
}

function update(target: Expr, change: (old: Expr) => { when?: Expr; value: Expr }): Expr {
  const { at } = target;
  const type = unqualified(target.type);
  const old: Expr = { kind: "bound", type, at };
  const { when = constant(1, INT, at), value } = change(old);
  return { kind: "update", type, at, target, old, when, value: convert(value, type) };
}

const exchange = (target: Expr, value: Expr) =>
  bindAll([value], ([known]) => update(target, () => ({ value: known })));

function fetch(call: Call, name: keyof typeof OPERATORS, yieldsOld: boolean): Expr {
  const { c, at, args } = call;
  return operation(call, ["value"], (target, [operand], type) => {
    if (pointeeOf(c, args[0]).kind !== type.kind) c.mistyped(args[0], "a pointer to an integer or a pointer");
    const bits = c.platform.integer(sizeOf(type), false);
    const apply = (operator: BinaryOperator, a: Expr, b: Expr) =>
      binary(operator, convert(a, bits), convert(b, bits), at);
    const changed = (old: Expr) => {
      const value = apply(OPERATORS[name], old, operand);
      return convert(name === "nand" ? apply("^", value, constant(-1, bits, at)) : value, type);
    };
    const old = update(target, (each) => ({ value: changed(each) }));
    return yieldsOld ? old : changed(old);
  });
}

function compareExchange(call: Call, desiredIs: "value" | "indirect"): Expr {
  const { at } = call;
  return operation(call, ["indirect", desiredIs, "flag"], (target, [expected, desired, isWeak], type) =>
    bindAll(
      [convert(expected, type), convert(desired, type), and(isWeak, anyValue(BOOL, at))],
      ([wanted, value, isSpurious]) => {
        const succeeds = (old: Expr) => and(not(isSpurious), binary("==", old, wanted, at));
        return bindAll([update(target, (old) => ({ when: succeeds(old), value }))], ([old]) =>
          bindAll([convert(succeeds(old), BOOL)], ([success]) =>
            sequence([conditional(success, nothing(at), convert(assign(expected, old), VOID))], success),
          ),
        );
      },
    ),
  );
}

const compareAndSwap = (call: Call, yieldsOld: boolean) =>
  operation(call, ["value", "value"], (target, [wanted, value]) => {
    const matches = (old: Expr) => binary("==", old, wanted, call.at);
    const old = update(target, (each) => ({ when: matches(each), value }));
    return yieldsOld ? fromBits(call, old) : convert(matches(old), BOOL);
  });

/** That of atomic_init is not atomic. */
function store({ c, name, at }: Call, target: Expr, value: Expr): Expr {
  const isPlain = name === "__c11_atomic_init" || (!c.isLibrary && c.linkage.isAtomicInit(at));
  return convert(
    assign(isPlain ? { ...target, type: { ...target.type, isAtomic: undefined } } : target, value),
    VOID,
  );
}

const clear = (call: Call, type?: Type) =>
  operation(call, [], (target) => convert(assign(target, constant(0, INT, call.at)), VOID), type);

const isLockFree = ({ c, at, args }: Call) =>
  convert(
    truthOf(binary("<=", coerce(c, args[0], c.platform.size), constant(8, c.platform.size, at), at)),
    BOOL,
  );

export const ATOMICS = [
  ...define("__atomic_load_n", 2, (call) => operation(call, [], (target) => fromBits(call, target))),
  ...define("__atomic_load", 3, (call) =>
    operation(call, ["indirect"], (target, [to]) => convert(assign(to, target), VOID)),
  ),
  ...define("__atomic_store_n", 3, (call) =>
    operation(call, ["value"], (target, [value]) => store(call, target, value)),
  ),
  ...define("__atomic_store", 3, (call) =>
    operation(call, ["indirect"], (target, [value]) => store(call, target, value)),
  ),
  ...define("__atomic_exchange_n __sync_lock_test_and_set __sync_swap", undefined, (call) =>
    operation(call, ["value"], (target, [value]) => fromBits(call, exchange(target, value))),
  ),
  ...define("__atomic_exchange", 4, (call) =>
    operation(call, ["indirect", "indirect"], (target, [value, to]) =>
      convert(assign(to, exchange(target, value)), VOID),
    ),
  ),
  ...define("__atomic_compare_exchange_n", 6, (call) => compareExchange(call, "value")),
  ...define("__atomic_compare_exchange", 6, (call) => compareExchange(call, "indirect")),
  ...define("__sync_bool_compare_and_swap", undefined, (call) => compareAndSwap(call, false)),
  ...define("__sync_val_compare_and_swap", undefined, (call) => compareAndSwap(call, true)),
  ...(Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]).flatMap((name) => [
    ...define(`__atomic_fetch_${name} __sync_fetch_and_${name}`, undefined, (call) =>
      fetch(call, name, true),
    ),
    ...define(`__atomic_${name}_fetch __sync_${name}_and_fetch`, undefined, (call) =>
      fetch(call, name, false),
    ),
  ]),
  ...define("__atomic_test_and_set", 2, (call) =>
    operation(
      call,
      [],
      (target) => convert(exchange(target, constant(1, INT, call.at)), BOOL),
      call.c.platform.integer(1, false),
    ),
  ),
  ...define("__atomic_clear", 2, (call) => clear(call, call.c.platform.integer(1, false))),
  ...define("__sync_lock_release", undefined, (call) => clear(call)),
  ...define("__atomic_thread_fence", 1, (call) => sequence(ordered(call, 0), nothing(call.at))),
  ...define("__atomic_signal_fence", 1, ({ args, at }) => sequence(args, nothing(at))),
  ...define("__atomic_always_lock_free __atomic_is_lock_free", 2, isLockFree),
];

/** Clang's <stdatomic.h> is written on these. Unlike GCC's, they add to a pointer in units of what it points to. */
export function clangsAtomic(call: Call): Expr {
  const { c, at, args } = call;
  const name = call.name.replace("__c11_atomic_", "");
  const given = [...args];
  const pointee = args[0]?.type.kind === "pointer" ? args[0].type.to : VOID;
  if (name === "init") given.push(constant(SEQ_CST, INT, at));
  else if (name === "is_lock_free") given.push(nothing(at));
  else if (name.startsWith("compare")) given.splice(3, 0, constant(name.endsWith("weak"), INT, at));
  else if (name.startsWith("fetch") && pointee.kind === "pointer" && args[1])
    given[1] = operate(c, "*", coerce(c, args[1], c.platform.size), sizeExpression(c, pointee.to, at), at);
  const own = `__atomic_${name.replace("init", "store").replace(/_(weak|strong)$/, "")}`;
  const builtIn = (ATOMICS.find(([each]) => each === `${own}_n`) ??
    ATOMICS.find(([each]) => each === own))?.[1];
  if (!builtIn || given.length !== (builtIn.arity ?? given.length))
    return cutoff(notModelled(call.name), unmodelled(call.name), at);
  return builtIn.lower({ ...call, args: given });
}
