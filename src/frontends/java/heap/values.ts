// The integer values that are the same whenever the program computes them, as polynomials.
import type { Expression } from "../program.js";
import { Atoms } from "./atoms.js";
import type { Context, HeapObject } from "./graph.js";
import { distinct, only, type Polynomial } from "./polynomial.js";
import { Tracer } from "./tracer.js";
import type { Ground } from "./tracing.js";
import { type Step, Writes } from "./writes.js";

const fixed = (values: readonly Polynomial[]) => {
  const value = only(distinct(values));
  return value?.isFixed ? value : undefined;
};

export class Values {
  private made: Tracer | undefined;

  constructor(
    private readonly contexts: readonly Context[],
    private readonly facts: Pick<Ground, "runsOnce" | "isSingle">,
    private readonly count: (
      step: Step,
    ) => { readonly bound: Polynomial; readonly isExact: boolean } | undefined,
  ) {}

  get tracer(): Tracer {
    const runsOnce = (context: Context) => this.facts.runsOnce(context);
    const isSingle = (object: HeapObject) => this.facts.isSingle(object);
    this.made ??= new Tracer({
      atoms: new Atoms(),
      writes: new Writes(this.contexts, runsOnce),
      runsOnce,
      isSingle,
      runsOf: (step) => {
        const count = this.count(step);
        return count?.isExact ? count.bound : undefined;
      },
      depth: 0,
      steps: 0,
    });
    return this.made;
  }

  /** Its value, if that is the same each time. Such values can be compared wherever they come from. */
  valueOf(expression: Expression, context: Context): Polynomial | undefined {
    return fixed(this.tracer.trace(expression, context));
  }

  constantOf(expression: Expression, context: Context): number | undefined {
    return this.valueOf(expression, context)?.constant;
  }

  /** An argument of the constructor of a JDK object, such as a latch's count. */
  argumentOf({ site, type, allocators }: HeapObject, index = 0): Polynomial | undefined {
    const creation = site as Expression | undefined;
    const argument = creation?.kind === "new" && type.kind === "library" ? creation.args[index] : undefined;
    return argument && fixed([...allocators].flatMap((context) => this.tracer.trace(argument, context)));
  }
}
