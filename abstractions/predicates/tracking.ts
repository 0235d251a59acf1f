// Which facts an abstraction tracks, and where it keeps them.
// A fact's bit is right while all its variables are live; otherwise it is false, and nothing reads it.
import { getOrAdd } from "../../cpds/collections.js";
import { SHARED } from "../../cpds/integers/usage.js";
import type { Call, Flow } from "./flow.js";
import type { Atom, Fact, Formula, Logic } from "./logic.js";

export class Tracking {
  /** The facts that several threads read or write. */
  readonly globals: ReadonlySet<Fact>;
  private readonly byVariable = new Map<number, Fact[]>();
  /** By procedure: the local facts that it may need. Other local facts stay in its callers' frames. */
  private readonly scopes: readonly ReadonlySet<Fact>[];

  constructor(
    readonly flow: Flow,
    readonly logic: Logic,
    readonly predicates: readonly Atom[],
  ) {
    const { owners } = flow;
    const isMixed = ({ variables }: Fact) =>
      variables.some((each) => owners[each] === SHARED || owners[each] !== owners[variables[0]]);
    const exposed = new Set(predicates.filter(isMixed).flatMap(({ variables }) => variables));
    const alives = [...exposed].filter((each) => owners[each] !== SHARED).map((each) => logic.alive(each));
    const facts = [
      ...[...logic.domains.keys()].flatMap((each) => logic.digitsOf(each)),
      ...alives,
      ...predicates,
    ];
    this.globals = new Set(
      facts.filter((fact) => isMixed(fact) || fact.variables.every((each) => exposed.has(each))),
    );
    for (const fact of facts)
      for (const each of fact.variables) getOrAdd(this.byVariable, each, () => []).push(fact);
    this.scopes = flow.touched.map((touched, procedure) => {
      const { thread } = flow.program.procedures[procedure];
      const near = new Set(this.about(touched).flatMap(({ variables }) => variables));
      const isNear = ({ variables }: Fact) =>
        variables.every((each) => near.has(each) && owners[each] === thread);
      return new Set(this.about(near).filter((fact) => !this.globals.has(fact) && isNear(fact)));
    });
  }

  /** The facts that mention one of the variables. */
  about(variables: Iterable<number>): Fact[] {
    return [...new Set([...variables].flatMap((each) => this.byVariable.get(each) ?? []))].sort(
      (a, b) => a.id - b.id,
    );
  }

  private threadAt(point: number): number {
    return this.flow.program.procedures[this.flow.procedureAt[point]].thread;
  }

  /** Whether the thread at a point has a bit for the fact, and its own variables in it are live. */
  isKnownAt(point: number, fact: Fact): boolean {
    const { owners, live, procedureAt } = this.flow;
    const thread = this.threadAt(point);
    return (
      (this.globals.has(fact) || this.scopes[procedureAt[point]].has(fact)) &&
      fact.variables.every((each) => owners[each] !== thread || live[point].has(each))
    );
  }

  localsAt(point: number): Fact[] {
    return this.about(this.flow.live[point]).filter(
      (fact) => !this.globals.has(fact) && this.isKnownAt(point, fact),
    );
  }

  /** The fact's variables that belong to another thread. */
  foreignTo(thread: number, variables: readonly number[]): number[] {
    const { owners } = this.flow;
    return variables
      .filter((each) => (owners[each] ?? SHARED) !== SHARED && owners[each] !== thread)
      .sort((a, b) => a - b);
  }

  allAlive(variables: readonly number[]): Formula {
    const { logic } = this;
    return logic.formulas.and(...variables.map((each) => logic.symbol(logic.alive(each))));
  }

  /** The facts about saved variables that hold after a call as they did before. The frame keeps a copy. */
  savedBy(call: Call): Fact[] {
    const { flow } = this;
    const thread = this.threadAt(call.before);
    return this.about(call.saves).filter(
      (fact) =>
        fact.kind !== "alive" &&
        fact.variables.every((each) => flow.owners[each] === thread && flow.preserves(call, each)) &&
        this.isKnownAt(call.edge.from, fact) &&
        this.isKnownAt(call.edge.to, fact),
    );
  }

  holdsInitially(fact: Fact): boolean {
    const { flow, logic } = this;
    const { terms, variables, threads } = flow.program;
    const isLive = (each: number) =>
      flow.owners[each] === SHARED || flow.live[threads[flow.owners[each]].start].has(each);
    if (!fact.variables.every(isLive)) return false;
    if (fact.kind === "alive") return true;
    const [variable] = fact.variables;
    if (fact.kind === "digit") {
      const code = (logic.domains.get(variable) ?? []).indexOf(variables[variable].initial);
      return ((code >> fact.digit) & 1) === 1;
    }
    const initial = (each: number) => terms.constant(variables[each].initial, variables[each].width);
    return terms.substitute(fact.term, initial) === terms.true;
  }
}
