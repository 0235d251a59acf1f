// Constants and loop variables, and exact arithmetic over them.
import type { Name, Reporter } from "../../diagnostics.js";
import type { Expression, NameSyntax, Operation, Operator, Range } from "./syntax.js";

/** Takes the sign of the divisor, to agree with a division that rounds down. */
function modulo(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

function divide(a: number, b: number): number {
  const remainder = a % b;
  return (a - remainder) / b - (remainder === modulo(a, b) ? 0 : 1);
}

const OPERATIONS: Record<Operator, (a: number, b: number) => number | boolean> = {
  "||": (a, b) => a !== 0 || b !== 0,
  "&&": (a, b) => a !== 0 && b !== 0,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": divide,
  "%": modulo,
};

export class Scope {
  readonly values = new Map<string, number>();

  constructor(private readonly reporter: Reporter) {}

  /** Runs `body` for each value of the range, after telling `admit` how many there are. */
  forEach(range: Range, admit: (count: number) => void, body: (value: number) => void): void {
    const low = this.evaluate(range.low);
    const high = this.evaluate(range.high);
    admit(Math.max(0, high - low + 1));
    const { text } = range.variable;
    const hidden = this.values.get(text);
    for (let value = low; value <= high; value++) {
      this.values.set(text, value);
      body(value);
    }
    if (hidden !== undefined) this.values.set(text, hidden);
  }

  readonly resolve = (name: NameSyntax): Name => {
    if (name.indices.length === 0) return name;
    let { text } = name;
    for (const index of name.indices) text += `[${this.evaluate(index)}]`;
    return { text, at: name.at };
  };

  evaluate(expression: Expression): number {
    if (typeof expression === "number") return expression;
    if (expression.kind === "variable") {
      const value = this.values.get(expression.text);
      if (value === undefined) throw new Error(`${expression.text} escaped the check of variables`);
      return value;
    }
    if (expression.kind === "unary") {
      let value = this.evaluate(expression.operand);
      for (const sign of expression.signs) {
        if (sign === "!") value = Number(value === 0);
        else if (sign === "-") value = 0 - value;
      }
      return value;
    }
    let value = this.evaluate(expression.first);
    for (const operation of expression.rest) value = this.apply(value, operation);
    return value;
  }

  private apply(left: number, { operator, operand, at }: Operation): number {
    if (operator === "&&" && left === 0) return 0;
    if (operator === "||" && left !== 0) return 1;
    const right = this.evaluate(operand);
    if (right === 0 && (operator === "/" || operator === "%")) {
      this.reporter.fail(at, "division-by-zero", `${left} ${operator} 0 divides by zero`);
    }
    const result = Number(OPERATIONS[operator](left, right));
    if (!Number.isSafeInteger(result)) {
      const hint = `numbers stay within ±${Number.MAX_SAFE_INTEGER}`;
      this.reporter.fail(at, "overflow", `${left} ${operator} ${right} is too large`, hint);
    }
    return result;
  }
}
