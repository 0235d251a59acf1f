// Builds expressions for any front end, within the limits on their number, depth and size.
import type { Reporter } from "../../diagnostics.js";
import { type Expression, partsOf } from "../data/expression.js";
import { includes, intervalOf } from "../data/intervals.js";
import { DEEPEST_EXPRESSION, LIMITS, tooMany } from "./limits.js";

const EXACT = { low: -Number.MAX_SAFE_INTEGER, high: Number.MAX_SAFE_INTEGER };

export class ExpressionLimits {
  private operations = 0;
  private readonly depths = new WeakMap<object, number>();

  constructor(private readonly reporter: Reporter) {}

  /** Call it on each expression as it is built from admitted parts. Throws InputError. */
  admit(at: number, expression: Expression): Expression {
    this.depthOf(at, expression);
    return expression;
  }

  private depthOf(at: number, expression: Expression): number {
    const { reporter } = this;
    const known = typeof expression === "number" ? undefined : this.depths.get(expression);
    if (known !== undefined) return known;
    const depth = 1 + Math.max(0, ...partsOf(expression).map((part) => this.depthOf(at, part)));
    if (!includes(EXACT, intervalOf(expression))) {
      const message = typeof expression === "number" ? "this is too large" : "this may be too large";
      reporter.fail(at, "overflow", message, `numbers stay within ±${EXACT.high}`);
    }
    if (typeof expression === "number") return 0;
    if (++this.operations > LIMITS.operations.most) reporter.fail(at, "limit", tooMany("operations"));
    if (depth > DEEPEST_EXPRESSION)
      reporter.fail(at, "limit", `this expression is more than ${DEEPEST_EXPRESSION} operations deep`);
    this.depths.set(expression, depth);
    return depth;
  }
}
