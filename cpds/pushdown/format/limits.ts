// What a .cpds file may grow to. docs/format.md states the same figures.
export const LIMITS = {
  words: 15_000_000,
  statements: 2_500_000,
  rules: 2_000_000,
  processes: 10_000,
  iterations: 5_000_000,
  characters: 200_000_000,
  entries: 10_000_000,
  patternParts: 1_000_000,
} as const;

export type Limit = keyof typeof LIMITS;

const UNITS: Record<Limit, string> = {
  words: "names, numbers and operators in its text",
  statements: "statements in its text",
  rules: "rules",
  processes: "processes",
  iterations: "loop iterations",
  characters: "characters once its loops are written out",
  entries: "pushed symbols and alphabet entries",
  patternParts: "parts in the patterns of its queries",
};

export function tooMany(limit: Limit): string {
  return `the model has more than ${LIMITS[limit].toLocaleString("en")} ${UNITS[limit]}`;
}
