import { drive } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { certainPart } from "../../../cpds/locks/doubts.js";
import { mergeAccesses } from "../../../cpds/locks/merge.js";
import { type AtomicityQuery, atomicityQueries, type OtherUnit } from "../../../cpds/locks/patterns.js";
import {
  type Edge,
  isUnitBound,
  type LockMove,
  type LockProgram,
  signallersOf,
} from "../../../cpds/locks/program.js";
import { conflictsOf, namedAtomicity, namedRace } from "../../../cpds/locks/queries.js";
import { reduce } from "../../../cpds/locks/reduce.js";
import { stepsOf } from "../../../cpds/locks/replay.js";
import { withSkips } from "../../../cpds/locks/variants.js";
import { PROPERTIES } from "../../../cpds/problem.js";
import { refusal } from "../../../cpds/refusal.js";
import type { Loaded, LockModel } from "../../frontends/front-end.js";
import { atomicityName, type Heading, type LockWitness, MODEL_REVISION } from "../results/result.js";
import type { StoredLockQuery, StoredRace } from "../results/stored-result.js";
import type { ModelSource } from "../sources.js";
import { type Adapter, notReplayed, precisionNotes, precisionOf } from "./adapter.js";
import {
  byAccess,
  byFirstVariable,
  clientsOf,
  conflictsUpToSwap,
  originalsOf,
  possibleQueries,
  withEntries,
} from "./clients.js";
import { waitsOf } from "./lock-waits.js";
import { TornUnits } from "./torn-units.js";

/** A witness keeps this many characters of a line. */
const LONGEST_SOURCE_TEXT = 160;
/** The second location of a query that has a case for each. */
const ANY_VARIABLE = "*";

/** Java's programs are kept in their small form, which is needed once to list the queries and once to answer them. */
const PREPARED = Object.fromEntries(
  PROPERTIES.map((property) => [property, new WeakMap<LockModel, LockProgram>()]),
);

export function lockAdapter(
  model: LockModel,
  { property }: ModelSource,
  { coverage }: Loaded,
): Adapter<"locks"> {
  const { object, file, note } = model;
  const precision = precisionOf(model);
  const origins = new Map<number, ReturnType<LockModel["origin"]>>();
  const originOf = (line: number) => getOrAdd(origins, line, () => model.origin(line));
  const placeOf = (at: number) => {
    const { file, line, method } = originOf(at);
    return `${file}\n${line}\n${method}\n${model.doubts?.has(at) ?? false}`;
  };
  const isRace = property === "data-race";
  const isDeadlock = property === "deadlock";
  const isLibrary = coverage?.main === null;
  const namesEntries = isRace && isLibrary;
  const prepare = () => {
    const whole = model.program();
    const small = reduce(whole, {
      keptLines: model.doubts,
      placeOf,
      keepsUnits: property === "atomicity" || (namesEntries && { outermostOf: clientsOf(whole) }),
    });
    return isRace ? mergeAccesses(small, placeOf) : small;
  };
  // Engines keep their analysis as long as its program, so they get a copy.
  const program =
    object === undefined ? model.program() : { ...getOrAdd(PREPARED[property], model, prepare) };
  const originals = originalsOf(program, model.originals);
  const allTorn = isRace || isDeadlock ? [] : atomicityQueries(program);
  /** The cases of each query. */
  const torn =
    isLibrary && property === "atomicity"
      ? byFirstVariable(possibleQueries(program, originals, allTorn, !!precision.under))
      : allTorn.map((query) => [query]);
  const allConflicts = isRace ? conflictsOf(program) : [];
  const unseen = new Set(
    program.processes.flatMap(({ name }, process) => (model.unseen?.has(name) ? process : [])),
  );
  /** The cases of each query. */
  const conflicts =
    isLibrary && isRace
      ? byAccess(conflictsUpToSwap(program, originals, allConflicts), unseen)
      : allConflicts.map((conflict) => [conflict]);
  let tornUnits: TornUnits | undefined;
  let tornByName: ReadonlyMap<string, AtomicityQuery> | undefined;

  const subject = (name: string) =>
    object === undefined ? { file, name } : { file, name: `${object}/${name}`, object };

  function placed<At extends { readonly line: number }>(at: At): At & { readonly file?: string } {
    if (object === undefined) return at;
    const { file, line, method } = originOf(at.line);
    // Node adds a field to a spread object slowly, and a large program has a million of these.
    return Object.assign({}, at, { line, file }, method && "function" in at ? { function: method } : {});
  }

  /** A variable that code outside the model may access has a query even if nothing in the model conflicts. */
  function raceHeadings(): Heading[] {
    const seen = new Map<string, number>();
    const listed = conflicts.map(([conflict, another]) => {
      const { location, accesses: unplaced } = namedRace(program, conflict);
      const accesses = unplaced.map(placed);
      const sites = accesses.map(({ process, op, line }) => `${process}.${op}@${line}`);
      const name = [location, sites[0], another ? ANY_VARIABLE : sites[1]].join(":");
      // A line may have the same access twice.
      const count = (seen.get(name) ?? 0) + 1;
      seen.set(name, count);
      return Object.assign(subject(count > 1 ? `${name}:${count}` : name), { location, accesses });
    });
    const covered = new Set(listed.map(({ location }) => location));
    const exposed = precision.under ? program.variables.filter((name) => !covered.has(name)) : [];
    return [...listed, ...exposed.map((location) => ({ ...subject(location), location, accesses: [] }))];
  }

  function positionOf({ from, line }: Edge) {
    const { name } = program.procedures[program.points[from].procedure];
    const { function: procedure, ...place } = placed({ function: name, line });
    return { procedure, ...place, text: clipped(originOf(line).text.trim()) };
  }

  function witnessOf(run: readonly LockMove[]): LockWitness {
    const taken = stepsOf(program, isDeadlock ? run.filter(({ marked }) => !marked) : run);
    const steps = namesEntries ? withEntries(taken, (line) => originOf(line).method) : taken;
    const shown = steps.filter(({ marked, op }) => marked || op === "unitbegin");
    const lines = [...new Set(shown.map(({ line }) => line))];
    const source = lines.map((line) => placed({ line, text: clipped(originOf(line).text.trim()) }));
    return {
      ...(object !== undefined && { revision: MODEL_REVISION }),
      steps: steps.map(placed),
      source,
      ...(isDeadlock && { waits: waitsOf(program, run, positionOf) }),
    };
  }

  function atomicityHeading([query, another]: readonly AtomicityQuery[]): Heading {
    const first = namedAtomicity(program, query);
    const named = another ? { ...first, locations: [first.locations[0], ANY_VARIABLE] } : first;
    return Object.assign(subject(atomicityName(named)), named);
  }

  function markedAccesses(run: readonly LockMove[]) {
    const [first, second] = run.filter(({ marked }) => marked);
    return namedRace(program, [first, second]).accesses.map(placed);
  }

  const markedVariables = (run: readonly LockMove[]) => [
    ...new Set(run.flatMap(({ marked, edge }) => (marked ? program.variables[edge.arg] : []))),
  ];

  function headings(): Heading[] {
    if (!isDeadlock) return isRace ? raceHeadings() : torn.map(atomicityHeading);
    return program.processes.length > 0 || object !== undefined
      ? [{ ...subject("deadlock"), waits: [] }]
      : [];
  }

  function claimed(claim: StoredLockQuery) {
    if ("waits" in claim) {
      const blockers = claim.witness?.waits.flatMap(({ blockedBy }) => blockedBy) ?? [];
      return {
        signallers: signallersOf(program),
        ended: blockers.flatMap(({ process, ended }) => (ended ? process : [])),
      };
    }
    if (!("pattern" in claim)) return "race";
    tornByName ??= new Map(allTorn.map((query) => [atomicityName(namedAtomicity(program, query)), query]));
    const query = tornByName.get(atomicityName(claim));
    return query && { query, otherUnit: claim.otherUnit };
  }

  const common = { kind: "locks", model: program, precision } as const;
  const atomicityProblem = (query: AtomicityQuery, otherUnit: OtherUnit) =>
    ({ property: "atomicity", query: { otherUnit, ...query }, ...common }) as const;

  return {
    processes: program.processes.map(({ name }) => name),
    variables: program.variables,
    headings,
    problem(query, otherUnit) {
      if (isDeadlock) return { property, query: signallersOf(program), ...common };
      return isRace
        ? { property, query: conflicts[query]?.[0] ?? [], ...common }
        : atomicityProblem(torn[query][0], otherUnit);
    },
    furtherCases: (query, otherUnit) =>
      (isRace
        ? conflicts[query]?.slice(1).map((each) => ({ property, query: each, ...common }))
        : torn[query]?.slice(1).map((each) => atomicityProblem(each, otherUnit))) ?? [],
    witnessOf: (query, run) => ({
      ...(torn[query]?.length > 1 && { locations: markedVariables(run) }),
      ...(conflicts[query]?.length > 1 && { accesses: markedAccesses(run) }),
      ...(note && { note }),
      witness: witnessOf(run),
    }),
    async otherCauses(query, otherUnit, run, ask) {
      if (object === undefined || property !== "atomicity" || torn[query].length > 1) return {};
      tornUnits ??= new TornUnits(certainPart(program, precision.doubts), placeOf, torn.length);
      const { runs, areAll } = await tornUnits.besides(run, { otherUnit, ...torn[query][0] }, ask);
      return {
        ...(runs.length > 0 && { otherWitnesses: runs.map(witnessOf) }),
        ...(areAll && { allUnits: true }),
      };
    },
    async replay(claim: StoredLockQuery, budget) {
      if ("accesses" in claim && !marksItsAccesses(claim))
        return notReplayed("it marks other accesses than its query names");
      const wanted = claimed(claim);
      if (!wanted) return notReplayed("the program has no such query");
      const { replayStored } = await import("../../../cpds/locks/stored.js");
      const lineOf = (line: number) => originOf(line).line;
      const waits = "waits" in claim ? (claim.witness?.waits ?? []) : [];
      const steps = [
        ...(claim.witness?.steps ?? []),
        ...waits.map((wait) => ({ ...wait, marked: true, waits: true })),
      ];
      const replayOn = async (part: LockProgram) => {
        if (!namesEntries) return replayStored(part, wanted, steps, budget, lineOf);
        const variant = withSkips(part, isUnitBound);
        const replayed = await replayStored(variant.program, wanted, steps, budget, lineOf);
        return replayed.ok ? { ...replayed, moves: variant.lift(replayed.moves) } : replayed;
      };
      const certain = certainPart(program, precision.doubts);
      const result = await replayOn(certain);
      if (result.ok) return { ok: true, witness: witnessOf(result.moves) };
      const isDoubtful = certain !== program && (await replayOn(program)).ok;
      return notReplayed(
        isDoubtful ? "it passes code that is not modelled and may prevent it" : result.message,
      );
    },
    async migrate(claim, ask) {
      if (object === undefined || ("accesses" in claim && !marksItsAccesses(claim))) return undefined;
      const { migratedRun } = await import("./migration.js");
      const run = await migratedRun(
        certainPart(program, precision.doubts),
        { object, origin: originOf },
        claim,
        ask,
      );
      return run && witnessOf(run);
    },
    async toPushdown([query], otherUnit, budget) {
      if (torn[query].length > 1) {
        const message = "this query stands for many pairs of variables, so it has no one model";
        throw refusal(file, "usage", message, "convert the object to EML first, and name a pair of that");
      }
      const { translate } = await import("../../../abstractions/locks/translate.js");
      const { problem } = await drive(translate(atomicityProblem(torn[query][0], otherUnit), budget));
      return { value: problem.model, notes: precisionNotes(precision) };
    },
  };
}

function clipped(text: string): string {
  if (text.length <= LONGEST_SOURCE_TEXT) return text;
  return `${text.slice(0, LONGEST_SOURCE_TEXT - 1).replace(/\p{Cs}$/u, "")}…`;
}

function marksItsAccesses({ location, accesses, witness }: StoredRace): boolean {
  const marked = witness?.steps.filter((step) => step.marked && step.arg === location) ?? [];
  const summary = (list: readonly { process: string; op: string }[]) =>
    JSON.stringify(list.map(({ process, op }) => `${op} ${process}`).sort());
  return summary(marked) === summary(accesses);
}
