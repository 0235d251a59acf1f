import { basename } from "node:path";
import { type Budget, drive } from "../../../cpds/budget.js";
import { witnessOf } from "../../../cpds/program/witness/narration.js";
import type { Line } from "../../../cpds/program/witness/subject.js";
import { Verifier } from "../../../refinement/verify.js";
import { type ProgramModel, shortLine } from "../../frontends/front-end.js";
import type { StoredQuery } from "../results/stored-result.js";
import type { ModelSource } from "../sources.js";
import type { Adapter } from "./adapter.js";
import { booleanAsPushdown, replayThreads } from "./boolean.js";
import { kindsOf, questionsOf } from "./program-queries.js";

const ABSTRACTION = "this is an abstraction: unreachable here holds for the program, but reachable may not";
const CUTOFFS = "undefined behaviour, and a second thread from one call of pthread_create, count as failures";

const NO_ASSERTION = {
  message: "the program has no assertion",
  hint: "add a call of assert or reach_error, and leave NDEBUG undefined",
};

function lineAt({ program, file: main }: ProgramModel, at: number): Line {
  const { file, line, column, sourceLine } = program.place(at);
  const text = shortLine(sourceLine);
  return file === main ? { line, text, column } : { line, text: `${basename(file)}: ${text}`, column, file };
}

export function programAdapter(model: ProgramModel, source: ModelSource): Adapter<"program"> {
  const { program, file, dataModel } = model;
  const { property, settings, members } = source;
  const kinds = kindsOf(model, settings.check);
  const questions = questionsOf(model, property, kinds);
  const headings = questions.map(({ heading }) => heading);
  const named = (index: number) => ({ name: headings[index].name, index });
  const locate = (at: number) => lineAt(model, at);
  const others = kinds.filter((kind) => kind !== "assertions");

  async function abstraction(queries: readonly number[], budget: Budget) {
    const { booleanAbstraction } = await import("../../../refinement/engines/thread-bounds/abstraction.js");
    const checks = queries.flatMap((index) => {
      const { problem } = questions[index];
      return problem.property === "reachability" ? problem.query.check : [];
    });
    const { hasCutoffs, ...abstracted } = await drive(
      booleanAbstraction(program, checks, new Verifier(budget)),
    );
    return { ...abstracted, notes: hasCutoffs ? [ABSTRACTION, CUTOFFS] : [ABSTRACTION] };
  }

  return {
    sharesSearch: true,
    reading: {
      file,
      ...(members && { files: members.map((member) => member.file) }),
      dataModel,
      check: property === "reachability" ? kinds : undefined,
      ...(program.remarks.length > 0 && { notes: program.remarks }),
    },
    needsQuery:
      others.length === 0 || !settings.check
        ? NO_ASSERTION
        : {
            message: `the program has no place where ${others.length > 1 ? "these checks" : "this check"} could fail (${kinds.join(", ")})`,
            hint: "choose other kinds with --check, or add a call of assert",
          },
    headings: () => headings,
    problem: (query) => questions[query].problem,
    witnessOf: (query, run) => ({ witness: witnessOf(questions[query].problem, run, named(query), locate) }),
    async replay(claim: StoredQuery, budget) {
      const { replayWitness } = await import("../../../cpds/program/witness/replay.js");
      return replayThreads(claim, headings, (query, witness) =>
        drive(replayWitness(questions[query].problem, witness, named(query), locate, budget)),
      );
    },
    async toPushdown(queries, _, budget) {
      const { program: abstracted, query, notes } = await abstraction(queries, budget);
      return { ...(await booleanAsPushdown(source, abstracted, [query], budget)), notes };
    },
    async toBoolean(queries, budget) {
      const { program: abstracted, query, notes } = await abstraction(queries, budget);
      const { printBooleanProgram } = await import("../../frontends/bp/print.js");
      return { value: printBooleanProgram(abstracted, query), notes };
    },
  };
}
