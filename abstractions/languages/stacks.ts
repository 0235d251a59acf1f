import { getOrAdd } from "../../cpds/collections.js";

export interface Uncovered {
  readonly top: number;
  readonly rest: number;
}

/** A way to keep stacks of cells as numbers, equal for equal stacks. */
export interface Stacks {
  /** From cells, top first, that end in the bottom cell. */
  initial(cells: readonly number[]): number;
  push(cells: readonly number[], rest: number): number;
  /** What the stack may consist of. */
  uncover(stack: number): readonly Uncovered[];
}

const NOTHING = -1;

/** Whole stacks, as shared linked lists. */
export class ExactStacks implements Stacks {
  protected readonly links: Uncovered[] = [];
  /** By top cell: its only link, as most have just one, or its links by their rest. */
  private readonly byTop = new Map<number, number | Map<number, number>>();

  initial(cells: readonly number[]): number {
    return this.push(cells, NOTHING);
  }

  push(cells: readonly number[], rest: number): number {
    return cells.reduceRight((stack, cell) => this.link(cell, stack), rest);
  }

  uncover(stack: number): readonly Uncovered[] {
    return [this.links[stack]];
  }

  protected link(top: number, rest: number): number {
    const create = () => this.links.push({ top, rest }) - 1;
    let known = getOrAdd(this.byTop, top, create);
    if (typeof known === "number") {
      if (this.links[known].rest === rest) return known;
      known = new Map([[this.links[known].rest, known]]);
      this.byTop.set(top, known);
    }
    return getOrAdd(known, rest, create);
  }
}
