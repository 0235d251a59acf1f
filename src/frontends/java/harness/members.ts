// The code and the members of a class, as its clients see them.
import { getOrAdd } from "../../../../cpds/collections.js";
import { supertypesOf } from "../jdk/types.js";
import {
  ancestryOf,
  CONSTRUCTOR,
  childrenOf,
  type Declared,
  type Field,
  isInterface,
  type JavaClass,
  type JavaNode,
  type Method,
  type Type,
} from "../program.js";
import { overrides } from "../read/overloads.js";

const nodes = new WeakMap<Method, JavaNode[]>();

/** All that is in a method, with its lambdas and anonymous classes, and for a constructor the fields' initialisers. */
export function nodesOf(method: Method): readonly JavaNode[] {
  return getOrAdd(nodes, method, () => {
    const found: JavaNode[] = method.body ? [method.body] : [];
    const entered = new Set([method]);
    for (const node of found) {
      found.push(...childrenOf(node));
      const made = node.kind === "new" && node.type.kind === "class" ? node.type.declared : undefined;
      const inner =
        made && isAnonymous(made)
          ? [...made.methods.values()].flat()
          : node.kind === "call" && node.name === "<fields>"
            ? (node.exact ?? [])
            : [];
      for (const each of inner) if (each.body && entered.size < entered.add(each).size) found.push(each.body);
    }
    return found;
  });
}

export const isAnonymous = ({ name, isLambda }: JavaClass) => isLambda || name.endsWith(".anonymous");
export const isConcrete = (declared: JavaClass) => !isInterface(declared) && !declared.isAbstract;
export const topLevelOf = (declared: JavaClass): JavaClass =>
  declared.outer ? topLevelOf(declared.outer) : declared;
export const nestedName = ({ outer, name }: JavaClass): string =>
  outer ? `${nestedName(outer)}.${name}` : name;

export const isAnnotated = ({ annotations }: Declared, names: ReadonlySet<string>) =>
  [...(annotations?.keys() ?? [])].find((name) => names.has(name));

export const ownMethodsOf = ({ methods, initialiser }: JavaClass): Method[] => [
  ...[...methods.values()].flat(),
  ...(initialiser ? [initialiser] : []),
];

export const fieldsOf = (declared: JavaClass): Field[] =>
  ancestryOf(declared).flatMap(({ fields }) => [...fields.values()]);

/** Inherited ones too, unless they are overridden. */
export function methodsOf(declared: JavaClass): Method[] {
  const found = new Map<string, Method[]>();
  for (const { methods } of ancestryOf(declared))
    for (const [name, overloads] of methods) {
      const known = getOrAdd(found, name, () => []);
      known.push(...overloads.filter((method) => !known.some((other) => overrides(other, method))));
    }
  found.delete(CONSTRUCTOR);
  return [...found.values()].flat().filter(({ body }) => body);
}

/** Those that a client can call, or else the private ones, which a builder may. */
export function constructorsOf({ methods }: JavaClass): Method[] {
  const all = methods.get(CONSTRUCTOR) ?? [];
  const usable = [all.filter(({ isPublic }) => isPublic), all.filter(({ isPrivate }) => !isPrivate)];
  return usable.find(({ length }) => length > 0) ?? all;
}

export function extendsOutside(declared: JavaClass, name: string): boolean {
  return ancestryOf(declared).some(({ supertypes }) =>
    supertypes.some((type) => "name" in type && supertypesOf(type.name).has(name)),
  );
}

export function fits(declared: JavaClass, type: Type | undefined): boolean {
  if (type?.kind === "class") return ancestryOf(declared).includes(type.declared);
  return type !== undefined && "name" in type && extendsOutside(declared, type.name);
}
