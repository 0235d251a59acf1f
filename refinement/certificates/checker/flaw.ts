/** `form`: the proof does not fit the model. The others are the steps of its argument. */
export type Obligation = "form" | "inclusion" | "symmetry" | "emptiness" | "counting";

/** Why a proof does not hold. */
export class Flaw extends Error {
  constructor(
    readonly obligation: Obligation,
    message: string,
    readonly details: { readonly process?: string; readonly word?: readonly string[] } = {},
  ) {
    super(message);
  }
}

export function isIndex(value: number, length: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < length;
}
