// The library calls that start threads, and the code that those threads run.
import { getOrAdd } from "../../../../cpds/collections.js";
import { RUNS_OFTEN, RUNS_ONCE, THREAD_HOOKS } from "../jdk/threads.js";
import type { Call, Method } from "../program.js";
import {
  type CallSite,
  functionsOf,
  type Heap,
  hooksOf,
  type LibraryCall,
  methodsNamed,
} from "./callbacks.js";
import { type HeapObject, Pointer, type ThreadKind } from "./graph.js";

export const TASK = "(task)";
const INPUTS = "(inputs)";

export class Spawner {
  readonly threads = new Map<HeapObject, ThreadKind>();
  /** The objects on which `start` is called. */
  readonly started = new Pointer();

  constructor(
    private readonly heap: Heap,
    private readonly noteMissingTask: (at: CallSite) => void,
  ) {}

  startsThreads(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { heap } = this;
    const { context, site: call, args, result } = at;
    if (call.name === "start" && args.length === 0) {
      if (receiver?.site) this.spawn({ ...at, args: [heap.add(new Pointer(), receiver)] }, receiver, false);
      if (receiver?.site) heap.add(this.started, receiver);
      return true;
    }
    const isRepeated =
      RUNS_OFTEN.has(call.name) ||
      (call.name === "schedule" && args.length > 2 && receiver?.isA("Timer") === true);
    if (!isRepeated && !RUNS_ONCE.has(call.name)) return false;
    const handle = heap.allocate(context, call, { kind: "library", name: "Future" }, "future");
    const inputs = new Pointer();
    if (receiver?.site && receiver.isA("Future")) heap.flow(heap.contents(receiver), inputs);
    // A stage that depends on two futures names the other one first.
    const taskAt = /Combine|Both|Either/.test(call.name) ? 1 : 0;
    if (taskAt > 0 && args[0]) heap.unpack(args[0], inputs);
    const thread = this.spawn({ ...at, args: args.slice(taskAt, taskAt + 1) }, handle, isRepeated, inputs);
    if (receiver?.site && !receiver.isA("Future")) {
      thread.pools.add(receiver);
      this.addBodies(at, thread, receiver, methodsNamed(receiver, THREAD_HOOKS), TASK);
    }
    heap.add(result, handle);
    return true;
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
    const started = getOrAdd(from.starts, site, () => new Set<ThreadKind>());
    if (started.has(thread)) return thread;
    started.add(thread);
    thread.starts.push({ from, site });
    const tasks = heap.field(handle, TASK);
    for (const pointer of at.args) heap.flow(pointer, tasks);
    heap.watch(tasks, (task) => {
      const own = functionsOf(task);
      const bodies = own.some(({ name }) => name === "run")
        ? own.filter(({ name, parameters }) => name === "run" && parameters.length === 0)
        : own;
      if (task.type.kind === "missing") this.noteMissingTask({ context: from, site, args: [] });
      if (bodies.length === 0 && task.site) heap.flow(heap.contents(task), tasks);
      this.addBodies(at, thread, task, [...bodies, ...hooksOf(task, THREAD_HOOKS)], INPUTS);
    });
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
