// Finds the calls of lock and unlock that bracket a region. Whatever is left over does not nest.
import { ACQUIRES } from "../jdk/locks.js";
import { block, type Call, evaluated, NOTHING, type Statement, type Try } from "../program.js";

function callIn(statement: Statement | undefined): Call | undefined {
  return statement?.kind === "expression" &&
    statement.expression.kind === "call" &&
    statement.expression.receiver
    ? statement.expression
    : undefined;
}

const acquires = ({ name, hasSucceeded }: Call) => ACQUIRES.has(name) || hasSucceeded;

export const statementsOf = (statement: Statement): readonly Statement[] =>
  statement.kind === "block" && statement.label === undefined ? statement.statements : [statement];

function unlockIn(statement: Statement, lock: Call): Call | undefined {
  const isGuarded =
    statement.kind === "branch" &&
    statement.test.kind === "call" &&
    statement.test.name === "isHeldByCurrentThread";
  const [only, more] = isGuarded ? statementsOf(statement.options[0]) : [statement];
  const call = more ? undefined : callIn(only);
  return call?.name === "unlock" && call.receiverText === lock.receiverText ? call : undefined;
}

function locked(lock: Call, unlock: Call, body: readonly Statement[], hasFinally: boolean): Statement {
  return {
    kind: "locked",
    lock: lock.receiver as Call,
    calls: [lock, unlock],
    mayLeak: !hasFinally,
    body: { kind: "block", statements: withLockRegions(body) },
    place: lock.place,
    end: unlock.place,
  };
}

/** `try { l.lock(); … } finally { l.unlock(); }` is read as if the lock came before the try. */
function withLockHoisted(statement: Statement): Statement[] {
  if (statement.kind !== "try") return [statement];
  const [first, ...rest] = statementsOf(statement.body);
  const lock = callIn(first);
  const isHoisted = lock && acquires(lock) && statement.finaliser.some((each) => unlockIn(each, lock));
  return isHoisted ? [first, { ...statement, body: block(...rest) }] : [statement];
}

/** `if (!l.tryLock()) return;` holds the lock from there on. */
function withGuardOpened(statement: Statement): Statement[] {
  if (statement.kind !== "branch" || statement.test.kind !== "call" || !statement.test.hasSucceeded)
    return [statement];
  return [{ ...statement, test: NOTHING }, evaluated(statement.test)];
}

function regionFrom(
  statements: readonly Statement[],
  start: number,
  lock: Call,
): { region: Statement; end: number } | undefined {
  for (let end = start + 1; end < statements.length; end++) {
    const last = statements[end];
    const between = () => statements.slice(start + 1, end);
    const unlock = unlockIn(last, lock);
    if (unlock) return { region: locked(lock, unlock, between(), false), end };
    const index = last.kind === "try" ? last.finaliser.findIndex((each) => unlockIn(each, lock)) : -1;
    if (last.kind !== "try" || index < 0) continue;
    const inner: Try = { ...last, finaliser: last.finaliser.slice(0, index) };
    const body = locked(lock, unlockIn(last.finaliser[index], lock) as Call, [...between(), inner], true);
    return { region: { kind: "try", body, handlers: [], finaliser: last.finaliser.slice(index + 1) }, end };
  }
  return undefined;
}

export function withLockRegions(given: readonly Statement[]): Statement[] {
  const statements = given.flatMap(withGuardOpened).flatMap(withLockHoisted);
  const result: Statement[] = [];
  for (let index = 0; index < statements.length; index++) {
    const call = callIn(statements[index]);
    const found = call && acquires(call) ? regionFrom(statements, index, call) : undefined;
    result.push(found?.region ?? statements[index]);
    index = found?.end ?? index;
  }
  return result;
}
