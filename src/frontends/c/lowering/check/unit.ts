// Declares what a translation unit has. The bodies of functions are checked when they are needed.
import type * as Syntax from "../../syntax/tree.js";
import { notModelled } from "../build.js";
import type { Body, Global } from "../typed.js";
import { INT } from "../types.js";
import { RUNS_UNCALLED } from "./attributes.js";
import { Checker, type Linkage, type Scope } from "./checker.js";
import { declare, declared, declaredTwice, declareGlobal, defineAlias } from "./declarations.js";
import { checkAssertion, specifiedType } from "./declarators.js";
import { unknownPragma } from "./directives.js";
import { expression, value } from "./expressions.js";
import { bodyOf, statements } from "./statements.js";

function define(c: Checker, syntax: Syntax.FunctionDefinition): void {
  const { specifiers, declarator, at } = syntax;
  const declaration = declared(c, specifiedType(c, specifiers), specifiers, declarator);
  const { name, type: own, effects } = declaration;
  const global = declareGlobal(c, declaration);
  if (own.kind !== "function") c.fail(at, "type", "this is no function");
  if (global.definition && global.definition.strength !== "gnuInline")
    declaredTwice(c, declaration, "defined");
  // An old-style definition after a prototype receives its arguments as the prototype says.
  const earlier = global.type.kind === "function" && global.type.hasPrototype ? global.type : own;
  const type =
    !own.hasPrototype && earlier.parameters.length === own.parameters.length
      ? { ...earlier, returns: own.returns }
      : own;
  const isExtern = specifiers.storage === "extern";
  const inline = effects.isGnuInline ? (isExtern ? "gnuInline" : "strong") : "inline";
  let body: Body | undefined;
  global.at = at;
  global.type = type;
  global.definition = {
    strength: specifiers.isInline ? inline : "strong",
    body: () => {
      body ??= bodyOf(c, name, type, syntax);
      return body;
    },
    calls: syntax.calls.map((call) => ({
      name: call,
      callee: () =>
        c.globals.get(call.text) ?? {
          kind: "global",
          name: call.text,
          at,
          type: INT,
          isLibrary: c.isLibrary,
        },
    })),
  };
}

function pragma(c: Checker, syntax: Syntax.Pragma): void {
  const [, name, target] = /^weak\s+(\w+)(?:\s*=\s*(\w+))?$/.exec(syntax.text) ?? [];
  const global = c.globals.get(name);
  if (!name || (target && !global))
    c.linkage.obstacles.push({ at: syntax.at, reason: unknownPragma(syntax) });
  if (global) global.isWeak = true;
  if (global && target) defineAlias(c, global, target);
}

/** Gives all that has linkage. */
export function declareUnit(
  externals: readonly Syntax.External[],
  linkage: Linkage,
  isLibrary: boolean,
  predeclared: Scope,
): Global[] {
  const c = new Checker(linkage, isLibrary, { expression, value, statements }, predeclared);
  for (const syntax of externals) {
    if (syntax.kind === "declaration") declare(c, syntax);
    else if (syntax.kind === "function") define(c, syntax);
    else if (syntax.kind === "staticAssertion") checkAssertion(c, syntax);
    // Other assembly can only define symbols, and to use one of those is a cutoff.
    else if (syntax.kind === "asm" && RUNS_UNCALLED.test(syntax.template))
      linkage.obstacles.push({ at: syntax.at, reason: notModelled("this assembly") });
  }
  for (const syntax of externals) if (syntax.kind === "pragma") pragma(c, syntax);
  return [...c.globals.values()];
}
