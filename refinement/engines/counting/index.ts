// Whether the processes can agree on how often each action happens, whatever the order.

import {
  choiceOf,
  countOf,
  type ParikhImage,
  parikhImage,
  sum,
} from "../../../abstractions/languages/parikh/parikh.js";
import { releaseZ3, solveSmtFor, startZ3, Z3_BYTES } from "../../../abstractions/solvers/z3.js";
import { awaited, type Budget, type Task, within } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import { INTERNAL, type Role } from "../../../cpds/pushdown/model.js";
import { hasConditions, type Network } from "../../../cpds/pushdown/network.js";
import { LimitReached, type Reason, setOption } from "../../../cpds/reason.js";
import type { Context, Engine } from "../../context.js";
import { abstractionOf } from "../../options.js";
import type { Verdict } from "../../verdict.js";
import { prepareLoop, regularLoop } from "../language-refinement/index.js";

/** z3's costs in the budget's units: to start, to read an unknown, and for a step of its rlimit. */
const START_WORK = 400_000;
const UNKNOWN_WORK = 1000;
const STEP_WORK = 8;
const FIRST_EFFORT = 20_000;
const FIRST_EFFORT_PER_UNKNOWN = 100;
const EFFORT_GROWTH = 3;
/** Past this, z3's steps take so long that its rlimit no longer bounds its time. */
const MAX_UNKNOWNS_IN_TURNS = 20_000;
const MAX_SLICES_TO_ENCODE = 400;
/** With less memory than this to spare, z3 is unloaded for the other methods' sake. */
const AMPLE_BYTES = 8 * Z3_BYTES;

interface Constraints {
  readonly text: string;
  readonly size: number;
  /** The number of rendezvous in a solution, as a term. */
  readonly length: string;
}

const ownerOf = (process: number) => `p${process}`;

type Counts = Partial<Record<Role, string[]>>;

/** For each action, the counts of each role of each process that knows it. */
function countsByAction({ components }: Network): Counts[][] {
  const actions = new Map<number, Map<number, Counts>>();
  for (const [process, { labels }] of components.entries()) {
    for (const [letter, { action, role }] of labels.entries()) {
      if (role === "stuck") continue;
      // The steps that a process takes alone are like an action of its own.
      const byProcess = getOrAdd(
        actions,
        action === INTERNAL ? ~process : action,
        () => new Map<number, Counts>(),
      );
      const counts = getOrAdd(byProcess, process, (): Counts => ({}));
      counts[role] ??= [];
      counts[role].push(countOf(ownerOf(process), letter));
    }
  }
  return [...actions.values()].map((byProcess) => [...byProcess.values()]);
}

function* constraintsOf(network: Network, budget: Budget): Task<Constraints> {
  const images = new Map<Machine, ParikhImage>();
  const lines: string[] = [];
  const servers = network.quotas.map((): string[] => []);
  let size = 0;
  for (const [process, { machine, serves }] of network.components.entries()) {
    const image = images.get(machine) ?? (yield* parikhImage(machine, budget));
    images.set(machine, image);
    lines.push(image.constraintsFor(ownerOf(process)));
    size += image.size;
    for (const [choice, own] of servers.entries())
      own.push(
        ...serves.flatMap((bits, goal) => (bits & (1 << choice) ? choiceOf(ownerOf(process), goal) : [])),
      );
    if (budget.spend(image.size)) yield;
  }
  for (const [choice, quota] of network.quotas.entries())
    lines.push(`(assert (> ${sum(servers[choice])} (- ${quota} 1)))`);

  const totals = countsByAction(network).map((parts, index) => {
    const total = `total${index}`;
    lines.push(`(declare-const ${total} Int)`);
    for (const { plain, send, receive, broadcast = [], listen } of parts) {
      if (plain) lines.push(`(assert (= ${sum(plain)} ${total}))`);
      // It cannot meet itself, so it has at most one end of each rendezvous.
      if (send && receive) lines.push(`(assert (<= ${sum([...send, ...receive])} ${total}))`);
      // A listener has a letter also for missing a broadcast.
      if (listen) lines.push(`(assert (= ${sum([...broadcast, ...listen])} ${total}))`);
    }
    const has = (...roles: Role[]) => parts.some((part) => roles.some((role) => part[role]));
    const sides: Role[] = has("send", "receive") ? ["send", "receive"] : has("plain") ? [] : ["broadcast"];
    for (const role of sides)
      lines.push(`(assert (= ${sum(parts.flatMap((part) => part[role] ?? []))} ${total}))`);
    return total;
  });
  // The default strategy costs more to set up than most of these problems take.
  lines.push("(check-sat-using smt)");
  return { text: lines.join("\n"), size, length: sum(totals) };
}

function proved({ components }: Network, context: Context): Verdict<"pushdown"> {
  const bounds = Object.fromEntries(components.map(({ process }) => [process.name, null]));
  context.record({ method: "counting", bounds, candidate: null });
  return { kind: "holds", method: "counting", proof: () => ({ kind: "counting" }) };
}

/** Getting actions into the right order can take a longer run than getting their counts right. */
const SLACK_FOR_ORDER = 32;

const COUNTS_AGREE: Reason = {
  limit: "method",
  message:
    "the processes can agree on how often each action happens, and no run with about those counts was found",
  advice: [setOption("abstraction", "auto")],
};

export const counting: Engine<"pushdown"> = function* (problem, options, context) {
  const { network } = yield* prepareLoop(problem, options, context);
  if (abstractionOf(options) === "auto")
    return yield* context.attempt("counting", "counting", countInTurns(network, context));
  context.phases.set("counting", "counting");
  const { text, length } = yield* constraintsOf(network, context.budget);
  const { answer, values } = yield* awaited(solveSmtFor(text, { terms: [length] }, context.budget));
  if (answer === "unsat") return proved(network, context);
  if (answer === "unknown") throw new LimitReached("method", "z3 gave up", setOption("abstraction", "auto"));
  // Where the counts agree, a run of about that length is worth looking for.
  const givesUp = { length: 2 * values[0] + SLACK_FOR_ORDER, reason: COUNTS_AGREE };
  const found = yield* regularLoop({ name: "counting", givesUp })(problem, options, context);
  if (found.kind !== "holds") return found;
  // The counts know nothing of guards and deadlocks, so those are left to this search.
  return hasConditions(network) ? { ...found, method: "regular" } : { kind: "unknown", reason: COUNTS_AGREE };
};

/** Counting as one method among several. It pays for each call beforehand, so the others run while z3 starts. */
function* countInTurns(network: Network, context: Context): Task<Verdict<"pushdown">> {
  const { budget } = context;
  const constraints = yield* within(MAX_SLICES_TO_ENCODE, constraintsOf(network, budget));
  if (!constraints || constraints.size > MAX_UNKNOWNS_IN_TURNS)
    throw new LimitReached("method", "the model is large", setOption("abstraction", "counting"));
  const { text, size } = constraints;
  if (budget.spend(size * UNKNOWN_WORK)) yield;
  budget.reserve(2 * Z3_BYTES);
  startZ3(budget);
  if (budget.spend(START_WORK)) yield;
  for (let effort = FIRST_EFFORT + size * FIRST_EFFORT_PER_UNKNOWN; ; effort *= EFFORT_GROWTH) {
    if (budget.spend(effort * STEP_WORK)) yield;
    const { answer } = yield* awaited(solveSmtFor(text, { effort }, budget));
    if (answer === "unsat") return proved(network, context);
    if (!budget.hasRoomFor(AMPLE_BYTES)) yield releaseZ3(budget);
    if (answer === "sat") return { kind: "unknown", reason: COUNTS_AGREE };
  }
}
