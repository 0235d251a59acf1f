// Programs over memory that are written by hand, so that no front end has a part in them.
import { Terms } from "../../cpds/program/terms.js";

export const terms = new Terms();
export const word = (value, width = 32) => terms.constant(value, width);
export const register = (index) => terms.variable(index, 32);
export const [r0, r1, r2] = [0, 1, 2].map(register);
export const plus = (term, amount) => terms.apply("add", term, word(amount));

/** Two variables of 8 bytes, a constant, and an object without a definition. */
export const [x, y, constant, missing] = [0, 1, 2, 3].map((index) => register(~index));
export const procedure = (index) => register(~(4 + index));

export const assign = (to, value) => ({ op: "assign", to, value });
export const load = (to, address, access = "plain") => ({ op: "load", to, address, access });
export const store = (address, value, access = "plain") => ({ op: "store", address, value, access });
export const free = (address, region = "heap") => ({ op: "free", address, region });
export const spawn = (to, index) => ({ op: "spawn", to, procedure: index, args: [procedure(index)] });
export const call = (index, to, ...args) => ({ op: "call", callee: procedure(index), args, to });
export const end = { op: "end", result: word(0) };
export const allocate = (to, size, more) => ({
  op: "allocate",
  to,
  size: word(size),
  alignment: 16,
  region: "heap",
  isZeroed: false,
  ...more,
});

/** Each procedure has three registers, of which the first takes an argument. Instruction j of procedure i is at 100 i + j. */
export function assemble(...codes) {
  const data = { at: 0, size: 8, alignment: 4, initial: [] };
  return {
    pointerWidth: 32,
    statics: [
      { ...data, name: "x" },
      { ...data, name: "y" },
      { ...data, name: "constant", isConstant: true, initial: [{ offset: 4, value: x }] },
      { ...data, name: "missing", missing: "it has no definition" },
      ...codes.map((_, index) => ({ ...data, name: `p${index}`, size: 0, procedure: index })),
    ],
    procedures: codes.map((code, index) => ({
      name: `p${index}`,
      at: 100 * index,
      isLibrary: false,
      registers: [{ width: 32 }, { width: 32 }, { width: 32 }],
      parameters: 1,
      code: [...code, end].map((each, position) => ({ ...each, at: 100 * index + position })),
    })),
    assertions: [],
    remarks: [],
    place: (at) => ({ file: "test.c", line: at }),
  };
}
