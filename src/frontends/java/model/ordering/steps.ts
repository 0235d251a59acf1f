// Needs to the starts, joins, signals and waits of one process.
import { sum } from "../../heap/counts.js";
import type { HeapObject, ThreadKind } from "../../heap/graph.js";
import { roleOf } from "../../heap/threads.js";
import { JOINS } from "../../jdk/ordering.js";
import type { Expression, JavaNode } from "../../program.js";
import type { Isolation, Viewpoint } from "../isolation.js";
import { choice, HALT, type Origin, SKIP, sequence, type Term } from "../terms.js";
import { counted, type Move } from "./counters.js";
import { belongsTo, type Channel, type Meeting, type Need, narrowed, type Runner } from "./needs.js";
import { blocksOn } from "./program-index.js";
import { startsOf } from "./sites.js";
import type { Process, Threads } from "./threads.js";

/** What ordering needs of a slice. */
export interface OrderedSlice {
  readonly threads: Threads;
  readonly object: HeapObject | null;
  readonly isolation: Pick<Isolation, "of">;
  lockName(identity: HeapObject, wanted: string): string;
}

type Of<Kind extends Need["kind"]> = Need & { kind: Kind };

const step = (kind: "start" | "join" | "signal" | "await", name: string, origin: Origin): Term => ({
  kind,
  name,
  origin,
});
const doubt = (what: string, origin: Origin): Term => ({ kind: "doubt", what, origin });
const perhaps = (term: Term, what: string, origin: Origin) =>
  term === SKIP ? SKIP : choice(term, doubt(what, origin));
const WHICH = "which thread is waited for";

export class Steps {
  private readonly threads: Threads;
  /** The threads that the process stands for. */
  private readonly runners: readonly Runner[];

  constructor(
    private readonly slice: OrderedSlice,
    private readonly process: Process,
  ) {
    this.threads = slice.threads;
    this.runners = process.thread ? [...new Set(process.bodies.map(({ thread }) => thread))] : [null];
  }

  /** Of threads that come in rounds, the model follows those of any one round. */
  start(thread: ThreadKind, origin: Origin): Term {
    const own = this.startedHere(thread);
    if (own.length === 0 || own.includes(this.process) || roleOf(thread) === "action") return SKIP;
    const starts = sequence(...own.map(({ name }) => step("start", name, origin)));
    if (!this.isInRounds(thread)) return starts;
    const passed: Move[] =
      this.threads.index.sites.isMany(thread) || this.threads.groups.has(thread) ? [[0, 0, SKIP]] : [];
    return counted(own[0].name, [...passed, [0, 1, starts], [1, 1, SKIP]]);
  }

  signalsAt(node: JavaNode, view: Viewpoint, origin: Origin): Term {
    const { threads, process } = this;
    const terms = threads.signalsAt(node, view.context).flatMap(({ channel, signal }) => {
      const name = threads.nameOf(channel);
      const aliasing = this.aliasingOf(channel, signal.base, view);
      return [...(threads.relevance.channels.get(channel) ?? [])].map((kind) => {
        if (kind === "some") return aliasing === "no" ? SKIP : step("signal", name, origin);
        if (kind === "each process") return step("signal", `${name} by ${process.name}`, origin);
        if (kind === "each signal")
          return step("signal", `${name} ${channel.signals.indexOf(signal) + 1} by ${process.name}`, origin);
        return kind === "sole" && (aliasing ?? "yes") === "yes"
          ? counted(name, [
              [0, 1, SKIP],
              [1, 1, SKIP],
            ])
          : SKIP;
      });
    });
    return sequence(...terms);
  }

  waitFor(given: Need, origin: Origin, view?: Viewpoint): Term {
    const need = narrowed(given, this.slice.object);
    const { threads } = this;
    if (need.kind === "all") return sequence(...need.parts.map((part) => this.waitFor(part, origin, view)));
    const states = this.runners.map((runner) => threads.relevance.stateOf(need, runner)).filter(Boolean);
    if (states.length === 0) return SKIP;
    if (states.includes("doubtful")) return doubt("a wait for one of many other threads", origin);
    switch (need.kind) {
      case "any": {
        const options = need.parts.map((part) => this.waitFor(part, origin, view));
        return options.includes(SKIP) ? SKIP : choice(...options);
      }
      case "doubt":
        return doubt(need.what, origin);
      case "end":
        return this.end(need, origin);
      case "end of one":
        return this.endOfOne(need, origin);
      case "first pass":
        return counted(`past ${threads.nameOf(need.channel)}`, [
          [0, 1, SKIP],
          [1, 1, doubt(need.what, origin)],
        ]);
      case "sole":
        return (this.aliasingOf(need.channel, need.base, view) ?? "yes") === "yes"
          ? this.sole(need.channel, origin)
          : SKIP;
      case "meeting":
        return this.meeting(need, origin);
      default:
        return need.kind === "some"
          ? this.some(need.channel, need.base, origin, view)
          : this.each(need, origin);
    }
  }

  /** The round of a barrier's action: it waits for the parties, and they wait for it. */
  action(need: Meeting, work: Term, origin: Origin): Term {
    if (!this.threads.relevance.channels.has(need.channel)) return work;
    const name = this.threads.nameOf(need.channel);
    const phases = Array.from({ length: need.phases }, (_, phase) => phase);
    const last = need.phases;
    const before = phases.map((phase): Move => [phase, phase, this.arrivals(need, phase, [], origin)]);
    const after = phases.map(
      (phase): Move => [
        phase,
        phase + 1,
        step("signal", `${name} ${phase + 1} by ${this.process.name}`, origin),
      ],
    );
    return sequence(
      counted(name, [...before, [last, last, need.isBounded ? HALT : doubt(need.what, origin)]]),
      work,
      counted(name, [...after, [last, last, SKIP]]),
    );
  }

  private startedHere(thread: Runner): readonly Process[] {
    return this.threads.processesOf(thread).filter(({ starter }) => !starter || starter === this.process);
  }

  /** The kinds of a group that threads outside it start. */
  private entriesOf(group: readonly ThreadKind[]): ThreadKind[] {
    const { sites } = this.threads.index;
    return group.filter((member) =>
      sites.parentsOf(member).some((parent) => !parent || !group.includes(parent)),
    );
  }

  private isInRounds(thread: ThreadKind): boolean {
    const { index, groups } = this.threads;
    const entries = this.entriesOf(groups.get(thread) ?? [thread]);
    return entries.length > 1
      ? entries.every(isBlocking)
      : index.completions.inRounds.has(entries[0] ?? thread);
  }

  private end({ thread, timing, isOwn }: Of<"end">, origin: Origin): Term {
    const { threads, process } = this;
    const all = threads.processesOf(thread);
    const each = (kind: "start" | "join", some: readonly Process[]) =>
      sequence(...some.map(({ name }) => step(kind, name, origin)));
    if (!thread) return each("join", all);
    const others = all.filter((other) => other !== process);
    const group = threads.groups.get(thread);
    if (group && all.includes(process)) return this.withinFamily(thread, group, origin);
    if (timing === "implied" || others.length < all.length) {
      const awaited = threads.relevance.signalsEnd.has(thread) ? others : [];
      return sequence(...awaited.map(({ name }) => step("await", `${name} ended`, origin)));
    }
    const { sites, completions } = threads.index;
    const entries = group ? this.entriesOf(group) : [];
    const isNested = (member: ThreadKind) =>
      sites.parentsOf(member).some((parent) => parent && group?.includes(parent));
    const isWhole =
      !group ||
      ((entries.length === 1 || entries.every(isBlocking)) &&
        group.every((member) => !isNested(member) || completions.joinedByStarter.has(member)));
    const isLoose = (member: ThreadKind) =>
      isNested(member) && !isBlocking(member) && sites.callsOn(member.handle, JOINS).length === 0;
    if (group?.filter(isNested).some(isLoose) && group.every((member) => !roleOf(member))) return SKIP;
    if (!isWhole) return perhaps(each("join", all), WHICH, origin);
    if (isOwn)
      return each(
        "join",
        all.filter(({ copy }) => copy === process.copy),
      );
    const own = this.startedHere(thread);
    if (own.length > 0 && this.isInRounds(thread) && (timing === "rounds" || entries.length > 1))
      return counted(own[0].name, [
        [0, 0, SKIP],
        [1, 1, each("join", own)],
      ]);
    // Java's join returns at once for a thread that was never started.
    return sequence(timing === "over" ? each("start", all) : SKIP, each("join", all));
  }

  /**
   * A thread joins its own child. If it has several, then what it does next may meet all that its siblings' children do,
   * unless the isolated object is one of many, which may belong to one branch.
   */
  private withinFamily(child: ThreadKind, family: readonly ThreadKind[], origin: Origin): Term {
    const { object, threads } = this.slice;
    const { facts } = threads.index;
    if (object && family.some((thread) => facts.owns(thread, object))) {
      const [owner] = threads.processesOf(child);
      const join =
        owner === this.process || !facts.owns(child, object) ? SKIP : step("join", owner.name, origin);
      return facts.isMany(child) ? perhaps(join, WHICH, origin) : join;
    }
    const starts = family.flatMap(startsOf);
    const branches = family.some((member) => {
      const children = sum(starts.map(({ node, context }) => facts.counts.runsWithin(node, context, member)));
      return (children?.bound.constant ?? 2) > 1;
    });
    return branches && (!object || facts.isSingle(object))
      ? SKIP
      : doubt("the order between a task and its subtasks", origin);
  }

  /** If the isolated object or the element belongs to one thread of the kind, that is the first process. */
  private endOfOne({ thread, isUsed, elements }: Of<"end of one">, origin: Origin): Term {
    const { object, threads } = this.slice;
    const all = threads.processesOf(thread);
    const [first] = all;
    const isOwn = object !== null && threads.index.facts.owns(thread, object);
    if (!first || first === this.process || first.starter || !(isOwn || elements)) return SKIP;
    const join = step("join", first.name, origin);
    const isCounted = this.isInRounds(thread) && !all.includes(this.process);
    const joined = isCounted
      ? counted(first.name, [
          [0, 0, SKIP],
          [1, 1, join],
        ])
      : join;
    // Any of them may be the first, if they are alike.
    const isAny = threads.groups.has(thread) ? isOwn : first.bodies.length === thread.bodies.size;
    return isAny && (isOwn ? isUsed(object) : elements === "own") ? joined : perhaps(joined, WHICH, origin);
  }

  /** Whether the flag is that of the isolated object; undefined if it is not of one of that kind. */
  private aliasingOf(channel: Channel, base: Expression | undefined, view: Viewpoint | undefined) {
    const { object, isolation } = this.slice;
    if (!belongsTo(channel, object)) return undefined;
    const owner =
      channel.holder === object ? base : base?.kind === "field" && base.field?.isFinal && base.base;
    return owner && view ? isolation.of(owner, view) : "maybe";
  }

  private some(channel: Channel, base: Expression | undefined, origin: Origin, view?: Viewpoint): Term {
    const { threads, slice } = this;
    const { sites, facts } = threads.index;
    const aliasing = this.aliasingOf(channel, base, view);
    if (aliasing === "no") return SKIP;
    const wait = step("await", threads.nameOf(channel), origin);
    if (aliasing === "maybe") return perhaps(wait, "whose flag is tested", origin);
    if (threads.relevance.isSetOnce(channel)) return wait;
    // Two processes may be too few, if the signal must come from a thread that takes no other part in the violation.
    const isNeededTwice = (runner: Runner) =>
      runner !== null &&
      sites.isMany(runner) &&
      (threads.processesOf(runner).length < 2
        ? !slice.object || !belongsTo(channel, slice.object) || !facts.confines(runner, slice.object)
        : threads.relevance.isBusy(runner, channel));
    return sites.runnersOf(...channel.signals).some(isNeededTwice)
      ? perhaps(wait, "which of many threads gives a signal", origin)
      : wait;
  }

  private each({ kind, channel }: Of<"some" | "each process" | "each signal">, origin: Origin): Term {
    const { threads } = this;
    const name = threads.nameOf(channel);
    const runners = threads.index.sites.runnersOf(...channel.signals);
    const events = channel.signals.flatMap((signal, index) =>
      threads.index.sites
        .runnersOf(signal)
        .flatMap((runner) => threads.processesOf(runner))
        .filter(
          (other) =>
            other !== this.process &&
            (!other.thread || other.bodies.some(({ body }) => threads.contexts.has(body))),
        )
        .map((other) =>
          kind === "each signal" ? `${name} ${index + 1} by ${other.name}` : `${name} by ${other.name}`,
        ),
    );
    const waits = sequence(...[...new Set(events)].map((event) => step("await", event, origin)));
    // A process that stands for one of several threads gives only that one's signals.
    const isMixed = runners.some(
      (runner) => runner && (threads.groups.has(runner) || runner.bodies.size > 1),
    );
    return isMixed && kind === "each signal" ? perhaps(waits, "which thread gives a signal", origin) : waits;
  }

  /** Main chooses the one process that may find the flag unset. Otherwise a thread outside the model sets it. */
  private sole(channel: Channel, origin: Origin): Term {
    const { threads } = this;
    const { sites } = threads.index;
    const name = threads.nameOf(channel);
    const runners = sites.runnersOf(...channel.signals);
    const chosen = (process: Process) => `${name} first by ${process.name}`;
    const inside = runners
      .flatMap((runner) => threads.processesOf(runner))
      .map((each) => step("signal", chosen(each), origin));
    const isOutside = runners.some(
      (runner) => sites.isMany(runner) || threads.processesOf(runner).length === 0,
    );
    const preamble = choice(...inside, ...(isOutside ? [step("signal", name, origin)] : []));
    return counted(
      name,
      [
        [0, 0, step("await", chosen(this.process), origin)],
        [1, 1, HALT],
      ],
      preamble,
    );
  }

  private meeting(need: Meeting, origin: Origin): Term {
    const { channel, arrives, waits, phases, action, what } = need;
    const name = this.threads.nameOf(channel);
    const moves = Array.from({ length: phases + 1 }, (_, count): Move => {
      const phase = arrives ? count : Math.max(count - 1, 0);
      if (phase === phases) return [count, count, need.isBounded ? HALT : waits ? doubt(what, origin) : SKIP];
      const arrival = arrives ? step("signal", `${name} ${phase + 1} by ${this.process.name}`, origin) : SKIP;
      return [
        count,
        count + Number(arrives),
        sequence(arrival, waits ? this.arrivals(need, phase, action ? [action] : [], origin) : SKIP),
      ];
    });
    return counted(name, moves);
  }

  private arrivals(
    { channel, isExact, what }: Meeting,
    phase: number,
    more: readonly Runner[],
    origin: Origin,
  ): Term {
    const { threads } = this;
    const parties = new Set(
      [...threads.index.sites.runnersOf(...channel.signals), ...more].flatMap((runner) =>
        threads.processesOf(runner),
      ),
    );
    parties.delete(this.process);
    const waits = sequence(
      ...[...parties].map(({ name }) =>
        step("await", `${threads.nameOf(channel)} ${phase + 1} by ${name}`, origin),
      ),
    );
    return isExact ? waits : perhaps(waits, what, origin);
  }
}

const isBlocking = (thread: ThreadKind) => thread.starts.every(({ site }) => blocksOn(site, thread));
