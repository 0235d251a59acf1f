// Each attribute is honoured, or known to be harmless, or an obstacle.
import { quote } from "../../../../../cpds/diagnostics.js";
import type { Attribute } from "../../syntax/tree.js";
import { wordsOf } from "../../syntax/words.js";
import { notModelled } from "../build.js";
import { qualified, sizeOf, type Type, unmodelled } from "../types.js";
import type { Checker } from "./checker.js";
import { textIn } from "./literals.js";

/** Diagnostics, promises to the optimiser, calling conventions, and instrumentation. */
const HARMLESS =
  wordsOf(`access alloc_align alloc_size always_inline annotate artificial assume assume_aligned
  availability cdecl cf_check cold common const counted_by deprecated designated_init diagnose_if error
  externally_visible fallthrough fastcall fd_arg fd_arg_read fd_arg_write flag_enum flatten force_align_arg_pointer
  format format_arg function_return gcc_struct hot indirect_branch indirect_return leaf likely malloc may_alias
  maybe_unused ms_abi no_icf no_instrument_function no_profile_instrument_function no_randomize_layout no_reorder
  no_sanitize no_sanitize_address no_sanitize_coverage no_sanitize_memory no_sanitize_thread no_sanitize_undefined
  no_address_safety_analysis no_split_stack no_stack_limit no_stack_protector nocf_check noclone nocommon nodebug
  nodiscard noinline noipa nonnull nonstring noplt noreturn _Noreturn nothrow null_terminated_string_arg optimize
  optnone patchable_function_entry pure regparm reproducible retain returns_nonnull returns_twice sentinel simd
  stack_protect stdcall strict_flex_array symver sysv_abi target target_clones tls_model unavailable uninitialized
  unlikely unsequenced unused used visibility warn_if_not_aligned warn_unused warn_unused_result warning
  zero_call_used_regs missingproto address_space noderef bitwise force context safe nocast capability lockable
  scoped_lockable guarded_by pt_guarded_by acquired_after acquired_before acquire_capability release_capability
  requires_capability try_acquire_capability assert_capability acquire_shared_capability release_shared_capability
  requires_shared_capability exclusive_lock_function shared_lock_function unlock_function exclusive_trylock_function
  exclusive_locks_required shared_locks_required locks_excluded lock_returned no_thread_safety_analysis
  analyzer_noreturn enum_extensibility`);

export const RUNS_UNCALLED = /\.((pre)?init(_array)?|fini(_array)?|ctors|dtors)\b/;
const DEFAULT_PRIORITY = 65536;
const LARGEST_ALIGNMENT = 16;
const MODE_SIZES = new Map(Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, DI: 8, TI: 16 }));

export interface Effects {
  aligned?: number;
  isPacked?: boolean;
  isWeak?: boolean;
  isTransparent?: boolean;
  isGnuInline?: boolean;
  isWeakReference?: boolean;
  alias?: string;
  cleanup?: Attribute;
  hooks?: { kind: "constructor" | "destructor"; priority: number }[];
  obstacle?: { at: number; what: string };
}

function stringOf(c: Checker, { name, at, args }: Attribute): string {
  return (
    (args[0] && textIn(c.expression(args[0]))) ?? c.fail(at, "attribute", `${quote(name)} needs a string`)
  );
}

function alignmentIn(c: Checker, { at, args }: Attribute): number {
  const value = args[0] ? c.integer(args[0]) : BigInt(LARGEST_ALIGNMENT);
  if (value & (value - 1n) || value > 1n << 28n)
    c.fail(at, "attribute", "an alignment must be a power of 2, up to 2^28");
  return Number(value);
}

export function effectsOf(c: Checker, ...lists: (readonly Attribute[])[]): Effects {
  const effects: Effects = {};
  for (const list of lists)
    for (const attribute of list) {
      const { name, at, args } = attribute;
      if (HARMLESS.has(name) || name === "mode" || name === "vector_size") continue;
      if (name === "aligned")
        effects.aligned = Math.max(effects.aligned ?? 0, alignmentIn(c, attribute)) || undefined;
      else if (name === "packed") effects.isPacked = true;
      else if (name === "weak") effects.isWeak = true;
      else if (name === "transparent_union") effects.isTransparent = true;
      else if (name === "gnu_inline") effects.isGnuInline = true;
      else if (name === "cleanup" && args.length === 1) effects.cleanup = attribute;
      else if (name === "alias" || name === "weakref") {
        effects.isWeakReference ||= name === "weakref";
        if (name === "alias" || args.length > 0) effects.alias = stringOf(c, attribute);
      } else if (name === "constructor" || name === "destructor") {
        const priority = args[0] ? Number(c.integer(args[0])) : DEFAULT_PRIORITY;
        effects.hooks = [...(effects.hooks ?? []), { kind: name, priority }];
      } else if (name !== "section") effects.obstacle ??= { at, what: `the attribute ${name}` };
      else if (RUNS_UNCALLED.test(stringOf(c, attribute)))
        c.linkage.obstacles.push({ at, reason: notModelled(`the section ${stringOf(c, attribute)}`) });
    }
  return effects;
}

/** The type after the attributes that replace it. */
export function retyped(c: Checker, base: Type, ...lists: (readonly Attribute[])[]): Type {
  const { platform } = c;
  let type = base;
  for (const list of lists)
    for (const { name, args } of list) {
      if (name === "vector_size") type = unmodelled("vectors", args[0] && Number(c.integer(args[0])));
      if (name !== "mode") continue;
      const mode = args[0]?.kind === "name" ? args[0].name.replace(/^__(.+)__$/, "$1") : "";
      const size = /^(word|pointer|unwind_word)$/.test(mode) ? platform.word : MODE_SIZES.get(mode);
      const float = mode === "SF" ? platform.float : mode === "DF" ? platform.double : undefined;
      if (type.kind === "integer" && size) type = qualified(platform.integer(size, type.isSigned), type);
      else if (type.kind === "float" && float) type = qualified(float, type);
      else if (size !== sizeOf(type)) type = unmodelled(`the mode ${mode}`);
    }
  return type;
}
