// Checks every use of a constant or loop variable, also in a branch or loop that these constants skip.
import { didYouMean, quote, type Reporter } from "../../diagnostics.js";
import {
  type Expression,
  type FileSyntax,
  type Item,
  type NameSyntax,
  patternParts,
  type Range,
} from "./syntax.js";

export function checkVariables(file: FileSyntax, reporter: Reporter): void {
  const constants = file.filter((declaration) => declaration.kind === "const");
  const visible = new Set<string>();

  function checkExpression(expression: Expression): void {
    if (typeof expression === "number") return;
    if (expression.kind === "unary") checkExpression(expression.operand);
    else if (expression.kind === "chain") {
      checkExpression(expression.first);
      for (const { operand } of expression.rest) checkExpression(operand);
    } else if (!visible.has(expression.text)) {
      const { text, at } = expression;
      reporter.error(at, "unknown-constant", `there is no constant ${quote(text)} here`, () =>
        constants.some(({ name }) => name.text === text)
          ? "a constant can use only the constants above it"
          : didYouMean(text, visible),
      );
    }
  }

  function checkName(name: NameSyntax | null): void {
    if (name === null) return;
    for (const index of name.indices) checkExpression(index);
    if (name.isWildcard) {
      const hint = 'it matches any symbol only in the stack of a query; write "_" if you mean the name';
      reporter.warn(name.at, "wildcard-as-name", "_ is an ordinary name here, not a wildcard", hint);
    }
  }

  function checkLoop({ variable, low, high }: Range, items: readonly Item[]): void {
    checkExpression(low);
    checkExpression(high);
    const hides = visible.has(variable.text);
    if (hides) {
      const message = `${quote(variable.text)} hides a constant or loop variable of the same name`;
      reporter.warn(variable.at, "hidden-name", message, "rename one of them");
    }
    visible.add(variable.text);
    items.forEach(checkItem);
    if (!hides) visible.delete(variable.text);
  }

  function checkItem(item: Item): void {
    if (item.kind === "rule") {
      for (const name of [item.from, item.top, item.to, item.action]) checkName(name);
      item.push.forEach(checkName);
    } else if (item.kind === "init") {
      checkName(item.state);
      item.stack.forEach(checkName);
    } else if (item.kind === "alphabet") item.actions.forEach(checkName);
    else if (item.kind === "for") checkLoop(item.range, item.items);
    else {
      for (const { condition, items } of item.arms) {
        checkExpression(condition);
        items.forEach(checkItem);
      }
      item.otherwise.forEach(checkItem);
    }
  }

  for (const { name, value } of constants) {
    checkExpression(value);
    if (visible.has(name.text)) {
      reporter.error(name.at, "duplicate-name", `there is already a constant ${quote(name.text)}`);
    }
    visible.add(name.text);
  }
  for (const declaration of file) {
    if (declaration.kind === "const") continue;
    checkName(declaration.name);
    if (declaration.kind === "query") {
      const conditions = declaration.clauses.flatMap((clause) => ("anyOf" in clause ? clause.anyOf : []));
      for (const { process: subject, patterns } of conditions) {
        checkName(subject);
        for (const { state, stack } of patterns) {
          checkName(state);
          for (const part of stack ? patternParts(stack) : []) if ("name" in part) checkName(part.name);
        }
      }
    } else if (declaration.range === null) declaration.items.forEach(checkItem);
    else checkLoop(declaration.range, declaration.items);
  }
  reporter.throwIfErrors();
}
