// Where the program starts: at its own main, or at one that stands for a library's clients.
import {
  type Diagnostic,
  didYouMean,
  NOWHERE,
  quote,
  Reporter,
  type Source,
} from "../../../../cpds/diagnostics.js";
import type { Coverage, ListedClass, ReadingSettings, Sources } from "../../front-end.js";
import type { Context } from "../heap/graph.js";
import { PointsTo } from "../heap/points-to.js";
import { ancestryOf, isInterface, isMain, type JavaClass, type Method, type Position } from "../program.js";
import type { ClassReader } from "../read/classes.js";
import { Harness } from "./clients.js";
import { instanceMainOf, launch } from "./launcher.js";
import {
  fits,
  isAnonymous,
  isConcrete,
  methodsOf,
  nestedName,
  nodesOf,
  ownMethodsOf,
  topLevelOf,
} from "./members.js";
import { isHarness, typeOfClass } from "./nodes.js";
import { denialOf, SharedClasses, type Sharing } from "./sharing.js";
import { StandIns } from "./stand-ins.js";

export interface Start {
  readonly heap: PointsTo;
  readonly main: Context;
  readonly coverage: Coverage;
  readonly warnings: readonly Diagnostic[];
}

const MOST_NAMED = 5;

function listOf(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function warning({ source, at }: Position, code: string, message: string, hint: string): Diagnostic {
  return { severity: "warning", code, message, hint, ...source.place(at) };
}

function reachedIn({ contexts }: PointsTo): Set<JavaClass> {
  const reached = new Set<JavaClass>();
  for (const { method, receiver } of contexts)
    if (!isHarness(method) && method !== method.owner.initialiser)
      for (const each of [method.owner, ...(receiver?.classes ?? [])]) reached.add(each);
  return reached;
}

/** Runs the points-to analysis from the start that the settings ask for. Throws an InputError. */
export function start(
  reader: ClassReader,
  settings: ReadingSettings,
  first: Source,
  onProgress?: Sources["onProgress"],
): Start {
  return new Starter(reader, first, (done) => onProgress?.("following calls", done)).start(settings);
}

class Starter {
  private readonly classes: readonly JavaClass[];
  private readonly named: readonly JavaClass[];
  private readonly packages: ReadonlyMap<JavaClass, string>;
  private readonly sharing: SharedClasses;

  constructor(
    reader: ClassReader,
    private readonly first: Source,
    private readonly onProgress: (contexts: number) => void,
  ) {
    this.classes = reader.classes;
    this.named = reader.classes.filter((each) => !isAnonymous(each));
    this.packages = new Map(
      [...reader.types.topLevel].map(([name, each]) => [each, name.slice(0, -each.name.length)]),
    );
    this.sharing = new SharedClasses(reader.classes);
  }

  start(settings: ReadingSettings): Start {
    if (settings.class?.length) return this.library(this.chosen(settings.class), []);
    const shared = this.sharing.all();
    const statics = this.classes.flatMap(({ methods }) => methods.get("main") ?? []).filter(isMain);
    // Beside a static main, an instance main counts only if it is asked for.
    const others = this.classes.filter((each) => !statics.some(({ owner }) => owner === each));
    const mains =
      statics.length > 0 && settings.main === undefined
        ? statics
        : [...statics, ...others.flatMap(instanceMainOf)];
    if (settings.library || (mains.length === 0 && settings.main === undefined))
      return this.library(shared, [], settings.library ? "" : "no class has a static main method, and ");

    const method = this.chooseMain(mains, settings.main);
    const heap = new PointsTo(this.classes, new StandIns(this.classes));
    const main = heap.start(launch(method));
    heap.onProgress = this.onProgress;
    heap.settle();
    const reached = reachedIn(heap);
    const hasMethods = (each: JavaClass) => methodsOf(each).some((own) => !own.isPrivate && !isMain(own));
    const missed = [...shared.keys()].filter((each) => !reached.has(each) && hasMethods(each));
    const names = listOf(missed.map(nestedName));
    const title = `the main of ${nestedName(method.owner)}`;
    const isIdle = ![...heap.library.threads.values()].some(({ doubt }) => !doubt);
    if (isIdle && missed.length > 0 && settings.main === undefined) {
      const message = `${title} starts no thread and does not reach ${names}, so the sources are checked as a library`;
      const hint = `to start there all the same, use --main ${this.fullName(method.owner)}`;
      return this.library(shared, [warning(method.place, "stray-main", message, hint)]);
    }
    const hint = "to have clients call the shared classes from many threads, use --library";
    const warnings = [];
    if (missed.length > 0) {
      const message = `${title} does not reach ${names}, so ${missed.length > 1 ? "these shared classes are" : "this shared class is"} not checked`;
      warnings.push(warning(missed[0].place, "unreached-class", message, hint));
    } else if (heap.library.threads.size === 0 && shared.size > 0)
      warnings.push(warning(method.place, "no-threads", `${title} starts no thread`, hint));
    const coverage = this.coverage(this.fullName(method.owner), (each) => {
      const reason = shared.get(each)?.reason;
      return reached.has(each)
        ? [true, "main reaches it"]
        : [false, `main does not reach it${reason ? `, although ${reason}` : ""}`];
    });
    return { heap, main, coverage, warnings };
  }

  private library(wanted: ReadonlyMap<JavaClass, Sharing>, warnings: Diagnostic[], preamble = ""): Start {
    const shared = this.withObjects(wanted);
    const standIns = new StandIns(this.classes);
    const harness = shared.size > 0 ? new Harness(this.classes, shared, this.sharing, standIns) : undefined;
    if (!harness?.called.size) {
      const problem = harness
        ? "no shared class has a method that a client could call"
        : "no class looks as if threads share it";
      const hint = "name the classes that they share with --class, or add a main that starts the threads";
      return new Reporter(this.first).fail(
        NOWHERE,
        preamble ? "no-main" : "nothing-shared",
        preamble + problem,
        hint,
      );
    }
    const heap = new PointsTo(this.classes, standIns, harness.called);
    const main = heap.start(harness.main);
    heap.onProgress = this.onProgress;
    heap.settle();
    const reached = reachedIn(heap);
    const isChosen = [...wanted.values()].some(({ reason }) => reason === CHOSEN);
    const coverage = this.coverage(null, (each) => {
      const reason = (wanted.get(each) ?? shared.get(each))?.reason;
      if (reason && [...harness.called].some((other) => ancestryOf(other).includes(each)))
        return [true, reason];
      if (reason) return [false, "it has no method that a client could call"];
      if (isChosen) return [false, "--class does not name it"];
      if (this.sharing.sharingOf(each))
        return reached.has(each) ? [true, "a shared class uses it"] : [false, "no client can reach it"];
      return [false, denialOf(each) ?? "nothing says that threads share it"];
    });
    return { heap, main, coverage, warnings };
  }

  /** An abstract class is checked through its subclasses, and a private one that a factory gives through that factory. */
  private withObjects(wanted: ReadonlyMap<JavaClass, Sharing>): Map<JavaClass, Sharing> {
    const shared = new Map(wanted);
    for (const [declared, how] of wanted) {
      const isBelow = (each: JavaClass) =>
        isConcrete(each) && !each.isHidden && !each.isInner && fits(each, typeOfClass(declared));
      const below =
        isConcrete(declared) || how.objects === "none"
          ? []
          : this.named.filter((each) => isBelow(each) && !denialOf(each));
      for (const each of below) if (!shared.has(each)) shared.set(each, how);
      if (below.length > 0) shared.delete(declared);
      for (const factory of ownMethodsOf(declared).filter(
        ({ isStatic, isPrivate }) => isStatic && !isPrivate,
      ))
        for (const node of nodesOf(factory)) {
          const made = node.kind === "new" && node.type.kind === "class" ? node.type.declared : undefined;
          const own =
            made?.isHidden &&
            made.outer === declared &&
            !made.isLambda &&
            fits(made, factory.returns) &&
            this.sharing.sharingOf(made);
          if (own && own.objects !== "none" && !declared.outer) shared.set(made, own);
        }
    }
    return shared;
  }

  private fullName(declared: JavaClass): string {
    return (this.packages.get(topLevelOf(declared)) ?? "") + nestedName(declared);
  }

  private answersTo(declared: JavaClass, name: string): boolean {
    return `.${this.fullName(declared)}`.endsWith(`.${name.replaceAll("$", ".")}`) || declared.name === name;
  }

  private chosen(names: readonly string[]): Map<JavaClass, Sharing> {
    const reporter = new Reporter(this.first);
    const chosen = new Map<JavaClass, Sharing>();
    for (const name of names) {
      const all = this.named.filter((each) => this.answersTo(each, name));
      const found = [
        all.filter((each) => this.fullName(each) === name),
        all.filter((each) => nestedName(each) === name),
        all,
      ].find(({ length }) => length > 0);
      if (!found) {
        const known = this.named.flatMap((each) => [each.name, nestedName(each), this.fullName(each)]);
        const hint = didYouMean(name, known) ?? `there are ${listOf(this.named.map(nestedName))}`;
        reporter.error(NOWHERE, "unknown-class", `--class: there is no class ${quote(name)}`, hint);
      } else if (found.length > 1) {
        const hint = `use one of ${found.map((each) => this.fullName(each)).join(", ")}`;
        reporter.error(NOWHERE, "several-classes", `--class: several classes are named ${quote(name)}`, hint);
      } else {
        // An inner class's objects need an object of the class around it.
        for (let each: JavaClass | null = found[0]; each; each = each.isInner ? each.outer : null) {
          const objects = this.sharing.sharingOf(each)?.objects === "one" ? "one" : "many";
          chosen.set(each, { reason: CHOSEN, objects, isStated: true });
        }
      }
    }
    reporter.throwIfErrors();
    return chosen;
  }

  private chooseMain(mains: readonly Method[], wanted: string | undefined): Method {
    const exact = mains.filter(({ owner }) => this.fullName(owner) === wanted);
    const fitting =
      exact.length > 0
        ? exact
        : mains.filter(({ owner }) => wanted === undefined || this.answersTo(owner, wanted));
    if (fitting.length === 1) return fitting[0];
    const names = mains.map(({ owner }) => this.fullName(owner));
    const reporter: Reporter = new Reporter(mains[1]?.place.source ?? this.first);
    if (mains.length === 0)
      reporter.fail(
        NOWHERE,
        "no-main",
        "no class has a static main method",
        "leave out --main to check a library",
      );
    if (wanted !== undefined && fitting.length === 0) {
      const hint = didYouMean(wanted, names) ?? `these do: ${names.join(", ")}`;
      reporter.fail(NOWHERE, "unknown-main", `--main: no class ${quote(wanted)} has a main method`, hint);
    }
    const hint = `use --library to start at none, or choose one with --main: ${names.join(", ")}`;
    return reporter.fail(mains[1].place.at, "several-mains", "several classes have a main method", hint);
  }

  private coverage(
    main: string | null,
    judge: (declared: JavaClass) => [isChecked: boolean, reason: string],
  ): Coverage {
    const [checked, unchecked]: ListedClass[][] = [[], []];
    const hasCode = (each: JavaClass) =>
      !isInterface(each) || [...each.methods.values()].flat().some(({ body }) => body);
    for (const declared of this.named.filter(hasCode)) {
      const [isChecked, reason] = judge(declared);
      const { source, at } = declared.place;
      (isChecked ? checked : unchecked).push({
        class: this.fullName(declared),
        file: source.file,
        line: source.lineAt(at),
        reason,
      });
    }
    return { main, checked, unchecked };
  }
}

const CHOSEN = "--class names it";
