import {
  ANY_STATE,
  type Condition,
  type ConfigurationPattern,
  INTERNAL,
  type Model,
  type Process,
  type Query,
  ROLE_MARKS,
  type Rule,
  type StackPattern,
} from "../model.js";
import { DataPrinter } from "./print-data.js";

/** The model as .cpds text, with its loops and arrays written out. */
export function printModel(model: Model): string {
  const printers = model.processes.map((each) => new ProcessPrinter(each));
  const data = new DataPrinter(model);
  const preamble = [...(model.receiversFirst ? ["receivers first"] : []), ...data.declarations(null)];
  const asked = model.queries.filter(
    ({ ending, expected }) => ending !== "out-of-range" || expected !== null,
  );
  return [
    ...(preamble.length > 0 ? [preamble.map((line) => `${line};\n`).join("")] : []),
    ...printers.map((printer, index) => printer.declaration(model, data, index)),
    ...asked.map((query) => printQuery(query, printers, data)),
  ].join("\n");
}

function block(heading: string, statements: readonly string[]): string {
  return `${heading} {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}

function printQuery(query: Query, printers: readonly ProcessPrinter[], data: DataPrinter): string {
  const { name, targets, when, ending, expected } = query;
  const statements = targets.map(({ anyOf, count }) => {
    const possible = anyOf.filter(({ patterns }) => patterns.length > 0);
    if (possible.length === 0) throw new Error(`A target of ${name} matches nothing, which text cannot say`);
    const conditions = possible.map((condition) => printers[condition.process].condition(condition));
    return (count ? `at ${count.at} ${count.number} ` : "") + conditions.join("\n    || ");
  });
  if (when !== undefined) statements.push(`when ${data.expression(when)}`);
  if (ending === "deadlock") statements.push("deadlock");
  if (expected !== null) statements.push(`expect ${expected}`);
  return block(`query ${printName(name)}`, statements);
}

const REPETITION_MARKS = { star: "*", plus: "+", optional: "?" };

export class ProcessPrinter {
  private readonly states: readonly string[];
  private readonly symbols: readonly string[];

  constructor(private readonly subject: Process) {
    this.states = subject.states.map(printName);
    this.symbols = subject.symbols.map(printName);
  }

  declaration(model: Model, printer: DataPrinter, index: number): string {
    const { name, initial, rules, alphabet, final = [] } = this.subject;
    const statements = [
      ...printer.declarations(index),
      `init ${this.configuration(initial.state, initial.stack)}`,
    ];
    if (final.length > 0) statements.push(`final ${final.map(this.configurations).join(", ")}`);
    const withoutRule = new Set(alphabet);
    for (const rule of rules) {
      statements.push(this.rule(rule, model, printer));
      withoutRule.delete(rule.action);
    }
    if (withoutRule.size > 0) {
      statements.push(
        `alphabet ${Array.from(withoutRule, (action) => printName(model.actions[action].name)).join(", ")}`,
      );
    }
    return block(`process ${printName(name)}`, statements);
  }

  rule({ from, top, to, push, action, role, data }: Rule, { actions }: Model, printer: DataPrinter): string {
    const label = action === INTERNAL ? "" : ` on ${printName(actions[action].name)}${ROLE_MARKS[role]}`;
    return `${this.configuration(from, [top])} -> ${this.configuration(to, push)}${label}${data ? printer.tail(data) : ""}`;
  }

  condition({ patterns }: Condition): string {
    return `${printName(this.subject.name)}: ${patterns.map(this.configurations).join(", ")}`;
  }

  readonly configurations = ({ state, stack }: ConfigurationPattern) =>
    `${this.statePrefix(state)}<${this.pattern(stack)}>`;

  configuration(state: number, stack: readonly number[]): string {
    return `${this.statePrefix(state)}<${stack.map((symbol) => this.symbols[symbol]).join(" ")}>`;
  }

  private statePrefix(state: number): string {
    return state === ANY_STATE || this.states.length === 0 ? "" : `${this.states[state]} `;
  }

  private pattern(pattern: StackPattern): string {
    switch (pattern.kind) {
      case "symbol":
        return this.symbols[pattern.symbol];
      case "any":
        return "_";
      case "choice":
        if (pattern.parts.length === 0) throw new Error("A choice of nothing cannot be written as text");
        return pattern.parts.map((part) => this.pattern(part)).join(" | ");
      case "sequence":
        return pattern.parts.map((part) => this.grouped(part, part.kind === "choice")).join(" ");
      default: {
        const { body, kind } = pattern;
        return this.grouped(body, body.kind !== "symbol" && body.kind !== "any") + REPETITION_MARKS[kind];
      }
    }
  }

  private grouped(pattern: StackPattern, needsParentheses: boolean): string {
    return needsParentheses ? `(${this.pattern(pattern)})` : this.pattern(pattern);
  }
}

const KEYWORDS = [
  ...["const", "process", "init", "alphabet", "on", "for", "in", "if", "else"],
  ...["query", "some", "expect", "reachable", "unreachable"],
  // After a number, these would be operators.
  ...["quot", "rem"],
];

const BARE_NAME = /^([\p{L}_][\p{L}\p{M}\p{Nd}_]*)(?:\[(?:0|-?[1-9]\d{0,14})\])*$/u;

/** Writes any name so that the parser reads the same name back. */
function printName(name: string): string {
  // The parser composes accents, except those that are written as escapes.
  if (name !== name.normalize("NFC")) return JSON.stringify(name).replace(/[^ -~]/g, escapeUnits);
  const word = BARE_NAME.exec(name)?.[1];
  const isBare = word !== undefined && word !== "_" && !KEYWORDS.includes(word);
  return isBare ? name : escapeInvisible(JSON.stringify(name));
}

/** Spells out what would move a terminal's cursor, or not be seen at all. */
export function escapeInvisible(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, escapeUnits);
}

function escapeUnits(text: string): string {
  return text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
