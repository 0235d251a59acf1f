// Which methods are units of work for an atomic set.
import type { Context } from "../heap/graph.js";
import {
  type Creation,
  contains,
  type Field,
  isMain,
  type Loop,
  type Method,
  type Part,
  partsOf,
  type Statement,
} from "../program.js";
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

/** Whether a part names a field of the set that is not volatile. */
function touches(part: Part, context: Context, subject: Subject, looksInSections: boolean): boolean {
  if (part.kind === "locked" && !looksInSections) return false;
  const isOurs =
    part.kind === "field" &&
    locationsOf(part, context).some(
      ({ holder, field }) => holder === subject.holder && subject.fields.has(field) && !field.isVolatile,
    );
  const isCell =
    part.kind === "element" &&
    !subject.world.index.starters.has(context) &&
    [...context.objectsOf(part.array)].some(({ site }) =>
      subject.fields.has((site as Creation | undefined)?.cell as Field),
    );
  return isOurs || isCell || partsOf(part).some((inner) => touches(inner, context, subject, looksInSections));
}

/** Whether an update such as `x++` or a critical section in a method is a unit, if it is in no larger one. */
export const doesWork = (method: Method) =>
  method.isUnit ?? !(isMain(method) || (method.constructs && method.isStatic));

/** A critical section is meant to be atomic, whether or not it takes the right lock. */
export const isUnitSection = (body: Statement, context: Context, subject: Subject) =>
  doesWork(context.method) &&
  !subject.world.index.blockers.has(context) &&
  touches(body, context, subject, true);

/** `isReceiver` and `isArgument` say how the isolated object may stand to this call. */
export function isUnitOfWork(
  context: Context,
  subject: Subject,
  isReceiver: boolean,
  isArgument: boolean,
): boolean {
  const { method } = context;
  if (method.isUnit !== undefined || !doesWork(method)) return doesWork(method);
  const { body, constructs } = method;
  const isHelper = method.isPrivate || constructs;
  if (isArgument && !constructs) return true;
  if (!isHelper && (subject.object ? isReceiver : method.owner === subject.holder)) return true;
  if (body === null || (constructs && subject.object !== null && context.receiver === subject.object))
    return false;
  // A helper that starts threads plays the part of main.
  if (isHelper && subject.world.index.starters.has(context)) return false;
  // Code that reaches for the fields with no lock of its own is the class's interface in all but name.
  return method.isSynchronized
    ? isUnitSection(body, context, subject)
    : touches(body, context, subject, false);
}
