// Writes out arrays, loops and conditions, within the limits.
import type { Reporter } from "../../diagnostics.js";
import { LIMITS, type Limit, tooMany } from "./limits.js";
import type { Scope } from "./scope.js";
import type { Item, Name, ProcessSyntax, Statement } from "./syntax.js";

/** `body` hands each statement of the process to its visitor, with the loop variables set in the scope. */
type ProcessVisitor = (
  name: Name,
  declaration: ProcessSyntax,
  body: (visit: (statement: Statement) => void) => void,
) => void;

export function expand(
  declarations: readonly ProcessSyntax[],
  scope: Scope,
  reporter: Reporter,
  visitProcess: ProcessVisitor,
): void {
  const left: Record<Limit, number> = { ...LIMITS };

  function spend(limit: Limit, amount: number, at: number): void {
    left[limit] -= amount;
    if (left[limit] < 0) reporter.fail(at, "limit", tooMany(limit), "use smaller ranges or constants");
  }

  function walk(items: readonly Item[], visit: (statement: Statement) => void): void {
    for (const item of items) {
      spend("characters", item.size, item.at);
      if (item.kind === "for") {
        const admit = (count: number) => spend("iterations", count, item.at);
        scope.forEach(item.range, admit, () => walk(item.items, visit));
      } else if (item.kind === "if") {
        const arm = item.arms.find(({ condition }) => scope.evaluate(condition) !== 0);
        walk(arm?.items ?? item.otherwise, visit);
      } else {
        if (item.kind === "rule") spend("rules", 1, item.at);
        const entries = item.kind === "rule" ? item.push : item.kind === "init" ? item.stack : item.actions;
        spend("entries", entries.length, item.at);
        visit(item);
      }
    }
  }

  for (const declaration of declarations) {
    const { name, range, items } = declaration;
    const admit = (count: number) => {
      spend("processes", count, name.at);
      spend("characters", count * name.text.length, name.at);
    };
    const emit = (member: Name) => visitProcess(member, declaration, (visit) => walk(items, visit));
    if (range === null) {
      admit(1);
      emit(scope.resolve(name));
    } else scope.forEach(range, admit, (index) => emit({ text: `${name.text}[${index}]`, at: name.at }));
  }
}
