// Methods to EML functions: one for each context, for what is known about the isolated object, and for each way to end.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import { LAMBDA } from "../program.js";
import { classKey } from "../read/names.js";
import { BodyTranslator, type Callees, type Environment } from "./bodies.js";
import { type AliasFacts, pathOfVariable } from "./isolation.js";
import type { Slice } from "./slice.js";
import { Synchronisation } from "./synchronisation.js";
import {
  bracket,
  caught,
  EMPTY_FLOW,
  either,
  type Flow,
  mapFlow,
  NORMAL,
  pathsOf,
  Routine,
  THROW,
} from "./terms.js";
import { isUnitOfWork, soleLoopOf } from "./units.js";

/** Each of these doubles a method. Further parameters that may be the isolated object stay undecided. */
const MAX_SPLITS = 3;

export class MethodTranslator implements Callees {
  readonly synchronisation: Synchronisation;
  private readonly calls = new Map<string, Flow>();

  constructor(
    private readonly slice: Slice,
    omitsStartsAndJoins: boolean,
  ) {
    this.synchronisation = new Synchronisation(slice, omitsStartsAndJoins);
  }

  call(context: Context, known: AliasFacts, inUnit: boolean): Flow {
    if (!this.slice.relevant.has(context)) return EMPTY_FLOW;
    return getOrAdd(this.calls, `${context.id} ${inUnit} ${[...known].sort()}`, () => {
      const { owner, name } = context.method;
      const title = name === LAMBDA ? owner.name : `${owner.name}.${name}`;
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
    if (open && splits < MAX_SPLITS) {
      return either(
        ...[true, false].map((is) =>
          this.decide(context, new Map(known).set(open.path, is), inUnit, splits + 1),
        ),
      );
    }
    const isUnit =
      !inUnit &&
      isUnitOfWork(
        context,
        this.slice,
        aliasingOf(own) !== "no",
        parameters.some((each) => aliasingOf(each) !== "no"),
      );
    const lasting = new Map(
      [...known].filter(
        ([path]) => !parameters.some((each) => !each.lasts && path.split(".")[0] === each.path),
      ),
    );
    const unitLoop = isUnit ? soleLoopOf(method) : undefined;
    const flow = this.body({
      context,
      known: lasting,
      inUnit: inUnit || (isUnit && !unitLoop),
      inTry: false,
      unitLoop,
    });
    return isUnit && !unitLoop
      ? mapFlow(flow, (term) => bracket(null, term, { place: method.place, method }))
      : flow;
  }

  private body(env: Environment): Flow {
    const { context, known } = env;
    const { method } = context;
    const translator = new BodyTranslator(this.slice, this, this.synchronisation);
    const flow = method.body ? caught(translator.method(method.body, env), "return") : EMPTY_FLOW;
    if (!method.isSynchronized) return flow;
    const { heap, facts } = this.slice.analysis;
    const monitor =
      context.receiver ?? heap.constant(classKey({ kind: "class", declared: method.owner }, ""));
    const isOne =
      facts.isSingle(monitor) || this.slice.isolation.aliasing(new Set([monitor]), "this", known) === "yes";
    return isOne
      ? mapFlow(flow, (term) =>
          bracket(this.synchronisation.objectGuard(monitor), term, { place: method.place, method }),
        )
      : flow;
  }
}
