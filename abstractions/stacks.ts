import { getOrAdd } from "../cpds/collections.js";

export interface Uncovered {
  readonly top: number;
  readonly rest: number;
}

/** A way to keep stacks of cells as numbers, equal for equal stacks. */
export interface Stacks {
  /** From cells, top first, that end in the floor. */
  initial(cells: readonly number[]): number;
  push(cells: readonly number[], rest: number): number;
  /** What the stack may consist of. */
  uncover(stack: number): readonly Uncovered[];
}

const NOTHING = -1;

/** Whole stacks, as shared linked lists. */
export class ExactStacks implements Stacks {
  protected readonly links: Uncovered[] = [];
  private readonly byTop = new Map<number, Map<number, number>>();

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
    const byRest = getOrAdd(this.byTop, top, () => new Map<number, number>());
    return getOrAdd(byRest, rest, () => this.links.push({ top, rest }) - 1);
  }
}
