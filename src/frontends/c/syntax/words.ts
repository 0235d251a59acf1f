// The words of C, with the spellings of GNU C.

export const wordsOf = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const gnu = (word: string, meaning = word) =>
  [`__${word}`, `__${word}__`].map((each) => [each, meaning] as const);

export const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ...["const", "volatile", "restrict", "signed", "inline", "asm", "typeof"].flatMap((word) => gnu(word)),
  ...["attribute", "alignof", "real", "imag"].flatMap((word) => gnu(word, `__${word}__`)),
  ...gnu("complex", "_Complex"),
  ...gnu("typeof_unqual", "__typeof_unqual__"),
  ["__thread", "_Thread_local"],
]);

/** C23's keywords are keywords only where the program does not declare them. */
export const NEW_KEYWORDS: ReadonlyMap<string, string> = new Map([
  ["alignas", "_Alignas"],
  ["alignof", "_Alignof"],
  ["static_assert", "_Static_assert"],
  ["thread_local", "_Thread_local"],
  ["typeof_unqual", "__typeof_unqual__"],
]);

export const STORAGE_CLASSES = wordsOf("typedef extern static auto register");
export const TYPE_WORDS = wordsOf("void char short int long float double signed unsigned _Bool __int128");
export const IGNORED_QUALIFIERS = wordsOf("restrict _Nullable _Nonnull _Null_unspecified _Noreturn");

export const SPECIFIER_WORDS: ReadonlySet<string> = new Set([
  ...STORAGE_CLASSES,
  ...TYPE_WORDS,
  ...IGNORED_QUALIFIERS,
  ...wordsOf(`const volatile _Atomic inline _Thread_local _Complex _Alignas struct union enum typeof
    __typeof_unqual__ __auto_type __attribute__`),
]);

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...SPECIFIER_WORDS,
  ...wordsOf(`if else while do for switch case default break continue goto return sizeof _Alignof __alignof__
    _Generic _Static_assert asm __extension__ __label__ __real__ __imag__`),
]);

/** The types that a program may use without declaring them. */
export const PREDECLARED_TYPES = [
  ...["bool", "size_t", "ssize_t", "ptrdiff_t", "intptr_t", "uintptr_t"],
  ...["int8_t", "int16_t", "int32_t", "int64_t", "uint8_t", "uint16_t", "uint32_t", "uint64_t"],
  ...["pthread_t", "pthread_mutex_t", "pthread_cond_t", "pthread_rwlock_t"],
  ...["pthread_attr_t", "pthread_mutexattr_t", "pthread_condattr_t", "pthread_rwlockattr_t"],
  ...["__builtin_va_list", "__int128_t", "__uint128_t", "__float80", "__float128", "__bf16"],
  ...["_Float16", "_Float32", "_Float32x", "_Float64", "_Float64x", "_Float128"],
  ...["_Decimal32", "_Decimal64", "_Decimal128"],
];
