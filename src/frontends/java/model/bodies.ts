// Statements and expressions to flows. Conditions are ignored: every branch can be taken.
import type { Context, Invocation } from "../heap/graph.js";
import { ARRAY_METHODS, ITERATES } from "../jdk/methods.js";
import {
  type Call,
  type Creation,
  childrenOf,
  contains,
  type Expression,
  type JavaNode,
  type Locked,
  type Loop,
  type Statement,
  type Try,
} from "../program.js";
import { statementsOf } from "../read/locks.js";
import {
  type AccessedFields,
  accessedByElements,
  accessedByField,
  accessTerm,
  NO_FIELDS,
} from "./accesses.js";
import { awaitsTask, mayThrow, mayThrowMidway } from "./exceptions.js";
import { type AliasFacts, pathOfVariable, splitOn, type Viewpoint } from "./isolation.js";
import type { Ordering } from "./ordering/index.js";
import type { Slice } from "./slice.js";
import type { Synchronisation } from "./synchronisation.js";
import {
  after,
  anyEnding,
  asUnit,
  caught,
  choice,
  EMPTY_FLOW,
  either,
  type Flow,
  inOrder,
  mapFlow,
  mayEnd,
  NORMAL,
  originOf,
  pathsOf,
  repeat,
  SKIP,
  sequence,
  straight,
  type Term,
  THROW,
  underLock,
  without,
} from "./terms.js";
import { checksThenActs, doesWork, firstCallIn, isUnitSection, storesThenActs } from "./units.js";
import { isGuardedWait } from "./waits.js";

export interface Environment extends Viewpoint {
  readonly inUnit: boolean;
  /** Inside a `try` whose handlers can catch what any statement may throw. */
  readonly inTry: boolean;
  /** Each round of this loop is a unit of work. */
  readonly unitLoop?: Loop;
}

export interface Callees {
  call(context: Context, known: AliasFacts, inUnit: boolean): Flow;
}

const MAY_THROW = mayEnd(THROW);

export class BodyTranslator {
  constructor(
    private readonly slice: Slice,
    private readonly callees: Callees,
    private readonly synchronisation: Synchronisation,
    private readonly ordering: Ordering,
  ) {}

  /** Until `this` escapes from a constructor, no other thread can see it, so it is not the isolated object yet. */
  method(body: Statement, env: Environment): Flow {
    const { context, known } = env;
    if (!context.method.constructs || known.get("this") !== false) return this.translate(body, env);
    const escaped = { ...env, known: new Map([...known].filter(([path]) => path !== "this")) };
    let hasEscaped = false;
    return inOrder(
      statementsOf(body).map((statement) => {
        const before = hasEscaped;
        hasEscaped ||= this.slice.isolation.leaks(statement, context);
        const goesOnBuilding =
          statement.kind === "expression" &&
          statement.expression.kind === "call" &&
          statement.expression.exact?.[0]?.constructs;
        return this.translate(statement, (goesOnBuilding ? before : hasEscaped) ? escaped : env);
      }),
    );
  }

  private all(nodes: readonly JavaNode[], env: Environment): Flow {
    return inOrder(nodes.map((node) => this.translate(node, env)));
  }

  /** An expression that stands by itself, with the ways in which it may throw. */
  private fullExpression(expression: Expression, env: Environment): Flow {
    const { context, inTry } = env;
    const flow = this.translate(expression, env);
    if (!inTry || !mayThrow(expression, context, this.slice.analysis)) return flow;
    return inOrder([MAY_THROW, flow, mayThrowMidway(expression, context) ? MAY_THROW : EMPTY_FLOW]);
  }

  /** A test throws only through its calls, so that a loop's bound does not cut the loop short. */
  private test(test: Expression, env: Environment): Flow {
    const calls = contains(test, (node) => node.kind === "call" && !ITERATES.has(node.name));
    return calls ? this.fullExpression(test, env) : this.translate(test, env);
  }

  private statements(statements: readonly Statement[], env: Environment): Flow {
    const flows = [];
    for (let i = 0; i < statements.length; i++) {
      const [first, next] = [statements[i], statements[i + 1]];
      const isPair = !env.inUnit && storesThenActs(first, next, env.context, this.slice);
      flows.push(isPair ? this.unitOf([first, statements[++i]], env) : this.translate(first, env));
    }
    return inOrder(flows);
  }

  private unitOf(nodes: readonly JavaNode[], env: Environment): Flow {
    const place = firstCallIn(nodes[0])?.place ?? env.context.method.place;
    return asUnit(this.all(nodes, { ...env, inUnit: true }), originOf(place, env.context));
  }

  private translate(node: JavaNode, env: Environment): Flow {
    if (node.kind === "branch" && !env.inUnit && checksThenActs(node, env.context, this.slice))
      return this.unitOf([node], env);
    switch (node.kind) {
      case "expression":
        return this.fullExpression(node.expression, env);
      case "block": {
        const flow = this.statements(node.statements, env);
        return node.label === undefined ? flow : caught(flow, `break ${node.label}`);
      }
      case "branch":
      case "choice":
        return inOrder([
          node.kind === "branch" ? this.test(node.test, env) : this.translate(node.test, env),
          either(...node.options.map((option) => this.translate(option, env))),
        ]);
      case "cases": {
        const entered = node.cases.reduce(
          (earlier, each) => inOrder([either(earlier, EMPTY_FLOW), this.translate(each, env)]),
          EMPTY_FLOW,
        );
        return either(entered, ...(node.mayMatchNone ? [EMPTY_FLOW] : []));
      }
      case "jump":
        return inOrder([
          env.inTry ? MAY_THROW : EMPTY_FLOW,
          this.fullExpression(node.value, env),
          new Map([[node.to, SKIP]]),
        ]);
      case "loop":
        return this.loop(node, env);
      case "try":
        return this.attempt(node, env);
      case "locked":
        return inOrder([this.translate(node.lock, env), this.locked(node, env)]);
      case "field":
      case "element": {
        const { before, accessed } = this.target(node, env);
        const isConstant = node.kind === "field" && accessed.fields.every(({ isFinal }) => isFinal);
        if (isConstant) return before;
        const access = accessTerm(accessed, this.slice, originOf(node.place, env.context), (read) => read);
        return inOrder([before, straight(access)]);
      }
      case "assign":
        return this.assignment(node, env);
      case "call":
      case "new":
        return inOrder([this.all(childrenOf(node), env), this.call(node, env)]);
      default:
        return this.all(childrenOf(node), env);
    }
  }

  /** What is evaluated to find a field or an element, and what that is in the atomic set. */
  private target(target: Expression, env: Environment): { before: Flow; accessed: AccessedFields } {
    if (target.kind === "field") {
      const before = this.all(childrenOf(target), env);
      return { before, accessed: accessedByField(target, this.slice, env) };
    }
    if (target.kind !== "element") return { before: EMPTY_FLOW, accessed: NO_FIELDS };
    // An array field and its elements are one location, so `a[i]` is one access.
    const { array, index } = target;
    const isNamed = array.kind === "field" || array.kind === "element";
    const before = inOrder([
      isNamed ? this.target(array, env).before : this.translate(array, env),
      this.translate(index, env),
    ]);
    return { before, accessed: accessedByElements(array, this.slice, env) };
  }

  /** An update such as `x++` or `x = x + 1` is a unit of work, if it is in no larger one. */
  private assignment(node: Expression & { kind: "assign" }, env: Environment): Flow {
    const { target, value, readsFirst, place } = node;
    const { context } = env;
    const { before, accessed } = this.target(target, env);
    const rereads =
      target.kind === "field" &&
      contains(value, (each) => each.kind === "field" && each.name === target.name);
    const isUnit =
      (readsFirst || rereads) && !env.inUnit && doesWork(context.method) && accessed.fields.length > 0;
    const flow = this.translate(value, isUnit ? { ...env, inUnit: true } : env);
    const origin = originOf(place, context);
    const updated = mapFlow(flow, (term, ending) => {
      const around = (read: Term, write: Term) =>
        sequence(readsFirst ? read : SKIP, term, ending === NORMAL ? write : SKIP);
      return accessTerm(accessed, this.slice, origin, around, term);
    });
    const whole = isUnit ? asUnit(updated, origin) : updated;
    // The array field is read before the index is evaluated, and the element is stored after it. One access stands for both.
    const spansIndex = target.kind === "element" && accessed.fields.length > 0 && before !== EMPTY_FLOW;
    return spansIndex ? either(inOrder([before, whole]), inOrder([whole, before])) : inOrder([before, whole]);
  }

  private loop(loop: Loop, env: Environment): Flow {
    const isUnit = loop === env.unitLoop;
    const inner = isUnit ? { ...env, inUnit: true } : env;
    const [breaks, continues] = ["break", "continue"].map((word) =>
      loop.labels.map((label) => `${word} ${label}`),
    );
    const test = inOrder([this.test(loop.test, inner), mayEnd(breaks[0])]);
    const work = inOrder([
      caught(this.translate(loop.body, inner), ...continues),
      this.translate(loop.update, inner),
    ]);
    const plain =
      isGuardedWait(loop, env.context) && !isUnit
        ? either(without(test, NORMAL), work)
        : inOrder(loop.testsFirst ? [test, work] : [work, test]);
    const round = isUnit ? asUnit(plain, originOf(loop.place, env.context)) : plain;
    const flow = after(repeat(pathsOf(round, NORMAL)), caught(without(round, NORMAL), ...breaks));
    return inOrder([flow, straight(this.ordering.joinsAfter(loop, env.context))]);
  }

  private attempt({ body, handlers, finaliser }: Try, env: Environment): Flow {
    const { interrupts } = this.slice.analysis.heap.library;
    const catches = handlers.some(
      ({ types }) => interrupts || types.some((type) => type !== "InterruptedException"),
    );
    const failsLate = catches && contains(body, (node) => awaitsTask(node, env.context, this.slice.analysis));
    const tried = inOrder([
      this.translate(body, catches ? { ...env, inTry: true } : env),
      failsLate ? MAY_THROW : EMPTY_FLOW,
    ]);
    const handled = after(
      pathsOf(tried, THROW),
      either(...handlers.map((handler) => this.translate(handler.body, env))),
    );
    // Only a `throw` in the sources is followed out of its method.
    const escapes = env.inTry || this.slice.analysis.index.throwers.has(env.context);
    const flow = either(escapes ? tried : without(tried, THROW), handled);
    const last = this.all(finaliser, env);
    if (last === EMPTY_FLOW) return flow;

    const finished = mapFlow(flow, (term) => sequence(term, pathsOf(last, NORMAL)));
    return either(finished, after(anyEnding(flow), without(last, NORMAL)));
  }

  private locked(locked: Locked, env: Environment): Flow {
    const { isolation } = this.slice;
    const { context, known } = env;
    const { lock, body, calls, place, end } = locked;
    if (!env.inUnit && isUnitSection(body, context, this.slice))
      return asUnit(this.locked(locked, { ...env, inUnit: true }), originOf(place, context));
    const source = isolation.source(lock);
    const undecided = [lock, ...(source.kind === "field" && source.base ? [source.base] : [])].find(
      (each) => isolation.of(each, env) === "maybe" && isolation.lastsThrough(each, body),
    );
    if (undecided) {
      const path = isolation.pathOf(undecided) as string;
      return either(...splitOn(known, path).map((each) => this.locked(locked, { ...env, known: each })));
    }
    const guard = this.synchronisation.guardOf(locked, env);
    const inside = this.translate(body, env);
    const [enter, leave] = calls?.map((call) => this.call(call, env)) ?? [EMPTY_FLOW, EMPTY_FLOW];
    const held = guard ? underLock(guard, inside, originOf(place, context), originOf(end, context)) : inside;
    return inOrder([enter, mapFlow(held, (term) => sequence(term, pathsOf(leave, NORMAL)))]);
  }

  private call(site: Call | Creation, env: Environment): Flow {
    const { context } = env;
    const invocations = context.invocations.get(site) ?? [];
    const callbacks = invocations
      .filter(({ isCallback }) => isCallback)
      .map(({ callee }) => anyEnding(this.callees.call(callee, new Map(), env.inUnit)));
    const aliasing =
      site.kind === "call" && site.receiver ? this.slice.isolation.of(site.receiver, env) : "maybe";
    const direct = invocations.filter(
      ({ isCallback, callee }) =>
        !isCallback && (aliasing !== "yes" || !callee.receiver || callee.receiver === this.slice.object),
    );
    const options = direct.map((invocation) =>
      this.callees.call(invocation.callee, this.knownTo(invocation, env), env.inUnit),
    );
    if (direct.length === 0 || (site.kind === "call" && context.libraryCalls.has(site))) {
      const effect = site.kind === "call" ? this.libraryCall(site, env) : SKIP;
      options.push(straight(sequence(repeat(choice(...callbacks)), effect)));
    } else if (site.kind === "call") this.synchronisation.noteUnmodelled(site);
    return either(...options);
  }

  private libraryCall(call: Call, env: Environment) {
    const { reads = [], writes = [] } = ARRAY_METHODS.get(call.name) ?? {};
    const origin = originOf(call.place, env.context);
    const accesses = (indices: readonly number[], which: 0 | 1) =>
      indices
        .flatMap((index) => call.args[index] ?? [])
        .map((array) => accessedByElements(array, this.slice, env))
        .map((accessed) => accessTerm(accessed, this.slice, origin, (...both) => both[which]));
    this.synchronisation.noteUnmodelled(call);
    return sequence(
      ...accesses(reads, 0),
      ...accesses(writes, 1),
      this.synchronisation.waitOf(call, env),
      this.ordering.effectOf(call, env),
    );
  }

  private knownTo({ site, callee }: Invocation, env: Environment): AliasFacts {
    const { isolation, object } = this.slice;
    const { parameters, isVariadic } = callee.method;
    const fixed = isVariadic ? parameters.slice(0, -1) : parameters;
    const ofArguments = fixed.flatMap((parameter, index) =>
      isolation.handedOver(site.args[index], pathOfVariable(parameter), env),
    );
    if (site.kind === "new")
      return new Map(callee.receiver === object ? [...ofArguments, ["this", false]] : ofArguments);
    const receiver = callee.receiver && site.receiver;
    const ofReceiver = receiver ? isolation.handedOver(receiver, "this", env) : [];
    return new Map([...ofArguments, ...ofReceiver]);
  }
}
