import { expect, test } from "vitest";
import { outOfAddressSpace } from "../../cpds/address-space.js";
import { Budget } from "../../cpds/budget.js";

test("an engine that found no room is still named when the others run out of time", () => {
  const overdue = new Budget({ seconds: -1 });
  expect(() => overdue.reserve(0)).toThrow(/ s$/);
  outOfAddressSpace("z3", overdue);
  expect(() => overdue.reserve(0)).toThrow(/time limit.*z3 has no room.*address space/);
});
