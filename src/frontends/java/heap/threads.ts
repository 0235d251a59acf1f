// The library calls that start threads, and the code that those threads run.
import { getOrAdd } from "../../../../cpds/collections.js";
import { RUNS_OFTEN, RUNS_ONCE, THREAD_HOOKS } from "../jdk.js";
import { type Call, CONTENTS, type Method } from "../program.js";
import { functionsOf, type Heap, methodsNamed } from "./callbacks.js";
import { type Context, type HeapObject, Pointer, type ThreadKind } from "./graph.js";

export const TASK = "(task)";
const INPUTS = "(inputs)";

export class Spawner {
  readonly threads = new Map<HeapObject, ThreadKind>();
  /** The objects on which `start` is called. */
  readonly started = new Pointer();

  constructor(
    private readonly heap: Heap,
    private readonly noteMissingTask: (from: Context, site: Call) => void,
  ) {}

  startsThreads(
    context: Context,
    call: Call,
    receiver: HeapObject | null,
    args: readonly Pointer[],
    result: Pointer,
  ): boolean {
    const { heap } = this;
    if (call.name === "start" && args.length === 0) {
      if (receiver?.site) this.spawn(context, call, receiver, [heap.add(new Pointer(), receiver)], false);
      if (receiver?.site) heap.add(this.started, receiver);
      return true;
    }
    const isRepeated =
      RUNS_OFTEN.has(call.name) ||
      (call.name === "schedule" && args.length > 2 && receiver?.isA("Timer") === true);
    if (!isRepeated && !RUNS_ONCE.has(call.name)) return false;
    const handle = heap.allocate(context, call, { kind: "library", name: "Future" }, "future");
    const inputs = new Pointer();
    if (receiver?.site && receiver.isA("Future")) heap.flow(heap.field(receiver, CONTENTS), inputs);
    // A stage that depends on two futures names the other one first.
    const taskAt = /Combine|Both|Either/.test(call.name) ? 1 : 0;
    if (taskAt > 0 && args[0])
      heap.watch(args[0], (other) => other.site && heap.flow(heap.field(other, CONTENTS), inputs));
    const thread = this.spawn(context, call, handle, args.slice(taskAt, taskAt + 1), isRepeated, inputs);
    if (receiver?.site && !receiver.isA("Future")) {
      thread.pools.add(receiver);
      this.addBodies(
        context,
        call,
        thread,
        receiver,
        methodsNamed(receiver, (name) => THREAD_HOOKS.has(name)),
        heap.field(handle, TASK),
      );
    }
    heap.add(result, handle);
    return true;
  }

  /** A task may be wrapped, as in a Thread, a FutureTask or a list. */
  spawn(
    from: Context,
    site: Call,
    handle: HeapObject,
    given: readonly Pointer[],
    isRepeated: boolean,
    inputs = new Pointer(),
  ): ThreadKind {
    const { heap } = this;
    const thread = getOrAdd(
      this.threads,
      handle,
      (): ThreadKind => ({ handle, bodies: new Set(), starts: [], pools: new Set(), isRepeated }),
    );
    heap.flow(inputs, heap.field(handle, INPUTS));
    const started = getOrAdd(from.starts, site, () => new Set<ThreadKind>());
    if (started.has(thread)) return thread;
    started.add(thread);
    thread.starts.push({ from, site });
    const tasks = heap.field(handle, TASK);
    for (const pointer of given) heap.flow(pointer, tasks);
    heap.watch(tasks, (task) => {
      const own = functionsOf(task);
      const bodies = own.some(({ name }) => name === "run")
        ? own.filter(({ name, parameters }) => name === "run" && parameters.length === 0)
        : own;
      if (task.type.kind === "missing") this.noteMissingTask(from, site);
      if (bodies.length === 0 && task.site) heap.flow(heap.field(task, CONTENTS), tasks);
      const hooks = task.outsideTypes.length > 0 ? methodsNamed(task, (name) => THREAD_HOOKS.has(name)) : [];
      this.addBodies(from, site, thread, task, [...bodies, ...hooks], heap.field(handle, INPUTS));
    });
    return thread;
  }

  private addBodies(
    from: Context,
    site: Call,
    thread: ThreadKind,
    receiver: HeapObject,
    methods: readonly Method[],
    inputs: Pointer,
  ): void {
    for (const method of methods) {
      const args = method.parameters.map(() => inputs);
      const body = this.heap.enter(
        from,
        site,
        method,
        receiver,
        args,
        this.heap.field(thread.handle, CONTENTS),
      );
      thread.bodies.add(body);
      body.threads.add(thread);
    }
  }
}
