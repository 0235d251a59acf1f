// The program's own exceptions flow from a `throw` up the call graph to the handlers that fit. The JDK's hold nothing that matters.
import { getOrAdd } from "../../../../cpds/collections.js";
import { type Context, type HeapObject, Pointer } from "./graph.js";
import type { SubsetSolver } from "./solver.js";

/** Of the JDK's exceptions, only the roots of the hierarchy are known to extend nothing else. */
const mayCatch = (name: string, { classes, outsideTypes }: HeapObject) =>
  name === "Throwable" ||
  classes.some((each) => each.name === name) ||
  outsideTypes.some((each) => each.name === name || !/^(Exception|Error|Throwable)$/.test(each.name));

export class Exceptions {
  readonly all = new Pointer();
  /** What each context may raise or let through. */
  private readonly raised = new Map<Context, Pointer>();

  constructor(private readonly solver: SubsetSolver) {}

  raise(exceptions: Pointer, context: Context): void {
    this.solver.watch(exceptions, (each) => {
      if (each.type.kind === "class")
        for (const to of [this.of(context), this.all]) this.solver.add(to, each);
    });
  }

  propagate(callee: Context, caller: Context): void {
    this.solver.flow(this.of(callee), this.of(caller));
  }

  handle(context: Context, types: readonly string[], caught: Pointer): void {
    this.solver.watch(
      this.of(context),
      (each) => types.some((name) => mayCatch(name, each)) && this.solver.add(caught, each),
    );
  }

  private of(context: Context): Pointer {
    return getOrAdd(this.raised, context, () => new Pointer());
  }
}
