// Finds exchanges of processes that respect who takes part in which action, and who uses which variable.
// verify.ts checks the automata.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { referencesIn, slotsOf, variablesBySlot } from "../../../cpds/pushdown/data/expression.js";
import { BY_NUMBER, expressionKey } from "../../../cpds/pushdown/data/keys.js";
import { type Label, labelKey, partsOfLabel } from "../../../cpds/pushdown/labels.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import {
  expressionsOf,
  INTERNAL,
  PARTNER_ROLES,
  placesWrittenBy,
  type Role,
} from "../../../cpds/pushdown/model.js";
import type { Network } from "../../../cpds/pushdown/network.js";

/** An exchange of processes, with the exchanges of actions and variables that go with it. Each map is its own inverse. */
export interface Swap {
  /** Exchanged processes have one machine, and each letter of one becomes the same letter of the other. */
  readonly processes: ReadonlyMap<number, number>;
  readonly actions: ReadonlyMap<number, number>;
  readonly slots: ReadonlyMap<number, number>;
  /** How the letters change of each process that stays in place but knows an exchanged action or variable. */
  readonly letters: ReadonlyMap<number, ReadonlyMap<number, number>>;
  /** Whether it leaves the letters of those processes as they are in every step that both exchanged ones can be in. */
  readonly keepsJointSteps: boolean;
}

/** The swaps of neighbours in a row of interchangeable processes; together they give every permutation. */
export type Family = readonly Swap[];

/** A process is tried against this many families at most, so that a large array takes linear time. */
const MAX_FAMILIES_TRIED = 16;

interface Use {
  readonly process: number;
  readonly letter: number;
}

/** Actions and slots, in one numbering: a slot stands as its complement, `~slot`. */
type Item = number;

/** In the order of the text. */
function itemsOf({ action, data }: Label): Item[] {
  const slots = data ? expressionsOf(data).flatMap((one) => referencesIn(one).flatMap(slotsOf)) : [];
  return [...(action === INTERNAL ? [] : [action]), ...slots.map((slot) => ~slot)];
}

/** Whether it matters which of two participants of a step has its effects first. */
function interfere({ data: a }: Label, { data: b }: Label): boolean {
  if (!a || !b) return false;
  return [
    [a, b],
    [b, a],
  ].some(([writer, other]) => {
    const written = new Set(placesWrittenBy(writer).flatMap(slotsOf));
    const touched = expressionsOf({ ...other, guard: 1, sends: [] }).flatMap((one) => referencesIn(one));
    return touched.flatMap(slotsOf).some((slot) => written.has(slot));
  });
}

class SwapFinder {
  private readonly uses = new Map<Item, Use[]>();
  private readonly variables;
  /** By process: the letters that have more to them than an action and a role. */
  private readonly detailed = new Map<number, Map<string, number>>();

  constructor(
    private readonly network: Network,
    private readonly budget: Budget,
  ) {
    this.variables = variablesBySlot(network.model.variables ?? []);
    for (const [process, { labels }] of network.components.entries()) {
      for (const [letter, label] of labels.entries()) {
        const items = partsOfLabel(label).flatMap(itemsOf);
        for (const item of items.length > 1 ? new Set(items) : items)
          getOrAdd(this.uses, item, () => []).push({ process, letter });
        budget.charge(items.length >> 1);
      }
    }
  }

  /** Exchanges two processes, and with them whatever else has to follow, such as each one's private partner. */
  swapOf(first: number, second: number): Swap | null {
    if (!this.alike(first, second)) return null;
    const { components } = this.network;
    const processes = new Map<number, number>();
    const images = new Map<Item, Item>();
    // This only guesses at the images. Whether they fit is checked afterwards.
    const exchange = (one: number, other: number) => {
      processes.set(one, other).set(other, one);
      this.budget.charge(components[one].labels.length);
      for (const [letter, label] of components[one].labels.entries()) {
        const others = itemsOf(components[other].labels[letter]);
        for (const [at, item] of itemsOf(label).entries()) {
          const image = others[at];
          if (item !== image && !images.has(item) && !images.has(image) && this.match(item, image))
            images.set(item, image).set(image, item);
        }
      }
    };
    exchange(first, second);
    for (const [item, image] of images) {
      for (const use of this.uses.get(item) ?? []) {
        const { process, letter } = use;
        if (processes.has(process) || this.imageOf(use, process, images) !== undefined) continue;
        const isPartner = (other: Use) =>
          other.letter === letter &&
          other.process !== process &&
          !processes.has(other.process) &&
          this.alike(process, other.process);
        const partner = this.uses.get(image)?.find(isPartner);
        if (partner) exchange(process, partner.process);
      }
    }
    return this.checked(processes, images);
  }

  private checked(processes: ReadonlyMap<number, number>, images: ReadonlyMap<Item, Item>): Swap | null {
    const { components, query } = this.network;
    for (const [process, image] of processes) {
      for (const letter of components[process].labels.keys()) {
        const use = { process, letter };
        if (this.imageOf(use, image, images) !== letter || this.changesOrder(use, processes)) return null;
      }
    }
    const letters = new Map<number, Map<number, number>>();
    let keepsJointSteps = true;
    for (const use of [...images.keys()].flatMap((item) => this.uses.get(item) ?? [])) {
      const { process, letter } = use;
      const image = processes.has(process) ? letter : this.imageOf(use, process, images);
      if (image === undefined) return null;
      if (image === letter) continue;
      getOrAdd(letters, process, () => new Map<number, number>()).set(letter, image);
      const { action, role } = components[process].labels[letter];
      keepsJointSteps &&= action === INTERNAL ? role !== "stuck" : images.has(action);
    }
    const { when = 1 } = query;
    if (expressionKey(when, renamingBy(images).slot) !== expressionKey(when)) return null;
    const actions = new Map([...images].filter(([item]) => item >= 0));
    const slots = new Map(
      [...images].flatMap(([item, image]) => (item < 0 ? [[~item, ~image] as const] : [])),
    );
    return { processes, actions, slots, letters, keepsJointSteps };
  }

  /** The letter of `target` that a letter becomes, if it has one. */
  private imageOf(
    { process, letter }: Use,
    target: number,
    images: ReadonlyMap<Item, Item>,
  ): number | undefined {
    const { components } = this.network;
    const label = components[process].labels[letter];
    const { action, role, data, offers } = label;
    if (!data && !offers)
      return components[target].letterOf({ action: renamingBy(images).action(action), role });
    const known = getOrAdd(
      this.detailed,
      target,
      () => new Map(components[target].labels.map((one, at) => [labelKey(one), at])),
    );
    const key = labelKey(label, renamingBy(images));
    this.budget.charge(key.length);
    return known.get(key);
  }

  /** The participants of a step have their effects in the order of the file, which an exchange may change. */
  private changesOrder({ process, letter }: Use, processes: ReadonlyMap<number, number>): boolean {
    const { components } = this.network;
    const label = components[process].labels[letter];
    if (!label.data || label.action === INTERNAL) return false;
    return (this.uses.get(label.action) ?? []).some((other) => {
      const theirs = components[other.process].labels[other.letter];
      const meet =
        theirs.role === PARTNER_ROLES[label.role as Role] ||
        (theirs.role === "listen" && label.role === "listen");
      const flips =
        process < other.process !==
        (processes.get(process) as number) < (processes.get(other.process) ?? other.process);
      return meet && flips && interfere(label, theirs);
    });
  }

  /** Whether both are actions, or both variables of one type. */
  private match(item: Item, image: Item | undefined): boolean {
    if (image === undefined || item < 0 !== image < 0) return false;
    const [a, b] = [this.variables[~item], this.variables[~image]];
    return item >= 0 || (a.low === b.low && a.high === b.high && a.wraps === b.wraps);
  }

  private alike(one: number, other: number): boolean {
    const [a, b] = [this.network.components[one], this.network.components[other]];
    return a.machine === b.machine && a.serves.every((bits, goal) => bits === b.serves[goal]);
  }
}

function renamingBy(images: ReadonlyMap<Item, Item>) {
  return {
    action: (action: number) => images.get(action) ?? action,
    slot: (slot: number) => BY_NUMBER(~(images.get(~slot) ?? ~slot)),
  };
}

export function* findFamilies(network: Network, budget: Budget): Task<Family[]> {
  const byMachine = new Map<Machine, number[]>();
  for (const [process, { machine }] of network.components.entries())
    getOrAdd(byMachine, machine, () => []).push(process);

  if (byMachine.size === network.components.length) return [];
  const finder = new SwapFinder(network, budget);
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
