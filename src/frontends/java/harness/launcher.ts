// An instance `main`, which the launcher calls on an object that it makes.
import { evaluated, type JavaClass, local, type Method } from "../program.js";
import { constructorsFor } from "../read/overloads.js";
import { newVariable } from "../read/scope.js";
import { isAnonymous, isConcrete } from "./members.js";
import { call, creation, harnessMethod, typeOfClass } from "./nodes.js";

/** The one that takes the arguments is preferred. */
export function instanceMainOf(declared: JavaClass): Method[] {
  const canMake = constructorsFor(typeOfClass(declared), []).some(({ isPrivate }) => !isPrivate);
  if (!canMake || !isConcrete(declared) || declared.isInner || isAnonymous(declared)) return [];
  const mains = (declared.methods.get("main") ?? []).filter(
    ({ isStatic, isPrivate, returns }) =>
      !isStatic && !isPrivate && returns?.kind === "primitive" && returns.name === "void",
  );
  const main =
    mains.find(({ parameters }) => parameters.length === 1 && parameters[0].type.kind === "array") ??
    mains.find(({ parameters }) => parameters.length === 0);
  return main ? [main] : [];
}

/** The static method at which the program starts. */
export function launch(main: Method): Method {
  if (main.isStatic) return main;
  main.isLaunched = true;
  const launcher = harnessMethod(main.owner, "main", { isStatic: true });
  launcher.parameters.push(...main.parameters.map(({ name, type }) => newVariable(name, type, launcher)));
  const type = typeOfClass(main.owner);
  const site = { place: main.place, loop: 0 };
  const object = creation(type, site, { constructors: constructorsFor(type, []) });
  const args = launcher.parameters.map(local);
  launcher.body = evaluated(call(object, "main", site, { args, type, exact: [main] }));
  return launcher;
}
