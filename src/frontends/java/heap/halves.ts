// Divide and conquer: a task that hands the parts of its range to new tasks of its own class.
import { reachableFrom } from "../../../../cpds/collections.js";
import { type Creation, type Expression, type JavaClass, type JavaNode, THIS } from "../program.js";
import type { Context } from "./graph.js";
import { exitsOf, outlineOf } from "./outline.js";
import { atomsBehind, ONE, only, Polynomial } from "./polynomial.js";
import { repeatersOfObject } from "./repeaters.js";
import { boundsOf, COMMON, type Index, UNKNOWN } from "./spans.js";
import { isForkJoinTask } from "./threads.js";
import { Tracer } from "./tracer.js";
import { calleesOf, onlyEntryOf, type Step } from "./writes.js";

const creationsIn = (context: Context, declared: JavaClass) =>
  [...outlineOf(context).order.keys()].filter(
    (node): node is Creation =>
      node.kind === "new" && node.type.kind === "class" && node.type.declared === declared,
  );

function divides(context: Context): boolean {
  return (
    context.receiver !== null &&
    isForkJoinTask(context.receiver) &&
    creationsIn(context, context.method.owner).length > 0
  );
}

/** The argument that a constructor stores in a field, which nothing else writes. */
function argumentFor(
  creation: Creation,
  name: string,
  context: Context,
  tracer: Tracer,
): Expression | undefined {
  const writes = [...context.objectsOf(creation)].flatMap((each) => tracer.ground.writes.toField(each, name));
  const { target, value } = only([...new Set(writes.map(({ node }) => node))]) ?? {};
  if (target?.kind !== "field" || target.base !== THIS || value?.kind !== "local") return undefined;
  const at = only(creation.constructors)?.parameters.indexOf(value.variable) ?? -1;
  return value.variable.assignments === 0 ? creation.args[at] : undefined;
}

/** Whether a task that runs the node makes no subtasks. */
function isInLeaf(node: JavaNode, context: Context, creations: readonly Creation[]): boolean {
  const outline = outlineOf(context);
  const path = outline.pathOf(node);
  return creations.every((creation) => {
    const others = outline.pathOf(creation);
    const at = path.findIndex((each) => others.includes(each));
    const fork = path[at];
    if (fork.kind === "branch") return path[at - 1] !== fork.test && !others.includes(fork.test);
    const returns = (each: JavaNode) => {
      const last = each.kind === "block" ? each.statements.at(-1) : each;
      return last?.kind === "jump" && exitsOf(last).includes("return");
    };
    const [first, second] = outline.isEarlier(node, creation) ? [path, others] : [others, path];
    return first.some((each) => !second.includes(each) && returns(each));
  });
}

export class Halves {
  private readonly splits: ReadonlySet<Context>;
  /** The code that such tasks run. */
  private readonly reach: ReadonlySet<Context>;
  private readonly tracer: Tracer;
  private readonly fields = new Map<number, string>();

  constructor(contexts: readonly Context[], whole: Tracer) {
    this.splits = new Set(contexts.filter(divides));
    this.reach = reachableFrom(this.splits, calleesOf);
    const tasks = new Set([...this.splits].map(({ receiver }) => receiver));
    const fieldOfThis = (name: string, { receiver }: Context) => {
      if (!tasks.has(receiver) || receiver?.fieldNamed(name)?.type.kind !== "primitive") return undefined;
      const value = whole.ground.atoms.named(`this.${name}`);
      for (const { id } of value.atoms) this.fields.set(id, name);
      return value;
    };
    this.tracer = new Tracer(whole.ground, {
      whole,
      follows: ({ from }) => this.reach.has(from),
      fieldOfThis,
    });
  }

  /** Undefined unless the index depends on the fields of such a task. */
  indexOf(index: Expression, access: Step): Index | undefined {
    if (!this.reach.has(access.context)) return undefined;
    const value = this.tracer.one(index, access.context);
    if (![...atomsBehind([value])].some(({ id }) => this.fields.has(id))) return undefined;
    let step: Step | undefined = access;
    for (const seen = new Set<Context>(); step && !this.splits.has(step.context); )
      step = seen.size < seen.add(step.context).size ? onlyEntryOf(step.context) : undefined;
    const [low, high] = [false, true].map((isUpper) => only(boundsOf(value, isUpper)));
    if (!step || !low || !high) return UNKNOWN;
    const { context } = step;
    const { owner } = context.method;
    const creations = creationsIn(context, owner);
    const outline = outlineOf(context);
    if (creations.some((each) => outline.loopsAround(each).length > 0)) return UNKNOWN;
    if (!isInLeaf(step.node, context, creations)) return UNKNOWN;
    const parts = creations.map((each) =>
      [low, high.plus(ONE)].map((end) => this.inSubtask(end, each, context)),
    );
    const first = parts.find(([from]) => from?.equals(low));
    const ordered = first ? [first, ...parts.filter((part) => part !== first)] : [];
    const gaps = ordered.map(([, to], at) => {
      const next = at + 1 < ordered.length ? ordered[at + 1][0] : high.plus(ONE);
      return to && next?.minus(to).constant;
    });
    if (gaps.length === 0 || gaps.includes(undefined)) return UNKNOWN;
    if (gaps.some((gap) => (gap as number) < 0)) return COMMON;
    return this.hasOneRoot(owner) ? { kind: "own", key: `halves ${owner.name} ${low.key}` } : UNKNOWN;
  }

  private inSubtask(value: Polynomial, creation: Creation, context: Context): Polynomial | undefined {
    let isKnown = true;
    const result = value.substitute((atom) => {
      const name = this.fields.get(atom.id);
      const argument = name === undefined ? undefined : argumentFor(creation, name, context, this.tracer);
      isKnown &&= argument !== undefined || atom.isFixed;
      return argument ? this.tracer.one(argument, context) : Polynomial.of(atom);
    });
    return isKnown ? result : undefined;
  }

  private hasOneRoot(declared: JavaClass): boolean {
    const tasks = [...this.splits].flatMap(({ method, receiver }) =>
      method.owner === declared && receiver ? [receiver] : [],
    );
    const root = only(
      tasks.filter(({ allocators }) => [...allocators].some((each) => !this.splits.has(each))),
    );
    return root !== undefined && repeatersOfObject(root).length === 0;
  }
}
