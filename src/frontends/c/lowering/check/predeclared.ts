// The names that a program may use without declaring them.
import { NOWHERE } from "../../../../../cpds/diagnostics.js";
import { constant } from "../build.js";
import { layOut } from "../layout.js";
import { BOOL, INT, type Platform, type Type, unmodelled } from "../types.js";
import { Scope } from "./checker.js";

const OPAQUE: readonly (readonly [NonNullable<Type["holds"]>, RegExp])[] = [
  ["thread", /^(pthread|thrd)_t$/],
  ["mutex", /^(pthread_mutex|mtx)_t$/],
  ["rwlock", /^pthread_rwlock_t$/],
  ["semaphore", /^sem_t$/],
  ["other", /^(pthread_(cond|barrier|(mutex|cond|rwlock|barrier)?attr)|cnd)_t$|^FILE$/],
];

/** The type as a typedef of this name has it. */
export function named(name: string, type: Type): Type {
  const holds = OPAQUE.find(([, pattern]) => pattern.test(name))?.[0];
  return holds ? { ...type, holds } : type;
}

/** In bytes, under ilp32 and lp64. */
const THREAD_TYPES = {
  pthread_mutex_t: [24, 40],
  pthread_cond_t: [48, 48],
  pthread_rwlock_t: [32, 56],
  pthread_attr_t: [36, 56],
  pthread_mutexattr_t: [4, 4],
  pthread_condattr_t: [4, 4],
  pthread_rwlockattr_t: [8, 8],
};

export function predeclared(platform: Platform): Scope {
  const { word, voidPointer } = platform;
  const scope = new Scope();
  const define = (names: string, type: Type) => {
    for (const name of names.split(" ")) scope.names.set(name, { kind: "type", type: named(name, type) });
  };
  define("bool", BOOL);
  define("size_t uintptr_t", platform.size);
  define("ssize_t ptrdiff_t intptr_t", platform.difference);
  define("pthread_t", platform.ranked(4, false));
  for (const size of [1, 2, 4, 8, 16]) {
    const prefix = size === 16 ? "__" : "";
    define(`${prefix}int${8 * size}_t`, platform.integer(size, true));
    define(`${prefix}uint${8 * size}_t`, platform.integer(size, false));
  }
  for (const [name, sizes] of Object.entries(THREAD_TYPES)) {
    const size = sizes[word === 8 ? 1 : 0];
    const of = platform.integer(Math.min(size, word), true);
    const layout = layOut(
      [{ name: "words", type: { kind: "array", of, length: size / of.size } }],
      false,
      {},
    );
    define(name, { kind: "record", record: { name, isUnion: false, layout } });
  }
  define("__builtin_va_list", platform.pointerTo(platform.char));
  define("_Float32", platform.float);
  define("_Float64 _Float32x", platform.double);
  define("_Float64x __float80", platform.longDouble);
  const sizes = {
    _Float16: 2,
    __bf16: 2,
    _Float128: 16,
    __float128: 16,
    _Decimal32: 4,
    _Decimal64: 8,
    _Decimal128: 16,
  };
  for (const [name, size] of Object.entries(sizes)) define(name, unmodelled(name, size));
  const values = {
    NULL: [0, voidPointer],
    nullptr: [0, voidPointer],
    false: [0, INT],
    true: [1, INT],
  } as const;
  for (const [name, [value, type]] of Object.entries(values))
    scope.names.set(name, { kind: "enumerator", value: constant(value, type, NOWHERE) });
  return scope;
}
