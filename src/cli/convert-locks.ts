// For `convert`: the model of one atomicity query of a lock program.

import { problem, refusal, suggest } from "../../cpds/refusal.js";
import type { AtomicitySubject } from "../api/results/lock-result.js";
import type { ModelSource } from "../frontends/table.js";
import { refuseUnknownObject } from "./convert-eml.js";
import type { CommonFlags } from "./flags.js";
import { opened, refuseUnknownNames } from "./load.js";
import { emptySelection, withSomethingToCheck } from "./lock-batch.js";
import { type Selection, selects } from "./lock-flags.js";
import type { Session } from "./session.js";

/** Throws InputError unless the flags leave one process and one pattern. */
export async function modelSourceOf(
  source: ModelSource,
  flags: CommonFlags & Selection,
  session: Session,
): Promise<ModelSource> {
  const { supervisor, output, limits } = session;
  const { file } = source;
  const program = withSomethingToCheck(
    await opened(source, supervisor.run("atomicityOutline", source, null), session),
  );
  refuseUnknownNames([program], flags, flags.process);
  const stray = flags.locations?.find((name) => !program.variables.includes(name));
  if (stray !== undefined) {
    const message = `--locations: the program has no variable ${JSON.stringify(stray)}`;
    throw refusal(file, "unknown-variable", message, suggest(stray, program.variables));
  }
  refuseUnknownObject(
    file,
    flags.object,
    program.queries.flatMap(({ object }) => object ?? []),
  );
  const chosen = program.queries.filter(
    (query) => selects(flags, query) && (flags.query?.includes(query.name) ?? true),
  );
  if (chosen.length === 0)
    throw emptySelection(
      "patterns 1 to 5 take one location, and 6 to 14 two of one atomic set, as in --locations a,b",
    );

  const [first] = chosen;
  const narrowing = (["object", "process", "pattern", "locations"] as const)
    .filter((field) => chosen.some((query) => differs(query, first, field)))
    .map((field) => `--${field} ${field === "object" ? JSON.stringify(first.object) : first[field]}`);
  if (
    flags.query
      ? chosen.length > 1
      : chosen.some((query) =>
          (["object", "process", "pattern"] as const).some((field) => differs(query, first, field)),
        )
  ) {
    const message = `a model is made for one query, but ${chosen.length} are selected`;
    throw refusal(file, "several-queries", message, `choose one, as in ${narrowing.join(" ")}`);
  }
  if (chosen.length > 1) {
    const message = `this is the model for --locations ${first.locations}, the first of ${chosen.length} choices`;
    const hint = `name another, as in --locations ${chosen[1].locations}`;
    await output.report([{ ...problem(file, "several-queries", message, hint), severity: "warning" }]);
  }
  const input = { part: first.part, query: first.query, otherUnit: flags.otherUnit ?? "same" };
  const text = await supervisor.run("translate", source, input, { timeout: limits.timeout });
  return { ...source, members: undefined, format: "cpds", bytes: Buffer.from(text) };
}

function differs(one: AtomicitySubject, other: AtomicitySubject, field: keyof AtomicitySubject): boolean {
  return String(one[field]) !== String(other[field]);
}
