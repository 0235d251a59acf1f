import type { StackPattern } from "../model.js";
import type { PatternOf } from "./syntax.js";

export const ANY_STACK: StackPattern = { kind: "star", body: { kind: "any" } };

/** Numbers the symbols and prunes the parts that need a missing one. Null when nothing can match. */
export function numberPattern<N>(
  pattern: PatternOf<N>,
  find: (name: N) => number | undefined,
): StackPattern | null {
  if ("name" in pattern) {
    const symbol = find(pattern.name);
    return symbol === undefined ? null : { kind: "symbol", symbol };
  }
  if ("body" in pattern) {
    const body = numberPattern(pattern.body, find);
    if (body !== null) return { kind: pattern.kind, body };
    return pattern.kind === "plus" ? null : { kind: "sequence", parts: [] };
  }
  if (pattern.kind === "any") return pattern;
  const parts = pattern.parts.map((part) => numberPattern(part, find)).filter((part) => part !== null);
  if (parts.length < (pattern.kind === "sequence" ? pattern.parts.length : 1)) return null;
  return parts.length === 1 ? parts[0] : { kind: pattern.kind, parts };
}

export function patternParts<N>(pattern: PatternOf<N>, found: PatternOf<N>[] = []): PatternOf<N>[] {
  found.push(pattern);
  if ("body" in pattern) patternParts(pattern.body, found);
  else if ("parts" in pattern) for (const part of pattern.parts) patternParts(part, found);
  return found;
}
