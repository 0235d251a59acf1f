// A DVE system as processes whose one stack symbol is their state.
import { Declared } from "../../../cpds/declared.js";
import { type Name, quote, type Reporter } from "../../../cpds/diagnostics.js";
import { binary, type Expression, not, reference } from "../../../cpds/pushdown/data/expression.js";
import type { ModelAssembler } from "../../../cpds/pushdown/format/assemble.js";
import type { ProcessAssembler } from "../../../cpds/pushdown/format/assemble-process.js";
import { LIMITS, tooMany } from "../../../cpds/pushdown/format/limits.js";
import { Scope } from "../../../cpds/pushdown/format/scope.js";
import { NO_DATA } from "../../../cpds/pushdown/model.js";
import { cast, type Lowering, Names, type ProcessNames } from "./names.js";
import type { ChannelSyntax, FileSyntax, ProcessSyntax, TransitionSyntax } from "./syntax.js";

export class SystemLowering {
  readonly names = new Names();
  /** What makes each assertion fail. */
  readonly assertions: { readonly name: Name; readonly failure: Expression }[] = [];
  private readonly channels: ChannelSyntax[];
  private readonly channelNames: Declared;
  private readonly scope: Scope;

  /** Adds the variables and the processes, but not the property process. Throws InputError. */
  constructor(
    { parts, system }: FileSyntax,
    defines: ReadonlyMap<string, number | string>,
    private readonly assembler: ModelAssembler,
    private readonly reporter: Reporter,
  ) {
    this.scope = new Scope(reporter);
    if (system.mode === "sync") this.refuse(system.at, "a synchronous system", "write system async");
    const shared = this.names.in(this.names.shared, reporter, this.scope);
    for (const variable of parts.filter((part) => part.kind === "variable")) {
      const override =
        variable.isConstant && variable.length === null ? defines.get(variable.name.text) : undefined;
      shared.declare(
        variable,
        null,
        assembler.variables,
        override === undefined ? undefined : Number(override),
      );
    }
    this.channels = parts.filter((part) => part.kind === "channel");
    this.channelNames = new Declared(
      "channel",
      this.channels.map(({ name }) => name),
      reporter,
    );
    for (const { name, capacity } of this.channels)
      if (capacity !== null && shared.constant(capacity, name) !== 0)
        this.refuse(name.at, "a buffered channel", "model the buffer as a process, or as an array");

    const all = parts.filter((part) => part.kind === "process");
    const declared = new Declared(
      "process",
      all.map(({ name }) => name),
      reporter,
    );
    const property = system.property && declared.numberOf(system.property);
    const processes = all.filter((_, index) => index !== property);
    if (processes.length === 0) reporter.fail(system.at, "no-process", "the system has no process");
    if (processes.length > LIMITS.processes.most) reporter.fail(system.at, "limit", tooMany("processes"));
    const own = processes.map((process, index) => this.declare(process, index));
    for (const [index, process] of processes.entries())
      assembler.addProcess(process.name, null, (target) => this.fill(process, own[index], target));
    assembler.receiversFirst = true;
  }

  private refuse(at: number, what: string, hint?: string): never {
    return this.reporter.fail(at, "unsupported", `cpds does not implement ${what}`, hint);
  }

  private declare({ name, states, marks, variables }: ProcessSyntax, index: number): ProcessNames {
    const { reporter, assembler } = this;
    const declared = new Declared("state", states, reporter);
    const [first, second] = marks.flatMap((mark) => (mark.kind === "init" ? mark.states : []));
    if (!first) reporter.fail(name.at, "missing-init", `${quote(name.text)} has no init`);
    if (second) reporter.fail(second.at, "duplicate-init", `${quote(name.text)} already has an init`);
    const [type, initial] = [{ low: 0, high: states.length - 1 }, declared.numberOf(first)];
    const shape = { dimensions: [], type, wraps: false, initial: () => initial, isHidden: true } as const;
    const state = assembler.variables.add({ text: "state", at: name.at }, index, shape);
    const own: ProcessNames = { values: new Map(), states: declared.numbers, state };
    this.names.processes.set(name.text, own);
    for (const variable of variables)
      this.names.in(own, reporter, this.scope).declare(variable, index, assembler.variables);
    return own;
  }

  private fill(
    { name, states, marks, transitions }: ProcessSyntax,
    own: ProcessNames,
    target: ProcessAssembler,
  ): void {
    const lowering = this.names.in(own, this.reporter, this.scope);
    for (const mark of marks) {
      if (mark.kind === "commit") this.refuse(mark.at, "committed states");
      if (mark.kind === "init") target.setInitial(mark.at, null, mark.states);
      for (const { state, condition } of mark.kind === "assert" ? mark.assertions : []) {
        const isThere = binary("==", reference(own.state), lowering.stateOf(own, state));
        const text = `${name.text}.${state.text}`;
        const earlier = this.assertions.filter((other) => other.name.text.split("#")[0] === text).length;
        const failure = binary("&&", isThere, not(lowering.value(condition)));
        this.assertions.push({
          name: { text: earlier > 0 ? `${text}#${earlier + 1}` : text, at: state.at },
          failure,
        });
      }
    }
    const left = new Set<string>();
    let from: Name | null = null;
    for (const transition of transitions) {
      from =
        transition.from ??
        from ??
        this.reporter.fail(transition.at, "syntax", "the first transition needs a state to start from");
      lowering.stateOf(own, from);
      left.add(from.text);
      this.addTransition(transition, from, own, lowering, target);
    }
    // In DVE no process is ever at rest, so every state needs a rule.
    for (const state of states.filter(({ text }) => !left.has(text))) {
      const rule = { at: state.at, from: null, top: state, to: null, push: [state], action: null };
      target.addRule({ ...rule, role: "plain" }, { ...NO_DATA, guard: 0 });
    }
  }

  private addTransition(
    { at, to, guard, sync, effects }: TransitionSyntax,
    from: Name,
    own: ProcessNames,
    lowering: Lowering,
    target: ProcessAssembler,
  ): void {
    const { sends = [], receives = [], channel = null, role = "plain" as const } = sync ?? {};
    const types = channel && this.channels[this.channelNames.numberOf(channel)].types;
    if (channel && types && types.length !== sends.length + receives.length)
      this.reporter.fail(
        channel.at,
        "mismatched-values",
        `the channel ${quote(channel.text)} carries { ${types.join(", ")} }`,
      );
    const sent = sends.map((value) => lowering.value(value));
    target.addRule(
      { at, from: null, top: from, to: null, push: [to], action: channel, role },
      {
        guard: lowering.value(guard),
        sends: types ? sent.map((value, index) => cast(value, types[index])) : sent,
        receives: receives.map((place) => lowering.place(place)),
        assignments: [
          { place: reference(own.state), value: lowering.stateOf(own, to) },
          ...effects.map(({ place, value }) => ({
            place: lowering.place(place),
            value: lowering.value(value),
          })),
        ],
      },
    );
  }
}
