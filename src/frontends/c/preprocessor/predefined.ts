// The macros that GCC 12 predefines for Linux on i386 and on x86-64, with -std=gnu11 -pthread.
import type { Target } from "../tokens.js";

interface IntegerType {
  readonly bits: number;
  readonly signed: string;
  readonly unsigned: string;
  readonly suffix: string;
}

const integer = (bits: number, name: string, suffix = ""): IntegerType => ({
  bits,
  signed: name === "char" ? "signed char" : `${name} int`.trim(),
  unsigned: name === "char" ? "unsigned char" : `${name} unsigned int`.trim(),
  suffix,
});

/** NAME=VALUE, or NAME for 1. */
const EVERYWHERE = `__STDC__ __STDC_HOSTED__ __STDC_VERSION__=201112L __STDC_UTF_16__ __STDC_UTF_32__
  __STDC_IEC_559__ __STDC_IEC_559_COMPLEX__ __STDC_ISO_10646__=201706L _REENTRANT
  __STDC_IEC_60559_BFP__=201404L __STDC_IEC_60559_COMPLEX__=201404L __GCC_IEC_559=2 __GCC_IEC_559_COMPLEX=2
  __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __VERSION__="12.2.0" __GNUC_STDC_INLINE__ __NO_INLINE__
  __GNUC_EXECUTION_CHARSET_NAME="UTF-8" __GNUC_WIDE_EXECUTION_CHARSET_NAME="UTF-32LE" __GXX_ABI_VERSION=1017
  __linux __linux__ __gnu_linux__ linux __unix __unix__ unix __ELF__ __USER_LABEL_PREFIX__= __REGISTER_PREFIX__=
  __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412
  __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__ __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__
  __CHAR_BIT__=8 __BIGGEST_ALIGNMENT__=16 __FINITE_MATH_ONLY__=0 __PRAGMA_REDEFINE_EXTNAME
  __SIZEOF_SHORT__=2 __SIZEOF_INT__=4 __SIZEOF_LONG_LONG__=8 __SIZEOF_FLOAT__=4 __SIZEOF_DOUBLE__=8
  __SIZEOF_WCHAR_T__=4 __SIZEOF_WINT_T__=4 __SIZEOF_FLOAT128__=16
  __WCHAR_MIN__=(-__WCHAR_MAX__-1) __WINT_MIN__=0U __SIG_ATOMIC_MIN__=(-__SIG_ATOMIC_MAX__-1)
  __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4
  __ATOMIC_SEQ_CST=5 __ATOMIC_HLE_ACQUIRE=65536 __ATOMIC_HLE_RELEASE=131072 __GCC_ATOMIC_TEST_AND_SET_TRUEVAL
  __GCC_CONSTRUCTIVE_SIZE=64 __GCC_DESTRUCTIVE_SIZE=64 __FLT_RADIX__=2 __DECIMAL_DIG__=21`;
const BY_MODEL = {
  ilp32: `__i386 __i386__ i386 __i686 __i686__ __pentiumpro __pentiumpro__ __ILP32__ _ILP32 __code_model_32__
    __SIZEOF_LONG_DOUBLE__=12 __SIZEOF_FLOAT80__=12 __FLT_EVAL_METHOD__=2 __FLT_EVAL_METHOD_TS_18661_3__=2`,
  lp64: `__x86_64 __x86_64__ __amd64 __amd64__ __k8 __k8__ __LP64__ _LP64 __code_model_small__ __SIZEOF_INT128__=16
    __SIZEOF_LONG_DOUBLE__=16 __SIZEOF_FLOAT80__=16 __FLT_EVAL_METHOD__=0 __FLT_EVAL_METHOD_TS_18661_3__=0
    __MMX__ __SSE__ __SSE2__ __FXSR__ __SSE_MATH__ __SSE2_MATH__`,
};

const FLOAT_LIMITS = "MANT_DIG DIG DECIMAL_DIG MIN_EXP MAX_EXP MIN_10_EXP MAX_10_EXP".split(" ");
const FLOATS = [
  { prefix: "FLT", suffix: "F", limits: [24, 6, 9, -125, 128, -37, 38], largest: "0x1.fffffep127" },
  {
    prefix: "DBL",
    suffix: "",
    limits: [53, 15, 17, -1021, 1024, -307, 308],
    largest: "0x1.fffffffffffffp1023",
  },
  {
    prefix: "LDBL",
    suffix: "L",
    limits: [64, 18, 21, -16381, 16384, -4931, 4932],
    largest: "0x1.fffffffffffffffep16383",
  },
];

type Define = (name: string, value: number | string) => void;

/** As `#define` lines. */
export function predefinedMacros({ dataModel, isCharSigned }: Target): string {
  const lines: string[] = [];
  const define: Define = (name, value) => lines.push(`#define ${name} ${value}\n`);
  for (const entry of `${EVERYWHERE} ${BY_MODEL[dataModel]}`.split(/\s+/)) {
    const [name, value = 1] = entry.split("=");
    define(name, value);
  }
  if (!isCharSigned) define("__CHAR_UNSIGNED__", 1);
  for (const type of "BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER".split(" "))
    define(`__GCC_ATOMIC_${type}_LOCK_FREE`, 2);
  for (const size of [1, 2, 4, 8]) define(`__GCC_HAVE_SYNC_COMPARE_AND_SWAP_${size}`, 1);
  defineIntegers(dataModel === "lp64", define);
  defineFloats(define);
  return lines.join("");
}

function defineIntegers(is64: boolean, define: Define): void {
  const [char, short, int] = [integer(8, "char"), integer(16, "short"), integer(32, "")];
  const [long, longLong] = [integer(is64 ? 64 : 32, "long", "L"), integer(64, "long long", "LL")];
  const [word, widest] = is64 ? [long, long] : [int, longLong];
  for (const name of ["LONG", "POINTER", "SIZE_T", "PTRDIFF_T"]) define(`__SIZEOF_${name}__`, word.bits / 8);

  /** `facts` names the macros that the type has. */
  const describe = (name: string, type: IntegerType, facts: string, isUnsigned = name.startsWith("U")) => {
    const suffix = (isUnsigned && type.bits >= 32 ? "U" : "") + type.suffix;
    const largest = 2n ** BigInt(isUnsigned ? type.bits : type.bits - 1) - 1n;
    if (facts.includes("type")) define(`__${name}_TYPE__`, isUnsigned ? type.unsigned : type.signed);
    if (facts.includes("max")) define(`__${name}_MAX__`, `0x${largest.toString(16)}${suffix}`);
    if (facts.includes("width") && !name.startsWith("U")) define(`__${name}_WIDTH__`, type.bits);
    if (facts.includes("constant")) define(`__${name}_C(c)`, suffix ? `c ## ${suffix}` : "c");
  };
  for (const [name, type] of Object.entries({
    SCHAR: char,
    SHRT: short,
    INT: int,
    LONG: long,
    LONG_LONG: longLong,
  }))
    describe(name, type, "max width");
  for (const [name, type] of Object.entries({ PTRDIFF: word, SIG_ATOMIC: int, WCHAR: is64 ? int : long }))
    describe(name, type, "type max width");
  describe("SIZE", word, "type max width", true);
  describe("WINT", int, "type max width", true);
  describe("CHAR16", short, "type", true);
  describe("CHAR32", int, "type", true);
  for (const sign of ["INT", "UINT"]) {
    describe(`${sign}PTR`, word, "type max width");
    describe(`${sign}MAX`, widest, "type max width constant");
    for (const type of [char, short, int, widest]) {
      describe(`${sign}${type.bits}`, type, "type max constant");
      describe(`${sign}_LEAST${type.bits}`, type, "type max width");
      describe(`${sign}_FAST${type.bits}`, type === short || type === int ? word : type, "type max width");
    }
  }
}

function defineFloats(define: Define): void {
  for (const { prefix, suffix, limits, largest } of FLOATS) {
    const [digits, , , lowest] = limits;
    for (const [index, limit] of limits.entries())
      define(`__${prefix}_${FLOAT_LIMITS[index]}__`, limit < 0 ? `(${limit})` : limit);
    for (const name of ["MAX", "NORM_MAX"]) define(`__${prefix}_${name}__`, largest + suffix);
    for (const [name, power] of Object.entries({
      MIN: lowest - 1,
      EPSILON: 1 - digits,
      DENORM_MIN: lowest - digits,
    }))
      define(`__${prefix}_${name}__`, `0x1p${power}${suffix}`);
    for (const name of ["DENORM", "INFINITY", "QUIET_NAN"]) define(`__${prefix}_HAS_${name}__`, 1);
  }
}
