// Output that nobody reads needs no formatting.
import { bindAll, constant, nothing, sequence } from "../build.js";
import { callLibrary } from "../check/apply.js";
import type { Checker } from "../check/checker.js";
import { literalIn, textIn } from "../check/literals.js";
import type { Expr } from "../typed.js";
import { INT, isScalar } from "../types.js";

const CONVERSION = /%[-+ #0']*(\*|\d*)(?:\.(\*|\d*))?([hljztLq]*)(.?)/gs;
const MAX_ARGUMENTS = 64;
/** Without these, output to a standard stream cannot fail, wait or race. The library's stream.h has the same names. */
const WATCH_OUTPUT =
  `fopen fclose flockfile ftrylockfile putc_unlocked fputc_unlocked putchar_unlocked getc_unlocked
  getchar_unlocked`.split(/\s+/);

/** Each string that a format prints, and its precision. Undefined if the format does more than read its arguments. */
function stringsIn(format: string, args: readonly Expr[], at: number): [Expr, Expr][] | undefined {
  const strings: [Expr, Expr][] = [];
  let next = 0;
  for (const [, width, precision, length, letter] of format.matchAll(CONVERSION)) {
    if (letter === "%" || letter === "m") continue;
    if (width === "*") next++;
    const limit =
      precision === "*" ? args[next++] : constant(Math.min(Number(precision ?? -1), 2 ** 31 - 1), INT, at);
    const value = args[next++];
    if (!value || !/[diouxXeEfFgGaAcps]/.test(letter)) return undefined;
    if (letter !== "s") continue;
    if (length || value.type.kind !== "pointer" || limit.type.kind !== "integer") return undefined;
    strings.push([value, limit]);
  }
  return strings;
}

const isStandardStream = (value: Expr): boolean =>
  value.kind === "convert"
    ? isStandardStream(value.operand)
    : value.kind === "variable" &&
      value.variable.kind === "global" &&
      /^std(out|err)$/.test(value.variable.name);

/** What the call does to its stream, which is also a cancellation point. */
function useOfStream(c: Checker, name: string, stream: Expr | undefined, at: number): Expr {
  if (stream) return callLibrary(c, "__cpds_is_writable", [stream], at);
  return callLibrary(c, name === "perror" ? "__cpds_print_error" : "__cpds_print_out", [], at);
}

/** What a call of this function of the library does if its result is not used, where that is less. */
export function withoutOutput(
  c: Checker,
  name: string,
  given: readonly Expr[],
  at: number,
): Expr | undefined {
  if (!/^(f?printf|f?puts|perror)$/.test(name) || given.length > MAX_ARGUMENTS) return undefined;
  const args = [...given];
  const [stream] = name === "fprintf" ? args.splice(0, 1) : name === "fputs" ? args.splice(1, 1) : [];
  if (stream && stream.type.kind !== "pointer") return undefined;
  const [first, ...rest] = args;
  const format = first && textIn(first);
  if (format === undefined || !rest.every(({ type }) => isScalar(type))) return undefined;
  const strings = name.endsWith("printf") ? stringsIn(format, rest, at) : [];
  if (!strings) return undefined;
  const read = strings.filter(([value]) => !literalIn(value));
  const isWatched =
    (stream && !isStandardStream(stream)) || WATCH_OUTPUT.some((each) => c.linkage.mentions(each));
  const cancel = c.linkage.mentions("pthread_cancel")
    ? [callLibrary(c, "__cpds_may_test_cancel", [], at)]
    : [];
  const print = ([own]: Expr[]) => {
    const use = isWatched ? [useOfStream(c, name, own, at)] : cancel;
    if (read.length === 0) return sequence([...rest.filter((each) => !literalIn(each)), ...use], nothing(at));
    return bindAll(rest, (bound) => {
      const boundTo = (value: Expr) => bound[rest.indexOf(value)] ?? value;
      const calls = read.map((pair) => callLibrary(c, "__cpds_print_string", pair.map(boundTo), at));
      return sequence([...calls, ...use], nothing(at));
    });
  };
  return bindAll(stream && isWatched ? [stream] : [], print);
}
