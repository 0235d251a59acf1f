// Statements become control flow.
import type { SyntaxNode } from "../syntax-tree.js";
import { binary, convert, integerTypeOf, number, truthOf, unary } from "./arithmetic.js";
import { declare } from "./declarations.js";
import { specifiedType } from "./declarators.js";
import { conditionOf, integerConstantOf } from "./operands.js";
import { lastIn } from "./parse.js";
import { copyTo, type Procedure } from "./procedure.js";
import { Scope } from "./scope.js";
import type { Value } from "./values.js";

function nested<T>(code: Procedure, jumps: Procedure["jumps"], lower: () => T): T {
  const outer = { scope: code.scope, jumps: code.jumps };
  code.scope = new Scope(outer.scope);
  code.jumps = { ...outer.jumps, ...jumps };
  const result = lower();
  Object.assign(code, outer);
  return result;
}

/** In GNU C a block in parentheses has the value of its last statement. */
export function block(code: Procedure, node: SyntaxNode, isUsed = false): Value | undefined {
  const last = node.children.at(-1);
  const valued = isUsed && last?.type === "expression_statement" ? last.children[0] : undefined;
  return nested(code, {}, () => {
    for (const child of valued ? node.children.slice(0, -1) : node.children) execute(code, child);
    return valued && code.snapshot(valued, code.evaluate(valued));
  });
}

/** The body of an if or a loop. tree-sitter gives a case label all statements up to the next, not just one. */
function substatement(code: Procedure, node: SyntaxNode): void {
  let inner = node;
  while (/^(labeled|attributed)_statement$/.test(inner.type)) inner = lastIn(inner);
  if (inner.type === "case_statement")
    code.unit.refuse(inner, "a case label in this place", "put braces around it and its statement");
  execute(code, node);
}

function ifStatement(code: Procedure, node: SyntaxNode): void {
  const [ifTrue, ifFalse, end] = [code.location(), code.location(), code.location()];
  code.branch(node, conditionOf(code, node.child("condition")), ifTrue, ifFalse);
  code.here = ifTrue;
  substatement(code, node.child("consequence"));
  code.edge(node, end);
  code.here = ifFalse;
  for (const other of node.optional("alternative")?.children ?? []) substatement(code, other);
  code.fallInto(node, end);
}

function loop(code: Procedure, node: SyntaxNode): void {
  const [test, body, again, end] = [code.location(), code.location(), code.location(), code.location()];
  const [initializer, condition, update] = ["initializer", "condition", "update"].map((role) =>
    node.optional(role),
  );
  nested(code, {}, () => {
    if (initializer?.type === "declaration") declare(code, initializer);
    else if (initializer) code.evaluate(initializer, false);
    code.edge(node, node.type === "do_statement" ? body : test);
    code.here = test;
    code.branch(condition ?? node, condition ? conditionOf(code, condition) : code.terms.true, body, end);
    code.here = body;
    nested(code, { break: end, continue: again }, () => substatement(code, node.child("body")));
    code.fallInto(node, again);
    if (update) code.evaluate(update, false);
    code.edge(node, test);
  });
  code.here = end;
}

function switchStatement(code: Procedure, node: SyntaxNode): void {
  const value = unary(code, "+", code.evaluate(node.child("condition")), node);
  const type = integerTypeOf(code, value, node);
  const [head, end] = [code.here, code.location()];
  const cases: Procedure["jumps"]["cases"] = new Map();
  code.here = code.location();
  nested(code, { break: end, cases }, () => execute(code, node.child("body")));
  code.edge(node, end);
  code.here = head;
  for (const [label, location] of cases) {
    if (label === "default") continue;
    const other = code.location();
    const matches = truthOf(code, binary(code, "==", value, number(code, label, type), node), node);
    code.branch(node, matches, location, other);
    code.here = other;
  }
  code.edge(node, cases.get("default") ?? end);
  code.here = end;
}

function caseStatement(code: Procedure, node: SyntaxNode): void {
  const cases = code.jumps.cases ?? code.unit.fail(node, "misplaced", "this label is in no switch");
  const value = node.optional("value");
  const label = value ? integerConstantOf(code, value) : "default";
  if (cases.has(label)) code.unit.fail(node, "redefinition", "the switch has this label twice");
  const location = code.location();
  cases.set(label, location);
  code.fallInto(node, location);
  for (const child of node.children) if (child !== value) execute(code, child);
}

function returnStatement(code: Procedure, node: SyntaxNode): void {
  const [operand] = node.children;
  const { returns } = code.definition.type;
  if (operand) {
    const { terms } = convert(code, code.evaluate(operand, returns.kind !== "void"), returns, node);
    code.jump(node, code.exit, { assignments: copyTo(code.result, terms) });
  } else code.jump(node, code.fallsOff);
}

function jumpOut(code: Procedure, node: SyntaxNode): void {
  const to = node.type === "break_statement" ? code.jumps.break : code.jumps.continue;
  code.jump(node, to ?? code.unit.fail(node, "misplaced", `this ${node.tokens[0]} is in no loop`));
}

function labelOf({ labels, unit }: Procedure, node: SyntaxNode): number {
  return (
    labels.get(node.child("label").text) ?? unit.fail(node, "undefined", "the function has no such label")
  );
}

const STATEMENTS: Partial<Record<string, (code: Procedure, node: SyntaxNode) => unknown>> = {
  compound_statement: block,
  expression_statement: (code, { children }) => children.map((child) => code.evaluate(child, false)),
  declaration: declare,
  type_definition: declare,
  struct_specifier: specifiedType,
  union_specifier: specifiedType,
  enum_specifier: specifiedType,
  if_statement: ifStatement,
  while_statement: loop,
  do_statement: loop,
  for_statement: loop,
  switch_statement: switchStatement,
  case_statement: caseStatement,
  break_statement: jumpOut,
  continue_statement: jumpOut,
  goto_statement: (code, node) => code.jump(node, labelOf(code, node)),
  labeled_statement(code, node) {
    code.fallInto(node, labelOf(code, node));
    execute(code, lastIn(node));
  },
  attributed_statement: (code, node) => execute(code, lastIn(node)),
  return_statement: returnStatement,
};

export function execute(code: Procedure, node: SyntaxNode): void {
  const lower = STATEMENTS[node.type] ?? code.unit.refuseKind(node);
  lower(code, node);
}
