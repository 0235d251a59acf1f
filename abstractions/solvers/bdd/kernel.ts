import { isAddressSpaceLimited, newMemory, outOfAddressSpace } from "../../../cpds/address-space.js";
import type { Budget } from "../../../cpds/budget.js";
import { change, LimitReached } from "../../../cpds/reason.js";
import { WASM_BASE64 } from "./wasm.generated.js";

/** Ids have 26 bits, and two are the terminals. */
const MAX_NODES = 2 ** 26 - 2;
const MAX_PAGES = 2 ** 16;
const USER = "the BDD kernel";
const FIRST_TABLE_SIZE = 2 ** 11;
/** Below this, a collection saves little memory and costs the cache. */
const FIRST_COLLECTION = 3 * 2 ** 15;
/** No more than a half, or a table could double again and again between safe points that find it roomy. */
const FULL = 0.5;

/** What assembly/index.ts exports. */
export type Exports = {
  initialize(firstCapacity: number, maxNodes: number): void;
  nodeCount(): number;
  tableSize(): number;
  checked(node: number): number;
  label(node: number): number;
  low(node: number): number;
  high(node: number): number;
  mark(root: number): void;
  sweep(): void;

  letter(letter: number): number;
  firstLetter(words: number): number;
  union(a: number, b: number): number;
  concatClipped(a: number, b: number, first: number, last: number): number;
  ofLength(a: number, length: number): number;
  hasEmptyWord(a: number): number;

  variable(index: number): number;
  and(f: number, g: number): number;
  or(f: number, g: number): number;
  xor(f: number, g: number): number;
  ite(f: number, g: number, h: number): number;
  andExists(f: number, g: number, cube: number): number;
  rename(f: number, renaming: number): number;
};

let compiled: WebAssembly.Module | undefined;

/** One table of nodes, shared by the `Words` and `Functions` made on it. */
export class Kernel {
  /** For the views in this folder. */
  readonly wasm: Exports;
  /** The new name of each variable during `wasm.rename`. */
  renamedVariables: ArrayLike<number> = [];
  collections = 0;
  private readonly maxNodes: number;
  private earlierPeak = 0;
  private survivors = 0;
  private rootCount = 0;

  constructor(
    readonly budget: Budget,
    options: { maxNodes?: number } = {},
  ) {
    this.maxNodes = Math.min(options.maxNodes ?? MAX_NODES, MAX_NODES);
    const tooLarge = (reason: string) =>
      new LimitReached("size", reason, change("abstraction"), "try a smaller model");
    // What assembly/host.ts declares.
    const host = {
      charge: (work: number) => budget.charge(work),
      reserve: (bytes: number) => budget.reserve(bytes),
      renamed: (variable: number) => this.renamedVariables[variable] ?? variable,
      nodeLimitReached: () => {
        throw tooLarge(`the decision diagrams need more than ${this.maxNodes} nodes`);
      },
      outOfMemory: () => {
        if (isAddressSpaceLimited()) throw outOfAddressSpace(USER, budget);
        throw tooLarge("the decision diagrams need more memory than WebAssembly can get");
      },
      unknownNode: (node: number) => {
        throw new Error(`BDD node ${node} does not exist: it was collected, or is another kernel's`);
      },
    };
    const memory = newMemory(USER, 1, MAX_PAGES, budget);
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(WASM_BASE64), (byte) => byte.charCodeAt(0)));
    this.wasm = new WebAssembly.Instance(compiled, { host, env: { memory } }).exports as Exports;
    this.wasm.initialize(FIRST_TABLE_SIZE, this.maxNodes);
  }

  /** The nodes in the table, garbage included, terminals not. */
  get nodes(): number {
    return this.wasm.nodeCount();
  }

  get peakNodes(): number {
    return Math.max(this.earlierPeak, this.nodes);
  }

  /**
   * A safe point, and the only place where nodes are freed. If a collection is due, every id that
   * `roots` does not give, of either view, becomes invalid; otherwise `roots` is not called.
   */
  collect(roots: () => Iterable<number>): void {
    if (this.collectionIsDue()) this.collectNow(roots());
  }

  collectNow(roots: Iterable<number>): void {
    // Nothing may throw between the first mark and the sweep, so the roots are read beforehand.
    const kept = Array.from(roots, (root) => this.wasm.checked(root));
    this.earlierPeak = this.peakNodes;
    for (const root of kept) this.wasm.mark(root);
    this.wasm.sweep();
    this.collections++;
    this.survivors = this.nodes;
    this.rootCount = kept.length;
    this.budget.charge(this.survivors + this.rootCount);
  }

  private collectionIsDue(): boolean {
    const { nodes, survivors, maxNodes } = this;
    const made = nodes - survivors;
    if (made > Math.max(maxNodes - survivors, maxNodes / 16) / 2) return true;
    // A collection visits the survivors, the roots and the table: the new nodes must pay for each.
    return (
      nodes >= FIRST_COLLECTION &&
      made >= Math.max(survivors, this.rootCount) &&
      nodes >= FULL * this.wasm.tableSize()
    );
  }
}
