// Each call of pthread_create owns a fixed number of threads, which wait until it starts them.
import { reachableFrom } from "../../../cpds/collections.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { convert, fromTruth, number } from "./arithmetic.js";
import { lowerBody, newProcedure } from "./functions.js";
import { havoc, objectAt, store } from "./lvalues.js";
import { constantOf, evaluateAs, targetOf } from "./operands.js";
import { lastIn, withoutParentheses } from "./parse.js";
import {
  type BuiltIn,
  copyTo,
  ENDED,
  type Lowering,
  type Procedure,
  RUNNING,
  type Thread,
  type Unit,
} from "./procedure.js";
import { type Definition, isAtomic } from "./scope.js";
import { evaluateAttributes } from "./synchronisation.js";
import { threadType } from "./types.js";
import type { Value } from "./values.js";

const MAX_THREADS = 100;

/** A pthread_t of 0 is no thread. */
export const idOf = (thread: Thread) => thread.index + 1;

export function newThread(unit: Unit, root: Definition, createdBy: readonly SyntaxNode[]): Thread {
  const thread: Thread = {
    index: unit.threads.length,
    root,
    createdBy,
    state: unit.hidden(`state of ${root.name}`, 2),
    argument: unit.hidden(`argument of ${root.name}`, unit.word),
    result: unit.hidden(`result of ${root.name}`, unit.word),
    atomicDepth: unit.hidden("atomic depth", 3),
    procedures: new Map(),
    mayEnd: false,
  };
  unit.threads.push(thread);
  return thread;
}

function end(code: Procedure, result: Value, node: SyntaxNode): undefined {
  const { thread, unit } = code;
  thread.mayEnd = true;
  code.ruleOut(node, code.isInAtomicSection(), "a thread can end inside an atomic section");
  const { terms } = convert(code, result, unit.voidPointer, node);
  code.step(node, { assignments: [code.set(thread.state, ENDED), ...copyTo(thread.result, terms)] });
  code.here = code.location();
}

/** When main returns it only stops, as with exit. */
function lowerMain(code: Procedure): void {
  const { terms, unit } = code;
  const { body, type } = code.definition;
  for (const [i, parameter] of type.parameters.entries()) {
    havoc(code, code.parameters[i], parameter.type, body);
    if (parameter.type.kind !== "integer") continue;
    const count = unit.read(code.parameters[i]);
    const isPositive = terms.apply("slt", terms.constant(0, count.width), count);
    code.implicitly(() => code.step(body, { guard: isPositive }));
  }
  lowerBody(code);
}

/** The function at which a thread starts. It is a copy of its own, which never returns. */
function lowerStartRoutine(code: Procedure): void {
  const { unit, thread } = code;
  const { body, type } = thread.root;
  if (type.parameters.length > 1) unit.fail(body, "arguments", "a thread's function takes one argument");
  code.implicitly(() => {
    code.step(body, { guard: code.is(thread.state, RUNNING) });
    for (const parameter of type.parameters) {
      const argument = convert(code, code.contents(thread.argument, unit.voidPointer), parameter.type, body);
      store(code, objectAt(code, code.parameters[0], parameter.type, false), argument, body);
    }
  });
  if (isAtomic(thread.root)) code.changeAtomicDepth(body, 1);
  lowerBody(code);
  const last = lastIn(body);
  const givesPointer = type.returns.kind === "pointer";
  const result = givesPointer ? code.result : code.temporary(unit.voidPointer, last);
  if (givesPointer) havoc(code, result, unit.voidPointer, last);
  code.fallInto(last, code.exit);
  if (isAtomic(thread.root)) code.changeAtomicDepth(last, -1);
  if (!givesPointer) havoc(code, result, unit.voidPointer, last);
  code.implicitly(() => end(code, code.contents(result, unit.voidPointer), last));
}

export function lowerRoot(unit: Unit, thread: Thread): Procedure {
  const code = newProcedure(unit, thread, thread.root);
  if (thread.index === 0) lowerMain(code);
  else lowerStartRoutine(code);
  return code;
}

function startRoutine(code: Procedure, outer: SyntaxNode): Definition {
  const node = withoutParentheses(outer);
  if (node.type === "cast_expression") return startRoutine(code, node.child("value"));
  if (node.type === "pointer_expression") return startRoutine(code, node.child("argument"));
  const meaning = code.scope.find(node.text);
  return meaning?.kind === "function"
    ? meaning
    : code.unit.refuse(node, "a thread that does not start at a function of this file");
}

function canRepeat({ locations }: Unit, location: number): boolean {
  return reachableFrom(locations[location].next, (each) => locations[each].next).has(location);
}

const create: Lowering = (code, [handle, attributes, routine, operand], node) => {
  const { unit, thread } = code;
  const lvalue = targetOf(code, handle);
  evaluateAttributes(code, attributes);
  const root = startRoutine(code, routine);
  const argument = evaluateAs(code, operand, unit.voidPointer);
  const id = code.temporary(threadType(unit.word), node);
  const pool: Thread[] = [];
  const choose = () => {
    const isTooDeep = thread.createdBy.filter((site) => site === node).length >= unit.threadsPerSite;
    const repeats = canRepeat(unit, code.here);
    const wanted = isTooDeep ? 0 : repeats ? unit.threadsPerSite : 1;
    while (pool.length < wanted && unit.threads.length < MAX_THREADS)
      pool.push(newThread(unit, root, [...thread.createdBy, node]));
    const used = unit.hidden("threads started", 8);
    if (repeats || pool.length === 0) {
      const reason = `this can start more threads than the ${pool.length} that were modelled`;
      const remedy = pool.length === wanted ? ({ needsThreads: true } as const) : {};
      code.cutoff(node, code.is(used, pool.length), reason, remedy);
    }
    const steps = pool.map((next, i) => ({
      guard: repeats ? code.is(used, i) : undefined,
      assignments: [code.set(id, idOf(next)), ...(repeats ? [code.set(used, i + 1)] : [])],
    }));
    code.step(node, ...steps);
  };
  code.postpone(node, choose, "threads");
  store(code, lvalue, convert(code, code.contents(id, unit.size), lvalue.type, handle), node);
  code.postpone(node, () => {
    const steps = pool.map((next) => ({
      guard: code.is(id, idOf(next)),
      assignments: [code.set(next.state, RUNNING), ...copyTo(next.argument, argument.terms)],
    }));
    code.step(node, ...steps);
  });
  return number(code, 0);
};

const join: Lowering = (code, [handle, destination], node) => {
  const { unit, terms } = code;
  const [id] = evaluateAs(code, handle, unit.size).terms;
  const isDiscarded =
    constantOf(code, destination)?.terms[0] === terms.constant(0, unit.word) || destination.text === "0";
  const bare = withoutParentheses(destination);
  const pointer = bare.type === "cast_expression" ? bare.child("value") : destination;
  const lvalue = isDiscarded ? undefined : targetOf(code, pointer);
  if (lvalue && lvalue.type.kind !== "pointer")
    unit.fail(destination, "type", "expected a pointer to a pointer");
  const result = code.temporary(unit.voidPointer, node);
  code.postpone(node, () => {
    const others = unit.threads.filter((thread) => thread !== code.thread);
    const isValid = terms.or(...others.map((thread) => terms.equals(id, idOf(thread))));
    code.cutoff(node, terms.not(isValid), "what is joined can be no other thread");
    const steps = others.map((thread) => ({
      guard: terms.and(terms.equals(id, idOf(thread)), code.is(thread.state, ENDED)),
      assignments: lvalue && copyTo(result, [unit.read(thread.result)]),
    }));
    code.step(node, ...steps);
  });
  if (lvalue) store(code, lvalue, code.contents(result, lvalue.type), node);
  return number(code, 0);
};

/** A variable that nothing writes, rather than a constant, so that a witness can tell where handles go. */
const self: Lowering = (code, _, node) => {
  const type = threadType(code.unit.word);
  const cell = code.unit.allocate(null, type, null, node);
  code.unit.variables[cell].initial = BigInt(idOf(code.thread));
  return code.contents(cell, type);
};

const detach: Lowering = (code, [handle]) => {
  code.evaluate(handle, false);
  return number(code, 0);
};

const equal: Lowering = (code, handles) => {
  const [a, b] = handles.map((handle) => evaluateAs(code, handle, code.unit.size).terms[0]);
  return fromTruth(code, code.terms.apply("eq", a, b));
};

export const THREADS: Record<string, BuiltIn> = {
  pthread_create: { arity: 4, lower: create },
  pthread_join: { arity: 2, lower: join },
  pthread_exit: { arity: 1, lower: (code, [result], node) => end(code, code.evaluate(result), node) },
  pthread_self: { arity: 0, lower: self },
  pthread_detach: { arity: 1, lower: detach },
  pthread_equal: { arity: 2, lower: equal },
};
