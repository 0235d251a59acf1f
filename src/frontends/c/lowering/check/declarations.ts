// Declarations of types, variables and functions, in a file or a block.
import { quote } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import { cutoff, notModelled, variable } from "../build.js";
import type { Expr, Global, Initial, Local } from "../typed.js";
import {
  areCompatible,
  hasVariableSize,
  nameOf,
  qualified,
  sizeOf,
  type Type,
  unmodelled,
  unqualified,
  VOID,
} from "../types.js";
import { apply } from "./apply.js";
import { type Effects, effectsOf } from "./attributes.js";
import type { Checker } from "./checker.js";
import { declaredType, requireComplete, specifiedType } from "./declarators.js";
import { initialOf } from "./initializers.js";
import { addressOf, coerce, sizeExpression } from "./operators.js";
import { named } from "./predeclared.js";

export interface Declared {
  readonly name: string;
  readonly at: number;
  readonly type: Type;
  readonly effects: Effects;
  readonly specifiers: Syntax.Specifiers;
  readonly declarator: Syntax.Declarator;
}

export function declared(
  c: Checker,
  base: Type,
  specifiers: Syntax.Specifiers,
  declarator: Syntax.Declarator,
): Declared {
  const { name = "", at, attributes } = declarator;
  const type = declaredType(c, base, specifiers, declarator);
  return { name, at, type, effects: effectsOf(c, specifiers.attributes, attributes), specifiers, declarator };
}

export const declaredTwice = (c: Checker, { name, at }: Declared, what = "declared") =>
  c.fail(at, "redefinition", `${quote(name)} is ${what} twice`, "rename one of them");

const canRedeclare = (old: Type, type: Type) =>
  (old.kind === "function" && type.kind === "function") || areCompatible(unqualified(old), unqualified(type));

/** Of two declarations, the type that says more. */
function composite(c: Checker, old: Type, { name, at, type }: Declared): Type {
  if (!canRedeclare(old, type))
    c.fail(at, "redefinition", `${quote(name)} was declared before with the type ${quote(nameOf(old))}`);
  if (type.kind === "function")
    return old.kind === "function" && old.hasPrototype && !type.hasPrototype ? old : type;
  return type.kind === "array" && type.length === undefined ? old : type;
}

function applyEffects(
  c: Checker,
  global: Global,
  { aligned, isWeak, isWeakReference, alias, hooks, obstacle }: Effects,
): void {
  if (aligned) global.alignment = Math.max(global.alignment ?? 1, aligned);
  if (isWeak || isWeakReference) global.isWeak = true;
  if (obstacle) global.obstacle = notModelled(obstacle.what);
  if (alias && isWeakReference) Object.assign(global, { label: alias, isInternal: false });
  else if (alias) defineAlias(c, global, alias);
  for (const hook of hooks ?? [])
    if (!c.linkage.hooks.some((each) => each.global === global && each.kind === hook.kind))
      c.linkage.hooks.push({ ...hook, global });
}

export function defineAlias(c: Checker, global: Global, target: string): void {
  global.definition = { strength: "strong" };
  global.alias = () => {
    const found = c.globals.get(target) ?? [...c.globals.values()].find(({ label }) => label === target);
    return found?.definition
      ? found
      : c.fail(
          global.at,
          "undefined",
          `this is an alias of ${quote(target)}, which the file does not define`,
        );
  };
}

/** A function or variable with linkage. All its declarations in a unit give the same one. */
export function declareGlobal(c: Checker, declaration: Declared): Global {
  const { name, at, type, specifiers, declarator } = declaration;
  const { storage, isThreadLocal } = specifiers;
  c.claim(name, at, (old) => old.kind === "global" && canRedeclare(old.type, type));
  const earlier = c.scope.names.get(name);
  if (earlier && earlier.kind !== "global") declaredTwice(c, declaration);
  const known = c.globals.get(name);
  const global: Global = known ?? { kind: "global", name, at, type, isLibrary: c.isLibrary };
  if (known && !(type.kind === "function" && known.definition))
    known.type = composite(c, known.type, declaration);
  if (storage === "static") global.isInternal = true;
  if (storage === "register") global.obstacle = notModelled("a variable in a register of the machine");
  if (isThreadLocal) global.isThreadLocal = true;
  if (declarator.label) global.label = declarator.label;
  applyEffects(c, global, declaration.effects);
  c.globals.set(name, global);
  c.scope.names.set(name, global);
  return global;
}

function defineVariable(c: Checker, global: Global, declaration: Declared): void {
  const { at, specifiers, declarator } = declaration;
  const { initializer } = declarator;
  if (initializer) {
    if (global.definition?.initial) declaredTwice(c, declaration, "defined");
    if (global.type.kind !== "array") requireComplete(c, global.type, at);
    const initial = c.inMode("static", () => initialOf(c, global.type, initializer));
    Object.assign(global, { at, type: initial.type, definition: { strength: "strong", initial } });
  } else if (specifiers.storage !== "extern" && !global.definition)
    Object.assign(global, { at, definition: { strength: "tentative" } });
}

function declareLocal(c: Checker, declaration: Declared, inferred?: Expr): void {
  const { name, at, type, effects, declarator } = declaration;
  const routine = c.routineAt(at);
  const isHidden = /^__atomic_\w+_(ptr|tmp)$/.test(name);
  const local: Local = {
    kind: "local",
    name: isHidden ? undefined : name,
    standsFor: isHidden ? inferred : undefined,
    at,
    type,
    alignment: effects.aligned,
    addressUses: 0,
  };
  c.scope.names.set(name, local);
  if (type.kind !== "array") requireComplete(c, type, at);
  const initial: Initial | undefined = inferred
    ? { type, value: coerce(c, inferred, type), parts: new Map() }
    : declarator.initializer && initialOf(c, type, declarator.initializer);
  local.type = initial?.type ?? type;
  local.isReadEarly = local.isMentioned;
  requireComplete(c, local.type, at);
  if (Number.isNaN(sizeOf(local.type))) local.size = sizeExpression(c, local.type, at);
  if (effects.obstacle)
    routine.steps.push({ kind: "evaluate", at, value: cutoff(notModelled(effects.obstacle.what), VOID, at) });
  if (effects.cleanup) {
    const callee = c.value(effects.cleanup.args[0]);
    local.cleanup = apply(c, callee, [addressOf(c, variable(local, at))], effects.cleanup.at);
  }
  const outer = routine.extent;
  const hasCleanup = outer.hasCleanup || local.cleanup !== undefined;
  routine.extent = { outer, depth: outer.depth + 1, block: outer.block, local, hasCleanup };
  outer.block.locals.push(local);
  routine.steps.push({ kind: "declare", at, extent: routine.extent, local, initial });
}

function defineType(c: Checker, declaration: Declared): void {
  const { name, type: plain, effects } = declaration;
  const { aligned, isTransparent, obstacle } = effects;
  c.claim(name, declaration.at);
  const earlier = c.scope.names.get(name);
  const isSame = earlier?.kind === "type" && (areCompatible(earlier.type, plain) || hasVariableSize(plain));
  if (earlier && !isSame) declaredTwice(c, declaration);
  const type =
    aligned || isTransparent ? { ...plain, aligned: aligned ?? plain.aligned, isTransparent } : plain;
  c.scope.names.set(name, { kind: "type", type: obstacle ? unmodelled(obstacle.what) : named(name, type) });
}

export function evaluateLengths(c: Checker): void {
  for (const value of c.lengths.splice(0)) c.routine?.steps.push({ kind: "evaluate", at: value.at, value });
}

export function declare(c: Checker, { specifiers, declarators }: Syntax.Declaration): void {
  const { storage, type: specifier } = specifiers;
  const first = declarators[0]?.initializer;
  const inferred =
    specifier?.kind === "inferred" && first && first.kind !== "braces" ? c.value(first) : undefined;
  const base = inferred
    ? qualified(unqualified(inferred.type), specifiers.qualifiers)
    : specifiedType(c, specifiers, declarators.length === 0);
  for (const declarator of declarators) {
    const declaration = declared(c, base, specifiers, declarator);
    const { name, at, type } = declaration;
    evaluateLengths(c);
    if (storage === "typedef") defineType(c, declaration);
    else if (type.kind === "function") declareGlobal(c, declaration);
    else if (!c.routine || storage === "extern")
      defineVariable(c, declareGlobal(c, declaration), declaration);
    else if (c.scope.names.has(name)) declaredTwice(c, declaration);
    else if (storage !== "static")
      declareLocal(c, declaration, declarator === declarators[0] ? inferred : undefined);
    else {
      const { isThreadLocal } = specifiers;
      const global: Global = {
        kind: "global",
        name,
        at,
        type,
        isLibrary: c.isLibrary,
        isInternal: true,
        isThreadLocal,
      };
      applyEffects(c, global, declaration.effects);
      c.scope.names.set(name, global);
      defineVariable(c, global, declaration);
    }
  }
}
