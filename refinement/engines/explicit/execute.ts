// Runs a transaction, instruction by instruction.
import { computeFloat } from "../../../cpds/program/floats.js";
import type { Instruction } from "../../../cpds/program/program.js";
import type { Term } from "../../../cpds/program/terms.js";
import { allocate, copy, endLives, fill, free, inspect, locate, pointerIn, read, write } from "./accesses.js";
import { RunLost } from "./conditions.js";
import type { Step } from "./routines.js";
import type { Frame } from "./states.js";
import { end, join, lock, notify, spawn, unlock, wait, wake } from "./threads.js";
import { Ending, newFrame, type Transaction } from "./transaction.js";
import { integerOf, isKnown, Pointer, type Value } from "./values.js";

type Of<Op> = Instruction & { op: Op };

// A transaction may pause anywhere, and must, so that it ends. Each pause costs states.
const MOST_ROUNDS = 4096;
const MOST_QUESTIONS = 32;
const MOST_FORKS = 6;
const FIRST_LOOK_FOR_A_CYCLE = 4;
/** Within an atomic section the limits are so many times as high, since other threads cannot use a pause. */
const ATOMIC_FACTOR = 2;

function unwound(run: Transaction): never {
  run.ruleOut(-1, () => run.incidents.push({ kind: "unwind", site: run.site }));
  throw Ending.stopped;
}

function frameFor(
  run: Transaction,
  index: number,
  args: readonly Value[],
  terms: readonly Term[],
  caller?: Frame,
) {
  const routine = run.model.routine(index);
  const { isLibrary, parameters, registers } = routine.procedure;
  const frame = newFrame(routine, isLibrary ? run.site : 0, caller);
  for (let at = 0; at < Math.min(parameters, args.length); at++)
    frame.registers[at] = run.arithmetic.resize(args[at], terms[at].width, registers[at].width, false);
  return frame;
}

function call(run: Transaction, { args, to }: Of<"call">, operands: Step["operands"]): void {
  const { program, aims } = run.model;
  const { frame } = run.thread;
  const { object, offset } = pointerIn(run, operands[0](frame.registers, run.arithmetic));
  const values = args.map((_, at) => operands[at + 1](frame.registers, run.arithmetic));
  const index = object < 0 && offset === 0 ? program.statics[~object].procedure : undefined;
  if (index === undefined) run.fail("memory", "what is called is no function");
  if (aims.unwind !== undefined && !program.procedures[index].isLibrary) {
    let levels = 0;
    for (let each: Frame | undefined = frame; each; each = each.caller)
      if (each.routine.index === index) levels++;
    if (levels > aims.unwind) unwound(run);
  }
  run.thread.frame = frameFor(run, index, values, args, frame);
  if (to !== undefined) frame.registers[to] = 0;
  frame.position++;
}

function leave(run: Transaction, { value, keepsObjects }: Of<"return">, result: Value): void {
  const { objects, caller } = run.thread.frame;
  if (!caller) throw new Error("a thread returns from its first frame");
  if (!keepsObjects && objects.length > 0) endLives(run, objects);
  run.reopen(caller);
  const { routine, position, registers } = run.thread.frame;
  const { to } = routine.steps[position - 1];
  if (to < 0) return;
  const { width } = routine.procedure.registers[to];
  registers[to] = value ? run.arithmetic.resize(result, value.width, width, false) : input(run, width, false);
}

/** A choice between two values is made at once, which spares the solver. */
function input(run: Transaction, width: number, isChoice: boolean): Value {
  const { model, path, arithmetic, entry } = run;
  const term = isChoice && width === 1 ? model.terms.constant(path.choose(2), 1) : run.anyValue(width);
  if (entry) entry.input = term;
  return arithmetic.valueOf(term);
}

/** What is not known exactly is any value. The interpreter then tells whether a run that was found is real. */
function float(
  run: Transaction,
  { operation, operands }: Of<"float">,
  values: readonly Value[],
  width: number,
) {
  const from = operands[0].width;
  const bits = values.flatMap((value) => (isKnown(value) ? BigInt.asUintN(from, BigInt(value)) : []));
  const result = bits.length === values.length ? computeFloat(operation, bits, from, width) : undefined;
  return result === undefined ? run.anyValue(width) : integerOf(result, width);
}

function update(run: Transaction, { to, value, waitsFor }: Of<"update">, { operands }: Step): Value | Ending {
  const { arithmetic, accesses } = run;
  const size = value.width / 8;
  const registers = run.thread.frame.registers.slice();
  const address = operands[0](registers, arithmetic);
  const earlier = accesses.length;
  const location = locate(run, address, size, false, "atomic");
  registers[to] = read(run, location, size);
  if (arithmetic.holds(operands[1](registers, arithmetic))) {
    accesses.length = earlier;
    write(run, locate(run, address, size, true, "atomic"), size, operands[2](registers, arithmetic));
  } else if (waitsFor !== undefined) {
    if (accesses.length > earlier) accesses[earlier] = { ...accesses[earlier], role: "other" };
    return Ending.blocked;
  }
  return registers[to];
}

/** One of the less common instructions that go on to the next. Gives what it puts in its register. */
function perform(run: Transaction, step: Step): Value | Ending | undefined {
  const { arithmetic, model } = run;
  const { instruction, operands, width } = step;
  const { registers } = run.thread.frame;
  const value = (index: number) => operands[index](registers, arithmetic);
  const values = () => operands.map((operand) => operand(registers, arithmetic));
  switch (instruction.op) {
    case "update":
      return update(run, instruction, step);
    case "input":
      if (instruction.source === "asked") {
        const isAsked = model.aims.kinds.has(instruction.kind);
        if (run.entry) run.entry.input = model.terms.constant(Number(isAsked), 1);
        return isAsked ? -1 : 0;
      }
      return input(run, width, instruction.source === "choice");
    case "float":
      return float(run, instruction, values(), width);
    case "round":
      if (registers[instruction.counter] === model.aims.unwind) unwound(run);
      registers[instruction.counter] = Number(registers[instruction.counter]) + 1;
      return undefined;
    case "assume":
      return void run.ruleOut(arithmetic.apply("eq", value(0), 0, 1));
    case "cutoff":
      return run.cutOff(instruction.reason);
    case "exit":
      // What has been lost by then shows in the state before it.
      return run.isPastVisible || (model.aims.kinds.has("leaks") && run.moves > 0)
        ? Ending.paused
        : Ending.stopped;
    case "copy":
      return void copy(run, value(0), value(1), value(2), instruction.isDisjoint);
    case "fill":
      return void fill(run, value(0), value(1), value(2));
    case "allocate":
      return allocate(run, instruction, value(0));
    case "free":
      return void free(run, value(0), instruction.region);
    case "inspect":
      return inspect(run, value(0), instruction.what, width);
    case "spawn": {
      run.demandFirstPart();
      const args = values();
      return spawn(run, frameFor(run, instruction.procedure, args, instruction.args), args);
    }
    case "end":
      return void end(run, value(0));
    case "join":
      return join(run, value(0));
    case "lock": {
      const result = lock(run, value(0), instruction.to === undefined);
      return typeof result === "boolean" ? Number(result) * (width === 1 ? -1 : 1) + 0 : result;
    }
    case "unlock":
      return void unlock(run, value(0));
    case "wait":
      return void wait(run, value(0), value(1));
    case "wake":
      return void wake(run, instruction.isTimed);
    case "notify":
      return void notify(run, value(0), instruction.all);
    case "atomic":
      if (!instruction.enters && run.atomicDepth === 0)
        run.cutOff("an atomic section can end that has not begun");
      run.makeVisible();
      run.atomicDepth += instruction.enters ? 1 : -1;
      return undefined;
    default:
      throw new Error(`${instruction.op} does not go on to the next instruction`);
  }
}

const hasToWait = (run: Transaction, address: Value) =>
  run.isPastVisible && address instanceof Pointer && run.isContended(address.object);

/** Gives the transaction's ending if that comes before the instruction. */
function take(run: Transaction, frame: Frame, step: Step): Ending | undefined {
  const { registers } = frame;
  const { arithmetic } = run;
  const { operands, to, instruction } = step;
  let result: Value | Ending | undefined;
  switch (step.op) {
    case "jump":
    case "branch": {
      const isFirst = step.op === "jump" || arithmetic.holds(operands[0](registers, arithmetic));
      frame.position = step.targets[isFirst ? 0 : 1];
      return undefined;
    }
    case "call":
      return void call(run, instruction as Of<"call">, operands);
    case "return":
      return void leave(run, instruction as Of<"return">, operands[0]?.(registers, arithmetic));
    case "skip":
      break;
    case "assign":
      result = operands[0](registers, arithmetic);
      break;
    case "self":
      result = new Pointer(run.thread.handle, 0);
      break;
    case "check": {
      const failure = operands[0](registers, arithmetic);
      if (failure !== 0) run.check(failure, (instruction as Of<"check">).fault);
      break;
    }
    case "load":
    case "store": {
      const address = operands[0](registers, arithmetic);
      if (hasToWait(run, address)) return Ending.paused;
      const { role, width } = step;
      const location = locate(run, address, width / 8, step.op === "store", role);
      if (step.op === "store") write(run, location, width / 8, operands[1](registers, arithmetic));
      else if (to >= 0 || role === "lock") result = read(run, location, width / 8, role === "lock");
      break;
    }
    default:
      result = perform(run, step);
      if (result instanceof Ending) return result;
  }
  if (to >= 0) registers[to] = result as Value;
  frame.position++;
  return undefined;
}

/** What others have seen stays done, even if the thread then waits for good. */
const settled = (run: Transaction, ending: Ending) =>
  ending === Ending.blocked && run.isPastVisible ? Ending.paused : ending;

/** Throws Unsolved. */
export function execute(run: Transaction): Ending {
  const { path, model } = run;
  const { log } = path;
  let [rounds, nextLook, lastSeen] = [0, FIRST_LOOK_FOR_A_CYCLE, ""];
  try {
    while (!run.hasEnded) {
      const { frame, handle } = run.thread;
      const { position } = frame;
      const step = frame.routine.steps[position];
      run.step = step;
      run.entry = log && { kind: "move", thread: handle };
      const ending = take(run, frame, step);
      if (ending) return settled(run, ending);
      run.moves++;
      if (log && run.entry) {
        if (run.entry.made !== undefined)
          log.push({ kind: "renewal", symbol: model.addressSymbol(run.entry.made) });
        log.push(run.entry);
      }
      const factor = run.atomicDepth > 0 ? ATOMIC_FACTOR : 1;
      if (path.choices.length >= MOST_FORKS * factor) break;
      // No transaction can go on for ever without calls or jumps back.
      if (step.op !== "call" && (step.op === "return" || frame.position > position)) continue;
      if (++rounds >= MOST_ROUNDS * factor || path.questions >= MOST_QUESTIONS * factor) break;
      if (step.op === "call") continue;
      if (path.choices.length > 0 && factor === 1) break;
      if (rounds < nextLook) continue;
      // A loop that only waits is noticed after a few rounds.
      run.thread = model.states.thread(run.thread);
      const seen = `${run.thread.id} ${run.memory.close()}`;
      run.reopen();
      if (seen === lastSeen) break;
      [nextLook, lastSeen] = [rounds + Math.max(FIRST_LOOK_FOR_A_CYCLE, rounds), seen];
    }
    return Ending.paused;
  } catch (error) {
    if (error instanceof Ending) return settled(run, error);
    if (!(error instanceof RunLost)) throw error;
    run.incidents.push({ kind: "cutoff", site: run.site, message: error.message });
    return Ending.stopped;
  } finally {
    model.budget.work += 10 + run.moves;
  }
}
