// Names that differ only in their indices are all near each other without being misspelt.
import { nearestName, quote } from "../../diagnostics.js";

const MOST_LISTED = 4;

/** The name without its indices. */
export const familyOf = (name: string) => name.split("[")[0];

export const indicesOf = (name: string) => name.slice(familyOf(name).length);

/** Digits and single letters serve as indices too, as in "pour12" and "K_in". */
export const stemOf = (name: string) => name.replace(/\d+|(?<!\p{L})\p{L}(?=_)|(?<=_)\p{L}(?!\p{L})/gu, "#");

/** The candidate with the same indices that `name` is most likely a misspelling of. */
export function nearestInFamily(name: string, candidates: readonly string[]): string | undefined {
  const indices = indicesOf(name);
  const families = candidates.filter((other) => indicesOf(other) === indices).map(familyOf);
  const near = nearestName(
    familyOf(name),
    families.filter((other) => stemOf(other) !== stemOf(familyOf(name))),
  );
  // As in "set2" for "set[2]".
  const bare = (text: string) => text.replace(/[[\]_]/g, "");
  return near === undefined
    ? candidates.find((other) => other !== name && bare(other) === bare(name))
    : near + indices;
}

/** As in "a[1]" to "a[9]". */
export function rangeOfFamily(members: readonly string[]): string {
  const sorted = members.toSorted(new Intl.Collator("en", { numeric: true }).compare).map(quote);
  if (sorted.length <= MOST_LISTED) return new Intl.ListFormat("en-GB").format(sorted);
  return `${sorted.length} from ${sorted[0]} to ${sorted.at(-1)}`;
}

/** A hint for a name that is not among the known ones. It never guesses at an index. */
export function hintForName(name: string, known: readonly string[]): string | undefined {
  const relatives = known.filter((other) => other.includes("[") && familyOf(other) === familyOf(name));
  if (relatives.length > 0)
    return `there ${relatives.length > 1 ? "are" : "is only"} ${rangeOfFamily(relatives)}`;
  const near = nearestInFamily(name, known);
  return near === undefined ? undefined : `did you mean ${quote(near)}?`;
}
