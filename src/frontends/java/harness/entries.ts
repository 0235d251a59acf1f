// The methods that the clients of a shared class call.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { ancestryOf, isMain, type JavaClass, type JavaNode, type Method, THIS } from "../program.js";
import {
  extendsOutside,
  isAnnotated,
  isAnonymous,
  methodsOf,
  nodesOf,
  ownMethodsOf,
  topLevelOf,
} from "./members.js";
import { GUARDS, isServlet, type Sharing } from "./sharing.js";
import { isLifecycle } from "./stand-ins.js";

const handsItselfOver = (node: JavaNode) =>
  (node.kind === "new" && node.args.includes(THIS) && "name" in node.type && node.type.name === "Thread") ||
  (node.kind === "call" &&
    (node.name === "start"
      ? node.receiver === THIS
      : /^(execute|submit|schedule)/.test(node.name) && node.args.includes(THIS)));

/** A task's `run` is not for clients to call. Either it starts itself, or whoever makes it starts one thread for it. */
export function starterOf(declared: JavaClass, { isStated }: Sharing): "itself" | "maker" | undefined {
  if (!extendsOutside(declared, "Runnable")) return undefined;
  if (ancestryOf(declared).flatMap(ownMethodsOf).flatMap(nodesOf).some(handsItselfOver)) return "itself";
  return isStated && !extendsOutside(declared, "Thread") ? undefined : "maker";
}

/** Public methods, those that nothing in the sources calls, and what a container calls on a servlet. */
export function entriesOf(
  classes: readonly JavaClass[],
  shared: ReadonlyMap<JavaClass, Sharing>,
): Map<JavaClass, Method[]> {
  const all = classes.filter((each) => !isAnonymous(each)).flatMap(ownMethodsOf);
  const byName = new Map<string, Method[]>();
  for (const method of all) getOrAdd(byName, method.name, () => []).push(method);
  const callees = new Map<Method, Method[]>();
  const calleesOf = (method: Method) =>
    getOrAdd(callees, method, () =>
      nodesOf(method).flatMap((node) => {
        if (node.kind !== "call") return node.kind === "new" ? node.constructors : [];
        const fits = ({ parameters, isVariadic }: Method) =>
          isVariadic || parameters.length === node.args.length;
        return (
          node.exact ??
          (node.type?.kind === "library" && node.receiver !== THIS
            ? []
            : (byName.get(node.name) ?? []).filter(fits))
        );
      }),
    );
  const calledBy = (callers: readonly Method[]) =>
    new Set(
      callers.flatMap((caller) =>
        calleesOf(caller).filter(
          (each) => each.name !== caller.name || (each.owner === caller.owner && each !== caller),
        ),
      ),
    );
  const called = calledBy(all.filter((method) => !isMain(method)));

  const candidates = new Map(
    [...shared].map(([declared, sharing]) => {
      const isTask = starterOf(declared, sharing) !== undefined;
      const isForClients = (method: Method) =>
        !method.isPrivate &&
        !isMain(method) &&
        !isLifecycle(method, declared) &&
        !isAnnotated(method, GUARDS) &&
        !(
          method.parameters.length === 0 &&
          (method.name === "finalize" || (isTask && method.name === "run"))
        ) &&
        !(
          isHook(method) &&
          !method.isPublic &&
          method.owner.supertypes.some(({ kind }) => kind === "library")
        );
      return [declared, methodsOf(declared).filter(isForClients)];
    }),
  );
  const isOpen = (method: Method) =>
    method.isPublic ||
    !called.has(method) ||
    (/^(service|do(Get|Post|Put|Delete|Head|Options|Patch|FilterInternal))$/.test(method.name) &&
      isServlet(method.owner));
  const roots = [...shared.keys()].flatMap((declared) => [
    ...(candidates.get(declared) ?? []).filter(isOpen),
    ...[...ownMethodsOf(declared), ...methodsOf(declared)].filter(
      (each) => each.constructs || each.name === "run" || isLifecycle(each, declared),
    ),
  ]);
  // A method that only unshared classes call, which no client reaches, would else not be checked at all.
  const reached = reachableFrom(roots, calleesOf);
  return new Map(
    [...candidates].map(([declared, methods]) => {
      const family = new Set(ancestryOf(declared).map(topLevelOf));
      const inner = calledBy(all.filter((each) => family.has(topLevelOf(each.owner)) && !isMain(each)));
      return [declared, methods.filter((each) => isOpen(each) || !(reached.has(each) || inner.has(each)))];
    }),
  );
}

/** The JDK calls these itself. */
const isHook = ({ name }: Method) =>
  /^(removeEldestEntry|initialValue|childValue|beforeExecute|afterExecute|terminated|done|onAdvance|compute|readResolve|writeReplace|try(Acquire|Release)(Shared)?|isHeldExclusively)$/.test(
    name,
  );
