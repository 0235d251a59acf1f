// A shared-memory program as the text of a Boolean program.

import type {
  BooleanProgram,
  BooleanQuery,
  BooleanRule,
  Expression,
  Update,
} from "../../../cpds/boolean/program.js";
import { getOrAdd, reachableFrom } from "../../../cpds/collections.js";

const OPERATORS = { and: " & ", or: " | ", xor: " ^ " };

/** A name in braces may hold anything but a closing brace. */
function braced(names: readonly string[], taken: Set<string>): string[] {
  return names.map((name) => {
    const plain = name.replace(/[}\s]+/g, " ").normalize("NFC");
    let fresh = `{${plain}}`;
    for (let copy = 2; taken.has(fresh); copy++) fresh = `{${plain} #${copy}}`;
    taken.add(fresh);
    return fresh;
  });
}

function expressionText(expression: Expression, names: readonly string[]): string {
  const text = (operand: Expression) => expressionText(operand, names);
  switch (expression.kind) {
    case "constant":
      return expression.value ? "1" : "0";
    case "variable":
      return `${expression.next ? "'" : ""}${names[expression.variable]}`;
    case "choice":
      return "*";
    case "not":
      return `!${text(expression.operand)}`;
    case "if":
      return `(${text(expression.condition)} ? ${text(expression.ifTrue)} : ${text(expression.ifFalse)})`;
    default:
      if (expression.operands.length === 0) return expression.kind === "and" ? "1" : "0";
      return `(${expression.operands.map(text).join(OPERATORS[expression.kind])})`;
  }
}

function updateText({ targets, values, constraint }: Update, names: readonly string[]): string[] {
  const condition = expressionText(constraint, names);
  if (targets.length === 0)
    return condition === "1" ? [] : [`assume(${condition.replace(/(\{[^}]*\})|'/g, "$1")});`];
  const left = targets.map((target) => names[target]).join(", ");
  const right = values.map((one) => expressionText(one, names)).join(", ");
  return [`${left} := ${right}${condition === "1" ? "" : ` constrain ${condition}`};`];
}

interface Entry {
  readonly name: string;
  readonly start: number;
  readonly parameters: number;
}

class Printer {
  private readonly taken = new Set<string>();
  private readonly globals: string[];
  /** One procedure is printed for each way in. */
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly program: BooleanProgram,
    private readonly places: readonly { readonly point: number; readonly condition: Expression }[],
  ) {
    this.globals = braced(program.globals, this.taken);
  }

  print(): string {
    const { initially, threads } = this.program;
    const main = [
      "void main() begin",
      `  assume(${expressionText(initially, this.globals)});`,
      ...threads.map(({ start }) => `  start_thread ${this.entry(start, 0)}();`),
      "end",
    ];
    const parts = [this.globals.map((name) => `decl ${name};`), main];
    for (const entry of this.entries.values()) parts.push(this.procedure(entry));
    // A program without an assertion would be refused.
    const printed = new Set([...this.entries.values()].flatMap(({ start }) => this.pointsFrom(start)));
    if (!this.places.some(({ point }) => printed.has(point))) main.splice(1, 0, "  assert(1);");
    return `${parts.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }

  private entry(start: number, parameters: number): string {
    const { procedures, points } = this.program;
    return getOrAdd(this.entries, `${start} ${parameters}`, () => {
      const name = `${procedures[points[start].procedure].name.replace(/\W/g, "_")}_${this.entries.size}`;
      return { name: name.replace(/^\d/, "_$&"), start, parameters };
    }).name;
  }

  /** The points of the procedure that `start` leads to. */
  private pointsFrom(start: number): number[] {
    const next = (point: number) =>
      this.program.points[point].rules.flatMap((rule) => ("to" in rule ? rule.to : []));
    return [...reachableFrom([start], next)];
  }

  private widthOf(start: number): number {
    const rules = this.pointsFrom(start).flatMap((point) => this.program.points[point].rules);
    return rules.reduce((most, rule) => Math.max(most, rule.kind === "return" ? rule.values.length : 0), 0);
  }

  private procedure({ name, start, parameters }: Entry): string[] {
    const { procedures, points } = this.program;
    const taken = new Set(this.taken);
    const locals = braced(procedures[points[start].procedure].locals, taken);
    const [unused] = braced(["unused"], taken);
    const spare = new Set<string>();
    const discard = (index: number) => {
      const variable = `${unused.slice(0, -1)} result ${index}}`;
      spare.add(variable);
      return variable;
    };
    const names = [...this.globals, ...locals];
    const width = this.widthOf(start);
    const body = this.pointsFrom(start).flatMap((point) => {
      const ways = [
        ...this.places
          .filter((place) => place.point === point)
          .map(({ condition }) => `assert(!${expressionText(condition, names)}); assume(0);`),
        ...points[point].rules.map((rule) => this.rule(rule, names, width, discard).join(" ")),
      ];
      if (ways.length <= 1) return `  L${point}: ${ways[0] ?? "assume(0);"}`;
      const labels = ways.map((_, way) => `L${point}_${way}`);
      return [
        `  L${point}: goto ${labels.join(", ")};`,
        ...ways.map((text, way) => `    ${labels[way]}: ${text}`),
      ];
    });
    return [
      `${width > 0 ? `bool<${width}>` : "void"} ${name}(${locals.slice(0, parameters).join(", ")}) begin`,
      ...[...locals.slice(parameters), ...spare].map((local) => `  decl ${local};`),
      ...body,
      "end",
    ];
  }

  private rule(rule: BooleanRule, names: string[], width: number, discard: (index: number) => string) {
    const update = updateText(rule.update, names);
    const list = (values: readonly Expression[]) => values.map((one) => expressionText(one, names));
    if (rule.kind === "end") return [...update, "end_thread;"];
    if (rule.kind === "return") {
      const values = [...list(rule.values), ...Array(width - rule.values.length).fill("*")];
      return [...update, `${`return ${values.join(", ")}`.trim()};`];
    }
    const next = `goto L${rule.to};`;
    if (rule.kind === "step") return [...update, next];
    if (rule.kind === "atomic")
      return rule.enters ? ["atomic_begin;", ...update, next] : [...update, "atomic_end;", next];
    const call = `${this.entry(rule.start, rule.args.length)}(${list(rule.args).join(", ")});`;
    if (rule.kind === "spawn") return [...update, `start_thread ${call}`, next];
    const length = rule.results.length > 0 ? this.widthOf(rule.start) : 0;
    const results = Array.from({ length }, (_, index) => names[rule.results[index] ?? -1] ?? discard(index));
    return [...update, length > 0 ? `${results.join(", ")} := ${call}` : call, next];
  }
}

/** A rule's update and its call or return become two statements. That can add runs, but loses none. */
export function printBooleanProgram(program: BooleanProgram, { target }: BooleanQuery): string {
  if (target.kind !== "some") throw new Error("an assertion cannot speak of several threads");
  return new Printer(program, target.places).print();
}
