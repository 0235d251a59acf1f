// What the letters of a network do with the variables, which lie in the state vector after the processes' entries.
import { sizeOf, variablesBySlot } from "../../../../cpds/pushdown/data/expression.js";
import { initialValues } from "../../../../cpds/pushdown/model.js";
import type { Network } from "../../../../cpds/pushdown/network.js";
import { compileOperation, compileTest, type Operation, type Test } from "./compile.js";

const NOTHING: Operation = { guard: null, send: null, receive: null, assign: null };

export class Operations {
  /** Whether there is anything to do. */
  readonly exist: boolean;
  readonly ranges: number[];
  readonly initial: number[];
  /** The query's condition. */
  readonly when: Test | null;
  /** The values being sent. */
  readonly message: Float64Array;
  /** By process and letter. Each is compiled when a search first meets it. */
  private readonly compiled: (Operation | undefined)[][];

  constructor(private readonly network: Network) {
    const { model, query, components } = network;
    const variables = variablesBySlot(model.variables ?? []);
    const all = components.flatMap(({ labels }) => labels.flatMap(({ data }) => data ?? []));
    this.exist = all.length > 0;
    this.ranges = variables.map(sizeOf);
    this.initial = initialValues(model).map((value, slot) => value - variables[slot].low);
    this.when = query.when === undefined ? null : compileTest(query.when, components.length);
    this.message = new Float64Array(all.reduce((most, { sends }) => Math.max(most, sends.length), 0));
    this.compiled = components.map(({ labels }) => labels.map(({ data }) => (data ? undefined : NOTHING)));
  }

  of(process: number, letter: number): Operation {
    return this.compiled[process][letter] ?? this.compile(process, letter);
  }

  private compile(process: number, letter: number): Operation {
    const { components } = this.network;
    const { data } = components[process].labels[letter];
    this.compiled[process][letter] = data ? compileOperation(data, components.length) : NOTHING;
    return this.compiled[process][letter];
  }
}

const known = new WeakMap<Network, Operations>();

/** All rounds and methods share them. */
export function operationsOf(network: Network): Operations {
  if (!known.has(network)) known.set(network, new Operations(network));
  return known.get(network) as Operations;
}
