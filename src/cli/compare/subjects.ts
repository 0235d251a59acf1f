// From the operands of `compare` to the queries that it runs, one for each value of a sweep.

import { existsSync } from "node:fs";
import { InputError, quote } from "../../../cpds/diagnostics.js";
import { NO_FILE, refusal, suggest } from "../../../cpds/refusal.js";
import type { OpenInput, QueryId } from "../../api/outline.js";
import { demandQueries, refuseUnknownNames, selects } from "../../api/outline.js";
import type { ComparedRun } from "../../api/results/comparison.js";
import type { CheckHeading } from "../../api/results/result.js";
import { type ModelSource, type Operand, readSource } from "../../api/sources.js";
import { openEach, openSource, refuseIdleFlags } from "../load.js";
import type { Session } from "../session.js";
import { type CompareFlags, parseSweep, type Sweep } from "./flags.js";

interface SweptOperand extends Operand {
  /** From FILE:N=2..4; it stands in for --sweep. */
  readonly sweep?: Sweep;
}

/** One query under one set of constants. */
export interface Subject {
  readonly source: ModelSource;
  readonly query: QueryId | undefined;
  readonly heading: Pick<ComparedRun, "file" | "name" | "line" | "expected" | "defines" | "sweep">;
}

interface Instance extends OpenInput {
  readonly sweep: ComparedRun["sweep"];
}

/** Throws InputError. */
export function parseOperand(text: string): SweptOperand {
  const [, file, values] = /^(.+):([^:=/\\]+=[^:/\\]*)$/.exec(text) ?? [];
  if (!file || existsSync(text)) return { file: text };
  try {
    return { file, sweep: parseSweep(values) };
  } catch (error) {
    throw refusal(file, "usage", `cannot read the values ${quote(values)}`, (error as Error).message);
  }
}

/** Reports what does not load, and gives the rest. Throws InputError for a name that no file has. */
export async function openSubjects(operands: readonly SweptOperand[], flags: CompareFlags, session: Session) {
  refuseIdleFlags(operands, flags, "reachability");
  // Standard input can be read only once.
  const sources = new Map<string, ModelSource>();
  const open = async (operand: SweptOperand): Promise<Instance[]> => {
    const source =
      sources.get(operand.file) ?? (await readSource(operand, "reachability", flags, session.stop));
    sources.set(operand.file, source);
    return instancesOf(source, operand.sweep, flags, session);
  };
  const checkNames = (all: readonly Instance[][]) => {
    refuseUnknownNames(all.flat(), flags);
    if (flags.sweep) demandConstant(flags.sweep.name, all.flat(), NO_FILE, "--sweep: no file has a");
  };
  const instances = await openEach(operands, open, checkNames, session);
  const subjects = instances.flat().flatMap(({ source, sweep, queries }) =>
    queries
      .filter(({ heading }) => selects(flags, heading))
      .map(({ heading, id }): Subject => {
        const { file, name, line, expected, defines } = heading as CheckHeading;
        return { source, query: id, heading: { file, name, line, expected, defines, sweep } };
      }),
  );
  const keyOf = ({ query, heading }: Subject) => JSON.stringify([heading.file, query, heading.defines]);
  return [...new Map(subjects.map((subject) => [keyOf(subject), subject])).values()];
}

function demandConstant(name: string, models: readonly OpenInput[], file: string, lead: string): void {
  const known = models.flatMap(({ constants }) => constants);
  if (!known.includes(name))
    throw refusal(file, "unknown-constant", `${lead} constant ${quote(name)}`, suggest(name, known));
}

/** A value under which the model does not load costs only its own runs. */
async function instancesOf(
  source: ModelSource,
  own: Sweep | undefined,
  flags: CompareFlags,
  session: Session,
) {
  const outline = async (instance: ModelSource) => {
    const input = await openSource(instance, session);
    demandQueries(source.file, input);
    return input;
  };
  const sweep = own ?? flags.sweep;
  if (!sweep) return [{ ...(await outline(source)), sweep: null }];

  const { name } = sweep;
  const instances: Instance[] = [];
  const refused = new Map<number, InputError>();
  for (const value of sweep.values) {
    const defines = new Map(source.defines).set(name, value);
    const model = await outline({ ...source, defines }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      refused.set(value, error);
    });
    if (!model) continue;
    if (own) demandConstant(name, [model], source.file, "the model has no");
    if (!model.constants.includes(name)) return [{ ...model, sweep: null }];
    instances.push({ ...model, sweep: { name, value } });
  }
  const errors = [...refused.values()];
  const isFileAtFault = new Set(errors.map(({ diagnostics }) => JSON.stringify(diagnostics))).size === 1;
  if (instances.length === 0 && isFileAtFault) throw errors[0];
  const placed = [...refused].flatMap(([value, { diagnostics }]) =>
    diagnostics.map((one) => ({ ...one, message: `with ${name}=${value}: ${one.message}` })),
  );
  if (instances.length === 0) throw new InputError(placed);
  await session.output.report(placed);
  return instances;
}
