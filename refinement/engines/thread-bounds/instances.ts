// The simplified instances of a program, which its queries share.
import { type Instance, instanceOf } from "../../../abstractions/instances/instance.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type Simplified, simplify } from "../../../cpds/integers/simplify.js";
import { edgesOf } from "../../../cpds/integers/usage.js";
import type { Program } from "../../../cpds/program/program.js";
import type { Check } from "../../../cpds/program/queries.js";
import { limitOf } from "../../../cpds/reason.js";

export interface Prepared {
  readonly original: Instance;
  readonly simplified: Simplified;
  /** The locations at which the checks have failed, and the cutoffs, as far as simplification leaves a way there. */
  readonly failures: readonly number[];
  readonly cutoffs: readonly number[];
}

type Built = Pick<Prepared, "original" | "simplified"> & { readonly entered: ReadonlySet<number> };

/** Queries that take turns under one budget also take turns at this task. */
interface Entry {
  readonly budget: Budget;
  readonly task: Task<Built>;
  built?: Built;
  error?: unknown;
}

const entries = new WeakMap<Program, Map<string, Entry>>();

function* build(...[program, request, budget]: Parameters<typeof instanceOf>): Task<Built> {
  const original = yield* instanceOf(program, request, budget);
  const simplified = simplify(original.program, budget);
  const { threads, procedures } = simplified.program;
  const entered = new Set(threads.map(({ start }) => start));
  for (const { to, effect } of edgesOf(simplified.program)) {
    if (effect.kind !== "return") entered.add(to);
    if (effect.kind === "call") entered.add(procedures[effect.procedure].start);
  }
  return { original, simplified, entered };
}

/** A fault that lets its thread go on stops it only where it is asked about. */
function goesOnAfter({ procedures }: Program, { kind }: Check): boolean {
  return procedures.some(({ code }) =>
    code.some((each) => each.op === "check" && each.fault.kind === kind && each.fault.effect !== "ends"),
  );
}

export function* prepare(
  program: Program,
  checks: readonly Check[],
  all: readonly Check[],
  perSite: number,
  budget: Budget,
): Task<Prepared> {
  const request = { perSite, all, asked: checks.filter((check) => goesOnAfter(program, check)) };
  const [known, key] = [getOrAdd(entries, program, () => new Map<string, Entry>()), JSON.stringify(request)];
  let entry = known.get(key);
  if (!entry || (entry.budget !== budget && !entry.built && limitOf(entry.error)?.limit !== "method")) {
    entry = { budget, task: build(program, request, budget) };
    known.set(key, entry);
  }
  while (!entry.built) {
    if (entry.error) throw entry.error;
    try {
      const next = entry.task.next();
      if (next.done) entry.built = next.value;
    } catch (error) {
      entry.error = error;
    }
    yield;
  }
  const { original, simplified, entered } = entry.built;
  const left = (places: readonly { location: number }[]) =>
    places.map(({ location }) => location).filter((location) => entered.has(location));
  const asked = original.failures.filter(({ kind, site }) =>
    checks.some((check) => check.kind === kind && check.sites.includes(site)),
  );
  return { original, simplified, failures: left(asked), cutoffs: left(original.program.cutoffs) };
}
