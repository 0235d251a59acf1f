// The queries of a C program, and their names.

import { basename } from "node:path";
import type { AnyProblem, Property } from "../../../cpds/problem.js";
import { CHECK_KINDS, type CheckKind } from "../../../cpds/program/program.js";
import { checksOf, raceOriginsOf } from "../../../cpds/program/sites.js";
import type { ProgramModel, ReadingSettings } from "../../frontends/front-end.js";
import type { DeclaredQuery } from "./adapter.js";

export interface Question {
  readonly heading: DeclaredQuery;
  readonly problem: AnyProblem & { readonly kind: "program" };
}

const WITHOUT_ASSERTIONS = ["memory", "division", "shifts", "threads"] as const;

/** In the order of their queries. */
export function kindsOf({ program }: ProgramModel, chosen: ReadingSettings["check"]): readonly CheckKind[] {
  if (chosen) return CHECK_KINDS.filter((kind) => chosen.includes(kind) || chosen.includes("all"));
  return program.assertions.length > 0 ? ["assertions"] : WITHOUT_ASSERTIONS;
}

export function questionsOf(
  model: ProgramModel,
  property: Property,
  kinds: readonly CheckKind[],
): Question[] {
  const uses = new Map<string, number>();
  return namesakesOf(model, property, kinds).map(({ heading, problem }) => {
    const use = (uses.get(heading.name) ?? 0) + 1;
    uses.set(heading.name, use);
    return { heading: use === 1 ? heading : { ...heading, name: `${heading.name}#${use}` }, problem };
  });
}

/** Several may have one name. */
function namesakesOf(
  { program, file, main }: ProgramModel,
  property: Property,
  kinds: readonly CheckKind[],
): Question[] {
  const common = { kind: "program", model: program } as const;
  const placed = (at: number) => {
    const { file: sourceFile, line } = program.place(at);
    return sourceFile === file ? { line } : { line, sourceFile };
  };
  const label = ({ line, sourceFile }: ReturnType<typeof placed>) =>
    sourceFile === undefined ? `${line}` : `${basename(sourceFile)}:${line}`;
  const whole = placed(main);

  if (property === "deadlock")
    return [{ heading: { name: "deadlock", ...whole }, problem: { ...common, property, query: null } }];
  if (property === "data-race") {
    const origins = raceOriginsOf(program);
    const listed = new Set(origins.map(({ origin }) => origin));
    const headings = origins.map(({ at, name }): DeclaredQuery => {
      const place = placed(at);
      if (name !== undefined) return { name, ...place };
      const line = place.sourceFile === undefined ? `line ${place.line}` : label(place);
      return { name: `heap:${label(place)}`, location: `the blocks allocated at ${line}`, ...place };
    });
    headings.push({
      name: "other-memory",
      location: listed.size > 0 ? "other memory" : "any memory",
      ...whole,
    });
    return headings.map((heading, index) => ({
      heading,
      problem: { ...common, property, query: { origin: origins[index]?.origin ?? null, listed } },
    }));
  }
  const all = checksOf(program, kinds);
  return all.map((check) => {
    const { kind } = check;
    const place = placed(check.sites[0]);
    return {
      heading: { name: `${kind === "assertions" ? "assert" : kind}:${label(place)}`, kind, ...place },
      problem: { ...common, property: "reachability", query: { check, all } },
    };
  });
}
