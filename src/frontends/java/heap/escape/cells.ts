// What escape analysis needs to know of the abstract heap: which objects matter, and which fields hold parts.
import { getOrAdd, reachableFrom } from "../../../../../cpds/collections.js";
import { type Call, CONTENTS, type Creation, type Site } from "../../program.js";
import { isView, keptIn, type Objects, withBacking } from "../containers.js";
import { BACKING, type Context, type HeapObject } from "../graph.js";
import { classOf } from "../state.js";

/** One field of some objects. Which cells hold parts is a matter of precision: any choice is sound. */
export interface Cell {
  readonly holders: Objects;
  readonly signature: bigint;
  readonly name: string;
  readonly hasParts: boolean;
  readonly hasOthers: boolean;
}

/** The contents of some JDK objects or arrays, and the contents of those in turn. */
export interface Contents {
  readonly cell: Cell;
  readonly signature: bigint;
  readonly deeper: Cell;
  readonly deepSignature: bigint;
}

/** What is known of one set of objects. Equal sets share it. */
interface Group {
  readonly objects: Objects;
  readonly signature: bigint;
  readonly hasUnknown: boolean;
  readonly cells: Map<string, Cell>;
  readonly sites: Map<Site | undefined, HeapObject[]>;
  contents?: Contents;
}

const isUnknown = (object: HeapObject) => object.isUnknown || object.type.kind === "missing";

/** Cells, each with whether a store into it is of a private object. */
type Stores = readonly (readonly [Cell, boolean])[];

function byHolder(stores: Stores): Map<HeapObject, Map<string, boolean>> {
  const cells = new Map<Cell, boolean>();
  for (const [cell, isPrivate] of stores) cells.set(cell, isPrivate && cells.get(cell) !== false);
  const verdicts = new Map<HeapObject, Map<string, boolean>>();
  for (const [{ holders, name }, isPrivate] of cells) {
    for (const holder of holders) {
      const names = getOrAdd(verdicts, holder, () => new Map<string, boolean>());
      names.set(name, isPrivate && names.get(name) !== false);
    }
  }
  return verdicts;
}

function isMadeWith(part: HeapObject, holder: HeapObject): boolean {
  for (let each = part.heapContext; each; each = each.heapContext)
    if (each === holder || each === holder.heapContext) return true;
  return part.site === holder.site;
}

export class Cells {
  /** The objects that have each object in a field. */
  private readonly holders = new Map<HeapObject, Set<HeapObject>>();
  private readonly bits = new Map<HeapObject, bigint>();
  private readonly groups = new WeakMap<Objects, Group>();
  private readonly groupsByHash = new Map<number, Group[]>();
  /** The signatures of what the JDK keeps in each object: directly, and inside that. */
  private readonly kept = new Map<HeapObject, { direct: bigint; deep: bigint }>();
  private readonly parts = new Map<HeapObject, Set<string>>();
  /** The signatures of the containers whose contents are parts, and of the others. */
  private containers = { withParts: 0n, others: 0n };

  constructor(
    objects: readonly HeapObject[],
    /** The objects that another thread, or code that is not seen, may reach. */
    readonly escaping: Objects,
  ) {
    for (const holder of objects)
      for (const { objects: held } of holder.fields.values())
        for (const each of held) if (each.site) getOrAdd(this.holders, each, () => new Set()).add(holder);
    const roots = objects.filter((each) => each.site && (escaping.has(each) || isUnknown(each)));
    const leadingTo = (each: HeapObject) => [...(this.holders.get(each) ?? []), ...each.objectsIn(BACKING)];
    for (const object of reachableFrom(roots, leadingTo))
      if (object.site && !isView(object)) this.bits.set(object, 1n << BigInt(this.bits.size));
    this.findContents(objects);
  }

  private findContents(objects: readonly HeapObject[]): void {
    for (const object of objects) {
      // The entries of a map stand for the map itself.
      const isOwnEntry = (each: HeapObject) =>
        isView(object) && isView(each) && each.isA("Entry") && each.site === object.site;
      const direct = this.signatureOf(new Set(keptIn(object).filter((each) => !isOwnEntry(each))));
      if (!direct) continue;
      this.kept.set(object, { direct, deep: 0n });
      this.containers.others |= this.bitOf(object);
    }
    const inner = new Map(
      [...this.kept].map(([object, own]) => [
        own,
        [...withBacking(keptIn(object))].flatMap((each) => this.kept.get(each) ?? []),
      ]),
    );
    for (let hasGrown = true; hasGrown; ) {
      hasGrown = false;
      for (const [own, held] of inner) {
        const deep = held.reduce((all, each) => all | each.direct | each.deep, own.deep);
        hasGrown ||= deep !== own.deep;
        own.deep = deep;
      }
    }
  }

  private groupOf(objects: Objects): Group {
    const known = this.groups.get(objects);
    if (known) return known;
    let hash = 0;
    for (const { id } of objects) hash = (hash + Math.imul(id + 1, id + 0x9e3779b1)) | 0;
    const similar = getOrAdd(this.groupsByHash, hash, () => []);
    let group = similar.find(
      (each) => each.objects.size === objects.size && [...objects].every((one) => each.objects.has(one)),
    );
    if (!group) {
      const signature = [...withBacking(objects)].reduce((all, each) => all | this.bitOf(each), 0n);
      group = {
        objects,
        signature,
        hasUnknown: [...objects].some(isUnknown),
        cells: new Map(),
        sites: new Map(),
      };
      similar.push(group);
    }
    this.groups.set(objects, group);
    return group;
  }

  /** A mask of those of the objects that may lead to an escaping one. No other object is followed. */
  signatureOf(objects: Objects): bigint {
    return objects.size === 0 ? 0n : this.groupOf(objects).signature;
  }

  hasUnknown(objects: Objects): boolean {
    return this.groupOf(objects).hasUnknown;
  }

  /** Those of the objects of a call or a creation that it makes itself. */
  madeAt(site: Call | Creation, context: Context): HeapObject[] {
    const { objects, sites } = this.groupOf(context.objectsOf(site));
    if (sites.size === 0)
      for (const each of withBacking(objects)) getOrAdd(sites, each.site, () => []).push(each);
    return sites.get(site) ?? [];
  }

  bitOf(object: HeapObject): bigint {
    return this.bits.get(object) ?? 0n;
  }

  cellOf(objects: Objects, name: string): Cell {
    const { cells, signature } = this.groupOf(objects);
    return getOrAdd(cells, name, () => {
      const holders = name === CONTENTS ? withBacking(objects) : objects;
      let [hasParts, hasOthers] = [false, false];
      for (const holder of holders) {
        if (this.parts.get(holder)?.has(name)) hasParts = true;
        else hasOthers ||= this.bits.has(holder) || holder.isA("BaseStream");
      }
      return { holders, signature, name, hasParts, hasOthers: hasOthers || !hasParts };
    });
  }

  contentsOf(objects: Objects): Contents {
    const group = this.groupOf(objects);
    if (group.contents) return group.contents;
    const cell = this.cellOf(objects, CONTENTS);
    let [signature, deepSignature] = [0n, 0n];
    for (const holder of cell.holders) {
      const kept = this.kept.get(holder);
      if (!kept) continue;
      signature |= kept.direct;
      deepSignature |= kept.deep;
    }
    const inside = signature | deepSignature;
    const [hasParts, hasOthers] = [this.containers.withParts, this.containers.others].map(
      (each) => (each & inside) !== 0n,
    );
    const deeper = {
      holders: new Set<HeapObject>(),
      signature: inside,
      name: CONTENTS,
      hasParts,
      hasOthers: hasOthers || !hasParts,
    };
    group.contents = { cell, signature, deeper, deepSignature };
    return group.contents;
  }

  partsOf(object: HeapObject): HeapObject[] {
    const names = [...(this.parts.get(object) ?? [])];
    const parts = names.flatMap((name) => (name === CONTENTS ? keptIn(object) : [...object.objectsIn(name)]));
    return [...parts, ...object.objectsIn(BACKING)];
  }

  /**
   * A cell holds parts if only private objects are stored in it, and they are not published by another way. For the links
   * of one structure, the `lenient` verdicts count. `roots` are published by themselves, as those in static fields are.
   */
  chooseParts(strict: Stores, lenient: Stores, roots: Objects): void {
    const [certain, likely] = [strict, lenient].map(byHolder);
    for (const [holder, names] of likely) {
      // A lambda or a builder that stays on its thread has done its work by the time that its parts are published.
      const isTransient = holder.type.kind === "class" && !this.escaping.has(holder);
      const holdsParts = (name: string) => {
        const held = (name === CONTENTS ? keptIn(holder) : [...holder.objectsIn(name)]).filter(
          (each) => this.bits.has(each) || isView(each),
        );
        const areSole = () => held.every((part) => !roots.has(part) && this.holdsAlone(holder, part));
        if (certain.get(holder)?.get(name)) return isTransient || areSole();
        // An executor or the like is no structure with links.
        if (holder.type.kind !== "class" && !classOf(holder)) return false;
        return (
          names.get(name) && held.every((part) => !isView(part) && isMadeWith(part, holder)) && areSole()
        );
      };
      if (!isView(holder)) this.parts.set(holder, new Set([...names.keys()].filter(holdsParts)));
    }
    const withParts = this.signatureOf(
      new Set([...this.parts].flatMap(([each, names]) => (names.has(CONTENTS) ? each : []))),
    );
    this.containers = { withParts, others: this.containers.others & ~withParts };
    for (const group of [...this.groupsByHash.values()].flat()) {
      group.cells.clear();
      group.contents = undefined;
    }
  }

  private holdsAlone(holder: HeapObject, part: HeapObject): boolean {
    const isLink = holder.type.kind === "class" && part.classes[0] === holder.classes[0];
    for (const other of this.holders.get(part) ?? []) {
      const { site, heapContext } = other;
      const isRelated =
        site === holder.site ||
        (isLink && other === holder.heapContext) ||
        (heapContext !== null && [holder, part, holder.heapContext].includes(heapContext));
      if (!isRelated && this.escaping.has(other) && !isView(other)) return false;
    }
    return true;
  }
}
