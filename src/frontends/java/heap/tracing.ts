// The memory of a backward trace, and the atoms for the values at which it stops.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Call, Expression, JavaNode, Variable } from "../program.js";
import type { Atoms } from "./atoms.js";
import type { Context, HeapObject, Invocation } from "./graph.js";
import { outlineOf } from "./outline.js";
import { type Atom, atomsBehind, distinct, only, type Polynomial } from "./polynomial.js";
import type { Step, Writes } from "./writes.js";

/** Past these, a value is an atom of its own. */
const MAX_ALTERNATIVES = 16;
const MAX_DEPTH = 120;
const MAX_STEPS = 1500;

export type Traced = readonly Polynomial[];

/** A value that is being traced. It gets an atom when something asks for it meanwhile. */
interface Pending {
  itself?: Polynomial;
}

export interface Ground {
  readonly atoms: Atoms;
  readonly writes: Writes;
  runsOnce(context: Context): boolean;
  isSingle(object: HeapObject): boolean;
  /** How often a node runs, if that is known exactly. */
  runsOf(step: Step): Polynomial | undefined;
  /** How many expressions are being traced, one for the other. */
  depth: number;
  /** How many have been traced for the outermost one. */
  steps: number;
}

/** Narrows the runs of the code that a tracer speaks of. */
export interface Focus {
  /** It traces the code that writes fields, which may run elsewhere. */
  readonly whole: Tracing;
  follows(invocation: Invocation): boolean;
  /** Stands for a field, which is then traced no further. */
  fieldOfThis?(name: string, context: Context): Polynomial | undefined;
  /** For one call: the tracer of the caller, and a name for the chain of calls. */
  readonly call?: { readonly caller: Tracing; readonly name: string; readonly depth: number };
}

export abstract class Tracing {
  private readonly known = new Map<Context, Map<Expression | Variable, Traced | Pending>>();

  constructor(
    readonly ground: Ground,
    readonly focus?: Focus,
  ) {}

  protected abstract evaluate(expression: Expression, context: Context): Traced;

  abstract givenBy(call: Call, context: Context): Polynomial | undefined;

  get whole(): Tracing {
    return this.focus?.whole ?? this;
  }

  /** There is at least one. */
  trace(expression: Expression, context: Context): Traced {
    const atom = () => this.atom(expression, context);
    return this.remember(expression, context, atom, () => this.evaluate(expression, context));
  }

  one(expression: Expression, context: Context): Polynomial {
    const values = this.trace(expression, context);
    return only(values) ?? this.atom(expression, context, { inputs: values });
  }

  /** While a value is being traced, an atom stands for it. That remains if the value depends on itself. */
  protected remember(
    key: Expression | Variable,
    context: Context,
    create: () => Polynomial,
    compute: () => Traced,
  ): Traced {
    const known = getOrAdd(this.known, context, () => new Map<Expression | Variable, Traced | Pending>());
    const found = known.get(key);
    if (found && "length" in found) return found;
    const pending = found ?? {};
    const itself = () => {
      pending.itself ??= create();
      return pending.itself;
    };
    if (found) return [itself()];
    const { ground } = this;
    ground.steps = ground.depth === 0 ? 0 : ground.steps + 1;
    if (ground.depth > MAX_DEPTH || ground.steps > MAX_STEPS) {
      (itself().atom as Atom).isUntraced = true;
      return [itself()];
    }
    known.set(key, pending);
    ground.depth++;
    const all = distinct(compute());
    ground.depth--;
    const atom = pending.itself?.atom;
    const values = atom ? all.filter((value) => value.atom !== atom) : all;
    const isOpaque =
      values.length === 0 || values.length > MAX_ALTERNATIVES || (atom && atomsBehind(values).has(atom));
    if (isOpaque || atom) (itself().atom as Atom).inputs = values;
    const traced = isOpaque ? [itself()] : values;
    known.set(key, traced);
    return traced;
  }

  atom(node: JavaNode, context: Context, traits: Partial<Atom> = {}, name = ""): Polynomial {
    const outline = outlineOf(context);
    const isFixed = this.ground.runsOnce(context) && outline.loopsAround(node).length === 0;
    const whole = `${this.focus?.call?.name ?? ""} ${context.id} ${outline.order.get(node)} ${name}`;
    return this.ground.atoms.named(whole, { isFixed, origin: { node, context }, ...traits });
  }

  reference(object: HeapObject): Polynomial {
    return this.ground.atoms.named(`object ${object.id}`, { object, isFixed: this.ground.isSingle(object) });
  }
}
