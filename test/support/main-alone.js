// Runs the main thread of a program by itself.
import { Interpreter } from "../../cpds/program/interpreter.js";
import { programOf } from "./programs.js";

const MAX_STEPS = 200000;

/** What goes wrong, as "LINE: message". Choices take the `inputs` in turn, and then 0. */
export async function troublesOf(source, { inputs = [], ...options } = {}) {
  const program = await programOf(source, options);
  const interpreter = new Interpreter(program);
  const [troubles, choices] = [[], [...inputs]];
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const { op, to } = interpreter.nextOf(0);
    const bits = op === "input" ? interpreter.framesOf(0).at(-1).procedure.registers[to].width : 0;
    const input = op === "input" ? BigInt.asUintN(bits, BigInt(choices.shift() ?? 0)) : undefined;
    const { fault, cutoff, guess, stop, site } = interpreter.step({ thread: 0, input });
    const trouble = cutoff ?? guess?.reason ?? fault?.message;
    if (trouble) troubles.push(`${program.place(site).line}: ${trouble}`);
    if (stop) return troubles;
  }
  throw new Error("the program does not end");
}
