// What a .cpds file may grow to. docs/format.md states the same figures.
export const LIMITS = {
  words: { most: 15_000_000, unit: "names, numbers and operators in its text" },
  statements: { most: 2_500_000, unit: "statements in its text" },
  rules: { most: 2_000_000, unit: "rules" },
  processes: { most: 10_000, unit: "processes" },
  iterations: { most: 5_000_000, unit: "loop iterations" },
  characters: { most: 200_000_000, unit: "characters once its loops are written out" },
  entries: { most: 10_000_000, unit: "pushed symbols and alphabet entries" },
  slots: { most: 100_000, unit: "variables and elements of arrays" },
  operations: { most: 5_000_000, unit: "operations on variables once its loops are written out" },
  patternParts: { most: 1_000_000, unit: "parts in the patterns of its queries" },
};

/** No variable has a value beyond this, or below its negative. */
export const GREATEST_VALUE = 1_000_000_000;
/** Whatever works on an expression recurses. A chain of one associative operator counts little. */
export const DEEPEST_EXPRESSION = 500;

export function tooMany(limit: keyof typeof LIMITS): string {
  return `the model has more than ${LIMITS[limit].most.toLocaleString("en")} ${LIMITS[limit].unit}`;
}
