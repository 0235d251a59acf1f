// A process rather than a thread, because some of V8's out-of-memory aborts end every thread.
import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { getHeapStatistics } from "node:v8";
import { MEGABYTE } from "../../cpds/budget.js";
import { ADDRESS_SPACE, defaultMaxMemory, NO_GUARD_REGIONS } from "../api/limits.js";
import type { Reply, Request } from "./protocol.js";

/** --max-memory limits a search; the model and the runtime need heap beside it. */
const HEAP_MEGABYTES_FOR_MODEL = 512;
const LARGEST_HEAP_MEGABYTES = 2 ** 24;
const STDERR_CHARACTERS_KEPT = 16_384;

const isLimited = ADDRESS_SPACE < Infinity;
/** Without guard regions WebAssembly is a little slower, and a memory reserves only what it may grow to. */
const SPARING_FLAGS =
  isLimited && process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGIONS)
    ? [NO_GUARD_REGIONS, "--expose-gc"]
    : [];
/** glibc would reserve 64 MB for each thread. */
const SPARING_VARIABLES = { MALLOC_ARENA_MAX: "2" };

export interface Death {
  readonly type: "died";
  readonly signal: NodeJS.Signals | null;
  readonly stderr: string;
}

const living = new Set<Child>();
let spare: Child | undefined;

export class Child {
  listener?: (message: Reply | Death) => void;
  private readonly process;
  private death?: Death;

  constructor(readonly maxMemory: number) {
    // The bundler puts every chunk beside worker.cjs.
    this.process = fork(fileURLToPath(new URL("./worker.cjs", import.meta.url)), {
      execArgv: [...heapFlags(maxMemory), ...SPARING_FLAGS],
      // Node reads these certificates at every start, and the worker opens no connection.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...(isLimited && SPARING_VARIABLES) },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    living.add(this);
    let stderr = "";
    this.process.stderr?.on("data", (chunk) => {
      if (stderr.length < STDERR_CHARACTERS_KEPT) stderr += chunk;
    });
    this.process.on("message", (reply: Reply) => this.listener?.(reply));
    this.process.on("error", (error) => this.died(null, String(error)));
    this.process.on("close", (_, signal) => this.died(signal, stderr));
  }

  send(request: Request): void {
    if (this.death) this.listener?.(this.death);
    // A failed send means that the child is dying, which "close" reports with the cause.
    else this.process.send(request, () => {});
  }

  kill(): void {
    this.listener = undefined;
    this.process.kill("SIGKILL");
  }

  private died(signal: NodeJS.Signals | null, stderr: string): void {
    if (!living.delete(this)) return;
    this.death = { type: "died", signal, stderr };
    this.listener?.(this.death);
  }
}

function heapFlags(maxMemory: number): string[] {
  const wanted = Math.min(maxMemory + HEAP_MEGABYTES_FOR_MODEL, LARGEST_HEAP_MEGABYTES);
  // Any V8 flag makes Node discard its code cache and start slower, so its own limit stays if it is near.
  const own = getHeapStatistics().heap_size_limit / MEGABYTE;
  const ownSuits = process.execArgv.length === 0 && maxMemory <= own && own <= wanted;
  return ownSuits ? [] : [`--max-old-space-size=${wanted}`];
}

/** Starts a child ahead of need, unless the arguments suggest that it would go unused. */
export function prestartWorker(args: readonly string[]): void {
  const needsNoSpare = args.some((arg) => /^(--max-memory|--help$|-h$|help$)/.test(arg));
  if (args.length < 2 || ["merge", "lsp"].includes(args[0]) || needsNoSpare) return;
  try {
    spare = new Child(defaultMaxMemory());
  } catch {
    // Starting it on demand fails again, where the failure can be reported.
  }
}

/** Without a limit of the user's, the child has the default one. */
export function startChild(maxMemory: number | undefined): Child {
  if (maxMemory !== undefined || !spare) return new Child(maxMemory ?? defaultMaxMemory());
  const child = spare;
  spare = undefined;
  return child;
}

export function killChildren(): void {
  for (const child of living) child.kill();
}
