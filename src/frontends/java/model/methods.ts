// Methods to EML functions: one for each context, for what is known about the isolated object, and for each way to end.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import { titleOf } from "../program.js";
import { classKey } from "../read/names.js";
import { BodyTranslator, type Callees, type Environment } from "./bodies.js";
import { type AliasFacts, pathOfVariable, splitOn } from "./isolation.js";
import { Ordering } from "./ordering/index.js";
import type { Process } from "./ordering/threads.js";
import type { Slice } from "./slice.js";
import { Synchronisation } from "./synchronisation.js";
import {
  asUnit,
  caught,
  EMPTY_FLOW,
  either,
  type Flow,
  NORMAL,
  originOf,
  pathsOf,
  Routine,
  THROW,
  underLock,
} from "./terms.js";
import { isUnitOfWork, soleLoopOf } from "./units.js";

/** Each of these doubles a method. Further parameters that may be the isolated object stay undecided. */
const MAX_SPLITS = 3;

export class MethodTranslator implements Callees {
  readonly synchronisation: Synchronisation;
  readonly ordering: Ordering;
  private readonly calls = new Map<string, Flow>();

  constructor(
    private readonly slice: Slice,
    process: Process,
  ) {
    this.synchronisation = new Synchronisation(slice);
    this.ordering = new Ordering(slice, process);
  }

  call(context: Context, known: AliasFacts, inUnit: boolean): Flow {
    if (!this.slice.relevant.has(context)) return EMPTY_FLOW;
    return getOrAdd(this.calls, `${context.id} ${inUnit} ${[...known].sort()}`, () => {
      const title = titleOf(context.method);
      let flow: Flow | undefined;
      const routineFor = (ending: string) =>
        new Routine(ending === THROW ? `${title} throwing` : title, () => {
          flow ??= this.decide(context, known, inUnit, 0);
          return pathsOf(flow, ending);
        });
      const endings = this.slice.analysis.index.throwers.has(context) ? [NORMAL, THROW] : [NORMAL];
      return new Map(endings.map((ending) => [ending, { kind: "call", routine: routineFor(ending) }]));
    });
  }

  private decide(context: Context, known: AliasFacts, inUnit: boolean, splits: number): Flow {
    const { isolation } = this.slice;
    const { method, receiver } = context;
    const own = { path: "this", lasts: true, objects: new Set(receiver ? [receiver] : []) };
    const parameters = method.parameters.map((parameter) => ({
      path: pathOfVariable(parameter),
      lasts: parameter.assignments === 0,
      objects: context.variables.get(parameter)?.objects ?? new Set<never>(),
    }));
    const aliasingOf = ({ objects, path }: typeof own | (typeof parameters)[number]) =>
      isolation.aliasing(objects, path, known);
    const open = [own, ...parameters].find((each) => each.lasts && aliasingOf(each) === "maybe");
    if (open && splits < MAX_SPLITS)
      return either(
        ...splitOn(known, open.path).map((each) => this.decide(context, each, inUnit, splits + 1)),
      );
    const isArgument = parameters.some((each) => aliasingOf(each) !== "no");
    const isUnit = !inUnit && isUnitOfWork(context, this.slice, aliasingOf(own) !== "no", isArgument);
    const reassigned = parameters.filter(({ lasts }) => !lasts).map(({ path }) => path);
    const lasting = new Map([...known].filter(([path]) => !reassigned.includes(path.split(".")[0])));
    const unitLoop = isUnit ? soleLoopOf(method) : undefined;
    const isWhole = isUnit && !unitLoop;
    const flow = this.body({ context, known: lasting, inUnit: inUnit || isWhole, inTry: false, unitLoop });
    return isWhole ? asUnit(flow, originOf(method.place, context)) : flow;
  }

  private body(env: Environment): Flow {
    const { context, known } = env;
    const { method } = context;
    const translator = new BodyTranslator(this.slice, this, this.synchronisation, this.ordering);
    const flow = method.body ? caught(translator.method(method.body, env), "return") : EMPTY_FLOW;
    if (!method.isSynchronized) return flow;
    const { heap, facts } = this.slice.analysis;
    const monitor =
      context.receiver ?? heap.constant(classKey({ kind: "class", declared: method.owner }, ""));
    const isOne =
      facts.isSingle(monitor) || this.slice.isolation.aliasing(new Set([monitor]), "this", known) === "yes";
    if (!isOne) return flow;
    return underLock(this.synchronisation.objectGuard(monitor), flow, originOf(method.place, context));
  }
}
