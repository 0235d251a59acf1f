// The first stage of every command: from operands to the outlines of their inputs, which stay in the worker.

import { isAddressSpaceLimited } from "../../cpds/address-space.js";
import { InputError } from "../../cpds/diagnostics.js";
import type { Property } from "../../cpds/problem.js";
import { LimitReached } from "../../cpds/reason.js";
import { NO_FILE, problem, refusal } from "../../cpds/refusal.js";
import { flagOf, reasonText } from "../api/reasons.js";
import type { ModelSource, Operand } from "../api/sources.js";
import { formatOf, namesIn, readSource, soleOperand } from "../api/sources.js";
import { FORMATS, SETTINGS, settingsTakenBy } from "../frontends/table.js";
import type { CommonFlags } from "./flags.js";
import { faultMessage, type Session } from "./session.js";

/** Has the worker load a source, and reports its warnings. Throws InputError. */
export async function openSource(source: ModelSource, session: Session, listsQueries = true) {
  const sharesWork = source.property !== "reachability";
  const outline = await session.supervisor
    .run("outline", source, listsQueries, { sharesWork })
    .catch((error) => {
      if (!(error instanceof LimitReached) || session.stop.aborted) throw error;
      if (isAddressSpaceLimited())
        throw refusal(source.file, "address-space", "the model cannot be loaded", reasonText(error));
      throw refusal(source.file, "too-large", "the model is too large to load", reasonText(error));
    });
  await session.output.report(outline.warnings);
  return { ...outline, source };
}

/** Reads the one input of a command. Without a property, it is the language's first. Throws InputError. */
export function readSole(
  names: string | readonly string[],
  property: Property | undefined,
  flags: CommonFlags,
  session: Session,
): Promise<ModelSource> {
  const operand = soleOperand([names].flat(), flags);
  if (!operand)
    throw refusal(
      NO_FILE,
      "usage",
      "too many arguments: the command takes one program",
      "C files are joined with --link",
    );
  refuseIdleFlags([operand], flags, property ?? "reachability");
  return readSource(operand, property, flags, session.stop);
}

/** Opens what can be opened and reports the rest. `checkNames` is called only if all do, since another may be the one that has a name. */
export async function openEach<Given extends Operand, Open>(
  operands: readonly Given[],
  open: (operand: Given) => Promise<Open>,
  checkNames: (all: readonly Open[]) => void,
  session: Session,
): Promise<Open[]> {
  const all: Open[] = [];
  for (const operand of operands) {
    try {
      all.push(await open(operand));
    } catch (error) {
      if (session.signal.aborted || error === session.stop.reason) throw error;
      const fault = problem(operand.file, "fault", faultMessage(error));
      await session.output.report(error instanceof InputError ? error.diagnostics : [fault]);
    }
  }
  if (all.length === operands.length) checkNames(all);
  return all;
}

/** Throws InputError for a flag that none of the files takes. */
export function refuseIdleFlags(operands: readonly Operand[], flags: CommonFlags, property: Property): void {
  const formats = namesIn(operands).flatMap((file) => formatOf(file, flags.format, property) ?? []);
  for (const name of SETTINGS.filter((setting) => flags[setting] !== undefined)) {
    const takers = FORMATS.filter((format) => settingsTakenBy(format).includes(name));
    if (takers.some((format) => formats.includes(format))) continue;
    const list = new Intl.ListFormat("en-GB").format(takers.map((format) => `.${format}`));
    throw refusal(NO_FILE, "usage", `${flagOf(name)} applies to ${list} files only`, "leave it out");
  }
}
