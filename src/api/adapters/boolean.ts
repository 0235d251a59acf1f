import { deadlockGoal, raceGoal } from "../../../cpds/boolean/findings.js";
import { type Goal, Narrator, targetGoal } from "../../../cpds/boolean/narration.js";
import type { BooleanProgram, BooleanQuery } from "../../../cpds/boolean/program.js";
import { mayRace } from "../../../cpds/boolean/races.js";
import { shapeOf, threadsWithin } from "../../../cpds/boolean/shape.js";
import { type Budget, drive } from "../../../cpds/budget.js";
import { type AnyProblem, type Property, reachability } from "../../../cpds/problem.js";
import type { Model } from "../../../cpds/pushdown/model.js";
import { limitOf } from "../../../cpds/reason.js";
import { refusal } from "../../../cpds/refusal.js";
import type { ThreadWitness } from "../../../cpds/thread-witness.js";
import type { BooleanModel } from "../../frontends/front-end.js";
import type { StoredQuery } from "../results/stored-result.js";
import type { ModelSource } from "../sources.js";
import {
  type Adapter,
  type Converted,
  type DeclaredQuery,
  notReplayed,
  type WitnessReplay,
} from "./adapter.js";

interface Question {
  readonly heading: DeclaredQuery;
  readonly problem: AnyProblem & { readonly kind: "boolean" };
  readonly goal: Goal;
}

function questionsOf(model: BooleanProgram, property: Property): Question[] {
  const kind = "boolean";
  if (property === "data-race")
    return mayRace(model).map(({ global, line }, index) => {
      const name = model.globals[global];
      const goal = raceGoal(model, global, { name, index });
      return { heading: { name, line }, problem: { kind, model, property, query: global }, goal };
    });
  if (property === "deadlock") {
    const heading = { name: "deadlock", line: model.points[model.threads[0].start].rules[0].line };
    const goal = deadlockGoal(model, { name: heading.name, index: 0 });
    return [{ heading, problem: { kind, model, property, query: null }, goal }];
  }
  return model.queries.map((query, index) => ({
    heading: query,
    problem: reachability(kind, model, query),
    goal: targetGoal(model, index),
  }));
}

export function booleanAdapter({ program, dialect }: BooleanModel, source: ModelSource): Adapter<"boolean"> {
  const { queries } = program;
  if (source.settings.method === "sequential" && shapeOf(program).threads > 1) {
    const message = "--method sequential takes one thread, but the program has more";
    throw refusal(source.file, "usage", message, "choose another method, or leave it out");
  }
  if (source.settings.label !== undefined && source.property !== "reachability")
    throw refusal(source.file, "usage", "--label applies only to cpds check", "leave it out");
  const narrator = new Narrator(program, dialect);
  const questions = questionsOf(program, source.property);
  const headings = questions.map(({ heading }) => heading);
  return {
    headings: () => headings,
    problem: (query) => questions[query].problem,
    witnessOf: (query, run) => ({ witness: narrator.witnessOf(questions[query].goal, run) }),
    replay: (claim: StoredQuery) =>
      replayThreads(claim, headings, (query, witness) => narrator.replay(questions[query].goal, witness)),
    toPushdown(chosen, _, budget) {
      const asked = chosen.map((index) => queries[index]);
      return booleanAsPushdown(source, program, asked, budget);
    },
  };
}

/** An assertion is named after its line, so one that has moved is found by its place among the others. */
export async function replayThreads(
  { name, witness }: StoredQuery,
  queries: readonly { readonly name: string }[],
  replay: (query: number, witness: ThreadWitness) => WitnessReplay | Promise<WitnessReplay>,
): Promise<WitnessReplay> {
  if (!witness?.stackOf) return notReplayed("it is not a run of a shared-memory program");
  const namesakes = [...queries.keys()].filter((index) => queries[index].name === name);
  const moved = witness.query.name === name && queries[witness.query.index] ? [witness.query.index] : [];
  const replays: WitnessReplay[] = [];
  for (const query of new Set([...moved, ...namesakes])) replays.push(await replay(query, witness));
  return replays.find(({ ok }) => ok) ?? replays[0] ?? notReplayed(`the program has no query ${name}`);
}

/** Only assertions come several to a program. */
function anyOf(queries: readonly BooleanQuery[]): BooleanQuery {
  if (queries.length === 1) return queries[0];
  const places = queries.flatMap(({ target }) => (target.kind === "some" ? target.places : []));
  return { ...queries[0], name: "assertions", target: { kind: "some", places } };
}

export async function booleanAsPushdown(
  { file, settings }: ModelSource,
  program: BooleanProgram,
  queries: readonly BooleanQuery[],
  budget: Budget,
): Promise<Converted<Model>> {
  const { threads, isCut } = threadsWithin(program, settings.threads);
  if (threads === Infinity) {
    const message = "the program may start any number of threads, but a CPDS has a fixed number";
    throw refusal(file, "unbounded-threads", message, "for convert, add --threads N");
  }
  const { toPushdown } = await import("../../../abstractions/enumeration/transform.js");
  const asked = reachability("boolean", program, anyOf(queries));
  const { problem } = await drive(toPushdown(asked, threads, budget)).catch((error) => {
    if (limitOf(error)?.limit !== "size") throw error;
    const hint = "use fewer variables; cpds check keeps data symbolic, and takes the program as it is";
    throw refusal(file, "too-large", "the program has too much data to write out as a CPDS", hint);
  });
  const notes = [
    isCut && `--threads ${threads} leaves out later threads, so unreachable here is no proof for the program`,
    queries.length > 1 &&
      `the one query asks whether any of ${queries.length} assertions can fail; --query chooses one`,
  ];
  return { value: problem.model, notes: notes.filter((note) => note !== false) };
}
