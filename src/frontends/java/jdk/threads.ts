// The methods of the JDK that start threads.
import { type Call, FALSE } from "../program.js";
import { names } from "./names.js";

/** The thread that runs a task calls these too, of the task or of its executor. */
export const THREAD_HOOKS = ["beforeExecute", "afterExecute", "done", "uncaughtException"];

/** How a thread comes to run. It is the label of the handle, unless that is an object of the program's own. */
export type Role =
  /** An executor runs it once: as soon as it can, or after a delay. */
  | "task"
  | "delayed"
  | "periodic"
  /** It runs after the futures that it depends on. */
  | "stage"
  /** The tasks of `invokeAll` or `invokeAny`. */
  | "batch"
  /** The functions of a parallel operation, and those of them that run one at a time. */
  | "workers"
  | "ordered"
  | "hook"
  | "cleaner"
  /** What a barrier runs before it lets its parties go. */
  | "action";

const STAGE = names(`
  thenRun thenAccept thenApply thenCompose thenCombine thenAcceptBoth runAfterBoth runAfterEither acceptEither
  applyToEither whenComplete handle exceptionally exceptionallyCompose`);
export const isStage = (name: string) => STAGE.has(name.replace(/Async$/, ""));
/** A stage that depends on two futures names the other one first. */
export const hasTwoSources = (name: string) => /Combine|Both|Either/.test(name);

const EXECUTORS = /Executor|ForkJoinPool|CompletionService/;
const FUTURES = /Future|CompletionStage/;
const SCOPES = /^(StructuredTaskScope|ShutdownOn(Failure|Success))$/;
const TOOLKITS = /^(SwingUtilities|EventQueue)$/;

/** The methods that start a thread for a task: the types that have them, the role, and which argument is the task. */
const STARTS: readonly (readonly [methods: RegExp, types: RegExp, role: Role, task: number])[] = [
  [/^(execute|submit|invoke)$/, EXECUTORS, "task", 0],
  [/^(invokeAll|invokeAny)$/, EXECUTORS, "batch", 0],
  [/^schedule$/, /Executor|^Timer$/, "delayed", 0],
  [/^schedule(AtFixedRate|WithFixedDelay)$/, /Executor|^Timer$/, "periodic", 0],
  [/^(runAsync|supplyAsync|completeAsync)$/, FUTURES, "task", 0],
  [/^(start|startVirtualThread)$/, /Thread$|Builder$|^Of(Virtual|Platform)$/, "task", 0],
  [/^fork$/, SCOPES, "task", 0],
  [/^(invokeLater|invokeAndWait)$/, TOOLKITS, "task", 0],
  [/^addShutdownHook$/, /^Runtime$/, "hook", 0],
  [/^register$/, /^Cleaner$/, "cleaner", 1],
];

/** `types` names what the receiver is known to be. If nothing is known of it, it may be anything but a method handle. */
export function startOf(
  { name, args }: Call,
  types: readonly string[],
): { role: Role; task: number } | undefined {
  const fits = (wanted: RegExp) =>
    types.length === 0 ? !/^(invoke|register)$/.test(name) : types.some((type) => wanted.test(type));
  if (isStage(name)) return fits(FUTURES) ? { role: "stage", task: Number(hasTwoSources(name)) } : undefined;
  const [, , role, task = 0] = STARTS.find(([methods, on]) => methods.test(name) && fits(on)) ?? [];
  if (!role || args.length <= task) return undefined;
  // A Timer takes a period where an executor takes a unit.
  return { role: role === "delayed" && args.length > 2 && types.includes("Timer") ? "periodic" : role, task };
}

/** The static methods that make an object which runs tasks, as `Type.method`, with the type of that object. */
export const MAKES_RUNNER = new Map([
  ["ForkJoinPool.commonPool", "ForkJoinPool"],
  ["StructuredTaskScope.open", "StructuredTaskScope"],
  ["Cleaner.create", "Cleaner"],
]);
/** The methods that wrap a task without starting it, each with the type of the wrapper. */
export const WRAPS_TASK = new Map([
  ["unstarted", "Thread"],
  ["newThread", "Thread"],
  ["adapt", "ForkJoinTask"],
]);
export const isScope = (type: string) => SCOPES.test(type);
export const isToolkit = (type: string) => TOOLKITS.test(type);
/** They give what a task has returned. */
export const RESULTS = names("get join getNow resultNow getRawResult");

/** The operations of a stream that give a stream, and the factories of streams and collectors that take functions. */
export const INTERMEDIATE = names(`
  map mapToInt mapToLong mapToDouble mapToObj flatMap flatMapToInt flatMapToLong flatMapToDouble mapMulti mapMultiToInt
  mapMultiToLong mapMultiToDouble filter peek sorted distinct limit skip takeWhile dropWhile boxed asLongStream
  asDoubleStream unordered parallel sequential onClose gather`);
export const isPipelineFactory = ({ receiver, type, name }: Call) =>
  !receiver &&
  type?.kind === "library" &&
  (/^(Int|Long|Double)?Stream$/.test(type.name)
    ? !/^(of|ofNullable|range|rangeClosed)$/.test(name)
    : /^(Collectors?|Comparator)$/.test(type.name));

/** Whether the stream that the call gives may be parallel. */
export function goesParallel({ name, args, receiverText }: Call): boolean {
  if (name === "parallel" || name === "parallelStream") return true;
  const isFactory =
    /^(|(.*\.)?StreamSupport)$/.test(receiverText) && /^(s|intS|longS|doubleS)tream$/.test(name);
  return isFactory && args.length > 1 && (receiverText !== "" || args.length === 2) && args.at(-1) !== FALSE;
}

/** Whether the call runs its functions on several threads. A concurrent map's bulk methods begin with a threshold. */
export function runsInParallel({ name, args }: Call, isConcurrentMap: boolean): boolean {
  if (isConcurrentMap) return /^(forEach|search|reduce)/.test(name) && args.length > 1;
  return /^parallel(SetAll|Prefix|Sort)$/.test(name);
}
