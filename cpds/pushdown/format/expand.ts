// Writes out arrays, loops and conditions, within the limits.
import type { Name, Reporter } from "../../diagnostics.js";
import type { ModelAssembler } from "./assemble.js";
import type { ProcessAssembler } from "./assemble-process.js";
import { LIMITS, tooMany } from "./limits.js";
import type { Scope } from "./scope.js";
import type { FileSyntax, Item } from "./syntax.js";

/** Without an assembler it only counts. */
export function expand(file: FileSyntax, scope: Scope, reporter: Reporter, assembler?: ModelAssembler): void {
  const { resolve } = scope;
  const spent = { rules: 0, processes: 0, iterations: 0, characters: 0, entries: 0 };

  function spend(limit: keyof typeof spent, amount: number, at: number): void {
    spent[limit] += amount;
    if (spent[limit] > LIMITS[limit].most)
      reporter.fail(at, "limit", tooMany(limit), "use smaller ranges or constants");
  }

  function walk(items: readonly Item[], target?: ProcessAssembler): void {
    for (const item of items) {
      const { at } = item;
      spend("characters", item.size, at);
      if (item.kind === "for") {
        const admit = (count: number) => spend("iterations", count, at);
        scope.forEach(item.range, admit, () => walk(item.items, target));
      } else if (item.kind === "if") {
        const arm = item.arms.find(({ condition }) => scope.evaluate(condition) !== 0);
        walk(arm?.items ?? item.otherwise, target);
      } else if (item.kind === "rule") {
        spend("rules", 1, at);
        spend("entries", item.push.length, at);
        target?.addRule({
          at,
          from: item.from && resolve(item.from),
          top: resolve(item.top),
          to: item.to && resolve(item.to),
          push: item.push.map(resolve),
          action: item.action && resolve(item.action),
          role: item.role,
        });
      } else if (item.kind === "init") {
        spend("entries", item.stack.length, at);
        target?.setInitial(at, item.state && resolve(item.state), item.stack.map(resolve));
      } else {
        spend("entries", item.actions.length, at);
        for (const action of item.actions) target?.addToAlphabet(resolve(action));
      }
    }
  }

  const processes = file.filter((declaration) => declaration.kind === "process");
  for (const { name, range } of processes) if (range !== null) assembler?.declare(name);
  for (const { name, range, items } of processes) {
    const admit = (count: number) => {
      spend("processes", count, name.at);
      spend("characters", count * name.text.length, name.at);
    };
    const emit = (member: Name) => {
      if (assembler) assembler.addProcess(member, range && name.text, (target) => walk(items, target));
      else walk(items);
    };
    if (range === null) {
      admit(1);
      emit(resolve(name));
    } else scope.forEach(range, admit, (index) => emit({ text: `${name.text}[${index}]`, at: name.at }));
  }
}
