// The places of a program that are worth a query. One that is missed here costs a proof, and never hides a failure.
import { getOrAdd, reachableFrom } from "../collections.js";
import { termsOf } from "./liveness.js";
import { CHECK_KINDS, type CheckKind, type Instruction, type Procedure, type Program } from "./program.js";
import type { Check, Origin } from "./queries.js";
import { type Term, variablesIn } from "./terms.js";

/** Whether an access of so many bytes surely lies in a variable. `sizes` are those of the frame's, by register. */
function isInside(
  program: Program,
  sizes: ReadonlyMap<number, bigint>,
  address: Term,
  bytes: number,
): boolean {
  const [base, offset] = address.kind === "add" ? address.operands : [address];
  if (base.kind !== "variable" || (offset && offset.kind !== "constant")) return false;
  const object = program.statics[~base.variable];
  if (object?.isConstant) return false;
  return (offset?.value ?? 0n) + BigInt(bytes) <= (object?.size ?? sizes.get(base.variable) ?? 0);
}

/** For each instruction, the kinds of fault that it can have by itself. */
function ownKinds(program: Program, { code, registers }: Procedure): CheckKind[][] {
  const sizes = new Map<number, bigint>();
  for (const each of code) {
    if (!("to" in each) || each.to === undefined) continue;
    // The least of all that it is given, since a temporary that takes the result of alloca may hold any pointer later.
    const size =
      each.op === "allocate" && each.region === "frame" && each.size.kind === "constant"
        ? each.size.value
        : 0n;
    if (size <= (sizes.get(each.to) ?? size)) sizes.set(each.to, size);
  }
  return code.map((each): CheckKind[] => {
    switch (each.op) {
      case "check":
        return each.fault.kind === "assertions" ? [] : [each.fault.kind];
      case "load":
      case "store":
      case "update": {
        const { width } = each.op === "load" ? registers[each.to] : each.value;
        if (each.op === "load" && each.access === "internal") return ["memory", "threads"];
        return isInside(program, sizes, each.address, width / 8) ? [] : ["memory"];
      }
      case "allocate":
        return each.region === "heap" ? ["leaks"] : [];
      case "free":
        return each.region === "heap" ? ["memory"] : [];
      case "call":
        return procedureAt(program, each.callee) === undefined ? ["memory"] : [];
      case "join":
        return ["threads"];
      default:
        return ["copy", "fill", "inspect", "lock", "unlock", "wait", "notify"].includes(each.op)
          ? ["memory"]
          : [];
    }
  });
}

function procedureAt({ statics }: Program, address: Term): number | undefined {
  return address.kind === "variable" ? statics[~address.variable]?.procedure : undefined;
}

/** The sites in the user's code, in the order of the text, with what can go wrong there or in the library below. */
function kindsBySite(program: Program): [site: number, kinds: Set<CheckKind>][] {
  const { procedures, statics } = program;
  const own = procedures.map((procedure) => ownKinds(program, procedure));
  const values = [
    ...procedures.flatMap(({ code }) =>
      code.flatMap((each) => (each.op === "call" ? each.args : termsOf(each))),
    ),
    ...statics.flatMap(({ initial }) => initial.map(({ value }) => value)),
  ];
  const pointedTo = [...variablesIn(...new Set(values))].flatMap((each) => statics[~each]?.procedure ?? []);
  const inLibraryFrom = (each: Instruction) => {
    if (each.op !== "call" && each.op !== "spawn") return [];
    const callee = each.op === "spawn" ? each.procedure : procedureAt(program, each.callee);
    return (callee === undefined ? pointedTo : [callee]).filter((one) => procedures[one].isLibrary);
  };
  const summaries = new Map<number, CheckKind[]>();
  const summaryOf = (callee: number) =>
    getOrAdd(summaries, callee, () => {
      const reached = reachableFrom([callee], (one) => procedures[one].code.flatMap(inLibraryFrom));
      return [...new Set([...reached].flatMap((one) => own[one].flat()))];
    });
  const sites = new Map<number, Set<CheckKind>>();
  for (const [index, { code, isLibrary }] of procedures.entries())
    for (const [position, each] of isLibrary ? [] : code.entries())
      for (const kind of [...own[index][position], ...inLibraryFrom(each).flatMap(summaryOf)])
        getOrAdd(sites, each.at, () => new Set()).add(kind);
  return [...sites].sort(([a], [b]) => a - b);
}

/** One for each assertion, and one for each other kind and line. They are ordered by kind, then as in the text. */
export function checksOf(program: Program, kinds: readonly CheckKind[]): Check[] {
  const sites = kinds.some((kind) => kind !== "assertions") ? kindsBySite(program) : [];
  return CHECK_KINDS.filter((kind) => kinds.includes(kind)).flatMap((kind) => {
    if (kind === "assertions") return program.assertions.map((site): Check => ({ kind, sites: [site] }));
    const lines = new Map<string, number[]>();
    for (const [site] of sites.filter(([, possible]) => possible.has(kind))) {
      const { file, line } = program.place(site);
      getOrAdd(lines, `${line} ${file}`, () => []).push(site);
    }
    return [...lines.values()].map((onLine) => ({ kind, sites: onLine }));
  });
}

/** The static variables, which have a name, and the calls that allocate, which have none. */
export function raceOriginsOf(program: Program): { origin: Origin; at: number; name?: string }[] {
  if (!program.procedures.some(({ code }) => code.some(({ op }) => op === "spawn"))) return [];
  const variables = program.statics.flatMap((object, index) => {
    const { name, at, procedure, isConstant, isThreadLocal, isLibrary, missing, type } = object;
    const isLock = type?.kind === "opaque" && type.holds !== "thread";
    const isData =
      procedure === undefined && !(isConstant || isThreadLocal || isLibrary || missing || isLock);
    return isData ? { origin: ~index, at, name } : [];
  });
  const calls = kindsBySite(program).flatMap(([at, kinds]) => (kinds.has("leaks") ? { origin: at, at } : []));
  return [...variables.sort((a, b) => a.at - b.at), ...calls];
}
