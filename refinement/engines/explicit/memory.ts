// The memory of one transaction: that of a state, with copies of the blocks that it has changed.
import type { Term } from "../../../cpds/program/terms.js";
import { GROUP } from "./objects.js";
import { type Block, FREED, type Group, LIVE, OPEN, PAGE_BYTES, type States } from "./states.js";
import { type Boxes, NO_REFERENCES, type References } from "./values.js";

export function newBlock(size: number | Term, fill: number, isShared: boolean, status = LIVE): Block {
  return { id: OPEN, references: NO_REFERENCES, size, fill, status, isShared, pages: [] };
}

export function codeAt({ pages, fill }: Block, offset: number): number {
  const page = pages[(offset / PAGE_BYTES) | 0];
  return page ? page.codes[offset % PAGE_BYTES] : fill;
}

/** The block must be open. */
export function setCode(block: Block, offset: number, code: number): void {
  const { pages, size } = block;
  const index = (offset / PAGE_BYTES) | 0;
  let page = pages[index];
  if (page?.id !== OPEN) {
    if (codeAt(block, offset) === code) return;
    const length = typeof size === "number" ? Math.min(size, PAGE_BYTES) : PAGE_BYTES;
    const codes = page ? page.codes.slice() : Array<number>(length).fill(block.fill);
    page = pages[index] = { id: OPEN, references: NO_REFERENCES, codes };
  }
  page.codes[offset % PAGE_BYTES] = code;
}

export class Memory {
  /** Undefined for an object that is gone. */
  private readonly changed = new Map<number, Block | undefined>();

  constructor(
    readonly groups: readonly Group[],
    private readonly constants: readonly Block[],
    private readonly states: States,
    private readonly boxes: Boxes,
  ) {}

  find(object: number): Block | undefined {
    if (object < 0) return this.constants[~object];
    return this.changed.get(object) ?? this.groups[(object / GROUP) | 0]?.blocks[object % GROUP];
  }

  get(object: number): Block {
    return this.find(object) as Block;
  }

  set(object: number, block: Block): void {
    this.changed.set(object, block);
  }

  /** The block, as a copy that may be changed. */
  open(object: number): Block {
    const block = this.get(object);
    if (block.id === OPEN) return block;
    const { size, fill, status, isShared, pages } = block;
    const copy = { id: OPEN, references: NO_REFERENCES, size, fill, status, isShared, pages: pages.slice() };
    this.changed.set(object, copy);
    return copy;
  }

  changedObjects(): Iterable<number> {
    return this.changed.keys();
  }

  /** It stays as long as a pointer to it does, so that no new object takes its name. */
  free(object: number): void {
    this.changed.set(object, newBlock(0, 0, false, FREED));
  }

  /** Notes that other threads can reach these objects, and all that they lead to. */
  share({ objects }: References): void {
    if (objects.length === 0) return;
    const pending = [...objects];
    for (let object = pending.pop(); object !== undefined; object = pending.pop()) {
      const { isShared, status, pages } = this.get(object);
      if (isShared || status === FREED) continue;
      this.open(object).isShared = true;
      for (const page of pages.filter((each) => each !== undefined))
        pending.push(...(page.id === OPEN ? this.boxes.referencesIn(page.codes) : page.references).objects);
    }
  }

  /** Stores the changed blocks, and gives numbers that are the same only if the changes are. */
  close(): number[] {
    const summary: number[] = [];
    for (const [object, block] of this.changed) {
      const stored = block && this.states.block(block);
      this.changed.set(object, stored);
      summary.push(object, stored?.id ?? OPEN);
    }
    return summary;
  }

  /** The groups of a state that has the closed changes, and lacks the `dropped` objects. */
  grouped(dropped: readonly number[] = []): readonly Group[] {
    const { states, changed } = this;
    for (const object of dropped) changed.set(object, undefined);
    if (changed.size === 0) return this.groups;
    const groups = this.groups.slice();
    const edited: number[] = [];
    for (const [object, block] of changed) {
      const index = (object / GROUP) | 0;
      while (groups.length <= index) groups.push(states.emptyGroup);
      if (groups[index].blocks[object % GROUP] === block) continue;
      if (groups[index].id !== OPEN) {
        groups[index] = { id: OPEN, references: NO_REFERENCES, blocks: groups[index].blocks.slice() };
        edited.push(index);
      }
      groups[index].blocks[object % GROUP] = block;
    }
    for (const index of edited) groups[index] = states.group(groups[index]);
    return groups;
  }
}
