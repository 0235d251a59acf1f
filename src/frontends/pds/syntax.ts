// What the grammar produces. `at` is an offset in the text.

export interface Numeral {
  readonly value: number;
  readonly at: number;
}

interface RuleSyntax {
  readonly from: Numeral;
  readonly top: Numeral;
  readonly to: Numeral;
  /** New top first. */
  readonly push: readonly Numeral[];
}

export interface SystemSyntax {
  readonly states: Numeral;
  readonly threads: readonly (readonly RuleSyntax[])[];
}

export interface StateSyntax {
  readonly shared: Numeral;
  /** Bottom first. */
  readonly stacks: readonly (readonly Numeral[])[];
}
