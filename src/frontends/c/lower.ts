// Preprocessed C becomes a program over machine integers.
import { NOWHERE, quote, type Reporter } from "../../../cpds/diagnostics.js";
import type { IntegerProgram, IntegerQuery } from "../../../cpds/integers/program.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { isAssertion } from "./builtins.js";
import { baseTypeOf, declared } from "./declarators.js";
import { RUNS_UNCALLED } from "./dialect.js";
import { evaluate, lvalueOf } from "./expressions.js";
import { calls, lowerCallee } from "./functions.js";
import { collectPointees, FIRST_ADDRESS } from "./lvalues.js";
import { descendants, parseC, withoutParentheses } from "./parse.js";
import { Procedure, type Thread, Unit } from "./procedure.js";
import type { Definition } from "./scope.js";
import { execute } from "./statements.js";
import { idOf, lowerRoot, newThread } from "./threads.js";
import { builtInTypes, type DataModel, VOID } from "./types.js";

interface Options {
  readonly dataModel: DataModel;
  /** How many threads a call of pthread_create gets if it can run more than once. */
  readonly threadsPerSite: number;
}

const EXPRESSIONS = { evaluate, lvalueOf };

function define(code: Procedure, node: SyntaxNode): void {
  const { unit } = code;
  const { name, type } = declared(code, baseTypeOf(code, node), node.child("declarator"));
  if (type.kind !== "function") unit.fail(node, "syntax", "this is no function");
  else if (unit.globals.own.get(name)?.kind === "function")
    unit.fail(node, "redefinition", `${quote(name)} is defined twice`);
  else unit.globals.own.set(name, { kind: "function", name, type, body: node.child("body") });
}

/** Constant expressions are lowered like any other, so the file's top level has a procedure, which nothing runs. */
function declareGlobals(unit: Unit, root: SyntaxNode): void {
  const type = { kind: "function", returns: VOID, parameters: [], isVariadic: false } as const;
  const file: Definition = { kind: "function", name: "file", type, body: root };
  const code = new Procedure(unit, newThread(unit, file, []), file);
  unit.threads.length = 0;
  for (const node of descendants(root))
    if (/^attribute(_specifier)?$/.test(node.type) && RUNS_UNCALLED.test(node.text))
      unit.refuse(node, "this attribute");
  for (const node of root.children) {
    const isStray = node.type.endsWith("statement") && !/^(;|_?static_assert\b)/i.test(node.text);
    if (isStray) unit.fail(node, "syntax", "expected a declaration; a function needs its return type");
    if (node.type === "function_definition") define(code, node);
    else execute(code, node);
  }
  // sizeof may have laid out an object whose initializer came later in the file.
  unit.statics.clear();
}

function lowerThreads(unit: Unit): Procedure[] {
  const roots = [];
  for (const thread of unit.threads) {
    roots.push(lowerRoot(unit, thread));
    for (const callee of thread.procedures.values()) lowerCallee(callee);
    for (const write of unit.postponed.threads.splice(0)) write();
  }
  return roots;
}

function pointeeCells({ pointees }: Unit): number[] {
  return [...pointees.values()].flatMap((byCell) => [...byCell.keys()]);
}

/** The procedures that are called and have a local that is pointed to. */
function pointedInto(unit: Unit, roots: readonly Procedure[]): Procedure[] {
  const owners = new Set(pointeeCells(unit).map((cell) => unit.variables[cell].procedure));
  return unit.procedures.filter((code) => owners.has(code.index) && !roots.includes(code));
}

/** The names of the functions that are recursive through one of the owners. */
function cyclesThrough({ procedures }: Unit, owners: readonly Procedure[]): string[] {
  return owners
    .filter((owner) => calls(owner, owner))
    .flatMap((owner) => procedures.filter((code) => calls(owner, code) && calls(code, owner)))
    .map(({ definition }) => definition.name);
}

/** One for each assertion, also in code that nothing calls. */
function queriesOf(unit: Unit): IntegerQuery[] {
  const meanings = unit.globals.own;
  const asserts = (name: string) => isAssertion(name, meanings.get(name)?.kind === "function");
  const calleeOf = (call: SyntaxNode) => withoutParentheses(call.child("function")).text;
  return [...meanings.values()]
    .flatMap((each) => (each.kind === "function" && !asserts(each.name) ? [...descendants(each.body)] : []))
    .filter((node) => node.type === "call_expression" && asserts(calleeOf(node)))
    .sort((a, b) => a.at - b.at)
    .map((node, i) => ({
      name: `assert ${i + 1}`,
      at: unit.origin(node.at),
      locations: unit.failures.get(node) ?? [],
    }));
}

function nameOf({ threads }: Unit, thread: Thread): string {
  const alike = threads.filter(({ root }) => root === thread.root);
  return alike.length === 1 ? thread.root.name : `${thread.root.name}[${alike.indexOf(thread)}]`;
}

/** Throws InputError. */
export async function lowerC(text: string, reporter: Reporter, options: Options): Promise<IntegerProgram> {
  const word = options.dataModel === "lp64" ? 64 : 32;
  const types = builtInTypes(word);
  const { root, origin } = await parseC(text, [...types.keys()], reporter);
  const lowerCode = (unrolled: readonly string[]) => {
    const unit = new Unit(word, options.threadsPerSite, new Set(unrolled), origin, EXPRESSIONS, reporter);
    for (const [name, type] of types) unit.globals.own.set(name, { kind: "type", type });
    declareGlobals(unit, root);
    const main = unit.globals.own.get("main");
    if (main?.kind !== "function")
      return reporter.fail(NOWHERE, "no-main", "the program has no main function");
    newThread(unit, main, []);
    const roots = lowerThreads(unit);
    collectPointees(unit);
    return { unit, roots, owners: pointedInto(unit, roots) };
  };
  const first = lowerCode([]);
  const cycles = cyclesThrough(first.unit, first.owners);
  const { unit, roots, owners } = cycles.length === 0 ? first : lowerCode(cycles);
  // A pointer to a local is valid only while its procedure runs.
  for (const owner of owners) {
    if (calls(owner, owner))
      unit.refuse(owner.definition.body, "the address of a local in this recursive function");
    unit.running.set(owner.index, unit.hidden(`${owner.definition.name} is running`, 1));
  }
  for (const write of unit.postponed.edges) write();
  return {
    terms: unit.terms,
    variables: unit.variables,
    locations: unit.locations.map(({ procedure, edges }) => ({ procedure, edges })),
    procedures: unit.procedures.map(({ definition, thread, start }) => ({
      name: definition.name,
      thread: thread.index,
      start,
    })),
    threads: roots.map(({ thread, start }) => ({
      name: nameOf(unit, thread),
      start,
      handle: BigInt(idOf(thread)),
    })),
    queries: queriesOf(unit),
    cutoffs: unit.cutoffs,
    addresses: new Map(
      pointeeCells(unit).map((cell) => [BigInt(FIRST_ADDRESS + cell), unit.variables[cell].name]),
    ),
  };
}
