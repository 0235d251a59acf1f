import type { Listing, ListingOptions } from "../../../abstractions/languages/listing.js";
import type { Palette } from "./look.js";
import { plural, printable } from "./text.js";

export function drawListing(
  subject: { readonly process: string; readonly query: string },
  { abstraction, bound }: ListingOptions,
  listing: Listing,
  palette: Palette,
): string[] {
  // Where an abstract word leaves out any number of actions.
  const gap = abstraction === "suffix" ? 0 : bound;
  const section = (kind: string, words: readonly (readonly string[])[]) => [
    "",
    palette.bold(plural(words.length, `${kind} word`)),
    ...words.map((word) => `  ${word.length === 0 ? "(the empty word)" : printable(word.join(" "))}`),
  ];
  const withGaps = listing.abstract.map((word) => word.toSpliced(gap, 0, "…"));
  return [
    `${palette.bold(printable(subject.process))} for ${printable(subject.query)}: ${abstraction}, bound ${bound}`,
    ...section("concrete", listing.concrete),
    ...section("abstract", withGaps),
  ];
}
