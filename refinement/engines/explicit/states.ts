// States as trees whose parts are each stored once. A part with the id OPEN belongs to one transaction, which may change
// it; all others are shared and never change.
import type { Budget } from "../../../cpds/budget.js";
import type { Term } from "../../../cpds/program/terms.js";
import { SequenceStore } from "../../search/sequence-store.js";
import { GROUP } from "./objects.js";
import type { Routine } from "./routines.js";
import { type Boxes, NO_REFERENCES, type Pointer, type References, united, type Value } from "./values.js";

export const OPEN = -1;
const ABSENT = -1;
export const PAGE_BYTES = 32;
export const NOBODY = -1;

interface Stored {
  id: number;
  references: References;
}

export interface Page extends Stored {
  readonly codes: number[];
}

export const [LIVE, FREED, ENDED] = [0, 1, 2];

/** The contents of an object. */
export interface Block extends Stored {
  readonly size: number | Term;
  /** The code of the bytes that no page holds. */
  readonly fill: number;
  /** ENDED is for the handle of a thread that has. */
  status: number;
  /** Another thread than its maker may have its address. */
  isShared: boolean;
  readonly pages: (Page | undefined)[];
}

export interface Group extends Stored {
  readonly blocks: (Block | undefined)[];
}

export interface Frame extends Stored {
  readonly routine: Routine;
  /** For a caller, the position after its call. */
  position: number;
  readonly registers: Value[];
  objects: readonly number[];
  /** For the library: the site of the user's call. */
  readonly site: number;
  readonly depth: number;
  caller: Frame | undefined;
  /** The nearest caller that refers to anything. */
  holder?: Frame;
}

export interface Thread extends Stored {
  readonly handle: number;
  frame: Frame;
  /** Its copies of thread-local variables. */
  locals: readonly number[];
  waitsAt: Pointer | undefined;
}

export interface State {
  /** The number of the set of conditions on the symbols. */
  readonly path: number;
  /** The thread that is in an atomic section, and how deep. */
  readonly atomic: number;
  readonly atomicDepth: number;
  /** Under a context bound: the thread that moved last, and the switches so far. */
  readonly last: number;
  readonly switches: number;
  /** Those that have not ended, by rising handle. */
  readonly threads: readonly Thread[];
  readonly groups: readonly Group[];
}

class Parts<Part extends Stored> {
  readonly all: Part[] = [];
  private readonly keys: SequenceStore;

  constructor(budget: Budget) {
    this.keys = new SequenceStore(budget);
  }

  /** `complete` is called only for a part that is new. */
  store(key: readonly number[], part: Part, complete: () => References): Part {
    const id = this.keys.add(key);
    if (id < this.all.length) return this.all[id];
    part.id = id;
    part.references = complete();
    this.all.push(part);
    return part;
  }
}

const referencesOf = (parts: readonly (Stored | undefined)[]) =>
  parts.map((part) => part?.references ?? NO_REFERENCES);
const owning = (objects: readonly number[]): References =>
  objects.length > 0 ? { objects, symbols: [] } : NO_REFERENCES;

export class States {
  readonly emptyGroup: Group;
  private readonly pages: Parts<Page>;
  private readonly blocks: Parts<Block>;
  private readonly groups: Parts<Group>;
  private readonly frames: Parts<Frame>;
  private readonly threads: Parts<Thread>;

  constructor(
    private readonly boxes: Boxes,
    budget: Budget,
  ) {
    this.pages = new Parts(budget);
    this.blocks = new Parts(budget);
    this.groups = new Parts(budget);
    this.frames = new Parts(budget);
    this.threads = new Parts(budget);
    this.emptyGroup = this.group({
      id: OPEN,
      references: NO_REFERENCES,
      blocks: Array(GROUP).fill(undefined),
    });
  }

  block(block: Block): Block {
    if (block.id !== OPEN) return block;
    const { pages, fill } = block;
    const found: References[] = [];
    const key = [this.boxes.wordOf(block.size, found), fill, block.status, Number(block.isShared)];
    for (let index = 0; index < pages.length; index++) {
      let page = pages[index];
      if (page?.id === OPEN) {
        const { codes } = page;
        const isBlank = codes.every((code) => code === fill);
        page = isBlank ? undefined : this.pages.store(codes, page, () => this.boxes.referencesIn(codes));
        pages[index] = page;
      }
      if (page) key.push(index, page.id);
    }
    return this.blocks.store(key, block, () => united([...found, ...referencesOf(pages.filter(Boolean))]));
  }

  group(group: Group): Group {
    const { blocks } = group;
    const key = blocks.map((block) => block?.id ?? ABSENT);
    return this.groups.store(key, group, () => united(referencesOf(blocks)));
  }

  thread(thread: Thread): Thread {
    if (thread.id !== OPEN) return thread;
    const open: Frame[] = [];
    let frame: Frame | undefined = thread.frame;
    for (; frame?.id === OPEN; frame = frame.caller) open.push(frame);
    for (let index = open.length - 1; index >= 0; index--) frame = this.frame(open[index], frame);
    thread.frame = frame as Frame;
    const { handle, locals, waitsAt } = thread;
    const found: References[] = [];
    const key = [handle, thread.frame.id, this.boxes.wordOf(waitsAt ?? 0, found), ...locals];
    return this.threads.store(key, thread, () => united([...found, owning([handle, ...locals])]));
  }

  /** Clears the dead registers. */
  private frame(frame: Frame, caller: Frame | undefined): Frame {
    const { routine, position, registers, objects } = frame;
    const found: References[] = [];
    const live = routine.liveAt(position);
    const key = [routine.index, position, frame.site, caller?.id ?? ABSENT];
    for (const register of live) key.push(this.boxes.wordOf(registers[register], found));
    for (const object of objects) key.push(object);
    return this.frames.store(key, frame, () => {
      const kept = live.map((register) => registers[register]);
      registers.fill(0);
      for (const [index, register] of live.entries()) registers[register] = kept[index];
      frame.caller = caller;
      frame.holder = caller?.references === NO_REFERENCES ? caller.holder : caller;
      return united([...found, owning(objects)]);
    });
  }

  encode({ path, atomic, atomicDepth, last, switches, threads, groups }: State): number[] {
    const words = [path, atomic, atomicDepth, last, switches, threads.length];
    for (const { id } of threads) words.push(id);
    let count = groups.length;
    while (count > 0 && groups[count - 1] === this.emptyGroup) count--;
    for (let index = 0; index < count; index++) words.push(groups[index].id);
    return words;
  }

  decode(words: Int32Array): State {
    const [threads, groups]: [Thread[], Group[]] = [[], []];
    for (let at = 6; at < words.length; at++)
      if (at < 6 + words[5]) threads.push(this.threads.all[words[at]]);
      else groups.push(this.groups.all[words[at]]);
    const { 0: path, 1: atomic, 2: atomicDepth, 3: last, 4: switches } = words;
    return { path, atomic, atomicDepth, last, switches, threads, groups };
  }
}

/** Calls `visit` with what the thread and each of its frames refer to. */
export function visitThread(thread: Thread, visit: (references: References) => void): void {
  visit(thread.references);
  for (let frame: Frame | undefined = thread.frame; frame; frame = frame.holder) visit(frame.references);
}
