// A task whose last step schedules its next run, as a poll or a retry does. Its runs never overlap.
import type { Context, ThreadKind } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import type { Step } from "../../heap/writes.js";
import type { JavaNode } from "../../program.js";
import { type Sites, startsOf } from "./sites.js";

/** They start one thread and do not wait for it. */
const STARTS_ONE = /^(start|startVirtualThread|execute|submit|schedule|runAsync)$/;

/** Whether its method does nothing after the node. */
function isLast({ node, context }: Step): boolean {
  const path = outlineOf(context).pathOf(node);
  const returns = (next: JavaNode) => next.kind === "jump" && next.to === "return" && isPlain(next.value);
  const isPlain = (value: JavaNode) => value.kind === "plain" && value.operands.length === 0;
  for (const [index, parent] of path.slice(1).entries()) {
    const child = path[index];
    if (parent.kind === "block") {
      const next = parent.statements[(parent.statements as JavaNode[]).indexOf(child) + 1];
      if (next && !returns(next)) return false;
      if (next) return !path.some((each) => each.kind === "try" && each.finaliser.length > 0);
    } else if (parent.kind === "try") {
      if (parent.finaliser.length > 0 && parent.finaliser.at(-1) !== child) return false;
    } else if (
      parent.kind === "branch" ? parent.test === child : !/^(expression|jump|locked)$/.test(parent.kind)
    )
      return false;
  }
  return true;
}

export function isChain(family: ReadonlySet<ThreadKind>, sites: Sites): boolean {
  const isMember = (runner: ThreadKind | null) => runner !== null && family.has(runner);
  const seen = new Set<Context>();
  let firsts = 0;
  /** Follows the ways to a start. Members must end with it, and the ways of other threads are counted. */
  const visit = (step: Step): boolean => {
    const { node, context } = step;
    const runners = sites.runnersOf(step);
    if (runners.some(isMember) && !isLast(step)) return false;
    if (outlineOf(context).loopsAround(node).length > 0) return false;
    if (!runners.some(isMember)) return ++firsts === 1 && sites.runsOnce(step);
    if (seen.size === seen.add(context).size) return true;
    const others = [...context.threads].filter((thread) => !family.has(thread));
    firsts += others.length;
    return (
      !others.some((thread) => sites.isMany(thread)) &&
      context.callers.every(
        ({ from, site, isCallback }) => !isCallback && visit({ node: site, context: from }),
      )
    );
  };
  const startsOne = (thread: ThreadKind) =>
    !thread.isRepeated && thread.starts.every(({ site }) => STARTS_ONE.test(site.name));
  return [...family].every(startsOne) && [...family].flatMap(startsOf).every(visit) && firsts === 1;
}
