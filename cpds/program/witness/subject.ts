// What a witness is about.
import { getOrAdd } from "../../collections.js";
import type { ThreadPosition } from "../../thread-witness.js";
import type { Program } from "../program.js";
import type { ProgramQuery } from "../violation.js";

export type Line = Omit<ThreadPosition, "process" | "procedure">;
export type Locate = (at: number) => Line;

export type ProgramProblem = ProgramQuery & { readonly model: Program };

export const isSameLine = (a: Line, b: Line) => a.line === b.line && a.file === b.file;

export function remembering(locate: Locate): Locate {
  const lines = new Map<number, Line>();
  return (at) => getOrAdd(lines, at, () => locate(at));
}
