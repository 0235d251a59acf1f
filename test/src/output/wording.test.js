import { expect, test } from "vitest";
import { queryTitle } from "../../../src/output/wording.js";

const accesses = [
  { process: "A", op: "read", line: 5 },
  { process: "B", op: "write" },
];

test.each([
  [{ name: "crash" }, "crash"],
  [
    { name: "Pool:14/T:1:Pool.left", object: "Pool:14", process: "T", pattern: 1, locations: ["Pool.left"] },
    "lost update of Pool.left in T, on the Pool made at line 14",
  ],
  [{ process: "T", pattern: 4, locations: ["x"] }, "own write of x not read back in T"],
  [{ process: "T", pattern: 7, locations: ["x", "y"] }, "mixed writes of x and y, in opposite order in T"],
  [{ name: "n", location: "x", accesses }, "data race on x between A's read at line 5 and B's write"],
  [{ name: "n", location: "x", accesses: [] }, "data race on x"],
  [{ name: "n", location: "", accesses: [] }, "data races"],
  [{ name: "n", process: "", pattern: 0, locations: [] }, "atomicity violations"],
])("%j has the title %s", (subject, title) => expect(queryTitle(subject)).toBe(title));
