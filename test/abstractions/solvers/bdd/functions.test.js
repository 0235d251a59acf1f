import fc from "fast-check";
import { expect, test } from "vitest";
import {
  FALSE,
  Functions,
  MAX_VARIABLES,
  Renaming,
  TRUE,
} from "../../../../abstractions/solvers/bdd/functions.js";
import { Kernel } from "../../../../abstractions/solvers/bdd/kernel.js";
import { Budget } from "../../../../cpds/budget.js";
import { LimitReached } from "../../../../cpds/reason.js";

const range = (length) => Array.from({ length }, (_, index) => index);
const bit = (bits, index) => (bits >> index) & 1;

// A truth table is a byte: bit r is the value in row r, where variable v has bit v of r.
const VARIABLES = range(3);
const ROWS = range(8);
const TABLES = range(256);
const tableOf = (value) => ROWS.reduce((table, row) => table | (Number(value(row)) << row), 0);

const bdds = new Functions(new Kernel(new Budget()));
const literal = (v, value) => (value ? bdds.variable(v) : bdds.not(bdds.variable(v)));
const minterm = (row) => VARIABLES.reduce((f, v) => bdds.and(f, literal(v, bit(row, v))), TRUE);
const all = TABLES.map((table) =>
  ROWS.reduce((f, row) => (bit(table, row) ? bdds.or(f, minterm(row)) : f), FALSE),
);

function expectForAllPairs(operation, onTables) {
  const wrong = TABLES.flatMap((s) =>
    TABLES.filter((t) => operation(all[s], all[t]) !== all[onTables(s, t)]).map((t) => [s, t]),
  );
  expect(wrong.slice(0, 3)).toEqual([]);
}

test("the functions of three variables are distinct, and count and pick follow their tables", () => {
  expect(new Set(all).size).toBe(256);
  expect([all[0], all[255], bdds.pick(FALSE)]).toEqual([FALSE, TRUE, undefined]);
  for (const table of TABLES) {
    expect(bdds.count(all[table], bdds.cube(VARIABLES))).toBe(
      BigInt(ROWS.filter((row) => bit(table, row)).length),
    );
    expect(bdds.not(all[table])).toBe(all[255 - table]);
    if (table === 0) continue;
    const picked = [...bdds.pick(all[table])];
    expect(tableOf((row) => picked.every(([v, value]) => bit(row, v) === Number(value))) & ~table).toBe(0);
  }
  expect(() => bdds.count(bdds.variable(2), bdds.cube([0, 1]))).toThrow("not in the cube");
});

test("and, or and xor agree with truth tables", () => {
  expectForAllPairs(
    (f, g) => bdds.and(f, g),
    (s, t) => s & t,
  );
  expectForAllPairs(
    (f, g) => bdds.or(f, g),
    (s, t) => s | t,
  );
  expectForAllPairs(
    (f, g) => bdds.xor(f, g),
    (s, t) => s ^ t,
  );
});

test("ite agrees with truth tables", () => {
  for (const c of [0, 255, ...fc.sample(fc.nat(255), { seed: 3, numRuns: 40 })]) {
    expectForAllPairs(
      (f, g) => bdds.ite(all[c], f, g),
      (s, t) => (c & s) | (~c & t),
    );
  }
});

test.each(ROWS)("exists and andExists agree with truth tables for the variables in mask %i", (mask) => {
  const cube = bdds.cube(VARIABLES.filter((v) => bit(mask, v)));
  const projected = TABLES.map((table) =>
    tableOf((row) => ROWS.some((r) => (r | mask) === (row | mask) && bit(table, r))),
  );
  expect(all.map((f) => bdds.exists(f, cube))).toEqual(projected.map((table) => all[table]));
  expectForAllPairs(
    (f, g) => bdds.andExists(f, g, cube),
    (s, t) => projected[s & t],
  );
});

test("every renaming of three variables agrees with truth tables", () => {
  for (const code of range(27)) {
    const targets = VARIABLES.map((v) => Math.floor(code / 3 ** v) % 3);
    const renaming = new Renaming(targets.entries());
    const source = (row) => VARIABLES.reduce((r, v) => r | (bit(row, targets[v]) << v), 0);
    expect(all.map((f) => bdds.rename(f, renaming))).toEqual(
      TABLES.map((table) => all[tableOf((row) => bit(table, source(row)))]),
    );
  }
});

test("the deepest operations that the variable limit allows fit the stack", () => {
  const deep = new Functions(new Kernel(new Budget()));
  const variables = range(MAX_VARIABLES);
  const last = MAX_VARIABLES - 1;
  const everything = deep.cube(variables);
  const parity = variables.reduceRight((f, v) => deep.xor(deep.variable(v), f), FALSE);
  expect(deep.and(deep.not(parity), everything)).toBe(everything);
  expect(deep.ite(parity, everything, deep.not(everything))).toBe(deep.xor(deep.not(parity), everything));
  expect(deep.andExists(parity, deep.variable(last), everything)).toBe(TRUE);
  expect(deep.count(parity, everything)).toBe(2n ** BigInt(last));
  const swapEnds = new Renaming([
    [0, last],
    [last, 0],
  ]);
  expect(deep.rename(everything, swapEnds)).toBe(everything);
  expect(() => deep.variable(MAX_VARIABLES)).toThrow(LimitReached);
});
