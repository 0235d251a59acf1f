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
  not,
  nothing,
  sequence,
  truthOf,
} from "../build.js";
import { coerce, dereference } from "../check/operators.js";
import type { BinaryOperator, Expr, Local } from "../typed.js";
import { BOOL, INT, isScalar, sizeOf, type Type, unqualified, VOID } from "../types.js";
import { type Call, define } from "./built-in.js";
import { anyValue } from "./conventions.js";

const SEQ_CST = 5n;
const OPERATORS = { add: "+", sub: "-", and: "&", or: "|", xor: "^", nand: "&" } as const;

/** Notes a weak order, and gives the orders that are not constant, which have to be evaluated. */
function ordered({ c, at, args }: Call, from: number): Expr[] {
  const orders = args.slice(from);
  if (!c.isLibrary && orders.some((each) => each.kind !== "constant" || each.value !== SEQ_CST))
    c.linkage.weakOrders.push(at);
  return orders.filter(({ kind }) => kind !== "constant");
}

/** The type in which the object is accessed. For a float or a struct, that is an integer with its bits. */
function accessedType({ c, args: [pointer] }: Call): Type {
  const type =
    pointer.type.kind === "pointer" ? unqualified(pointer.type.to) : c.mistyped(pointer, "a pointer");
  if (type.kind === "integer" || type.kind === "pointer") return type;
  return sizeOf(type) > 0
    ? c.platform.integer(sizeOf(type), false)
    : c.mistyped(pointer, "a pointer to an object");
}

/** The same bits as another type, by way of a hidden variable. */
function reinterpreted({ c, at }: Call, value: Expr, type: Type): Expr {
  const local: Local = { kind: "local", at, type: value.type, addressUses: 1 };
  c.routineAt(at).extent.block.locals.push(local);
  const initial = { type: value.type, value, parts: new Map() };
  const operand: Expr = { kind: "literal", type: value.type, at, variable: local, initial };
  const pointer: Expr = { kind: "address", type: c.platform.pointerTo(type), at, operand };
  return dereference(c, pointer, at);
}

/** The object's own type, if it is accessed as another. */
function typeBehindBits({ args: [{ type }] }: Call): Type | undefined {
  const object = type.kind === "pointer" ? unqualified(type.to) : type;
  return object.kind === "float" || object.kind === "record" ? object : undefined;
}

function bitsOf(call: Call, value: Expr, type: Type): Expr {
  const object = typeBehindBits(call);
  return object ? reinterpreted(call, coerce(call.c, value, object), type) : coerce(call.c, value, type);
}

function fromBits(call: Call, bits: Expr): Expr {
  const object = typeBehindBits(call);
  return object ? reinterpreted(call, convert(bits, unqualified(bits.type)), object) : bits;
}

function targetOf(pointer: Expr, type: Type, at: number, { kind, text }: Expr): Expr {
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
  const given = operands.map((role, i) => (role === "value" ? bitsOf(call, args[i + 1], type) : args[i + 1]));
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
  if (args.length > 0 && typeBehindBits(call)) c.mistyped(args[0], "a pointer to an integer or to a pointer");
  return operation(call, ["value"], (target, [operand], type) => {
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
    return yieldsOld ? old : convert(matches(old), BOOL);
  });

const clear = (call: Call, type?: Type) =>
  operation(call, [], (target) => convert(assign(target, constant(0, INT, call.at)), VOID), type);

const isLockFree = ({ c, at, args }: Call) =>
  convert(
    truthOf(binary("<=", coerce(c, args[0], c.platform.size), constant(8, c.platform.size, at), at)),
    BOOL,
  );

export const ATOMICS = [
  ...define("__atomic_load_n", 2, (call) =>
    fromBits(
      call,
      operation(call, [], (target) => target),
    ),
  ),
  ...define("__atomic_load", 3, (call) =>
    operation(call, ["indirect"], (target, [to]) => convert(assign(to, target), VOID)),
  ),
  ...define("__atomic_store_n", 3, (call) =>
    operation(call, ["value"], (target, [value]) => convert(assign(target, value), VOID)),
  ),
  ...define("__atomic_store", 3, (call) =>
    operation(call, ["indirect"], (target, [value]) => convert(assign(target, value), VOID)),
  ),
  ...define("__atomic_exchange_n __sync_lock_test_and_set __sync_swap", undefined, (call) =>
    fromBits(
      call,
      operation(call, ["value"], (target, [value]) => exchange(target, value)),
    ),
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
  ...define("__sync_lock_release", undefined, (call) =>
    call.args.length > 0 ? clear(call) : call.c.fail(call.at, "arguments", "this needs a pointer"),
  ),
  ...define("__atomic_thread_fence", 1, (call) => sequence(ordered(call, 0), nothing(call.at))),
  ...define("__atomic_always_lock_free __atomic_is_lock_free", 2, isLockFree),
];
