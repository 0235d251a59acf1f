// The size of the costly random tests. Their seeds are fixed, so a larger scale adds cases to the same ones.
const given = process.env.CPDS_TEST_SCALE;
const scale = Number(given ?? 0.2);
if (!(scale > 0 && Number.isFinite(scale)))
  throw new Error(`CPDS_TEST_SCALE must be a positive number, not "${given}"`);

/**
 * A number of cases, or of those that must be non-trivial, given as at scale 1.
 * `least` is for a test whose rarer kinds of case do not turn up among fewer.
 */
export const scaled = (count, least = 1) => Math.max(least, Math.ceil(count * scale));

/** For a test that takes many seconds, even at the least size that shows anything. */
export const isFullRun = scale >= 1;
