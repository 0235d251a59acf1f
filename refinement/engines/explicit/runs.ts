// From the logs of transactions to a run that the interpreter can take.
import type { Task } from "../../../cpds/budget.js";
import { evaluate } from "../../../cpds/integers/interpreter.js";
import type { Move, ProgramRun } from "../../../cpds/program/program.js";
import type { Term } from "../../../cpds/program/terms.js";
import type { Model } from "./model.js";
import type { Entry } from "./path.js";

/** The log up to and with so many moves. */
export function firstMoves(log: readonly Entry[], count: number): Entry[] {
  let left = count;
  return log.slice(0, count === 0 ? 0 : log.findIndex(({ kind }) => kind === "move" && --left === 0) + 1);
}

/** The search uses a symbol again once it is free, so each use gets its own here. Undefined if no inputs fit. */
export function* runOf(model: Model, main: number, log: readonly Entry[]): Task<ProgramRun | undefined> {
  const { terms, conditions, objects } = model;
  const uses = new Map<number, Term>();
  let [renewals, done] = [0, new Map<Term, Term>()];
  const unique = (term: Term) => terms.substitute(term, (variable) => uses.get(variable), done);
  const threads = new Map([[main, 0]]);
  let spawned = 0;
  const facts: Term[] = [];
  const moves: { thread: number; input?: Term; address?: Term; wakes?: number }[] = [];
  for (const entry of log) {
    if (entry.kind === "condition") facts.push(unique(entry.condition));
    else if (entry.kind === "renewal") {
      const { symbol } = entry;
      if (symbol.kind === "variable")
        uses.set(symbol.variable, model.symbol(`use ${renewals++}`, symbol.width));
      done = new Map();
    } else {
      const { thread, input, made, isSpawn, wakes } = entry;
      moves.push({
        thread: threads.get(thread) as number,
        input: input && unique(input),
        address: made === undefined ? undefined : unique(model.addressSymbol(made)),
        wakes: wakes === undefined ? undefined : threads.get(wakes),
      });
      if (isSpawn) threads.set(made as number, ++spawned);
    }
  }
  const solution = yield* conditions.solve([...new Set(facts)].filter((fact) => fact !== terms.true));
  if (!solution) return undefined;
  const chosen = (symbol?: Term) => (symbol?.kind === "variable" ? solution.get(symbol.variable) : undefined);
  const addresses = new Map<number, bigint>();
  for (const [symbol, object] of model.addressed) {
    const { region, origin } = objects.infoOf(object);
    const address = chosen(symbol);
    if (region === "static" && address !== undefined) addresses.set(~origin, address);
  }
  const moveOf = ({ thread, input, address, wakes }: (typeof moves)[number]): Move => {
    if (wakes !== undefined) return { thread, input: BigInt(wakes) };
    const value = input ? evaluate(input, (variable) => solution.get(variable) ?? 0n) : chosen(address);
    return value === undefined ? { thread } : { thread, input: value };
  };
  return { moves: moves.map(moveOf), addresses };
}
