// The library calls that start threads, and the code that those threads run.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  goesParallel,
  INTERMEDIATE,
  isPipelineFactory,
  isToolkit,
  MAKES_RUNNER,
  RESULTS,
  type Role,
  runsInParallel,
  startOf,
  THREAD_HOOKS,
  WRAPS_TASK,
} from "../jdk/threads.js";
import { type Call, LAMBDA, type Method, type Type } from "../program.js";
import {
  type CallSite,
  callFunctions,
  FUNCTIONS,
  functionsOf,
  type Heap,
  hooksOf,
  type LibraryCall,
  methodsNamed,
} from "./callbacks.js";
import { HeapObject, Pointer, type ThreadKind } from "./graph.js";
import { outlivesLock } from "./laziness.js";

export const TASK = "(task)";
const HANDLER = "(uncaught)";
const INPUTS = "(inputs)";
/** The objects, other than its task, whose methods a thread runs. */
const HOOKED = "(hooked)";

const jdk = (name: string): Type => ({ kind: "library", name });
/** Stands for one operation of a stream, and flows along with the stream to its terminal operation. */
const OPERATION = jdk("(operation)");
/** Its type is that of no variable, since it may be a future, a thread or a subtask. */
const HANDLE = jdk("(handle)");
/** The future around a task that `shutdownNow` gives back. */
const QUEUED = jdk("FutureTask");
/** The executor of a toolkit's event thread. */
export const EVENT_QUEUE = new HeapObject(-1, jdk("EventQueue"));

export const roleOf = ({ handle }: ThreadKind) =>
  handle.type === HANDLE ? (handle.label as Role) : undefined;
export const isForkJoinTask = (object: HeapObject) => object.isA("ForkJoinTask");

/** The model lets the executor run a task that it gave back too, so that task might race with itself on its own data. */
export function doubtOfRun(task: HeapObject, receivers: Iterable<HeapObject>): string | undefined {
  const hasData = task.classes.some(({ fields, captures }) => fields.size + captures.size > 0);
  return hasData && [...receivers].some(({ type }) => type === QUEUED)
    ? "which tasks shutdownNow returns"
    : undefined;
}

/** What the receiver of a call is known to be. */
function typesOf({ type }: Call, receiver: HeapObject | null): string[] {
  const types = [...(receiver?.outsideTypes ?? []), ...(type?.kind === "library" ? [type] : [])];
  const own = receiver?.isA("Executor") ? ["Executor"] : [];
  return [...own, ...types.flatMap(({ name }) => (/^(\(|Object$|$)/.test(name) ? [] : name))];
}

export class Spawner {
  readonly threads = new Map<HeapObject, ThreadKind>();
  /** The objects on which `start` is called. */
  readonly started = new Pointer();
  /** The futures that `allOf`, `anyOf` and the stages make, each with what it is given. */
  readonly sources = new Map<HeapObject, Pointer>();
  /** The handlers of uncaught exceptions that any thread may run. */
  private readonly handlers = new Pointer();
  /** By the result of a terminal operation, the functions of its pipeline. */
  private readonly pipelines = new Map<Pointer, Pointer>();
  /** For each executor, the tasks that may wait in its queue: as they were given, and inside futures. */
  private readonly queues = new Map<HeapObject, { bare: Pointer; wrapped: Pointer }>();

  constructor(
    private readonly heap: Heap,
    private readonly noteMissingTask: (at: CallSite) => void,
  ) {}

  /** Whether that is all that the call does. */
  startsThreads(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { heap } = this;
    const { context, site: call, args, result } = at;
    const { name } = call;
    const types = typesOf(call, receiver);
    if (this.runsPipeline(at, receiver) || this.forks(at, receiver)) return true;
    if (
      receiver &&
      RESULTS.has(name) &&
      (receiver.type === HANDLE || isForkJoinTask(receiver) || this.sources.has(receiver))
    ) {
      heap.flow(heap.union([heap.contents(receiver), ...args]), heap.add(result, heap.anything));
      return true;
    }
    const made = receiver ? undefined : MAKES_RUNNER.get(`${types[0]}.${name}`);
    if (made) heap.add(result, heap.allocate(context, call, jdk(made), name));
    else if (/^set(Default)?UncaughtExceptionHandler$/.test(name) && args.length === 1) {
      // A factory's threads may run any executor's tasks.
      const isOwn = receiver?.site && context.method.name !== "newThread" && !context.method.owner.isLambda;
      heap.flow(args[0], isOwn ? heap.field(receiver, HANDLER) : this.handlers);
    } else if (name === "start" && args.length === 0) {
      if (!receiver?.site || (types.length > 0 && !receiver.isA("Thread"))) return false;
      this.spawn({ ...at, args: [heap.add(new Pointer(), receiver)] }, receiver, false);
      heap.add(this.started, receiver);
    } else if (
      WRAPS_TASK.has(name) &&
      args.length > 0 &&
      (name !== "adapt" || types.includes("ForkJoinTask"))
    ) {
      const wrapper = heap.allocate(context, call, jdk(WRAPS_TASK.get(name) as string), name);
      heap.flow(args[0], heap.contents(wrapper));
      heap.add(result, wrapper);
    } else if (/^(allOf|anyOf)$/.test(name) && types.includes("CompletableFuture")) {
      const future = heap.allocate(context, call, jdk("CompletableFuture"), name);
      const sources = this.dependOn(future, args);
      if (name === "anyOf") heap.unpack(sources, heap.contents(future));
      heap.add(result, future);
    } else if (name === "await" && receiver?.site && receiver.isA("CyclicBarrier")) {
      const [allocator] = receiver.allocators;
      if ((receiver.site as Call).args?.length === 2)
        this.spawn(
          { ...at, args: [heap.contents(receiver)] },
          heap.allocate(allocator, receiver.site, HANDLE, "action"),
          true,
        );
      heap.add(result, heap.anything);
    } else if (name === "shutdownNow" && receiver?.site) {
      const { bare, wrapped } = this.queueOf(receiver);
      const list = heap.allocate(context, call, jdk("ArrayList"), name);
      const future = heap.allocate(context, call, QUEUED, "queued");
      heap.flow(wrapped, heap.contents(future));
      heap.flow(bare, heap.add(heap.contents(list), future));
      heap.add(result, list);
    } else if (name === "run" && receiver?.type === QUEUED)
      heap.watch(heap.contents(receiver), (task) => {
        const how = { isCallback: true, doubt: doubtOfRun(task, [receiver]) };
        for (const method of functionsOf(task).filter(({ parameters }) => parameters.length === 0))
          heap.invoke({ context, site: call, args: [] }, method, task, how);
      });
    else return this.submits(at, receiver, types);
    return true;
  }

  private queueOf(pool: HeapObject) {
    return getOrAdd(this.queues, pool, () => ({ bare: new Pointer(), wrapped: new Pointer() }));
  }

  private submits(at: LibraryCall, receiver: HeapObject | null, types: readonly string[]): boolean {
    const { heap } = this;
    const { context, site: call, args, result } = at;
    const start = startOf(call, types);
    if (!start) return false;
    const { role, task } = start;
    const runsOn = (thread: ThreadKind, pool: HeapObject) => {
      if (pool === heap.anything) return;
      thread.pools.add(pool);
      heap.flow(args[task], this.queueOf(pool)[call.name === "execute" ? "bare" : "wrapped"]);
      for (const method of methodsNamed(pool, pool.isLambda ? [LAMBDA] : ["execute", "newTaskFor"]))
        if (method.name !== call.name) heap.callBack(at, method, pool, new Pointer());
      const hooks = methodsNamed(pool, THREAD_HOOKS);
      if (hooks.length > 0) heap.add(heap.field(thread.handle, HOOKED), pool);
      this.addBodies(at, thread, pool, hooks, TASK);
    };
    const isOnFuture = role === "stage" || call.name.endsWith("Async");
    const pools = isOnFuture ? (args[task + 1] ?? new Pointer()) : new Pointer();
    if (types.some(isToolkit)) heap.add(pools, EVENT_QUEUE);
    else if (receiver && !isOnFuture && call.name !== "start") heap.add(pools, receiver);

    // A fork-join task is its own future.
    const tasks = new Pointer();
    heap.watch(args[task], (each) => {
      if (role !== "task" || !isForkJoinTask(each)) heap.add(tasks, each);
      else {
        const forked = this.fork(at, each);
        heap.watch(pools, (pool) => runsOn(forked, pool));
      }
    });
    const inputs = new Pointer();
    const thread = this.spawnAs(role, { ...at, args: [tasks] }, inputs);
    const { handle } = thread;
    heap.watch(pools, (pool) => runsOn(thread, pool));
    if (role === "stage") {
      const own = heap.add(new Pointer(), receiver ?? heap.anything);
      heap.unpack(this.dependOn(handle, [own, ...args.slice(0, task)]), heap.add(inputs, heap.anything));
      // Some stages hand on the value that they get, or that of the future which they return.
      if (/^(whenComplete|exceptionally)/.test(call.name)) heap.flow(inputs, heap.contents(handle));
      if (/Compose/.test(call.name)) heap.unpack(heap.contents(handle), heap.contents(handle));
    }
    if (call.name === "submit" && args[1]) heap.flow(args[1], heap.contents(handle));
    if (receiver?.site && (call.name === "completeAsync" || receiver.isA("ExecutorCompletionService")))
      heap.flow(
        call.name === "submit" ? heap.add(new Pointer(), handle) : heap.contents(handle),
        heap.contents(receiver),
      );
    if (call.name === "invokeAll") {
      const list = heap.allocate(context, call, jdk("ArrayList"), "futures");
      heap.add(heap.contents(list), handle);
      heap.add(result, list);
    } else if (/^invoke(Any)?$/.test(call.name))
      heap.flow(heap.contents(handle), heap.add(result, heap.anything));
    else heap.add(result, handle);
    return true;
  }

  /** The futures among the arguments, which may be in arrays. */
  private dependOn(future: HeapObject, args: readonly Pointer[]): Pointer {
    const { heap } = this;
    const sources = getOrAdd(this.sources, future, () => new Pointer());
    const given = heap.union(args);
    heap.watch(given, (each) => {
      const isFuture = each.type === HANDLE || each.isA("CompletionStage") || /Future$/.test(each.label);
      if (isFuture || !each.site) heap.add(sources, each);
      else heap.flow(heap.contents(each), given);
    });
    return sources;
  }

  private forks(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { heap } = this;
    const { site: call, args } = at;
    const isOnTask = receiver
      ? isForkJoinTask(receiver)
      : /^(ForkJoin|Recursive)/.test(typesOf(call, null)[0] ?? "");
    if (!isOnTask || !/^(fork|invoke|quietlyInvoke|invokeAll)$/.test(call.name)) return false;
    const tasks =
      call.name === "invokeAll" ? heap.union(args) : heap.add(new Pointer(), receiver ?? heap.anything);
    heap.watch(tasks, (task) => {
      if (isForkJoinTask(task)) this.fork(at, task);
      else if (task.site) heap.flow(heap.contents(task), tasks);
    });
    if (call.name === "invokeAll") heap.flow(heap.union(args), at.result);
    return true;
  }

  private fork(at: LibraryCall, task: HeapObject): ThreadKind {
    const { heap } = this;
    if (at.site.name === "invoke") heap.flow(heap.contents(task), heap.add(at.result, heap.anything));
    else if (at.site.name !== "invokeAll") heap.add(at.result, task);
    return this.spawn({ ...at, args: [heap.add(new Pointer(), task)] }, task, false);
  }

  /** All the functions of a parallel stream run side by side, from its terminal operation until that returns. */
  private runsPipeline(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { heap } = this;
    const { context, site: call, args, result } = at;
    const isIntermediate = INTERMEDIATE.has(call.name);
    if (receiver?.type === OPERATION) {
      const isParallel = receiver.label === "parallel";
      if (isIntermediate) {
        if (!(isParallel && call.name === "sequential")) heap.add(result, receiver);
        return true;
      }
      const functions = getOrAdd(this.pipelines, result, () => new Pointer());
      heap.flow(heap.field(receiver, TASK), functions);
      if (/^(isParallel|close)$/.test(call.name)) return true;
      if (!isParallel) {
        if (outlivesLock(receiver, at)) callFunctions(heap, at, heap.field(receiver, TASK), new Pointer());
        return true;
      }
      const isOrdered = call.name === "forEachOrdered";
      this.spawnAs("workers", { ...at, args: isOrdered ? [functions] : [functions, ...args] });
      if (isOrdered) this.spawnAs("ordered", at);
      return true;
    }
    if (runsInParallel(call, receiver?.isA("ConcurrentHashMap") === true)) this.spawnAs("workers", at);
    if (goesParallel(call)) {
      const parallel = heap.allocate(context, call, OPERATION, "parallel");
      heap.add(result, parallel);
      // `parallel` changes the stream itself, so its result may be dropped.
      const own =
        call.name === "parallel" && call.receiver?.kind === "local" && context.values.get(call.receiver);
      if (own) heap.add(own, parallel);
    }
    const takesFunctions = isIntermediate || isPipelineFactory(call);
    if (args.length === 0 || !takesFunctions) return false;
    if (call.name === "concat")
      heap.watch(heap.union(args), (each) => each.type === OPERATION && heap.add(result, each));
    else {
      const operation = heap.allocate(context, call, OPERATION, "operation");
      heap.flow(heap.union(args), heap.field(operation, TASK));
      heap.add(result, operation);
    }
    return false;
  }

  private spawnAs(role: Role, at: LibraryCall, inputs?: Pointer): ThreadKind {
    const handle = this.heap.allocate(at.context, at.site, HANDLE, role);
    return this.spawn(at, handle, /^(periodic|batch|workers|ordered)$/.test(role), inputs);
  }

  /** The arguments are the tasks. A task may be wrapped, as in a Thread, a FutureTask or a list. */
  spawn(at: CallSite<Call>, handle: HeapObject, isRepeated: boolean, inputs = new Pointer()): ThreadKind {
    const { heap } = this;
    const { context: from, site } = at;
    const create = (): ThreadKind => ({
      handle,
      bodies: new Set(),
      starts: [],
      pools: new Set(),
      isRepeated,
    });
    const thread = getOrAdd(this.threads, handle, create);
    heap.flow(inputs, heap.field(handle, INPUTS));
    const tasks = heap.field(handle, TASK);
    for (const pointer of at.args) heap.flow(pointer, tasks);
    const started = getOrAdd(from.starts, site, () => new Set<ThreadKind>());
    if (started.has(thread)) return thread;
    started.add(thread);
    thread.starts.push({ from, site });
    const role = roleOf(thread);
    const isParallel = role === "workers" || role === "ordered";
    heap.watch(tasks, (task) => {
      const own = isForkJoinTask(task) ? methodsNamed(task, ["compute", "exec"]) : functionsOf(task);
      // A task takes no arguments, though a method reference has a body for each number of them.
      const plain = own.filter(({ parameters }) => parameters.length === 0);
      const runs = plain.filter(({ name }) => name === "run");
      const bodies = isParallel || role === "stage" ? own : runs.length > 0 ? runs : plain;
      if (task.type.kind === "missing") this.noteMissingTask({ context: from, site, args: [] });
      if (task.site && (task.type.kind === "library" || task.isA("Collector")))
        heap.flow(heap.field(task, task.type === OPERATION ? TASK : FUNCTIONS), tasks);
      if (bodies.length === 0 && task.site && !isParallel) heap.flow(heap.contents(task), tasks);
      this.addBodies(at, thread, task, [...bodies, ...hooksOf(task, THREAD_HOOKS)], INPUTS);
    });
    const handles = (handler: HeapObject) => {
      heap.add(heap.field(handle, HOOKED), handler);
      this.addBodies(at, thread, handler, methodsNamed(handler, [LAMBDA, "uncaughtException"]), INPUTS);
    };
    if (!role) heap.watch(heap.field(handle, HANDLER), handles);
    if (/^(start|execute)/.test(site.name)) heap.watch(this.handlers, handles);
    return thread;
  }

  /** `field` is the handle's field that holds the methods' arguments. */
  private addBodies(at: CallSite, thread: ThreadKind, task: HeapObject, methods: Method[], field: string) {
    const { heap } = this;
    for (const method of methods) {
      const args = method.parameters.map(() => heap.field(thread.handle, field));
      const body = heap.enter({ ...at, args, result: heap.contents(thread.handle) }, method, task);
      thread.bodies.add(body);
      body.threads.add(thread);
    }
  }
}
