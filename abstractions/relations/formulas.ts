// Expressions and updates as BDDs, for any placing of the variables.
import type { Expression, Update } from "../../cpds/boolean/program.js";
import { type Bdd, FALSE, Functions, TRUE } from "../solvers/bdd/functions.js";

/** The BDD variable that holds a program variable now, or after the update. */
export type Placing = (variable: number, next: boolean) => number;

/** Where an expression can be false, and where it can be true. Choices are independent, so they need no variables. */
type Outcomes = readonly [Bdd, Bdd];

export class Formulas extends Functions {
  /** The conjunction, built from the right, which is cheapest if the conjuncts are in the order of their variables. */
  all(conjuncts: readonly Bdd[]): Bdd {
    return conjuncts.reduceRight((rest, conjunct) => this.and(conjunct, rest), TRUE);
  }

  any(disjuncts: readonly Bdd[]): Bdd {
    return disjuncts.reduce((some, disjunct) => this.or(some, disjunct), FALSE);
  }

  literal(variable: number, value: boolean): Bdd {
    return value ? this.variable(variable) : this.not(this.variable(variable));
  }

  equal(one: number, other: number): Bdd {
    return this.xor(this.literal(one, true), this.literal(other, false));
  }

  /** These variables have these values. */
  assignment(values: Iterable<readonly [variable: number, value: boolean]>): Bdd {
    return this.all(
      [...values].sort(([a], [b]) => a - b).map(([variable, value]) => this.literal(variable, value)),
    );
  }

  /** These variables spell a number, lowest bit first. */
  number(variables: readonly number[], value: number): Bdd {
    return value >= 2 ** variables.length
      ? FALSE
      : this.assignment(variables.map((variable, bit) => [variable, ((value >> bit) & 1) === 1]));
  }

  canHold(expression: Expression, placing: Placing): Bdd {
    return this.outcomes(expression, placing)[1];
  }

  /** Each of these BDD variables has a value that its expression can have. */
  take(variables: readonly number[], values: readonly Expression[], placing: Placing): Bdd {
    const inOrder = [...values.keys()].sort((a, b) => variables[a] - variables[b]);
    return this.all(
      inOrder.map((index) => {
        const [no, yes] = this.outcomes(values[index], placing);
        return this.ite(this.variable(variables[index]), yes, no);
      }),
    );
  }

  /** The relation mentions present values, and next values only for the targets. */
  update({ targets, values, constraint }: Update, placing: Placing): Bdd {
    const assigned = new Set(targets);
    const allowed = this.canHold(constraint, (variable, next) =>
      placing(variable, next && assigned.has(variable)),
    );
    const written = targets.map((target) => placing(target, true));
    return this.and(allowed, this.take(written, values, placing));
  }

  private outcomes(expression: Expression, placing: Placing): Outcomes {
    const either = ([no, yes]: Outcomes, ifTrue: Outcomes, ifFalse: Outcomes): Outcomes => [
      this.or(this.and(yes, ifTrue[0]), this.and(no, ifFalse[0])),
      this.or(this.and(yes, ifTrue[1]), this.and(no, ifFalse[1])),
    ];
    const of = (operand: Expression) => this.outcomes(operand, placing);
    switch (expression.kind) {
      case "constant":
        return expression.value ? [FALSE, TRUE] : [TRUE, FALSE];
      case "choice":
        return [TRUE, TRUE];
      case "variable": {
        const variable = placing(expression.variable, expression.next === true);
        return [this.literal(variable, false), this.literal(variable, true)];
      }
      case "not": {
        const [no, yes] = of(expression.operand);
        return [yes, no];
      }
      case "if":
        return either(of(expression.condition), of(expression.ifTrue), of(expression.ifFalse));
      case "and":
        return expression.operands
          .map(of)
          .reduceRight<Outcomes>((a, b) => [this.or(a[0], b[0]), this.and(a[1], b[1])], [FALSE, TRUE]);
      case "or":
        return expression.operands
          .map(of)
          .reduceRight<Outcomes>((a, b) => [this.and(a[0], b[0]), this.or(a[1], b[1])], [TRUE, FALSE]);
      case "xor":
        return expression.operands
          .map(of)
          .reduceRight<Outcomes>((a, b) => either(b, [a[1], a[0]], a), [TRUE, FALSE]);
    }
  }
}
