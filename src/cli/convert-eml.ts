// For `convert --to eml`: the lock program that is checked.
import { quote } from "../../cpds/diagnostics.js";
import { NO_FILE, problem, refusal, suggest } from "../../cpds/refusal.js";
import type { CommonFlags } from "./flags.js";
import { opened, readSource, refuseUnknownNames } from "./load.js";
import type { Selection } from "./lock-flags.js";
import type { Session } from "./session.js";

export function refuseUnknownObject(
  file: string,
  wanted: string | undefined,
  objects: readonly string[],
): void {
  if (wanted === undefined || objects.includes(wanted)) return;
  const message = `--object: the program shares no object ${quote(wanted)}`;
  throw refusal(file, "unknown-object", message, suggest(wanted, objects));
}

/** Throws InputError. */
export async function emlOf(file: string, flags: CommonFlags & Selection, session: Session): Promise<string> {
  const { supervisor, output } = session;
  if (flags.query ?? flags.process ?? flags.pattern ?? flags.locations ?? flags.otherUnit)
    throw refusal(
      NO_FILE,
      "usage",
      "--to eml prints a whole program, not a query",
      "choose with --object alone",
    );
  const source = await readSource(file, flags, session, ["locks"]);
  const { objects } = await opened(source, supervisor.run("lockOutline", source, null), session);
  refuseUnknownNames([{ source, processes: [], queries: [] }], flags);
  refuseUnknownObject(file, flags.object, objects);
  if (source.format === "java" && objects.length === 0)
    throw refusal(
      file,
      "no-query",
      "no field that can change is shared between threads, so there is no model",
    );

  const warn = (code: string, message: string, hint?: string) =>
    output.report([{ ...problem(file, code, message, hint), severity: "warning" }]);
  if (flags.object === undefined && objects.length > 1) {
    const message = `this is the model of ${objects[0]}, the first of ${objects.length} shared objects`;
    await warn("several-objects", message, `with --object, ${suggest("", objects.slice(1))}`);
  }
  const part = flags.object === undefined ? 0 : objects.indexOf(flags.object);
  const { eml, mayHide, mayInvent } = await supervisor.run("eml", source, { part });
  if (mayHide)
    await warn(
      "lowering",
      "this model leaves out code that may access its fields, so it may miss a violation",
    );
  if (mayInvent)
    await warn("lowering", "this model leaves out synchronisation, so its violations may not be real");
  return eml;
}
