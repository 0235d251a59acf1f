// Mutexes, condition variables, read-write locks and rendezvous, as guarded steps on cells.
import { getOrAdd } from "../../../cpds/collections.js";
import { WRITE_LOCKED } from "../../../cpds/integers/source-view.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { number } from "./arithmetic.js";
import { access } from "./lvalues.js";
import { targetOf } from "./operands.js";
import { withoutParentheses } from "./parse.js";
import type { Action, BuiltIn, Lowering, Procedure } from "./procedure.js";
import { ATTRIBUTES, CONDITION, INT, MUTEX, RWLOCK, type SyncType } from "./types.js";
import type { Lvalue } from "./values.js";

const EBUSY = 16;

type Operation = (code: Procedure, cell: number) => Action[];

const acquire: Operation = (code, cell) => [code.change(cell, 0, 1)];
const reset: Operation = (code, cell) => [{ assignments: [code.set(cell, 0)] }];
const nothing: Operation = () => [{}];

/** Counts of readers, with room for each thread to hold the lock twice. */
const readerCounts = ({ unit }: Procedure) => [
  ...Array(Math.min(2 * unit.threads.length, WRITE_LOCKED - 1)).keys(),
];
const write: Operation = (code, cell) => [code.change(cell, 0, WRITE_LOCKED)];
const read: Operation = (code, cell) =>
  readerCounts(code).map((count) => code.change(cell, count, count + 1));
const release: Operation = (code, cell) => [
  code.change(cell, WRITE_LOCKED, 0),
  ...readerCounts(code).map((count) => code.change(cell, count + 1, count)),
];

function objectOf(code: Procedure, operand: SyntaxNode, type: SyncType): Lvalue {
  const lvalue = targetOf(code, operand);
  if (lvalue.type !== type) code.unit.fail(operand, "type", `expected a pointer to a ${type.name}`);
  return lvalue;
}

/** Attributes cannot be set, so they are always the defaults. */
export function evaluateAttributes(code: Procedure, operand: SyntaxNode): void {
  if (withoutParentheses(operand).tokens[0] === "&") targetOf(code, operand);
  else code.evaluate(operand, false);
}

interface Details {
  readonly takesAttributes?: true;
  /** It gives EBUSY where it would wait. */
  readonly tries?: true;
  /** A state of the object in which the model does not follow the call. */
  readonly fault?: { readonly state: (code: Procedure) => number; readonly reason: string };
}

function operation(type: SyncType, operate: Operation, details: Details = {}): BuiltIn {
  const { takesAttributes, tries, fault } = details;
  const lower: Lowering = (code, [object, attributes], node) => {
    const { terms } = code;
    const lvalue = objectOf(code, object, type);
    if (attributes) evaluateAttributes(code, attributes);
    const status = tries && code.temporary(INT, node);
    const isFaulty = fault && code.unit.hidden("fault", 1, code.index);
    const withOutcome = (step: Action, result: number, faulty: number): Action => ({
      ...step,
      assignments: [
        ...(step.assignments ?? []),
        ...(status === undefined ? [] : [code.set(status, result)]),
        ...(isFaulty === undefined ? [] : [code.set(isFaulty, faulty)]),
      ],
    });
    const alternatives = (cell: number) => {
      const steps = operate(code, cell).map((step) => withOutcome(step, 0, 0));
      if (fault) steps.push(withOutcome({ guard: code.is(cell, fault.state(code)) }, 0, 1));
      const isBusy = terms.not(terms.or(...steps.map(({ guard }) => guard ?? terms.true)));
      return tries ? [...steps, withOutcome({ guard: isBusy }, EBUSY, 0)] : steps;
    };
    code.postpone(node, () => access(code, lvalue, node, alternatives));
    if (fault && isFaulty !== undefined) code.ruleOut(node, code.is(isFaulty, 1), fault.reason);
    return status === undefined ? number(code, 0) : code.contents(status, INT);
  };
  return { arity: takesAttributes ? 2 : 1, lower };
}

/** POSIX lets a wait end without a signal, so signals change nothing that can be reached. */
const wait: Lowering = (code, [condition, mutex], node) => {
  access(code, objectOf(code, condition, CONDITION), node, () => [{}]);
  const lvalue = objectOf(code, mutex, MUTEX);
  for (const operate of [reset, acquire]) access(code, lvalue, node, (cell) => operate(code, cell));
  return number(code, 0);
};

const [IDLE, OFFERED, TAKEN] = [0, 1, 2];

/** One side of a rendezvous: the changes that it makes, in order, to the state of the channel. */
function handshake(...changes: [from: number, to: number][]): Lowering {
  return (code, [operand], node) => {
    const { unit } = code;
    const { text } = withoutParentheses(operand);
    if (!/^"[^"\\]*"$/.test(text))
      unit.refuse(operand, "a channel that is not one string literal without escapes");
    const create = () => ({ cell: unit.hidden(`channel ${text}`, 2), type: INT });
    const { cell } = getOrAdd(unit.statics, text, create);
    code.ruleOut(node, code.isInAtomicSection(), "a message can be passed inside an atomic section");
    for (const [from, to] of changes) code.step(node, code.change(cell, from, to));
  };
}

const keepDefaults: Lowering = (code, [attributes]) => {
  evaluateAttributes(code, attributes);
  return number(code, 0);
};

const tooManyReaders = {
  state: (code: Procedure) => readerCounts(code).length,
  reason: "a read lock can be held more than twice for each thread",
};

export const SYNCHRONISATION: Record<string, BuiltIn> = {
  pthread_mutex_init: operation(MUTEX, reset, { takesAttributes: true }),
  pthread_mutex_destroy: operation(MUTEX, nothing),
  pthread_mutex_lock: operation(MUTEX, acquire),
  pthread_mutex_trylock: operation(MUTEX, acquire, { tries: true }),
  pthread_mutex_unlock: operation(MUTEX, reset),
  pthread_cond_init: operation(CONDITION, nothing, { takesAttributes: true }),
  pthread_cond_destroy: operation(CONDITION, nothing),
  pthread_cond_signal: operation(CONDITION, nothing),
  pthread_cond_broadcast: operation(CONDITION, nothing),
  pthread_cond_wait: { arity: 2, lower: wait },
  pthread_rwlock_init: operation(RWLOCK, reset, { takesAttributes: true }),
  pthread_rwlock_destroy: operation(RWLOCK, nothing),
  pthread_rwlock_rdlock: operation(RWLOCK, read, { fault: tooManyReaders }),
  pthread_rwlock_tryrdlock: operation(RWLOCK, read, { fault: tooManyReaders, tries: true }),
  pthread_rwlock_wrlock: operation(RWLOCK, write),
  pthread_rwlock_trywrlock: operation(RWLOCK, write, { tries: true }),
  pthread_rwlock_unlock: operation(RWLOCK, release, {
    fault: { state: () => 0, reason: "a read-write lock can be unlocked that is not held" },
  }),
  ...Object.fromEntries(
    ATTRIBUTES.flatMap(({ name }) =>
      ["init", "destroy"].map((verb) => [name.replace(/t$/, verb), { arity: 1, lower: keepDefaults }]),
    ),
  ),
  cpds_send: { arity: 1, lower: handshake([IDLE, OFFERED], [TAKEN, IDLE]) },
  cpds_recv: { arity: 1, lower: handshake([OFFERED, TAKEN]) },
};
