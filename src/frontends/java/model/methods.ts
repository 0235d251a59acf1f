// Methods to EML functions: one for each context, for what is known about the isolated object, and for each way to end.
import { getOrAdd } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import type { Context } from "../heap/graph.js";
import { titleOf } from "../program.js";
import { pathOfVariable } from "./access-paths.js";
import { type Accesses, mayMake } from "./accesses.js";
import { BodyTranslator } from "./bodies.js";
import { CallTranslator, type Environment, type Translation } from "./calls.js";
import {
  anyEnding,
  asUnit,
  either,
  type Flow,
  type Known,
  keeping,
  keyOf,
  mapKnown,
  NORMAL,
  NOTHING_KNOWN,
  only,
  renamed,
  straight,
  THROW,
} from "./flows.js";
import { isAbout } from "./isolation.js";
import { chosenIn } from "./lock-choices.js";
import { comparesKeys } from "./lock-keys.js";
import { Locking } from "./locking.js";
import { Ordering } from "./ordering/index.js";
import type { Process } from "./ordering/threads.js";
import type { Selection } from "./selection.js";
import type { Slice } from "./slice.js";
import { choice, HALT, originOf, Routine, SKIP, sequence, type Term } from "./terms.js";
import { NO_UNITS, type Units } from "./units.js";

/** Each of these doubles a method. Further parameters that may be the isolated object stay undecided. */
const MAX_SPLITS = 5;
/** A context that is called with more kinds of knowledge than this is translated without any for the others. */
const MAX_VERSIONS = 24;

type Versions = Map<Context, Map<string, ReadonlyMap<string, Term>>>;

/** Most code is the same for every process, and so is translated once. */
export class CommonCode {
  private readonly versions: Versions[] = [new Map(), new Map(), new Map()];
  private readonly personal: ReadonlySet<Context>;
  private readonly makers: ReadonlySet<Context>;

  constructor(slice: Slice, selection: Selection, accesses: Accesses) {
    const contexts = [...selection.relevant];
    const all = [...slice.variables.keys()].flatMap((location) => location.accesses);
    this.personal = selection.above([
      ...contexts.filter(
        (context) => isHarness(context.method) || selection.threads.mayOrder(context).length > 0,
      ),
      ...all.filter((access) => accesses.isPersonal(access)).map(({ context }) => context),
    ]);
    const makes = (context: Context) =>
      [...context.values].some(
        ([{ kind }, { objects }]) =>
          (kind === "new" || kind === "call") && slice.isolation.watchesAny(objects),
      );
    this.makers = selection.above(contexts.filter(makes));
  }

  versionsFor(context: Context, known: Known, process: Process): Versions | undefined {
    if (this.personal.has(context)) return undefined;
    const hasMade = this.makers.has(context) || keyOf(known).includes("!");
    return this.versions[hasMade ? 1 + Number(mayMake(process)) : 0];
  }
}

export class MethodTranslator implements Translation {
  readonly ordering: Ordering;
  readonly locking: Locking;
  private readonly bodies = new BodyTranslator(this);
  private readonly versions: Versions = new Map();

  constructor(
    readonly slice: Slice,
    readonly selection: Selection,
    readonly process: Process,
    readonly accesses: Accesses,
    private readonly common: CommonCode,
    readonly units?: Units,
  ) {
    this.locking = new Locking(slice);
    this.ordering = new Ordering(
      {
        threads: selection.threads,
        object: slice.object,
        isolation: slice.isolation,
        lockName: (lock, name) => slice.lockName(lock, name),
      },
      process,
    );
  }

  /** The whole process. */
  body(): Term {
    const { heap, main, facts } = this.slice.analysis;
    const { thread, copy } = this.process;
    const run = (context: Context) => {
      if (!this.selection.relevant.has(context)) return SKIP;
      // Each of these threads has its own task, so only one of them can have the isolated one.
      const { receiver } = context;
      const isAnothers =
        thread &&
        copy > 0 &&
        receiver &&
        this.slice.isolation.sites.get(receiver) === 1 &&
        facts.owns(thread, receiver);
      return choice(
        ...this.pathsThrough(
          context,
          isAnothers ? new Map([[`this=${receiver.id}`, 0]]) : NOTHING_KNOWN,
          false,
        ).values(),
      );
    };
    return thread
      ? this.ordering.bodyOf(run)
      : sequence(...[...[...heap.initialisers.values()].reverse(), main].map(run));
  }

  pathsThrough(context: Context, given: Known, inUnit: boolean): ReadonlyMap<string, Term> {
    const versions = getOrAdd(
      this.common.versionsFor(context, given, this.process) ?? this.versions,
      context,
      () => new Map<string, ReadonlyMap<string, Term>>(),
    );
    const isKept = versions.size < MAX_VERSIONS || versions.has(`${inUnit} ${keyOf(given)}`);
    const known = isKept ? given : keeping(given, (key) => /^this[=@!]/.test(key));
    return getOrAdd(versions, `${inUnit} ${keyOf(known)}`, () => {
      const title = titleOf(context.method);
      const throws = this.slice.analysis.throwers.has(context);
      let flow: Flow | undefined;
      const routineFor = (ending: string) =>
        new Routine(ending === THROW ? `${title} throwing` : title, () => {
          flow ??= this.decide(context, known, inUnit, 0);
          const lost = throws ? [] : only(flow, THROW).map(({ term }) => sequence(term, HALT));
          return choice(anyEnding(only(flow, ending)), ...lost);
        });
      return new Map(
        (throws ? [NORMAL, THROW] : [NORMAL]).map((ending) => [
          ending,
          { kind: "call", routine: routineFor(ending) },
        ]),
      );
    });
  }

  private decide(context: Context, known: Known, inUnit: boolean, splits: number): Flow {
    const { isolation, analysis, subject } = this.slice;
    const { method } = context;
    const lasting = method.parameters.filter(({ assignments }) => assignments === 0);
    const cases = splits < MAX_SPLITS ? isolation.splitsOf({ context, known }, lasting) : undefined;
    if (cases) return either(...cases.map((each) => this.decide(context, each, inUnit, splits + 1)));

    const followsLocals =
      analysis.locks.changesIn(context) ||
      chosenIn(context, analysis.paths).size > 0 ||
      (subject.property === "deadlock" && comparesKeys(context, this.slice));
    const reassigned = followsLocals
      ? []
      : method.parameters.filter((each) => !lasting.includes(each)).map(pathOfVariable);
    const view = { context, known: keeping(known, (key) => !reassigned.some((path) => isAbout(key, path))) };
    const { object } = this.slice;
    const isReceiver = object !== null && context.receiver === object && known.get(`this=${object.id}`) !== 0;
    const isArgument = method.parameters.some(
      (each) =>
        object &&
        context.variables.get(each)?.objects.has(object) &&
        known.get(`${pathOfVariable(each)}=${object.id}`) !== 0,
    );
    const plan = this.units?.planOf(context, isReceiver, isArgument) ?? NO_UNITS;
    const isWhole = plan.isWhole && !inUnit;
    const flow = this.synchronised({
      ...view,
      inUnit: inUnit || isWhole,
      inTry: false,
      plan,
      followsLocals,
      busy: followsLocals ? undefined : this.selection.busyNodesOf(context),
    });
    return mapKnown(isWhole ? asUnit(flow, originOf(method.place, context)) : flow, () => NOTHING_KNOWN);
  }

  private synchronised(env: Environment): Flow {
    const { body, isSynchronized, place } = env.context.method;
    const inside = (known: Known) =>
      body ? renamed(this.bodies.translate(body, { ...env, known }), NORMAL, "return") : straight(known);
    if (!isSynchronized) return inside(env.known);
    return new CallTranslator(this).section(this.locking.ofMethod(env), env, inside, { place });
  }
}
