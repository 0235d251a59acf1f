// The answers of `__has_attribute` and its like, which are those of GCC.

const words = (text: string) => new Set(text.split(/\s+/));

const ATTRIBUTES = words(`access alias aligned alloc_align alloc_size always_inline artificial assume_aligned
  cdecl cleanup cold common const constructor copy deprecated designated_init destructor error
  externally_visible fallthrough fastcall flatten format format_arg gcc_struct gnu_inline hot ifunc leaf malloc
  may_alias mode ms_abi ms_struct naked no_address_safety_analysis no_icf no_instrument_function
  no_profile_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_coverage
  no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector noclone nocommon
  noinit noinline noipa nonnull nonstring noplt noreturn nothrow optimize packed patchable_function_entry
  persistent pure regparm retain returns_nonnull returns_twice scalar_storage_order section sentinel simd
  stack_protect stdcall symver sysv_abi target target_clones tls_model transparent_union unavailable
  uninitialized unused used vector_size visibility warn_if_not_aligned warn_unused_result warning weak weakref`);

const STANDARD_ATTRIBUTES = new Map([
  ["deprecated", 201904],
  ["fallthrough", 201904],
  ["maybe_unused", 201904],
  ["nodiscard", 202003],
]);

const LIBRARY_FUNCTIONS = `abort l{0,2}abs alloca bcmp bzero calloc exit _[eE]xit free malloc realloc aligned_alloc
  mem(chr|cmp|cpy|move|pcpy|set) stpn?cpy str(n?(cat|cmp|cpy|dup|len|casecmp)|r?chr|c?spn|pbrk|str)
  v?(f|s|sn)?printf f?puts putchar ffsl{0,2}
  (fabs|sqrt|floor|ceil|trunc|l{0,2}round|fmod|fmin|fmax|copysign|pow|exp2?|log(2|10)?|a?(sin|cos|tan))[fl]?`;
const OWN_FUNCTIONS = `[su]?(add|sub|mul)l{0,2}_overflow(_p)? alloca_with_align assume_aligned bswap(16|32|64|128)
  choose_expr classify_type (clrsb|clz|ctz|parity|popcount)l{0,2} constant_p (dynamic_)?object_size
  expect(_with_probability)? (frame|return)_address (huge_val|inf|nans?|signbit)[fl]? fpclassify
  is(finite|inf|inf_sign|nan|normal|greater|greaterequal|less|lessequal|lessgreater|unordered) offsetof prefetch
  trap types_compatible_p unreachable va_(start|end|copy) ia32_pause FILE FUNCTION LINE`;
const UPDATE = "(add|sub|and|or|xor|nand)";
const ATOMICS = `__atomic_((load|store|exchange|compare_exchange)(_n)?|${UPDATE}_fetch|fetch_${UPDATE})
  __atomic_(test_and_set|clear|(thread|signal)_fence|(always|is)_lock_free)
  __sync_(fetch_and_${UPDATE}|${UPDATE}_and_fetch|(bool|val)_compare_and_swap)
  __sync_(synchronize|lock_test_and_set|lock_release)`;
const anyOf = (patterns: string) => `(${patterns.replace(/\s+/g, "|")})`;
const BUILTIN = new RegExp(
  `^((__builtin_)?${anyOf(LIBRARY_FUNCTIONS)}|__builtin_${anyOf(OWN_FUNCTIONS)}|${anyOf(ATOMICS)})$`,
);

const bare = (name: string) => name.replace(/^__(\w+)__$/, "$1");

function hasAttribute(operand: string, needsScope: boolean): number {
  const [name, scope] = operand.split("::").map(bare).reverse();
  if (scope !== undefined) return Number(scope === "gnu" && ATTRIBUTES.has(name));
  return STANDARD_ATTRIBUTES.get(name) ?? Number(!needsScope && ATTRIBUTES.has(name));
}

export type FeatureTests = ReadonlyMap<string, (operand: string) => number>;

export const GCC_TESTS: FeatureTests = new Map([
  ["__has_attribute", (name: string) => hasAttribute(name, false)],
  ["__has_cpp_attribute", (name) => hasAttribute(name, false)],
  ["__has_c_attribute", (name) => hasAttribute(name, true)],
  ["__has_builtin", (name) => Number(BUILTIN.test(name))],
]);

const CLANG_FEATURE = /^c_(alignas|alignof|atomic|generic_selections|static_assert|thread_local)$/;

/** Clang's own headers use these without asking whether they exist. */
export const CLANG_TESTS: FeatureTests = new Map([
  ...GCC_TESTS,
  ["__has_feature", (name) => Number(CLANG_FEATURE.test(bare(name)))],
  ["__has_extension", (name) => Number(CLANG_FEATURE.test(bare(name)))],
  ["__has_warning", () => 0],
  ["__has_declspec_attribute", () => 0],
  ["__building_module", () => 0],
  ["__is_identifier", () => 1],
]);
