import { getOrAdd, Numbering, sortedSet } from "../../cpds/collections.js";
import { BOTTOM } from "./cells.js";
import type { StackShape } from "./stack-shape.js";
import { Stacks, type Uncovered } from "./stacks.js";

/** The top of a link that stands for forgotten cells. Its `rest` numbers the cells that may be the first of them. */
const FORGOTTEN = -1;

/** Stacks of which only the top `depth` cells are kept, and of the rest only which cell can lie under which. */
export class Windows extends Stacks {
  private readonly heights: number[] = [];
  private readonly cellSets = new Numbering<number[]>();
  private readonly summaries = new Map<number, number>();
  private readonly shortened = new Map<number, number>();

  constructor(
    private readonly depth: number,
    private readonly shape: StackShape,
  ) {
    super();
  }

  override push(cells: readonly number[], rest: number): number {
    let stack = rest;
    for (let index = cells.length - 1; index >= 0; index--) {
      stack = this.link(cells[index], stack);
      if (this.heights[stack] > this.depth) stack = this.withoutLowestCell(stack);
    }
    return stack;
  }

  override uncover(stack: number): readonly Uncovered[] {
    const link = this.links[stack];
    if (link.top !== FORGOTTEN) return [link];
    return this.cellSets.values[link.rest].map((top) => ({ top, rest: this.summaryUnder(top) }));
  }

  protected override link(top: number, rest: number): number {
    const stack = super.link(top, rest);
    this.heights[stack] ??= top === FORGOTTEN || top === BOTTOM ? 0 : this.heights[rest] + 1;
    return stack;
  }

  private summaryUnder(cell: number): number {
    return getOrAdd(this.summaries, cell, () => {
      const cells = sortedSet(this.shape.under.get(cell) ?? []);
      return this.link(FORGOTTEN, this.cellSets.numberOf(cells.join(), cells));
    });
  }

  /** Remembered for every lower part too, so that a push onto a deep window takes constant time on average. */
  private withoutLowestCell(stack: number): number {
    const above: number[] = [];
    let at = stack;
    for (; this.heights[at] > 2 && !this.shortened.has(at); at = this.links[at].rest) above.push(at);
    const { top } = this.links[at];
    let result = this.shortened.get(at) ?? this.link(top, this.summaryUnder(top));
    for (const upper of above.reverse()) {
      result = this.link(this.links[upper].top, result);
      this.shortened.set(upper, result);
    }
    return result;
  }
}
