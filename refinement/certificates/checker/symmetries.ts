// A symmetry maps the product onto itself, so a state leads to acceptance exactly when its image does.
import type { Budget, Task } from "../../../cpds/budget.js";
import { sortedSet } from "../../../cpds/collections.js";
import { BY_NUMBER, slotNamesOf } from "../../../cpds/pushdown/data/keys.js";
import type { Renaming } from "../../../cpds/pushdown/labels.js";
import type { ProofSymmetry } from "../proof.js";
import type { Claim } from "./claims.js";
import type { Component, System } from "./components.js";
import { Flaw, isIndex } from "./flaw.js";
import { objectionTo } from "./variables.js";

export type Tuple = Uint16Array | Uint32Array;

export interface Symmetry {
  readonly processes: ReadonlyMap<number, number>;
  readonly actions: ReadonlyMap<number, number>;
  /** By process: the letter of its image that each of its own becomes. */
  readonly letters: readonly (readonly number[])[];
  /** The actions whose image has a lower index. */
  readonly lowered: readonly number[];
  /** The exchanged entries of a tuple, by the lower of each pair. */
  readonly swaps: readonly { readonly low: number; readonly high: number }[];
  readonly renamings: readonly { readonly component: number; readonly images: readonly number[] }[];
}

const flaw = (problem: string, process?: string) =>
  new Flaw("symmetry", `a symmetry ${problem}`, { process });

function indexer(named: readonly { name: string }[]): (name: string) => number {
  const indices = new Map(named.map(({ name }, index) => [name, index]));
  return (name) => {
    const index = indices.get(name);
    if (index === undefined) throw flaw(`names ${name}, which the model does not have`);
    return index;
  };
}

function involution(pairs: ProofSymmetry["actions"], indexOf: (name: string) => number): Map<number, number> {
  const images = new Map<number, number>();
  for (const [one, other] of pairs)
    images.set(indexOf(one), indexOf(other)).set(indexOf(other), indexOf(one));
  if (images.size !== 2 * pairs.length) throw flaw("names a process, an action or a variable twice");
  return images;
}

/** The letter of `image` for each letter of `component`. Roles are kept, so a meeting's image is a meeting. */
function letterImages(component: Component, image: Component, renaming: Renaming): number[] | null {
  const letters = component.labels.map((label) => image.letterOf(label, renaming) ?? -1);
  return letters.includes(-1) || letters.length !== image.labels.length ? null : letters;
}

/** Whether each rule has a twin that differs only by its letter's image. */
function rulesAreBlind({ process, ruleLetters }: Component, letters: readonly number[]): boolean {
  const texts = process.rules.map(({ from, top, to, push }) => `${from} ${top} ${to} ${push}`);
  const known = new Set(texts.map((text, rule) => `${ruleLetters[rule]} ${text}`));
  return texts.every((text, rule) => known.has(`${letters[ruleLetters[rule]] ?? ruleLetters[rule]} ${text}`));
}

function mapsOnto(
  claim: Claim,
  image: Claim,
  letters: readonly number[],
  images?: readonly number[],
): boolean {
  const { table, others } = claim;
  if (table !== image.table || others !== image.others) return false;
  if (claim.goals.length !== image.goals.length || String(claim.goals) !== String(image.goals)) return false;
  if (images) {
    const isBijection =
      images.length === table.size &&
      new Set(images).size === table.size &&
      images.every((state) => isIndex(state, table.size));
    if (!isBijection || images[0] !== 0) return false;
    if (images.some((to, from) => table.goals[to] !== table.goals[from])) return false;
  }
  const rename = (state: number) => images?.[state] ?? state;
  const columns = claim.columns.map((column, letter) => [column, image.columns[letters[letter]]]);
  if (others !== null) columns.push([others, others]);
  return columns
    .filter(([from, to]) => images || from !== to)
    .every(([from, to]) =>
      table.goals.every(
        (_, state) =>
          String(sortedSet(table.targets(state, from).map(rename))) ===
          String(sortedSet(table.targets(rename(state), to))),
      ),
    );
}

export function* verifiedSymmetries(
  system: System,
  claims: readonly (Claim | null)[],
  stated: readonly ProofSymmetry[],
  budget: Budget,
): Task<Symmetry[]> {
  const { model, components } = system;
  const [processIndex, actionIndex] = [indexer(model.processes), indexer(model.actions)];
  const slotIndex = indexer(slotNamesOf(model).map((name) => ({ name })));
  const symmetries: Symmetry[] = [];
  for (const symmetry of stated) {
    const processes = involution(symmetry.processes, processIndex);
    const actions = involution(symmetry.actions, actionIndex);
    const slots = involution(symmetry.variables ?? [], slotIndex);
    const renaming = {
      action: (action: number) => actions.get(action) ?? action,
      slot: (slot: number) => BY_NUMBER(slots.get(slot) ?? slot),
    };
    const objection = objectionTo(system, processes, slots, renaming.slot, budget);
    if (objection) throw flaw(objection);
    const states = new Map(symmetry.states.map(({ process, images }) => [processIndex(process), images]));
    if (
      states.size < symmetry.states.length ||
      [...states.keys()].some((component) => processes.has(component))
    )
      throw flaw("changes the state of a process twice");
    const allLetters: number[][] = [];
    for (const [index, component] of components.entries()) {
      const imageIndex = processes.get(index) ?? index;
      const [claim, image] = [claims[index], claims[imageIndex]];
      const letters = letterImages(component, components[imageIndex], renaming);
      const holds =
        letters &&
        (claim && image
          ? mapsOnto(claim, image, letters, states.get(index))
          : imageIndex === index && !states.has(index) && rulesAreBlind(component, letters));
      if (!holds) throw flaw(`does not preserve ${component.process.name}`, component.process.name);
      allLetters.push(letters);
      if (budget.spend(8 * component.labels.length + (claim?.table.size ?? 0))) yield;
    }
    symmetries.push({
      processes,
      actions,
      letters: allLetters,
      lowered: [...actions].filter(([action, image]) => image < action).map(([action]) => action),
      swaps: [...processes, ...[...slots].map((pair) => pair.map((slot) => components.length + slot))]
        .filter(([low, high]) => low < high)
        .sort(([a], [b]) => a - b)
        .map(([low, high]) => ({ low, high })),
      renamings: [...states].sort(([a], [b]) => a - b).map(([component, images]) => ({ component, images })),
    });
  }
  return symmetries;
}

/** By the earlier of two processes: a symmetry that exchanges them, and changes the state of no other. */
export function twinsOf(symmetries: readonly Symmetry[]): Map<number, Symmetry> {
  const pure = symmetries.filter(
    ({ processes, renamings }) => processes.size === 2 && renamings.length === 0,
  );
  return new Map(pure.map((symmetry) => [symmetry.swaps[0].low, symmetry]));
}

/** Zero if the symmetry leaves the tuple as it is; negative if it brings it nearer to being sorted. */
export function effect({ swaps, renamings }: Symmetry, tuple: Tuple): number {
  for (const { low, high } of swaps) if (tuple[low] !== tuple[high]) return tuple[high] - tuple[low];
  for (const { component, images } of renamings)
    if (images[tuple[component]] !== tuple[component]) return images[tuple[component]] - tuple[component];
  return 0;
}

/** An insertion sort. It is sound even if it leaves the tuple unsorted, since it only applies symmetries. */
export function normalise(symmetries: readonly Symmetry[], tuple: Tuple): void {
  for (let next = 0; next < symmetries.length; next++) {
    for (let at = next; at >= 0 && effect(symmetries[at], tuple) < 0; at--) {
      for (const { low, high } of symmetries[at].swaps) {
        const held = tuple[low];
        tuple[low] = tuple[high];
        tuple[high] = held;
      }
      for (const { component, images } of symmetries[at].renamings)
        tuple[component] = images[tuple[component]];
    }
  }
}
