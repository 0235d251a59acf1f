// The loops and calls that make many threads of one kind, and so may tell those threads apart.
import { contains, type Expression, type JavaNode } from "../program.js";
import type { Context, HeapObject, ThreadKind } from "./graph.js";
import { outlineOf } from "./outline.js";
import { type Atom, only } from "./polynomial.js";
import { roleOf } from "./threads.js";
import type { Tracer } from "./tracer.js";
import { entriesOf, isAt, type Step } from "./writes.js";

export interface Repeater extends Step {
  /** `several` stands for the calls of a method that more than one place calls. */
  readonly kind: "loop" | "callback" | "threads" | "several";
}

const WAITS = /^(join|get|await|awaitTermination|invokeAll|acquire|close|take|arriveAndAwaitAdvance)$/;

/** The tasks of one `invokeAll` or `invokeAny`. */
export const isBatch = (thread: ThreadKind) => roleOf(thread) === "batch";

/** Whether the atom is the counter of the loop, or of the range that the stream starts from. */
export function counts({ counter, origin }: Atom, { node, context }: Step): boolean {
  const stages: JavaNode[] = node.kind === "call" ? outlineOf(context).stagesOf(node) : [];
  return counter !== undefined && origin?.context === context && [node, ...stages].includes(origin.node);
}

/** Whether a loop may wait for the threads of one round before the next. */
export const mayWait = (loop: JavaNode) =>
  contains(
    loop,
    (node) =>
      node.kind === "call" && WAITS.test(node.name) && (node.name !== "get" || node.args.length === 0),
  );

/** What makes a node run more than once, innermost first. With `atOnce`, only what lets those runs overlap. */
export function repeatersOf(start: Step, atOnce = false): Repeater[] {
  const found: Repeater[] = [];
  const seen = new Set<Context>();
  let skips = atOnce;
  for (let step: Step | undefined = start; step; ) {
    const { node, context }: Step = step;
    const loops = skips ? [] : outlineOf(context).loopsAround(node);
    found.push(...loops.map((loop): Repeater => ({ kind: "loop", node: loop, context })));
    const entries: Generator<Step> = entriesOf(context);
    step = entries.next().value as Step | undefined;
    let hasOthers = false;
    for (const entry of entries) {
      hasOthers = !isAt(step, entry);
      if (hasOthers) break;
    }
    const body = context.method.body as JavaNode;
    if (seen.size === seen.add(context).size || hasOthers)
      return [...found, { kind: "several", node: body, context }];
    if (!step) break;
    skips &&= context.threads.size === 0;
    if ([...context.threads].some(({ isRepeated }) => isRepeated)) found.push({ ...step, kind: "threads" });
    else if (context.callers[0]?.isCallback && !skips) found.push({ ...step, kind: "callback" });
  }
  return found;
}

export function repeatersOfObject({ site, allocators }: HeapObject, atOnce = false): Repeater[] {
  const [context, other] = allocators;
  const node = site as Expression;
  if (!site || !context) return [];
  return other ? [{ kind: "several", node, context }] : repeatersOf({ node, context }, atOnce);
}

/** Two threads of the kind that run at once differ in the round of one of these. */
export function repeatersOfThread(
  thread: ThreadKind,
  tasks: readonly HeapObject[],
  tracer: Tracer,
): Repeater[] {
  const { handle, starts, isRepeated } = thread;
  const [{ from, site }] = starts;
  const start = { node: site, context: from };
  const made = tasks.flatMap((task) => (task === handle ? [] : repeatersOfObject(task)));
  const undecided: Repeater[] = [{ ...start, kind: "several" }, ...made];
  const runsAll = isBatch(thread);
  if (isRepeated && !runsAll) {
    const around = repeatersOf(start, roleOf(thread) === "workers");
    return starts.length > 1 ? undecided : [{ ...start, kind: "threads" }, ...around];
  }
  const launches = repeatersOfObject(handle, runsAll);
  if (tasks.length > 1 && (runsAll || launches.length > 0)) return [...undecided, ...launches];
  if (runsAll) {
    const around = repeatersOfObject(handle);
    return [...made.filter((each) => !around.some((other) => isAt(each, other))), ...launches];
  }
  const [allocator] = handle.allocators;
  const launch = handle.site as Expression | undefined;
  const operands = launch?.kind === "new" || launch?.kind === "call" ? launch.args : [];
  const given = only(operands.filter((each) => allocator.objectsOf(each).has(tasks[0])));
  const value = given && tracer.one(given, allocator).atom;
  const takesEach = value?.cell
    ? value.cell.index.atom && counts(value.cell.index.atom, launches[0] ?? start)
    : launches[0]?.kind === "callback";
  const earlier = made.filter((each) => !launches.some((other) => isAt(each, other)));
  if (earlier.length === 0) return value?.cell && !takesEach && made.length > 0 ? undecided : launches;
  // One loop makes the tasks, and another hands each to a thread.
  return takesEach ? [...earlier, ...launches.slice(1)] : launches.length === 0 ? [] : undecided;
}
