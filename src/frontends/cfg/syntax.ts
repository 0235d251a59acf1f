export interface Item {
  readonly terminal: boolean;
  readonly text: string;
  readonly at: number;
}

export interface Alternative {
  readonly items: readonly Item[];
  readonly at: number;
}

export interface Production {
  readonly left: string;
  readonly alternatives: readonly Alternative[];
}

export interface Grammar {
  /** Never empty; the first left side is the start symbol. */
  readonly productions: readonly Production[];
  readonly at: number;
}
