const HASHED_UNITS = 100;
const BASE = 37n;
const END_OF_FILE = "\uffff";

/**
 * GitHub's `primaryLocationLineHash` of each line. It is a 64-bit polynomial hash of the next 100 UTF-16 units
 * that are not blanks, and then a count that tells equal hashes apart. GitHub reads every file as UTF-8.
 */
export function lineHashes(bytes: Uint8Array): string[] {
  const lines = `${Buffer.from(bytes).toString("utf8")}${END_OF_FILE}`
    .split(/\r\n?|\n/)
    .map((line) => line.replace(/[ \t]/g, ""));
  const text = lines.join("\n") + "\0".repeat(HASHED_UNITS);
  const counts = new Map<bigint, number>();
  let start = 0;
  return lines.map((line) => {
    let hash = 0n;
    for (let at = start; at < start + HASHED_UNITS; at++)
      hash = BigInt.asUintN(64, hash * BASE + BigInt(text.charCodeAt(at)));
    start += line.length + 1;
    counts.set(hash, (counts.get(hash) ?? 0) + 1);
    return `${hash.toString(16)}:${counts.get(hash)}`;
  });
}
