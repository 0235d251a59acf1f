// Finds exchanges of processes that respect who takes part in which action. verify.ts checks the automata.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import type { Network } from "../../../cpds/pushdown/network.js";

/** An exchange of processes, with the exchange of actions that goes with it. Each map is its own inverse. */
export interface Swap {
  /** Exchanged processes have one machine, and each letter of one becomes the same letter of the other. */
  readonly processes: ReadonlyMap<number, number>;
  readonly actions: ReadonlyMap<number, number>;
  /** How the letters change of each process that stays in place but knows an exchanged action. */
  readonly letters: ReadonlyMap<number, ReadonlyMap<number, number>>;
}

/** The swaps of neighbours in a row of interchangeable processes; together they give every permutation. */
export type Family = readonly Swap[];

/** A process is tried against this many families at most, so that a large array takes linear time. */
const MAX_FAMILIES_TRIED = 16;

class SwapFinder {
  private readonly users: number[][];

  constructor(
    private readonly network: Network,
    private readonly budget: Budget,
  ) {
    this.users = network.model.actions.map(() => []);
    network.components.forEach(({ labels }, process) => {
      for (const { action } of labels) this.users[action].push(process);
    });
  }

  /** Exchanges two processes, and with them whatever else has to follow, such as each one's private partner. */
  swapOf(first: number, second: number): Swap | null {
    const { components } = this.network;
    const processes = new Map<number, number>();
    const actions = new Map<number, number>();
    const exchange = (one: number, other: number) => {
      processes.set(one, other).set(other, one);
      this.budget.charge(components[one].labels.length);
      return components[one].labels.every(({ action, role }, letter) => {
        const image = components[other].labels[letter];
        const consistent =
          (actions.get(action) ?? image.action) === image.action &&
          (actions.get(image.action) ?? action) === action;
        actions.set(action, image.action).set(image.action, action);
        return consistent && role === image.role;
      });
    };
    if (!this.alike(first, second) || !exchange(first, second)) return null;

    const letters = new Map<number, Map<number, number>>();
    for (const [action, image] of actions) {
      for (const user of action === image ? [] : this.users[action]) {
        for (const role of ["plain", "send", "receive"] as const) {
          const letter = components[user].letterOf(action, role);
          if (letter === undefined || processes.has(user) || components[user].labels[letter].role !== role)
            continue;
          const imageLetter = components[user].letterOf(image, role);
          if (imageLetter !== undefined) {
            getOrAdd(letters, user, () => new Map<number, number>()).set(letter, imageLetter);
            continue;
          }
          const partner = this.users[image].find(
            (other) =>
              !processes.has(other) &&
              this.alike(user, other) &&
              components[other].letterOf(image, role) === letter,
          );
          if (partner === undefined || !exchange(user, partner)) return null;
        }
      }
    }
    for (const process of processes.keys()) letters.delete(process);
    return {
      processes,
      letters,
      actions: new Map([...actions].filter(([action, image]) => action !== image)),
    };
  }

  private alike(one: number, other: number): boolean {
    const [a, b] = [this.network.components[one], this.network.components[other]];
    return a.machine === b.machine && a.serves.every((bits, goal) => bits === b.serves[goal]);
  }
}

export function* findFamilies(network: Network, budget: Budget): Task<Family[]> {
  const finder = new SwapFinder(network, budget);
  const byMachine = new Map<Machine, number[]>();
  for (const [process, { machine }] of network.components.entries())
    getOrAdd(byMachine, machine, () => []).push(process);

  const families: Family[] = [];
  const taken = new Set<number>();
  for (const members of byMachine.values()) {
    const rows: { last: number; swaps: Swap[] }[] = [];
    for (const member of members) {
      if (taken.has(member)) continue;
      const joined = rows.slice(-MAX_FAMILIES_TRIED).some((row) => {
        const swap = finder.swapOf(row.last, member);
        if (!swap) return false;
        row.swaps.push(swap);
        row.last = member;
        for (const process of swap.processes.keys()) taken.add(process);
        return true;
      });
      if (!joined) rows.push({ last: member, swaps: [] });
      if (budget.spend(16)) yield;
    }
    for (const { swaps } of rows) if (swaps.length > 0) families.push(swaps);
  }
  return families;
}
