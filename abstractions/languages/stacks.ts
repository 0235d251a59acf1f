import { getOrAdd } from "../../cpds/collections.js";

export interface Uncovered {
  readonly top: number;
  readonly rest: number;
}

const NOTHING = -1;

/** Whole stacks of cells, as shared linked lists. A stack is a number, and equal stacks have the same one. */
export class Stacks {
  protected readonly links: Uncovered[] = [];
  /** The links with each top cell, by their rest. Most cells have one link, which is kept without a map. */
  private readonly byTop = new Map<number, number | Map<number, number>>();

  /** From cells, top first, that end in the bottom cell. */
  initial(cells: readonly number[]): number {
    return this.push(cells, NOTHING);
  }

  push(cells: readonly number[], rest: number): number {
    return cells.reduceRight((stack, cell) => this.link(cell, stack), rest);
  }

  /** The ways in which the stack may split into its top and the rest. */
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
