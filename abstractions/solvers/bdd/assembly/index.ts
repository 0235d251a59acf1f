import { createTable } from "./table";
import { createWordTerminals } from "./word-nodes";

export { and, andExists, ite, or, rename, variable, xor } from "./functions";
export { checked, high, label, low, mark, nodeCount, sweep, tableSize } from "./table";
export { firstLetter, letter } from "./word-nodes";
export { concatClipped, hasEmptyWord, ofLength, union } from "./words";

export function initialize(firstCapacity: u32, maxNodes: u32): void {
  createTable(firstCapacity, maxNodes);
  createWordTerminals();
}
