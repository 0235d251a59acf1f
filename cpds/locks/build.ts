// A structured program to a lock program: numbers its names, and builds each function's flow graph.
import { Declared } from "../declared.js";
import { type Diagnostic, type Name, quote, Reporter, type Source } from "../diagnostics.js";
import { FlowBuilder, type FlowContext, type Release } from "./flow.js";
import { checkReleases, nestedLocks } from "./nesting.js";
import type { LockProgram, Operation, Procedure } from "./program.js";
import type { Declaration, FunctionSyntax } from "./structured.js";

const HINTS: Record<string, string> = {
  lock: "declare it in a line such as: lock: a, b;",
  event: "declare it in a line such as: event: e, f;",
  variable: "declare it in a line such as: var: x, y;",
  function: "a function can call those outside any process, and those of its own process",
};

/**
 * `source` says where the program's positions lie. In a `generated` program, an unlock that can never succeed is no
 * mistake. Throws an InputError.
 */
export function buildLockProgram(
  declarations: readonly Declaration[],
  source: Pick<Source, "lineAt" | "place">,
  { generated = false } = {},
): { program: LockProgram; warnings: Diagnostic[] } {
  const reporter = new Reporter(source);
  const namesOf = (list: readonly { name: Name }[]) => list.map(({ name }) => name);
  const listed = (kind: "lock" | "var" | "event") =>
    declarations.flatMap((declaration) => (declaration.kind === kind ? declaration.names : []));
  const processList = declarations.filter((declaration) => declaration.kind === "process");
  const setList = declarations.filter((declaration) => declaration.kind === "set");
  const readLocks = declarations.filter((declaration) => declaration.kind === "readlock");
  const shared = declarations.filter((declaration) => declaration.kind === "function");

  const declare = (kind: string, names: readonly Name[], first = 0, outer?: Declared) =>
    new Declared(kind, names, reporter, { first, outer, hint: HINTS[kind], carriesOn: true });
  const locks = declare("lock", [...listed("lock"), ...namesOf(readLocks)]);
  const events = declare("event", listed("event"));
  const variables = declare("variable", listed("var"));
  const processNames = declare("process", namesOf(processList));
  declare("set", namesOf(setList));
  const sharedFunctions = declare("function", namesOf(shared));
  reporter.throwIfErrors();
  const writeLocks = new Map(readLocks.map(({ name, of }) => [locks.numberOf(name), locks.numberOf(of)]));
  for (const { of } of readLocks) {
    if (!writeLocks.has(locks.numberOf(of))) continue;
    const hint = 'after "of", name a lock from a line such as: lock: a, b;';
    reporter.fail(of.at, "not-a-write-lock", `${quote(of.text)} is a read lock itself`, hint);
  }

  const points: FlowContext["points"] = [];
  const releases: Release[] = [];
  const explicit = new Set<number>();
  const procedures: Procedure[] = [];
  const [started, allocated] = [new Set<number>(), new Set<number>()];
  const addFunctions = (list: readonly FunctionSyntax[], functions: Declared) => {
    const resolve = (op: Operation, name: Name) => {
      if (op === "call") return functions.numberOf(name);
      if (op === "read" || op === "write") return variables.numberOf(name);
      if (op === "signal" || op === "await") return events.numberOf(name);
      const number = (op === "start" || op === "join" ? processNames : locks).numberOf(name);
      if (op === "start") started.add(number);
      if (op !== "alloc") return number;
      const created = writeLocks.get(number) ?? number;
      allocated.add(created);
      return created;
    };
    const context = {
      points,
      releases,
      explicit,
      reporter,
      resolve,
      lineAt: (at: number) => source.lineAt(at),
    };
    for (const syntax of list) procedures.push(new FlowBuilder(procedures.length, context).build(syntax));
  };

  addFunctions(shared, sharedFunctions);
  const processes = processList.map(({ name, functions }) => {
    const own = declare("function", namesOf(functions), procedures.length, sharedFunctions);
    const main = own.numbers.get("main");
    if (main === undefined)
      reporter.error(
        name.at,
        "no-main",
        `the process ${quote(name.text)} has no function main`,
        "add: main { … }",
      );
    addFunctions(functions, own);
    return { name: name.text, main: main ?? 0 };
  });
  const sets =
    setList.length === 0
      ? [{ name: "all variables", variables: [...variables.numbers.values()] }]
      : setList.map(({ name, names }) => ({
          name: name.text,
          variables: [...new Set(names.map((name) => variables.numberOf(name)))],
        }));
  if (processes.length > 0 && started.size === processes.length) {
    reporter.warn(
      processList[0].name.at,
      "nothing-runs",
      "every process waits for a start, so none ever runs",
    );
  }

  reporter.throwIfErrors();
  const held = nestedLocks(points, procedures);
  const program = {
    locks: [...locks.numbers.keys()],
    writeLocks,
    events: [...events.numbers.keys()],
    variables: [...variables.numbers.keys()],
    sets,
    processes,
    procedures,
    points: points.map(({ procedure, edges, units }, point) => {
      return { procedure, edges, locks: held?.get(point) ?? [], units };
    }),
    looseLocks: held ? new Set<number>() : explicit,
    generated,
    started,
    allocated,
  };
  if (!generated) checkReleases(program, releases, reporter);
  return { program, warnings: reporter.finish() };
}
