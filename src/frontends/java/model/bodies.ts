// Statements and expressions to flows. Conditions are ignored: every branch can be taken.
import type { Context, Invocation } from "../heap/graph.js";
import { ARRAY_METHODS, ITERATES } from "../jdk.js";
import {
  type Call,
  type Creation,
  contains,
  type Expression,
  type Locked,
  type Loop,
  type Part,
  partsOf,
  type Statement,
  type Try,
} from "../program.js";
import { statementsOf } from "../read/locks.js";
import { accessTerm, type Touch, touchOfElements, touchOfField } from "./accesses.js";
import { checksThenActs, firstCallIn, storesThenActs } from "./check-then-act.js";
import { awaitsTask, mayThrow, mayThrowMidway } from "./exceptions.js";
import { type Knowledge, pathOfVariable } from "./isolation.js";
import type { Subject } from "./subject.js";
import type { Synchronisation } from "./synchronisation.js";
import {
  after,
  bracket,
  caught,
  choice,
  EMPTY_FLOW,
  either,
  type Flow,
  inOrder,
  mapFlow,
  NORMAL,
  pathsOf,
  repeat,
  SKIP,
  sequence,
  straight,
  THROW,
  without,
} from "./terms.js";
import { doesWork, isUnitSection } from "./units.js";
import { isGuardedWait } from "./waits.js";

export interface Setting {
  readonly context: Context;
  readonly known: Knowledge;
  readonly inUnit: boolean;
  /** Inside a `try` whose handlers can catch what any statement may throw. */
  readonly inTry: boolean;
  /** Each round of this loop is a unit of work. */
  readonly unitLoop?: Loop;
}

export interface Callees {
  call(context: Context, known: Knowledge, inUnit: boolean): Flow;
}

const MAY_THROW: Flow = new Map([
  [NORMAL, SKIP],
  [THROW, SKIP],
]);

export class BodyTranslator {
  constructor(
    private readonly subject: Subject,
    private readonly callees: Callees,
    private readonly synchronisation: Synchronisation,
  ) {}

  /** Until `this` escapes from a constructor, no other thread can see it, so it is not the isolated object yet. */
  method(body: Statement, setting: Setting): Flow {
    const { context, known } = setting;
    if (!context.method.constructs || known.get("this") !== false) return this.part(body, setting);
    const escaped = { ...setting, known: new Map([...known].filter(([path]) => path !== "this")) };
    let hasEscaped = false;
    return inOrder(
      statementsOf(body).map((statement) => {
        const before = hasEscaped;
        hasEscaped ||= this.subject.isolation.leaks(statement, context);
        const goesOnBuilding =
          statement.kind === "expression" &&
          statement.expression.kind === "call" &&
          statement.expression.exact?.[0]?.constructs;
        return this.part(statement, (goesOnBuilding ? before : hasEscaped) ? escaped : setting);
      }),
    );
  }

  private all(parts: readonly Part[], setting: Setting): Flow {
    return inOrder(parts.map((part) => this.part(part, setting)));
  }

  /** An expression that stands by itself, with the ways in which it may throw. */
  private step(expression: Expression, setting: Setting): Flow {
    const { context, inTry } = setting;
    const flow = this.part(expression, setting);
    if (!inTry || !mayThrow(expression, context, this.subject.world)) return flow;
    return inOrder([MAY_THROW, flow, mayThrowMidway(expression, context) ? MAY_THROW : EMPTY_FLOW]);
  }

  /** A test throws only through its calls, so that a loop's bound does not cut the loop short. */
  private test(test: Expression, setting: Setting): Flow {
    const calls = contains(test, (part) => part.kind === "call" && !ITERATES.has(part.name));
    return calls ? this.step(test, setting) : this.part(test, setting);
  }

  private statements(statements: readonly Statement[], setting: Setting): Flow {
    const flows = [];
    for (let i = 0; i < statements.length; i++) {
      const [first, next] = [statements[i], statements[i + 1]];
      const isPair = !setting.inUnit && storesThenActs(first, next, setting.context, this.subject);
      flows.push(isPair ? this.unitOf([first, statements[++i]], setting) : this.part(first, setting));
    }
    return inOrder(flows);
  }

  private unitOf(parts: readonly Part[], setting: Setting): Flow {
    const { method } = setting.context;
    const flow = this.all(parts, { ...setting, inUnit: true });
    return mapFlow(flow, (term) =>
      bracket(null, term, { place: firstCallIn(parts[0])?.place ?? method.place, method }),
    );
  }

  private part(part: Part, setting: Setting): Flow {
    if (part.kind === "branch" && !setting.inUnit && checksThenActs(part, setting.context, this.subject))
      return this.unitOf([part], setting);
    switch (part.kind) {
      case "expression":
        return this.step(part.expression, setting);
      case "block": {
        const flow = this.statements(part.statements, setting);
        return part.label === undefined ? flow : caught(flow, `break ${part.label}`);
      }
      case "branch":
      case "choice":
        return inOrder([
          part.kind === "branch" ? this.test(part.test, setting) : this.part(part.test, setting),
          either(...part.options.map((option) => this.part(option, setting))),
        ]);
      case "cases": {
        const entered = part.cases.reduce<Flow | null>(
          (earlier, each) =>
            inOrder([earlier ? either(earlier, EMPTY_FLOW) : EMPTY_FLOW, this.part(each, setting)]),
          null,
        );
        return either(entered ?? EMPTY_FLOW, ...(part.mayMatchNone ? [EMPTY_FLOW] : []));
      }
      case "jump":
        return inOrder([
          setting.inTry ? MAY_THROW : EMPTY_FLOW,
          this.step(part.value, setting),
          new Map([[part.to, SKIP]]),
        ]);
      case "loop":
        return this.loop(part, setting);
      case "try":
        return this.attempt(part, setting);
      case "locked":
        return inOrder([this.part(part.lock, setting), this.locked(part, setting)]);
      case "field":
      case "element": {
        const { before, touch } = this.target(part, setting);
        const isConstant = part.kind === "field" && touch.fields.every(({ isFinal }) => isFinal);
        return isConstant
          ? before
          : inOrder([before, straight(accessTerm(touch, part.place, setting.context, (read) => read))]);
      }
      case "assign":
        return this.assignment(part, setting);
      case "call":
      case "new":
        return inOrder([this.all(partsOf(part), setting), this.call(part, setting)]);
      default:
        return this.all(partsOf(part), setting);
    }
  }

  /** What is evaluated to find a field or an element, and what that is in the atomic set. */
  private target(target: Expression, setting: Setting): { before: Flow; touch: Touch } {
    const { context, known } = setting;
    if (target.kind === "field")
      return {
        before: this.all(partsOf(target), setting),
        touch: touchOfField(target, this.subject, context, known),
      };
    if (target.kind !== "element") return { before: EMPTY_FLOW, touch: { fields: [], answer: "no" } };
    // An array field and its elements are one location, so `a[i]` is one access.
    const { array, index } = target;
    const isNamed = array.kind === "field" || array.kind === "element";
    const before = inOrder([
      isNamed ? this.target(array, setting).before : this.part(array, setting),
      this.part(index, setting),
    ]);
    return { before, touch: touchOfElements(array, this.subject, context, known) };
  }

  /** An update such as `x++` or `x = x + 1` is a unit of work, if it is in no larger one. */
  private assignment(
    { target, value, readsFirst, place }: Expression & { kind: "assign" },
    setting: Setting,
  ): Flow {
    const { context } = setting;
    const { before, touch } = this.target(target, setting);
    const rereads =
      target.kind === "field" &&
      contains(value, (part) => part.kind === "field" && part.name === target.name);
    const isUnit =
      (readsFirst || rereads) && !setting.inUnit && doesWork(context.method) && touch.fields.length > 0;
    const flow = this.part(value, isUnit ? { ...setting, inUnit: true } : setting);
    const updated = mapFlow(flow, (term, ending) =>
      accessTerm(
        touch,
        place,
        context,
        (read, write) => sequence(readsFirst ? read : SKIP, term, ending === NORMAL ? write : SKIP),
        term,
      ),
    );
    const whole = isUnit
      ? mapFlow(updated, (term) => bracket(null, term, { place, method: context.method }))
      : updated;
    // The array is named before its index is worked out and stored to afterwards, and the one access stands for both.
    const spansIndex = target.kind === "element" && touch.fields.length > 0 && before !== EMPTY_FLOW;
    return spansIndex ? either(inOrder([before, whole]), inOrder([whole, before])) : inOrder([before, whole]);
  }

  private loop(loop: Loop, setting: Setting): Flow {
    const isUnit = loop === setting.unitLoop;
    const inner = isUnit ? { ...setting, inUnit: true } : setting;
    const [breaks, continues] = ["break", "continue"].map((word) =>
      loop.labels.map((label) => `${word} ${label}`),
    );
    const test = inOrder([
      this.test(loop.test, inner),
      new Map([
        [NORMAL, SKIP],
        [breaks[0], SKIP],
      ]),
    ]);
    const work = inOrder([caught(this.part(loop.body, inner), ...continues), this.part(loop.update, inner)]);
    const plain =
      isGuardedWait(loop, setting.context) && !isUnit
        ? either(without(test, NORMAL), work)
        : inOrder(loop.testsFirst ? [test, work] : [work, test]);
    const round = isUnit
      ? mapFlow(plain, (term) => bracket(null, term, { place: loop.place, method: setting.context.method }))
      : plain;
    const flow = after(repeat(pathsOf(round, NORMAL)), caught(without(round, NORMAL), ...breaks));
    return inOrder([flow, straight(this.synchronisation.joinsAfter(loop, setting.context))]);
  }

  private attempt({ body, handlers, finaliser }: Try, setting: Setting): Flow {
    const { interrupts } = this.subject.world.heap.library;
    const catches = handlers.some(
      ({ types }) => interrupts || types.some((type) => type !== "InterruptedException"),
    );
    const failsLate =
      catches && contains(body, (part) => awaitsTask(part, setting.context, this.subject.world));
    const tried = inOrder([
      this.part(body, catches ? { ...setting, inTry: true } : setting),
      failsLate ? MAY_THROW : EMPTY_FLOW,
    ]);
    const handled = after(
      pathsOf(tried, THROW),
      either(...handlers.map((handler) => this.part(handler.body, setting))),
    );
    // Only a `throw` in the sources is followed out of its method.
    const escapes = setting.inTry || this.subject.world.index.throwers.has(setting.context);
    const flow = either(escapes ? tried : without(tried, THROW), handled);
    const last = this.all(finaliser, setting);
    if (last === EMPTY_FLOW) return flow;
    const anyhow = choice(...flow.values());
    const finished = mapFlow(flow, (term) => sequence(term, pathsOf(last, NORMAL)));
    return either(finished, after(anyhow, without(last, NORMAL)));
  }

  private locked(locked: Locked, setting: Setting): Flow {
    const { isolation } = this.subject;
    const { context, known } = setting;
    const { lock, body, calls, place, end } = locked;
    if (!setting.inUnit && isUnitSection(body, context, this.subject)) {
      const section = this.locked(locked, { ...setting, inUnit: true });
      return mapFlow(section, (term) => bracket(null, term, { place, method: context.method }));
    }
    const source = isolation.source(lock);
    const undecided = [lock, ...(source.kind === "field" && source.base ? [source.base] : [])].find(
      (each) => isolation.of(each, context, known) === "maybe" && isolation.lastsThrough(each, body),
    );
    if (undecided) {
      const path = isolation.pathOf(undecided) as string;
      return either(
        ...[true, false].map((is) =>
          this.locked(locked, { ...setting, known: new Map(known).set(path, is) }),
        ),
      );
    }
    const guard = this.synchronisation.guardOf(lock, calls !== undefined, place, context, known);
    const inside = this.part(body, setting);
    const { method } = context;
    const [enter, leave] = calls?.map((call) => this.call(call, setting)) ?? [EMPTY_FLOW, EMPTY_FLOW];
    const held = guard
      ? mapFlow(inside, (term) => bracket(guard, term, { place, method }, { place: end, method }))
      : inside;
    return inOrder([enter, mapFlow(held, (term) => sequence(term, pathsOf(leave, NORMAL)))]);
  }

  private call(site: Call | Creation, setting: Setting): Flow {
    const { context, known } = setting;
    const invocations = context.invocations.get(site) ?? [];
    const callbacks = invocations
      .filter(({ isCallback }) => isCallback)
      .map(({ callee }) => choice(...this.callees.call(callee, new Map(), setting.inUnit).values()));
    const answer =
      site.kind === "call" && site.receiver
        ? this.subject.isolation.of(site.receiver, context, known)
        : "maybe";
    const direct = invocations.filter(
      ({ isCallback, callee }) =>
        !isCallback && (answer !== "yes" || !callee.receiver || callee.receiver === this.subject.object),
    );
    const options = direct.map((invocation) =>
      this.callees.call(invocation.callee, this.knownTo(invocation, setting), setting.inUnit),
    );
    if (site.kind === "new" ? direct.length === 0 : direct.length === 0 || context.libraryCalls.has(site)) {
      const effect = site.kind === "call" ? this.libraryCall(site, setting) : SKIP;
      options.push(straight(sequence(repeat(choice(...callbacks)), effect)));
    } else if (site.kind === "call")
      this.synchronisation.effectOf(site, context, known, { place: site.place, method: context.method });
    return either(...options);
  }

  private libraryCall(call: Call, { context, known }: Setting) {
    const { reads = [], writes = [] } = ARRAY_METHODS.get(call.name) ?? {};
    const accesses = (indices: readonly number[], which: 0 | 1) =>
      indices
        .filter((index) => index < call.args.length)
        .map((index) =>
          accessTerm(
            touchOfElements(call.args[index], this.subject, context, known),
            call.place,
            context,
            (...both) => both[which],
          ),
        );
    return sequence(
      ...accesses(reads, 0),
      ...accesses(writes, 1),
      this.synchronisation.effectOf(call, context, known, { place: call.place, method: context.method }),
    );
  }

  private knownTo({ site, callee }: Invocation, { context, known }: Setting): Knowledge {
    const { isolation, object } = this.subject;
    const { parameters, isVariadic } = callee.method;
    const fixed = isVariadic ? parameters.slice(0, -1) : parameters;
    const ofArguments = fixed.flatMap((parameter, index) =>
      isolation.handedOver(site.args[index], pathOfVariable(parameter), context, known),
    );
    if (site.kind === "new")
      return new Map(callee.receiver === object ? [...ofArguments, ["this", false]] : ofArguments);
    return new Map([
      ...ofArguments,
      ...(site.receiver && callee.receiver
        ? isolation.handedOver(site.receiver, "this", context, known)
        : []),
    ]);
  }
}
