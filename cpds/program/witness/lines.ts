// Finds the lines of a stored witness in a program that may have been edited since.
import { getOrAdd } from "../../collections.js";
import type { Program } from "../program.js";
import type { StepClaim } from "./claims.js";
import type { Locate } from "./subject.js";

export class LineMatcher {
  /** By function: the lines that have code. */
  private readonly texts = new Map<string | undefined, Set<string>>();
  private readonly mentioned: ReadonlySet<string>;
  private readonly isEdited: boolean;

  constructor(
    { procedures }: Program,
    claims: readonly StepClaim[],
    private readonly locate: Locate,
  ) {
    const active = new Set(claims.map(({ procedure }) => procedure));
    const present = new Set<string>();
    const numbers = new Set<string>();
    for (const { name, at, code, isLibrary } of procedures)
      for (const each of isLibrary || !active.has(name) ? [] : [{ at }, ...code]) {
        const { line, text } = locate(each.at);
        getOrAdd(this.texts, name, () => new Set()).add(text);
        present.add(`${name} ${line} ${text}`);
        numbers.add(`${name} ${line}`);
      }
    this.mentioned = new Set(claims.map(({ text }) => text));
    // A line without code, such as a declaration, says nothing either way.
    const found = claims.filter(({ procedure, line, text }) => present.has(`${procedure} ${line} ${text}`));
    this.isEdited =
      !found.length ||
      claims.some(
        ({ procedure, line, text }) =>
          !present.has(`${procedure} ${line} ${text}`) &&
          (numbers.has(`${procedure} ${line}`) || this.texts.get(procedure)?.has(text)),
      );
  }

  /** A line that has moved is known by its text. */
  isSurelyOn({ line, text }: StepClaim, at: number): boolean {
    const here = this.locate(at);
    return here.text === text && (this.isEdited || here.line === line);
  }

  /** A line whose text is gone may be any. */
  mayBeOn(claim: StepClaim, at: number): boolean {
    const { procedure, line, text } = claim;
    if (this.isSurelyOn(claim, at)) return true;
    return (
      this.isEdited && line > 0 && (this.locate(at).line === line || !this.texts.get(procedure)?.has(text))
    );
  }

  isMentioned(at: number): boolean {
    return this.mentioned.has(this.locate(at).text);
  }
}
