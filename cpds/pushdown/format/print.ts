import {
  ANY_STATE,
  type Condition,
  INTERNAL,
  type Model,
  type Process,
  type Query,
  type Role,
  type StackPattern,
} from "../model.js";

export const ROLE_MARKS: Record<Role, string> = { plain: "", send: "!", receive: "?" };

/** The model as .cpds text, with its loops and arrays written out. */
export function printModel(model: Model): string {
  const actions = model.actions.map(({ name }) => printName(name));
  const printers = model.processes.map((each) => new ProcessPrinter(each));
  return [
    ...printers.map((printer) => printer.declaration(actions)),
    ...model.queries.map((query) => printQuery(query, printers)),
  ].join("\n");
}

function block(heading: string, statements: readonly string[]): string {
  return `${heading} {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}

function printQuery({ name, targets, expected }: Query, printers: readonly ProcessPrinter[]): string {
  const statements = targets.map(({ anyOf }) => {
    const possible = anyOf.filter(({ patterns }) => patterns.length > 0);
    if (possible.length === 0) throw new Error(`A target of ${name} matches nothing, which text cannot say`);
    return possible.map((condition) => printers[condition.process].condition(condition)).join("\n    || ");
  });
  if (expected !== null) statements.push(`expect ${expected}`);
  return block(`query ${printName(name)}`, statements);
}

const REPETITION_MARKS = { star: "*", plus: "+", optional: "?" };

class ProcessPrinter {
  private readonly states: readonly string[];
  private readonly symbols: readonly string[];

  constructor(private readonly subject: Process) {
    this.states = subject.states.map(printName);
    this.symbols = subject.symbols.map(printName);
  }

  declaration(actions: readonly string[]): string {
    const { name, initial, rules, alphabet } = this.subject;
    const statements = [`init ${this.configuration(initial.state, initial.stack)}`];
    const withoutRule = new Set(alphabet);
    for (const { from, top, to, push, action, role } of rules) {
      const label = action === INTERNAL ? "" : ` on ${actions[action]}${ROLE_MARKS[role]}`;
      statements.push(`${this.configuration(from, [top])} -> ${this.configuration(to, push)}${label}`);
      withoutRule.delete(action);
    }
    if (withoutRule.size > 0) {
      statements.push(`alphabet ${Array.from(withoutRule, (action) => actions[action]).join(", ")}`);
    }
    return block(`process ${printName(name)}`, statements);
  }

  condition({ patterns }: Condition): string {
    const printed = patterns.map(({ state, stack }) => `${this.statePrefix(state)}<${this.pattern(stack)}>`);
    return `${printName(this.subject.name)}: ${printed.join(", ")}`;
  }

  private configuration(state: number, stack: readonly number[]): string {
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
