// What the grammar produces. `at` is an offset in the text.
import type { Name } from "../../../cpds/diagnostics.js";

interface Alternative {
  readonly items: readonly (Name & { readonly terminal: boolean })[];
  readonly at: number;
}

export interface Grammar {
  /** Never empty; the first left side is the start symbol. */
  readonly productions: readonly { readonly left: string; readonly alternatives: readonly Alternative[] }[];
  readonly at: number;
}
