// The queues, pools and references through which objects may change hands: their elements are only ever taken out.
import type { Call } from "../../program.js";
import { isView, type Objects } from "../containers.js";
import type { Context, HeapObject, ThreadKind } from "../graph.js";
import { PART } from "./connections.js";
import type { Summary } from "./effects.js";

const PUTS = /^((add|offer|put)(First|Last)?|push|transfer|tryTransfer|set|lazySet|getAndSet|exchange)$/;
const TAKES = /^((take|poll|remove)(First|Last)?|pop|drainTo|getAndSet|exchange)$/;
const SHOWS_NO_ELEMENT = /^(size|isEmpty|empty|remainingCapacity|clear|wait|notify|notifyAll)$/;

export const puts = ({ name, args }: Call) =>
  PUTS.test(name) && args.length > 0 && (name !== "set" || args.length === 1);
export const takes = ({ name }: Call) => TAKES.test(name);

/** Whether a static initialiser makes it, once. */
export const isConstant = ({ site, allocators }: HeapObject) =>
  site?.loop === 0 && [...allocators].every(({ method }) => method.isStatic && method.constructs);

export function transferCandidates(contexts: readonly Context[], isEligible: (queue: HeapObject) => boolean) {
  const queues = new Set<HeapObject>();
  const given = new Set<Objects>();
  for (const context of contexts) {
    for (const node of context.values.keys()) {
      const isLibrary = node.kind === "new" ? node.type.kind !== "class" : context.libraryCalls.has(node);
      if (!isLibrary || (node.kind !== "call" && node.kind !== "new")) continue;
      for (const arg of node.args) given.add(context.objectsOf(arg));
      if (node.kind === "new") {
        // It starts with elements that nobody has put.
        if (node.args.some((arg) => [...context.objectsOf(arg)].some(({ site }) => site)))
          given.add(context.objectsOf(node));
        continue;
      }
      const showsNone = takes(node) || puts(node) || SHOWS_NO_ELEMENT.test(node.name);
      if (!node.receiver) continue;
      if (!showsNone) given.add(context.objectsOf(node.receiver));
      else if (takes(node)) for (const object of context.objectsOf(node.receiver)) queues.add(object);
    }
  }
  const isPlain = (queue: HeapObject) =>
    queue.type.kind === "library" && queue.label === "" && !isView(queue);
  const shown = [...given].filter(({ size }) => size > 0);
  return new Set(
    [...queues].filter(
      (queue) => isPlain(queue) && isEligible(queue) && !shown.some((each) => each.has(queue)),
    ),
  );
}

/** Whether a task's result is its own to give away: it is new, or it is the input `given`, and nothing else holds it. */
export function givesAway({ graph }: Summary, given = 0n): boolean {
  const [result] = graph.slots;
  return !(((result & ~PART) | graph.reaching(result)) & ~(graph.nodes.allocated | given));
}

/** The node of a stage's parameter, if it gets the result of a future that nothing else refers to. Otherwise 0. */
export function takenOver(body: Context, summaries: readonly Summary[]): bigint {
  const isChained = ({ from, site: { name, receiver } }: ThreadKind["starts"][number]) => {
    if (!/^then(Apply|Accept)(Async)?$/.test(name) || receiver?.kind !== "call") return false;
    const sources = [...(from.starts.get(receiver) ?? [])].flatMap(({ bodies }) => [...bodies]);
    const isEarlier = (source: Context) => source.method.place.at < body.method.place.at;
    const gives = (source: Context) =>
      givesAway(summaries[source.id], isEarlier(source) ? takenOver(source, summaries) : 0n);
    return (
      /^(supplyAsync|thenApply(Async)?)$/.test(receiver.name) && sources.length > 0 && sources.every(gives)
    );
  };
  const isStage = body.threads.size > 0 && [...body.threads].every(({ starts }) => starts.every(isChained));
  return (isStage && summaries[body.id].graph.nodes.inputs[1]?.own) || 0n;
}
