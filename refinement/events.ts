export interface Round {
  /** The abstraction that the round used. */
  readonly method: string;
  /** Which variant of the method searched, unless it is the plain one. Each has bounds of its own. */
  readonly attempt?: string;
  /** By process name; null where the process is exact and needs no bound. */
  readonly bounds: Readonly<Record<string, number | null>>;
  /** A shortest word in the intersection; null when that is empty. */
  readonly candidate: readonly string[] | null;
}

export type Phase = "abstracting" | "intersecting" | "replaying" | "refining" | "counting" | "stopped";

/** Positions in a word, from 0; `to` is past the end. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** The last round's candidate was not confirmed, and a refinement follows. */
export interface SpuriousCandidate {
  readonly type: "spurious";
  readonly attempt: string;
  /** The processes whose abstractions are held responsible. */
  readonly blamed: readonly string[];
  /** The part of the candidate that is outside the exact part. */
  readonly guessed: Stretch;
}

/** `attempt` tells apart the variants of a method that take turns on a query; by default it is the method. */
export type ProgressEvent =
  /** A process's automaton was computed anew. */
  | {
      readonly type: "abstraction";
      readonly method: string;
      readonly attempt?: string;
      readonly process: string;
      readonly bound: number | null;
      readonly states: number;
    }
  /** A round is over. */
  | { readonly type: "round"; readonly round: Round; readonly attempt?: string }
  | SpuriousCandidate
  /** Sent about ten times a second. */
  | {
      readonly type: "status";
      readonly seconds: number;
      /** States of intersections, over all rounds. */
      readonly states: number;
      readonly nodes: number;
      /** What counts against the memory limit. */
      readonly bytes?: number;
      /** What each method that has had a turn is doing. */
      readonly phases?: readonly { readonly attempt: string; readonly phase: Phase }[];
    };

export type Report = (event: ProgressEvent) => void;
