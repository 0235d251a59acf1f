// Writes out arrays, loops and conditions, within the limits.
import { type Name, quote, type Reporter } from "../../diagnostics.js";
import type { ModelAssembler } from "./assemble.js";
import type { ProcessAssembler } from "./assemble-process.js";
import { variablesOf } from "./check-variables.js";
import { writeOut } from "./indexed-rule.js";
import { LIMITS, tooMany } from "./limits.js";
import type { Scope } from "./scope.js";
import type {
  ConfigurationsOf,
  FileSyntax,
  Item,
  NameSyntax,
  PatternOf,
  RuleSyntax,
  VarSyntax,
} from "./syntax.js";

export function resolvePatterns(
  patterns: readonly ConfigurationsOf<NameSyntax>[],
  { resolve }: Scope,
): ConfigurationsOf<Name>[] {
  function resolvePattern(pattern: PatternOf<NameSyntax>): PatternOf<Name> {
    if ("name" in pattern) return { kind: "symbol", name: resolve(pattern.name) };
    if ("parts" in pattern) return { kind: pattern.kind, parts: pattern.parts.map(resolvePattern) };
    return "body" in pattern ? { kind: pattern.kind, body: resolvePattern(pattern.body) } : pattern;
  }
  return patterns.map(({ state, stack }) => ({
    state: state && resolve(state),
    stack: stack && resolvePattern(stack),
  }));
}

/** Without an assembler it only counts. */
export function expand(file: FileSyntax, scope: Scope, reporter: Reporter, assembler?: ModelAssembler): void {
  const { resolve } = scope;
  const spent = { rules: 0, processes: 0, iterations: 0, characters: 0, entries: 0 };
  const processes = file.filter((declaration) => declaration.kind === "process");
  const hasVariables = [file, ...processes.map(({ items }) => items)].some(
    (one) => variablesOf(one).length > 0,
  );

  function spend(limit: keyof typeof spent, amount: number, at: number): void {
    spent[limit] += amount;
    if (spent[limit] > LIMITS[limit].most)
      reporter.fail(at, "limit", tooMany(limit), "use smaller ranges or constants");
  }

  function declare({ name, dimensions, type, wraps, initial }: VarSyntax, owner?: ProcessAssembler): void {
    const values = initial?.values.map(({ at, value }) => ({ at, value: scope.evaluate(value) }));
    const variable = assembler?.variables.add(name, owner?.index ?? null, {
      dimensions: dimensions.map((bounds) => scope.interval(bounds)),
      type: type === "bool" ? type : scope.interval(type),
      wraps,
      initial: initial?.isList ? values : values?.[0],
    });
    if (variable) scope.values.set(name.text, variable);
  }

  function addRule(rule: RuleSyntax, target: ProcessAssembler): void {
    const { at, from, top, to, push, action, role } = rule;
    if (hasVariables || rule.data) {
      const limits = {
        rules(count: number) {
          spend("rules", count, at);
          spend("entries", count * push.length, at);
        },
        iterations: (count: number) => spend("iterations", count, at),
        refuse: () =>
          reporter.fail(
            at,
            "limit",
            "the variables in these indices have too many values",
            "compute the action's index into one variable first",
          ),
      };
      writeOut(rule, scope, limits, (named, data) => target.addRule(named, data));
      return;
    }
    // The same, but quicker for the millions of rules that a generated file may have.
    target.addRule({
      at,
      from: from && resolve(from),
      top: resolve(top),
      to: to && resolve(to),
      push: push.map(resolve),
      action: action && resolve(action),
      role,
    });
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
        if (target) addRule(item, target);
      } else if (item.kind === "init") {
        spend("entries", item.stack.length, at);
        target?.setInitial(at, item.state && resolve(item.state), item.stack.map(resolve));
      } else if (item.kind === "alphabet") {
        spend("entries", item.actions.length, at);
        for (const action of item.actions) target?.addToAlphabet(resolve(action));
      } else if (item.kind === "final") target?.addFinal(resolvePatterns(item.patterns, scope));
    }
  }

  function fill(items: readonly Item[], target: ProcessAssembler): void {
    const own = variablesOf(items);
    scope.declaring(
      own.map(({ name }) => name.text),
      () => {
        for (const variable of own) declare(variable, target);
        walk(items, target);
      },
    );
  }

  for (const variable of variablesOf(file)) declare(variable);
  for (const { name, range } of processes) if (range !== null) assembler?.declare(name);
  for (const { name, range, items } of processes) {
    const admit = (count: number) => {
      if (count === 0 && typeof range?.high === "number" && typeof range.low !== "number")
        reporter.warn(
          name.at,
          "empty-array",
          `the array ${quote(name.text)} has no member`,
          "a range is written from low to high",
        );
      spend("processes", count, name.at);
      spend("characters", count * name.text.length, name.at);
    };
    const emit = (member: Name) => {
      if (assembler) assembler.addProcess(member, range && name.text, (target) => fill(items, target));
      else walk(items);
    };
    if (range === null) {
      admit(1);
      emit(resolve(name));
    } else scope.forEach(range, admit, (index) => emit({ text: `${name.text}[${index}]`, at: name.at }));
  }
}
