// A string that is written straight into an array member must stay in it, as _FORTIFY_SOURCE=2 demands.
import type { Fault } from "../../../../../cpds/program/program.js";
import { binary, bind, bindAll, constant, convert, intrinsic, sequence } from "../build.js";
import { callLibrary } from "../check/apply.js";
import type { Checker } from "../check/checker.js";
import type { Expr } from "../typed.js";
import { isScalar, membersOf, sizeOf, VOID } from "../types.js";

/** How many bytes each writes: a string, one more than its result, or at most the argument `limit`. */
const WRITERS = new Map<string, { readonly writes: "string" | "result" | "limit"; readonly limit?: number }>([
  ["strcpy", { writes: "string" }],
  ["stpcpy", { writes: "string" }],
  ["strcat", { writes: "string" }],
  ["strncat", { writes: "string" }],
  ["sprintf", { writes: "result" }],
  ["vsprintf", { writes: "result" }],
  ["snprintf", { writes: "result", limit: 1 }],
  ["vsnprintf", { writes: "result", limit: 1 }],
  ["strlcpy", { writes: "result", limit: 2 }],
  ["strlcat", { writes: "result", limit: 2 }],
  ["strncpy", { writes: "limit", limit: 2 }],
  ["stpncpy", { writes: "limit", limit: 2 }],
  ["fgets", { writes: "limit", limit: 1 }],
]);
const MAX_ARGUMENTS = 64;

interface Destination {
  readonly array: Expr & { kind: "member" };
  readonly offset?: Expr;
}

/** For `s.a`, `s.a + i` and `&s.a[i]`. A last member may be longer than it is declared. */
function destinationOf(pointer: Expr): Destination | undefined {
  if (pointer.type.kind !== "pointer") return undefined;
  if (pointer.kind === "convert") return destinationOf(pointer.operand);
  if (pointer.kind === "binary" && pointer.operator === "+") {
    const start = destinationOf(pointer.left);
    return start && !start.offset ? { ...start, offset: pointer.right } : undefined;
  }
  if (pointer.kind !== "address") return undefined;
  const { operand } = pointer;
  const isElement = operand.kind === "element" && sizeOf(operand.type) === 1;
  const array = isElement ? operand.base : operand;
  if (array.kind !== "member" || array.type.kind !== "array" || array.base.type.kind !== "record")
    return undefined;
  const size = sizeOf(array.type);
  const isFollowed =
    size > 0 && membersOf(array.base.type).some(({ offset }) => offset >= array.member.offset + size);
  return isFollowed ? { array, offset: isElement ? operand.index : undefined } : undefined;
}

/** The call of this function of the library and then the check, if it needs one. */
export function withinMember(c: Checker, name: string, call: Expr & { kind: "call" }): Expr | undefined {
  const { args, at } = call;
  const writer = WRITERS.get(name);
  if (!writer || args.length <= (writer.limit ?? 0) || args.length > MAX_ARGUMENTS) return undefined;
  const destination = destinationOf(args[0]);
  if (!destination || ![call, ...args].every(({ type }) => isScalar(type))) return undefined;
  const { array, offset } = destination;
  const { size } = c.platform;
  const number = (value: number) => constant(value, size, at);
  const start: Expr = { kind: "address", type: args[0].type, at, operand: array, text: array.text };
  const fault: Fault = {
    kind: "memory",
    effect: "ends",
    message: `${name} writes past the end of the member ${array.member.name}, which has ${sizeOf(array.type)} bytes`,
  };
  return bindAll(
    [start, convert(offset ?? number(0), size), ...args.slice(1)],
    ([first, skipped, ...rest]) => {
      const to = offset ? binary("+", first, skipped, at) : first;
      const limit = writer.limit === undefined ? undefined : convert(rest[writer.limit - 1], size);
      return bind({ ...call, args: [to, ...rest] }, (result) => {
        const length =
          writer.writes === "string" ? callLibrary(c, "strlen", [to], at) : convert(result, size);
        const bounds = [
          writer.writes === "limit" ? [] : binary("+", length, number(1), at),
          limit ?? [],
        ].flat();
        const check = intrinsic(VOID, at, [skipped, ...bounds], (code, [before, ...counts]) => {
          const { terms } = code;
          const room = terms.apply("sub", code.word(sizeOf(array.type)), before);
          const exceeds = counts
            .map((count) => terms.apply("ult", room, count))
            .reduce((a, b) => terms.and(a, b));
          return void code.check(exceeds, fault, at);
        });
        return sequence([check], result);
      });
    },
  );
}
