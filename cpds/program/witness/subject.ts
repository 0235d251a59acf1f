// What a witness is about.
import type { ThreadPosition } from "../../thread-witness.js";
import type { Program } from "../program.js";
import type { CheckQuery, RaceQuery } from "../queries.js";

export type Locate = (at: number) => Omit<ThreadPosition, "process" | "procedure">;

export type ProgramProblem = { readonly model: Program } & (
  | { readonly property: "reachability"; readonly query: CheckQuery }
  | { readonly property: "data-race"; readonly query: RaceQuery }
  | { readonly property: "deadlock"; readonly query: null }
);
