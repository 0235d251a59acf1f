export { checkBody } from "./check.js";
export { comparisonBody } from "./comparison.js";
export { lockBody } from "./locks.js";
