// What the letters of a network do with the variables, which lie in the state vector after the processes' entries.
import { getOrAdd } from "../../../../cpds/collections.js";
import { sizeOf, variablesBySlot } from "../../../../cpds/pushdown/data/expression.js";
import { initialValues } from "../../../../cpds/pushdown/model.js";
import type { Network } from "../../../../cpds/pushdown/network.js";
import { compileOperation, compileTest, type Operation, type Test, TRUE } from "./compile.js";

const NOTHING: Operation = { send: null, receive: null, assign: null };
const ALWAYS: Test = () => TRUE;

export class Operations {
  /** Whether there is anything to do. */
  readonly exist: boolean;
  readonly ranges: number[];
  readonly initial: number[];
  /** The query's condition. */
  readonly when: Test | null;
  /** The values being sent. */
  readonly message: Float64Array;
  /** By process and letter, that of a watcher included; null if the process has none. Each is compiled at its first call. */
  readonly guards: (readonly Test[] | null)[];
  /** Likewise. */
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
    this.guards = components.map(({ labels }) => {
      const conditions = labels.map(({ data }) => data?.guard ?? 1);
      const tests = [...conditions, 1].map((condition, letter): Test => {
        if (condition === 1) return ALWAYS;
        return (state) => {
          tests[letter] = compileTest(condition, components.length);
          return tests[letter](state);
        };
      });
      return conditions.some((condition) => condition !== 1) ? tests : null;
    });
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
  return getOrAdd(known, network, () => new Operations(network));
}
