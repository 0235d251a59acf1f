// Random isolation (Kidd 2009, section 5.3): one object of a site is singled out, and each expression may or may
// not denote it. Where a lock or a unit of work depends on which, the model branches and remembers the answer.
//
// The objects that own it are singled out along with it, and a model of deadlocks singles out two objects of a site.
// So what is remembered is a rank: 1 or 2 for one that is singled out, and 0 for any other. The keys are:
//   path=site   the rank of the object at this access path, or of the object that it was made for;
//   path@site   the rank of the owner on whose behalf the object at this path runs;
//   path!       how the object was made that this parameter held at first.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Input, Origin } from "../heap/escape.js";
import type { HeapFacts } from "../heap/facts.js";
import { BACKING, type Context, type HeapObject, type Invocation } from "../heap/graph.js";
import type { Expression, JavaNode, Variable } from "../program.js";
import { type AccessPaths, pathOfVariable } from "./access-paths.js";
import { type Known, keeping, learning } from "./flows.js";
import { makerOf } from "./locations.js";

/** A context, with what is known there about the isolated object. */
export interface Viewpoint {
  readonly context: Context;
  readonly known: Known;
}

export type Aliasing = "yes" | "no" | "maybe";

/** One way in which an expression can come out. */
export interface Case {
  /** null for an object that the model does not tell from others. */
  readonly object: HeapObject | null;
  readonly rank: number;
  readonly known: Known;
}

/** This thread has made the object, and has not published it yet, or has. */
const [UNPUBLISHED, PUBLISHED] = [1, 2];
/** Longer access paths are not handed to callees, so that recursion adds only finitely many. */
const LONGEST_PATH = 4;

export const isAbout = (key: string, path: string) =>
  key.startsWith(path) && /^[.=@?]/.test(key.slice(path.length));
export const forgetting = (known: Known, variable: Variable) =>
  keeping(known, (key) => !isAbout(key, pathOfVariable(variable)));

export class Isolation {
  private readonly chains = new Map<HeapObject, HeapObject[]>();
  private readonly roots = new Map<HeapObject, HeapObject | undefined>();

  constructor(
    /** null in a model of static fields or of deadlocks. */
    readonly object: HeapObject | null,
    /** The sites that have objects singled out, and how many each. */
    readonly sites: ReadonlyMap<HeapObject, number>,
    /** The objects for which it matters whether they have been published. */
    private readonly watched: ReadonlySet<HeapObject>,
    private readonly facts: HeapFacts,
    readonly paths: AccessPaths,
  ) {}

  /** The site whose rank tells which of these objects is meant: its own, or that of the object that it is made for. */
  private siteOf(object: HeapObject): HeapObject | undefined {
    return getOrAdd(this.roots, object, () => {
      if (this.sites.has(object) || this.facts.isSingle(object)) return object;
      const [backing] = object.objectsIn(BACKING);
      const maker = makerOf(object) ?? backing;
      return maker && maker !== object ? this.siteOf(maker) : undefined;
    });
  }

  private isWith(object: HeapObject, site: HeapObject): boolean {
    let chain = this.chains.get(object);
    if (!chain) {
      chain = [...reachableFrom([object], (each) => [makerOf(each) ?? [], this.siteOf(each) ?? []].flat())];
      this.chains.set(object, chain);
    }
    return chain.includes(site);
  }

  /** The expression for the object that another one is made for: `x` for `x.lock` and for `x.lock.readLock()`. */
  private makerIn(expression: Expression, context: Context): Expression | undefined {
    const source = this.paths.source(expression);
    if (source.kind === "field")
      return source.field && this.paths.holdsOwn(source.field) ? (source.base ?? undefined) : undefined;
    const call =
      source.kind === "local" && source.variable.assignments === 1 ? source.variable.initial : source;
    if (call?.kind !== "call" || !context.libraryCalls.has(call)) return undefined;
    const isView = [...context.objectsOf(call)].some((each) => each.objectsIn(BACKING).size > 0);
    const staysPut =
      call === source ||
      (call.receiver && this.paths.lastsThrough(call.receiver, context.method.body ?? call));
    return isView && staysPut ? (call.receiver ?? undefined) : undefined;
  }

  /** The expression under whose access path a rank for this site is remembered. */
  anchorOf(expression: Expression, site: HeapObject, context: Context): Expression {
    const maker =
      context.objectsOf(expression).has(site) && this.sites.has(site)
        ? undefined
        : this.makerIn(expression, context);
    const isWith = maker && [...context.objectsOf(maker)].some((each) => this.isWith(each, site));
    return isWith ? this.anchorOf(maker, site, context) : expression;
  }

  private ownerRank(
    expression: Expression,
    site: HeapObject,
    { context, known }: Viewpoint,
  ): number | undefined {
    const { owners } = this.facts;
    const told = known.get(`${this.paths.pathOf(expression)}@${site.id}`);
    if (told !== undefined || !owners.runsFor(context, site)) return told;
    const isMade = expression.kind === "new" && !context.objectsOf(expression).has(site);
    return isMade || owners.staysWith(expression, context, site) ? known.get(`this@${site.id}`) : undefined;
  }

  /** Supposing that the expression denotes an object of the site, or one that is made for such an object. */
  rankOf(expression: Expression, site: HeapObject, view: Viewpoint): number | undefined {
    const anchor = this.anchorOf(expression, site, view.context);
    const told = view.known.get(`${this.paths.pathOf(anchor)}=${site.id}`);
    if (told !== undefined) return told;
    const objects = [...view.context.objectsOf(anchor)];
    if (this.facts.isSingle(site))
      return objects.every((each) => this.isWith(each, site)) ? 1 : this.rankByMaker(anchor, site, view);
    const rank = this.ownerRank(anchor, site, view);
    return rank === 0 || objects.every((each) => this.isWith(each, site)) ? rank : undefined;
  }

  /** `from.lock` is the lock of whichever account `from` is. */
  private rankByMaker(expression: Expression, object: HeapObject, view: Viewpoint): number | undefined {
    const [maker, base] = [makerOf(object), this.makerIn(expression, view.context)];
    if (!maker || !base || !view.context.objectsOf(base).has(maker)) return undefined;
    const rank = this.rankOf(base, maker, view);
    const isOnly =
      [...view.context.objectsOf(expression)].filter((each) => makerOf(each) === maker).length === 1;
    return rank === 0 || isOnly ? rank : undefined;
  }

  /** Whether the model tells some objects of this kind from the others. */
  follows(object: HeapObject): boolean {
    return this.siteOf(object) !== undefined;
  }

  /** Each way of deciding which object the expression denotes. */
  decisionsOn(expression: Expression, view: Viewpoint): Known[] {
    const objects = [...view.context.objectsOf(expression)];
    const isOpen = this.paths.pathOf(expression) !== null && objects.some((each) => this.sites.has(each));
    return isOpen ? this.casesOf(expression, objects, view, true).map(({ known }) => known) : [view.known];
  }

  /** What is known after `target = value`. */
  assigning(target: Expression & { kind: "local" }, value: Expression, view: Viewpoint): Known {
    const path = pathOfVariable(target.variable);
    const copied = new Map<string, number>();
    const objects = view.context.objectsOf(target);
    if (this.paths.pathOf(target) === path) this.handedOver(value, path, view, copied, objects);
    const rest = forgetting(view.known, target.variable);
    return copied.size === 0 ? rest : new Map([...rest, ...copied]);
  }

  of(expression: Expression, view: Viewpoint): Aliasing {
    const { object } = this;
    if (!object || !view.context.objectsOf(expression).has(object)) return "no";
    const rank = this.rankOf(expression, object, view);
    return rank === undefined ? "maybe" : rank === 0 ? "no" : "yes";
  }

  /** Whether the expression, if it denotes this object, denotes another one than the model follows. */
  isAnothers(expression: Expression, object: HeapObject, view: Viewpoint): boolean {
    const { owners } = this.facts;
    return [...this.sites.keys()].some(
      (site) =>
        (this.isWith(object, site) && this.rankOf(expression, site, view) === 0) ||
        (view.known.get(`this@${site.id}`) === 0 && owners.ownersOf(object).includes(site)),
    );
  }

  /** `objects` are those that the expression may denote. Without `remembers`, the cases know no more than the view. */
  casesOf(
    expression: Expression,
    objects: readonly HeapObject[],
    view: Viewpoint,
    remembers: boolean,
  ): Case[] {
    const cases: Case[] = [];
    let [otherwise, mayBeOther] = [view.known, objects.length === 0];
    for (const object of objects) {
      const site = this.siteOf(object);
      mayBeOther ||= !site;
      if (!site) continue;
      const rank = this.rankOf(expression, site, view);
      // `node.lock` is this lock exactly if `node` is the site's object, whatever other sites make nodes.
      const isTelling =
        object === site ||
        (makerOf(object) === site &&
          this.anchorOf(expression, site, view.context) !== expression &&
          objects.every((each) => each === object || this.siteOf(each) !== site));
      const isSure = objects.length === 1 || (isTelling && rank !== undefined && rank > 0);
      if (isSure && rank !== undefined)
        return [{ object: rank > 0 ? object : null, rank, known: view.known }];
      const path = remembers ? this.paths.pathOf(this.anchorOf(expression, site, view.context)) : null;
      const told = (known: Known, value: number) =>
        path === null ? known : learning(known, `${path}=${site.id}`, value);
      const ranks = rank === undefined ? [1, 2].slice(0, this.sites.get(site) ?? 1) : rank > 0 ? [rank] : [];
      cases.push(...ranks.map((each) => ({ object, rank: each, known: told(view.known, each) })));
      mayBeOther ||= !rank && !this.facts.isSingle(site);
      if (rank === undefined && (isTelling || objects.length === 1)) otherwise = told(otherwise, 0);
    }
    return mayBeOther || cases.length === 0 ? [...cases, { object: null, rank: 0, known: otherwise }] : cases;
  }

  /** What to remember next at the start of a method, if anything: each way of deciding it. */
  splitsOf({ context, known }: Viewpoint, parameters: readonly Variable[]): Known[] | undefined {
    const { facts, object } = this;
    const { receiver } = context;
    const keysOf = (site: HeapObject) => {
      const isOwn = receiver !== null && this.isWith(receiver, site);
      if (facts.isSingle(site) || !(isOwn || facts.owners.runsFor(context, site))) return [];
      return [`this@${site.id}`, ...(isOwn ? [`this=${site.id}`] : [])];
    };
    const told = (keys: readonly string[]) =>
      keys.map((key) => known.get(key)).find((rank) => rank !== undefined);
    const all = [...this.sites]
      .map(([site, count]) => ({ keys: keysOf(site), count }))
      .filter(({ keys }) => keys.length > 0);
    const ranked = (groups: typeof all, rank?: number) =>
      new Map([
        ...known,
        ...groups.flatMap(({ keys }) =>
          keys.map((key): [string, number] => [key, rank ?? (told(keys) as number)]),
        ),
      ]);
    const partly = all.filter(({ keys }) => told(keys) !== undefined && !keys.every((key) => known.has(key)));
    if (partly.length > 0) return [ranked(partly)];
    const open = all.filter(({ keys }) => told(keys) === undefined);
    if (open.length > 0 && !object)
      return [...[1, 2].slice(0, open[0].count), 0].map((rank) => ranked([open[0]], rank));
    // Either the object and all its owners are the isolated ones, or some one is not, and then the rest hardly matter.
    if (open.length > 0 && !all.some(({ keys }) => told(keys) === 0))
      return [ranked(open, 1), ...open.map((group) => ranked([group], 0))];
    for (const parameter of parameters) {
      const objects = context.variables.get(parameter)?.objects;
      if (!object || !objects?.has(object) || (objects.size === 1 && facts.isSingle(object))) continue;
      const key = `${pathOfVariable(parameter)}=${object.id}`;
      if (!known.has(key)) return [1, 0].map((rank) => learning(known, key, rank));
    }
    return undefined;
  }

  private makingOf(origin: Origin | undefined, known: Known): number | undefined {
    if (!origin) return undefined;
    const { root, isIntact, isPart } = origin;
    const making =
      root === "new" ? UNPUBLISHED : known.get(`${root === "this" ? root : pathOfVariable(root)}!`);
    if (!making || (making === UNPUBLISHED && isIntact)) return making;
    return isPart ? undefined : PUBLISHED;
  }

  /** Whether no other thread has the object yet. Of alike threads, the first is taken to make the isolated object. */
  isPrivate(
    expression: Expression,
    user: JavaNode | undefined,
    view: Viewpoint,
    isFirstCopy: boolean,
  ): boolean {
    const making = this.makingOf(this.facts.escapes.originOf(expression, view.context, user), view.known);
    return making === UNPUBLISHED || (making === PUBLISHED && !isFirstCopy);
  }

  /** What is known of a value and of the paths from it, under the callee's name for it. */
  private handedOver(
    value: Expression,
    name: string,
    view: Viewpoint,
    into: Map<string, number>,
    possible?: ReadonlySet<HeapObject>,
  ): void {
    const objects = [...view.context.objectsOf(value)];
    if (name.split(".").length > LONGEST_PATH) return;
    const path = this.paths.pathOf(value);
    for (const [key, rank] of path === null ? [] : view.known) {
      const deeper = key.startsWith(`${path}.`) && name + key.slice(path?.length);
      if (deeper && deeper.split(".").length <= LONGEST_PATH) into.set(deeper, rank);
    }
    for (const site of this.sites.keys()) {
      const isWith = objects.some((each) => this.isWith(each, site));
      const isTold = possible?.size !== 1 || !this.facts.isSingle(site);
      const rank = !isTold
        ? undefined
        : isWith
          ? this.rankOf(value, site, view)
          : possible?.has(site)
            ? 0
            : undefined;
      if (rank !== undefined) into.set(`${name}=${site.id}`, rank);
      const owner = isWith ? undefined : this.ownerRank(value, site, view);
      if (owner !== undefined) into.set(`${name}@${site.id}`, owner);
    }
    const made = value.kind === "local" && value.variable.assignments === 1 ? value.variable.initial : value;
    const creation = made?.kind === "choice" && made.options.length === 1 ? made.options[0] : made;
    for (const [field, held] of creation?.kind === "new" ? creation.hidden : [])
      if (
        made === value ||
        this.paths.lastsThrough(held, view.context.method.body ?? held) ||
        held.kind === "local"
      )
        this.handedOver(held, `${name}.${field}`, view, into);
  }

  /** Whether something may be known of it that keeps an access out of the model. */
  isWatched(object: HeapObject): boolean {
    return (
      this.watched.has(object) || (object.isLambda && this.watched.has(object.heapContext as HeapObject))
    );
  }

  watchesAny(objects: ReadonlySet<HeapObject>): boolean {
    return objects.size > 0 && [...this.watched].some((each) => objects.has(each));
  }

  knownTo(invocation: Invocation, view: Viewpoint): Known {
    const { facts } = this;
    const { site, callee, isCallback } = invocation;
    const { receiver, method } = callee;
    const known = new Map<string, number>();
    const hand = (value: Expression | null | undefined, input: Input) => {
      const name = input === "this" ? input : pathOfVariable(input);
      const possible =
        input === "this" ? new Set(receiver ? [receiver] : []) : callee.variables.get(input)?.objects;
      if (!possible?.size) return;
      if (value) this.handedOver(value, name, view, known, possible);
      const isWatched = [...possible].some((each) => this.isWatched(each));
      const making = isWatched && this.makingOf(facts.escapes.originOfInput(invocation, input), view.known);
      if (making) known.set(`${name}!`, making);
    };
    const [given, other] = site.args.filter((arg) => receiver && view.context.objectsOf(arg).has(receiver));
    hand(isCallback ? (other ? null : given) : site.kind === "new" ? site : site.receiver, "this");
    for (const [index, parameter] of method.parameters.entries()) {
      const isSpread = method.isVariadic && index === method.parameters.length - 1;
      hand(isCallback || isSpread ? null : site.args[index], parameter);
    }
    for (const owner of this.sites.keys()) {
      const rank = view.known.get(`this@${owner.id}`);
      if (rank !== undefined && facts.owners.keepsOwner(invocation, owner))
        known.set(`this@${owner.id}`, rank);
    }
    return known;
  }
}
