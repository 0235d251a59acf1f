// Which methods are units of work for an atomic set.
import type { Context } from "../heap/graph.js";
import { contains, isMain, type Loop, type Method, type Part, partsOf, type Statement } from "../program.js";
import { statementsOf } from "../read/locks.js";
import { locationsOf } from "./heap-index.js";
import type { Subject } from "./subject.js";

/** The loop that is all of a `run` method, declarations and a `try` around it aside. */
export function soleLoopOf({ name, owner, body }: Method): Loop | undefined {
  const isQuiet = (statement: Statement) =>
    !contains(
      statement,
      (part) =>
        part.kind === "loop" ||
        part.kind === "locked" ||
        (part.kind === "assign" && part.target.kind !== "local") ||
        (part.kind === "call" && part.name !== "iterator"),
    );
  const find = (statement: Statement): Loop | undefined => {
    if (statement.kind === "loop") return statement;
    if (statement.kind === "try") return find(statement.body);
    const [only, other] =
      statement.kind === "block" ? statement.statements.filter((each) => !isQuiet(each)) : [];
    return only && !other ? find(only) : undefined;
  };
  return body && (name === "run" || name === "call" || owner.isLambda) ? find(body) : undefined;
}

function touchesUnlocked(part: Part, context: Context, subject: Subject): boolean {
  if (part.kind === "locked") return false;
  const isOurs =
    part.kind === "field" &&
    locationsOf(part, context).some(
      ({ holder, field }) => holder === subject.holder && subject.fields.has(field) && !field.isVolatile,
    );
  return isOurs || partsOf(part).some((inner) => touchesUnlocked(inner, context, subject));
}

/** Whether a method may be a unit at all, and so may an update such as `x++` in it. */
export const doesWork = (method: Method) => method.isUnit ?? !(isMain(method) || method.constructs);

/** `isReceiver` and `isArgument` say how the isolated object may stand to this call. */
export function isUnitOfWork(
  context: Context,
  subject: Subject,
  isReceiver: boolean,
  isArgument: boolean,
): boolean {
  const { method } = context;
  if (method.isUnit !== undefined || !doesWork(method)) return doesWork(method);
  if (isArgument) return true;
  if (method.isPrivate) return false;
  if (subject.object ? isReceiver : method.owner === subject.holder) return true;
  // Code that reaches into another class's fields with no lock of its own is that class's code in all but name.
  return (
    !method.isSynchronized &&
    method.body !== null &&
    statementsOf(method.body).some((statement) => touchesUnlocked(statement, context, subject))
  );
}
