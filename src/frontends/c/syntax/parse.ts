// Statements, declarations and translation units, by recursive descent.
import type { Name, Reporter } from "../../../../cpds/diagnostics.js";
import type { Token } from "../tokens.js";
import { assignment, conditional, expression, initializer } from "./expressions.js";
import { Parser } from "./parser.js";
import type {
  Assembly,
  Block,
  Declarator,
  External,
  FunctionDefinition,
  FunctionDerivation,
  Label,
  Specifiers,
  Statement,
} from "./tree.js";
import {
  afterAttributes,
  attributes,
  declarator,
  specifiers,
  startsAttribute,
  staticAssertion,
} from "./types.js";

function assembly(p: Parser): Assembly {
  const { at } = p.next();
  while (p.accept("volatile") || p.accept("inline") || p.accept("goto"));
  p.expect("(");
  const template = p.plainString();
  const operands = [];
  while (!p.accept(")")) {
    if (p.accept(":") || p.accept("::") || p.accept(",") || p.accept("[") || p.accept("]")) continue;
    if (p.isName() && p.next()) continue;
    const constraint = p.plainString();
    if (p.is("(")) operands.push({ constraint, value: p.parenthesized(() => expression(p)) });
  }
  p.expect(";");
  return { kind: "asm", at, template, operands };
}

/** The declarations between the parameters of an old-style definition and its body. */
function oldParameters(p: Parser, derivation: FunctionDerivation): void {
  const parameters = [...derivation.parameters];
  while (p.startsType()) {
    const specified = specifiers(p);
    for (const declared of p.list(";", () => declarator(p))) {
      const index = parameters.findIndex((each) => each.declarator.name === declared.name);
      if (index < 0)
        p.reporter.fail(declared.at, "syntax", "this is not a parameter", 'look for a missing ";" before it');
      parameters[index] = { kind: "type", specifiers: specified, declarator: declared };
    }
  }
  derivation.parameters = parameters;
}

function definition(
  p: Parser,
  specified: Specifiers,
  declared: Declarator,
  of: FunctionDerivation,
): FunctionDefinition {
  const outer = p.calls;
  const calls: Name[] = outer ?? [];
  p.calls = calls;
  const body = p.scoped(() => {
    oldParameters(p, of);
    for (const parameter of of.parameters) p.declare(parameter.declarator.name, "object");
    return block(p);
  });
  p.calls = outer;
  return { kind: "function", at: declared.at, specifiers: specified, declarator: declared, body, calls };
}

function declaration(p: Parser): External {
  if (p.word() === "_Static_assert") return staticAssertion(p);
  const specified = specifiers(p);
  const declarators: Declarator[] = [];
  if (!p.is(";"))
    do {
      const declared = declarator(p);
      const last = declared.derivations.at(-1);
      const isType = specified.storage === "typedef";
      p.declare(declared.name, isType ? "type" : last?.kind === "function" ? "function" : "object");
      if (p.accept("asm")) declared.label = p.parenthesized(() => p.plainString());
      attributes(p, declared.attributes);
      if (last?.kind === "function" && declarators.length === 0 && !isType) {
        const isOldStyle = !last.hasPrototype && last.parameters.length > 0 && p.startsType();
        if (p.is("{") || isOldStyle) return definition(p, specified, declared, last);
      }
      if (p.accept("=")) declared.initializer = initializer(p);
      declarators.push(declared);
    } while (p.accept(","));
  p.expect(";");
  return { kind: "declaration", at: specified.at, specifiers: specified, declarators };
}

function label(p: Parser): Label | undefined {
  const { at } = p;
  let found: Label;
  if (p.accept("case"))
    found = { kind: "case", at, value: conditional(p), last: p.accept("...") ? conditional(p) : undefined };
  else if (p.accept("default")) found = { kind: "default", at };
  else if (p.is(":", 1) && p.isName()) found = { kind: "named", at, name: p.next().text };
  else return undefined;
  p.expect(":");
  return found;
}

const inParentheses = (p: Parser) => p.parenthesized(() => expression(p));
const substatement = (p: Parser) => p.scoped(() => p.nested(statement));

function until(p: Parser, closer: string) {
  const value = p.is(closer) ? undefined : expression(p);
  p.expect(closer);
  return value;
}

function ended(p: Parser, found: Statement): Statement {
  p.expect(";");
  return found;
}

function ifStatement(p: Parser, first: number): Statement {
  const arms = [];
  for (let at = first; ; at = p.next().at) {
    arms.push({ at, condition: inParentheses(p), body: substatement(p) });
    if (!p.accept("else")) return { kind: "if", at: first, arms };
    if (!p.is("if")) return { kind: "if", at: first, arms, otherwise: substatement(p) };
  }
}

function forStatement(p: Parser, at: number): Statement {
  p.expect("(");
  const first: Statement = p.startsType() ? declaration(p) : { kind: "expression", at, value: until(p, ";") };
  const [condition, step] = [until(p, ";"), until(p, ")")];
  return { kind: "loop", at, first, condition, step, body: substatement(p), testsFirst: true };
}

function doStatement(p: Parser, at: number): Statement {
  const body = substatement(p);
  p.expect("while");
  return ended(p, { kind: "loop", at, body, condition: inParentheses(p), testsFirst: false });
}

const STATEMENTS = new Map<string, (p: Parser, at: number) => Statement>([
  ["if", ifStatement],
  ["for", (p, at) => p.scoped(() => forStatement(p, at))],
  ["do", doStatement],
  [
    "while",
    (p, at) => ({ kind: "loop", at, condition: inParentheses(p), body: substatement(p), testsFirst: true }),
  ],
  ["switch", (p, at) => ({ kind: "switch", at, value: inParentheses(p), body: substatement(p) })],
  ["break", (p, at) => ended(p, { kind: "break", at })],
  ["continue", (p, at) => ended(p, { kind: "continue", at })],
  ["return", (p, at) => ({ kind: "return", at, value: until(p, ";") })],
  [
    "goto",
    (p, at) =>
      ended(
        p,
        p.accept("*")
          ? { kind: "computedGoto", at, target: expression(p) }
          : { kind: "goto", at, label: p.name().text },
      ),
  ],
]);

function statement(p: Parser): Statement {
  const { at } = p;
  const pragma = p.takePragma();
  if (pragma) return { kind: "block", at, end: at, localLabels: [], items: [pragma, p.nested(statement)] };
  const labels = [];
  for (let each = label(p); each; each = label(p)) labels.push(each);
  if (labels.length > 0)
    return {
      kind: "labelled",
      at,
      labels,
      body: p.is("}") ? { kind: "expression", at } : p.nested(statement),
    };
  while (p.accept("__extension__"));
  if (startsAttribute(p)) {
    if (p.startsType(afterAttributes(p))) return declaration(p);
    // Those of a statement, such as fallthrough, are hints to the compiler.
    attributes(p);
    return p.nested(statement);
  }
  const word = p.word();
  if (word === "{") return block(p);
  if (word === "asm") return assembly(p);
  if (word === "_Static_assert" || p.startsType()) return declaration(p);
  const parse = STATEMENTS.get(word);
  return parse ? parse(p, p.next().at) : { kind: "expression", at, value: until(p, ";") };
}

function block(p: Parser): Block {
  const { at } = p;
  p.expect("{");
  return p.scoped(() => {
    let localLabels: string[] = [];
    while (p.accept("__label__")) localLabels = localLabels.concat(p.list(";", () => p.name().text));
    const items: Statement[] = [];
    for (let pragma = p.takePragma(); pragma || !p.is("}"); pragma = p.takePragma())
      items.push(pragma ?? (p.is("") ? p.expected('"}"') : p.nested(statement)));
    return { kind: "block", at, end: p.next().at, localLabels, items };
  });
}

/** Throws InputError. */
export function parseUnit(tokens: readonly Token[], reporter: Reporter): External[] {
  const p = new Parser(tokens, reporter, { assignment, conditional, expression, block });
  const externals: External[] = [];
  for (let pragma = p.takePragma(); pragma || !p.is(""); pragma = p.takePragma()) {
    if (pragma) externals.push(pragma);
    else if (p.is("asm")) externals.push(assembly(p));
    else if (!p.accept(";") && !p.accept("__extension__")) {
      const starts = p.startsType() || p.isName() || startsAttribute(p) || p.word() === "_Static_assert";
      externals.push(starts ? declaration(p) : p.expected("a declaration"));
    }
  }
  return externals;
}
