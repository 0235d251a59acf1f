// Checks every name in an expression, also in a branch or loop that these constants skip.
import { didYouMean, type Name, quote, type Reporter } from "../../diagnostics.js";
import { familyOf } from "./families.js";
import { TRUTH_VALUES } from "./scope.js";
import {
  type ConfigurationsOf,
  type DataSyntax,
  type Expression,
  type FileSyntax,
  type Item,
  type NameSyntax,
  type ProcessSyntax,
  patternParts,
  type QuerySyntax,
  type Range,
  type ReferenceSyntax,
  type VarSyntax,
} from "./syntax.js";

interface Meaning {
  /** Null for `true` and `false`. */
  readonly declared: Name | null;
  /** Null for a constant or a loop variable. */
  readonly variable: VarSyntax | null;
}

/** A "constant" must be known before any run. The "index" of a name in a rule is mostly one, but need not be. */
type Context = "constant" | "index" | "run";

const PROMELA_NAMES: Readonly<Record<string, string>> = {
  _: "to ignore the values of a message, write the action without them, as in: on c?",
  _pid: "use the index of the array, as i in: process P[i in 1..N]",
  timeout: "to ask whether everything is stuck, write the target: deadlock;",
  else: "write out the negation of the other guards",
  skip: "a rule without a guard is always enabled",
};

const ORDERINGS = ["<", "<=", ">", ">="];

export const variablesOf = (items: readonly (Item | FileSyntax[number])[]) =>
  items.filter((item) => item.kind === "var");

export class NameChecker {
  private readonly visible = new Map<string, Meaning>();
  private readonly assigned = new Set<Meaning | undefined>();
  /** The uses of a scalar in the guard of a rule that receives into it. */
  private readonly readTooEarly: (Name & { readonly meaning: Meaning })[] = [];
  /** While a guard is checked: what its rule receives into. */
  private receiving: readonly ReferenceSyntax[] = [];

  /** `onUse` hears of each use of a declared name. */
  constructor(
    private readonly file: FileSyntax,
    private readonly reporter: Reporter,
    private readonly onUse?: (use: Name, declared: Name) => void,
  ) {
    for (const text of TRUTH_VALUES.keys()) this.visible.set(text, { declared: null, variable: null });
  }

  checkFile(): void {
    const { file } = this;
    for (const declaration of file) {
      if (declaration.kind !== "const") continue;
      this.expression(declaration.value, "constant");
      this.declareOnce(declaration.name, null);
    }
    const shared = variablesOf(file);
    for (const variable of shared) this.declareOnce(variable.name, variable);
    for (const variable of shared) this.variable(variable);
    for (const declaration of file) {
      if (declaration.kind === "query") this.query(declaration);
      else if (declaration.kind === "process") this.process(declaration);
    }
    this.warnOfHabits();
  }

  /** What loads, but seldom means what a user of Promela intends. */
  private warnOfHabits(): void {
    const processes = this.file.filter((declaration) => declaration.kind === "process");
    const families = processes.map(({ name }) => familyOf(name.text));
    const sizes = new Map<string, number>();
    for (const family of families) sizes.set(family, (sizes.get(family) ?? 0) + 1);
    for (const [index, { name }] of processes.entries()) {
      const family = families[index];
      if (sizes.get(family) !== 1 || (name.indices.length === 0 && !/\[(?![01]\])\d+\]$/.test(name.text)))
        continue;
      const hint = `an array is written: process ${family}[i in 1..N]`;
      this.reporter.warn(
        name.at,
        "lone-member",
        `this declares one process, and not an array ${quote(family)}`,
        hint,
      );
    }
    // A variable that some rule assigns may be a flag that says whether there is room to receive.
    for (const { text, at } of this.readTooEarly.filter(({ meaning }) => !this.assigned.has(meaning))) {
      const message = `the guard reads ${quote(text)} before this rule receives into it`;
      this.reporter.warn(
        at,
        "early-guard",
        message,
        "test it in the next rule, or make the value an index of the action",
      );
    }
  }

  private declareOnce(name: Name, variable: VarSyntax | null): void {
    const other = this.visible.get(name.text);
    if (other?.declared) {
      const message = `there is already a ${other.variable ? "variable" : "constant"} ${quote(name.text)}`;
      this.reporter.error(Math.max(name.at, other.declared.at), "duplicate-name", message);
    }
    this.visible.set(name.text, { declared: name, variable });
  }

  private within(names: readonly (Meaning & { declared: Name })[], check: () => void): void {
    const hidden = names.map(({ declared }) => this.visible.get(declared.text));
    for (const [at, meaning] of names.entries()) {
      const { declared } = meaning;
      const outer = hidden[at];
      if (outer?.declared) {
        const kind = outer.variable ? "variable" : "constant or loop variable";
        const message = `${quote(declared.text)} hides a ${kind} of the same name`;
        this.reporter.warn(declared.at, "hidden-name", message, "rename one of them");
      }
      if (this.visible.get(declared.text) === outer) this.visible.set(declared.text, meaning);
      else this.declareOnce(declared, meaning.variable);
    }
    check();
    for (const [at, outer] of hidden.entries()) {
      if (outer) this.visible.set(names[at].declared.text, outer);
      else this.visible.delete(names[at].declared.text);
    }
  }

  private loop({ variable, low, high }: Range, check: () => void): void {
    for (const bound of [low, high]) this.expression(bound, "constant");
    this.within([{ declared: variable, variable: null }], check);
  }

  private process({ name, range, items }: ProcessSyntax): void {
    this.name(name, "constant");
    const own = variablesOf(items);
    const body = () =>
      this.within(
        own.map((variable) => ({ declared: variable.name, variable })),
        () => {
          for (const item of items) item.kind === "var" ? this.variable(item) : this.item(item);
        },
      );
    if (range === null) body();
    else this.loop(range, body);
  }

  private variable({ dimensions, type, initial }: VarSyntax): void {
    const bounds = [...dimensions, ...(type === "bool" ? [] : [type])].flatMap(({ low, high }) => [
      low,
      high,
    ]);
    for (const value of bounds) this.expression(value, "constant");
    for (const { value } of initial?.values ?? []) this.expression(value, "constant");
  }

  private readonly item = (item: Item): void => {
    switch (item.kind) {
      case "rule":
        for (const name of [item.from, item.top, item.to, item.action]) this.name(name, "index");
        for (const name of item.push) this.name(name, "index");
        if (item.data) this.data(item.data);
        break;
      case "init":
        this.name(item.state, "constant");
        for (const name of item.stack) this.name(name, "constant");
        break;
      case "alphabet":
        for (const name of item.actions) this.name(name, "constant");
        break;
      case "final":
        this.patterns(item.patterns);
        break;
      case "for":
        this.loop(item.range, () => item.items.forEach(this.item));
        break;
      case "var": {
        const hint = "declare it directly in the process, as an array if there should be several";
        this.reporter.fail(
          item.at,
          "misplaced-variable",
          "a variable cannot be declared in a for or an if",
          hint,
        );
        break;
      }
      default:
        for (const { condition, items } of item.arms) {
          this.expression(condition, "constant");
          items.forEach(this.item);
        }
        item.otherwise.forEach(this.item);
    }
  };

  private data({ guard, sends, receives, assignments }: DataSyntax): void {
    for (const value of sends) this.expression(value, "run");
    this.receiving = receives;
    this.expression(guard, "run");
    this.receiving = [];
    const hint = "to wait for one value, make it an index of the action, as in a[1]! and a[1]?";
    for (const place of receives) this.place(place, hint);
    for (const { place, value } of assignments) {
      this.place(place, "declare it with var");
      this.assigned.add(this.visible.get(place.text));
      this.expression(value, "run");
    }
  }

  private place(place: ReferenceSyntax, hint: string): void {
    if (this.visible.get(place.text)?.variable !== null) this.reference(place, "run");
    else this.reporter.error(place.at, "not-a-variable", `${quote(place.text)} is a constant`, hint);
  }

  private query({ name, clauses }: QuerySyntax): void {
    this.name(name, "constant");
    for (const clause of clauses) {
      if (clause.kind === "when") this.expression(clause.condition, "run");
      if (clause.kind !== "target") continue;
      if (clause.count) this.expression(clause.count.number, "constant");
      for (const { process: subject, patterns } of clause.anyOf) {
        this.name(subject, "constant");
        this.patterns(patterns);
      }
    }
  }

  private patterns(patterns: readonly ConfigurationsOf<NameSyntax>[]): void {
    for (const { state, stack } of patterns) {
      this.name(state, "constant");
      for (const part of stack ? patternParts(stack) : [])
        if ("name" in part) this.name(part.name, "constant");
    }
  }

  private name(name: NameSyntax | null, context: Context): void {
    if (name === null) return;
    for (const index of name.indices) this.expression(index, context);
    if (name.isWildcard) {
      const hint = 'it matches any symbol only in the stack of a query; write "_" if you mean the name';
      this.reporter.warn(name.at, "wildcard-as-name", "_ is an ordinary name here, not a wildcard", hint);
    }
  }

  private expression(expression: Expression, context: Context): void {
    if (typeof expression === "number") return;
    const check = (part: Expression) => this.expression(part, context);
    if (expression.kind === "variable") this.reference(expression, context);
    else if (expression.kind === "unary") check(expression.operand);
    else if (expression.kind === "quantifier") this.loop(expression.range, () => check(expression.body));
    else if (expression.kind === "conditional")
      [expression.test, expression.ifTrue, expression.ifFalse].forEach(check);
    else {
      check(expression.first);
      for (const { operand } of expression.rest) check(operand);
      const [first, second] = expression.rest;
      if (second && ORDERINGS.includes(first.operator)) {
        const message = "this compares the 0 or 1 of the comparison before it";
        this.reporter.warn(second.at, "chained-comparison", message, "write two, as in: a < x && x < b");
      }
    }
  }

  private reference(use: ReferenceSyntax, context: Context): void {
    const { text, at, indices } = use;
    for (const index of indices) this.expression(index, context);
    const meaning = this.visible.get(text);
    if (!meaning) {
      this.unknown(use, context);
      return;
    }
    const { declared, variable } = meaning;
    if (declared) this.onUse?.(use, declared);
    if (indices.length === 0 && this.receiving.some((place) => place.text === text))
      this.readTooEarly.push({ text, at, meaning });
    const needed = variable?.dimensions.length ?? 0;
    if (variable && context === "constant") {
      const hint = "only constants can stand here; to test a variable, use when";
      this.reporter.error(at, "not-a-constant", `${quote(text)} is a variable`, hint);
    } else if (indices.length !== needed) {
      const problem =
        needed === 0 ? "is not an array" : `needs ${needed === 1 ? "an index" : `${needed} indices`}`;
      this.reporter.error(at, "wrong-indices", `${quote(text)} ${problem}`);
    }
  }

  private unknown({ text, at }: Name, context: Context): void {
    const { file, reporter, visible } = this;
    const processes = file.filter((declaration) => declaration.kind === "process");
    const owner = processes.find(({ items }) => variablesOf(items).some(({ name }) => name.text === text));
    if (owner && context !== "constant") {
      const message = `the variable ${quote(text)} is private to ${quote(owner.name.text)}`;
      reporter.error(at, "private-variable", message, "declare it outside the process, or send its value");
      return;
    }
    const hint = () => {
      if (file.some((one) => one.kind === "const" && one.name.text === text))
        return "a constant can use only the constants above it";
      if (Object.hasOwn(PROMELA_NAMES, text)) return PROMELA_NAMES[text];
      const fitting = [...visible].filter(([, { variable }]) => context !== "constant" || !variable);
      const near = didYouMean(
        text,
        fitting.map(([name]) => name),
      );
      return near ?? (context === "run" ? `declare it, as in: var ${text}: 0..3 = 0;` : undefined);
    };
    if (context !== "run")
      reporter.error(at, "unknown-constant", `there is no constant ${quote(text)} here`, hint);
    else reporter.error(at, "unknown-variable", `there is no variable or constant ${quote(text)} here`, hint);
  }
}
