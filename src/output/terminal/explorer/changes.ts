// A process's state as words, with what the last step took away after "-" and what it added after "+".
import { depthOf, popped, type Stack, stackChange } from "../../trace/stack.js";
import type { NamedValue } from "../../trace/trace.js";
import type { Palette } from "../palette.js";
import type { Span } from "./spans.js";

const SHORTEST_REPEAT = 4;

export function stateWords(before: string | null, after: string | null, palette: Palette): Span[] {
  if (after === null) return [];
  return before === null || before === after
    ? [[after, palette.cyan]]
    : [[before, palette.red], ["→"], [after, palette.green]];
}

/** Top first, and only as far as they are asked for. */
export function* stackWords(before: Stack, after: Stack, palette: Palette): Generator<Span> {
  const [removed, added] = stackChange(before, after);
  // A symbol that a rule pops and pushes back has not changed.
  while (removed.length > 0 && removed.at(-1) === added.at(-1)) {
    removed.pop();
    added.pop();
  }
  for (const symbol of removed) yield [`-${symbol}`, palette.red];
  let rest = after;
  for (const symbol of added) {
    yield [`+${symbol}`, palette.green];
    rest = popped(rest);
  }
  while (rest) {
    const { top, depth } = rest;
    while (rest?.top === top) rest = rest.below;
    const repeats = depth - depthOf(rest);
    if (repeats >= SHORTEST_REPEAT) yield [`${top}×${repeats}`];
    else for (let i = 0; i < repeats; i++) yield [top];
  }
}

/** Innermost first, like a stack, so that a narrow row still has the change. */
export function lockWords(before: readonly string[], after: readonly string[], palette: Palette): Span[] {
  return [
    ...before.filter((lock) => !after.includes(lock)).map((lock): Span => [`-${lock}`, palette.red]),
    ...after.toReversed().map((lock): Span => (before.includes(lock) ? [lock] : [`+${lock}`, palette.green])),
  ];
}

/** The changed ones first. */
export function valueWords(
  values: readonly NamedValue[],
  changed: readonly NamedValue[],
  palette: Palette,
): Span[] {
  const words = (fresh: boolean) =>
    values
      .filter((value) => changed.includes(value) === fresh)
      .map(({ name, value }): Span => (fresh ? [`+${name}=${value}`, palette.green] : [`${name}=${value}`]));
  return [...words(true), ...words(false)];
}
