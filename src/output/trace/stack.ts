/** A stack shares what lies below its top with earlier ones, so keeping one for each step copies nothing. */
export type Stack = { readonly top: string; readonly below: Stack; readonly depth: number } | null;

/** Of a deeper stack, a short text has only the top few. */
const MOST_SYMBOLS = 6;
const SYMBOLS_KEPT = 4;

/** `items` has the new top first. */
export function pushed(stack: Stack, items: readonly string[]): Stack {
  return items.reduceRight<Stack>((below, top) => ({ top, below, depth: depthOf(below) + 1 }), stack);
}

export function popped(stack: Stack): Stack {
  return stack?.below ?? null;
}

export function depthOf(stack: Stack): number {
  return stack?.depth ?? 0;
}

/** Top first. */
export function topOf(stack: Stack, most = Infinity): string[] {
  const items: string[] = [];
  for (let rest = stack; rest && items.length < most; rest = rest.below) items.push(rest.top);
  return items;
}

/** What any number of moves took off a stack, and what they left in its place. Both have their top first. */
export function stackChange(before: Stack, after: Stack): [removed: string[], added: string[]] {
  let [old, kept] = [before, after];
  while (old !== kept) {
    if (depthOf(old) > depthOf(kept)) old = popped(old);
    else kept = popped(kept);
  }
  return [topOf(before, depthOf(before) - depthOf(kept)), topOf(after, depthOf(after) - depthOf(kept))];
}

/** As in "busy <f main>". */
export function stackText(state: string | null, symbols: readonly string[], full: boolean): string {
  const shown =
    full || symbols.length <= MOST_SYMBOLS
      ? symbols
      : [...symbols.slice(0, SYMBOLS_KEPT), `… ${symbols.length - SYMBOLS_KEPT} more`];
  return `${state === null ? "" : `${state} `}<${shown.join(" ")}>`;
}
