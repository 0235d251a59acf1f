// z3, on a thread of its own: it starts while other work goes on, and can be stopped at any moment.
// biome-ignore-all lint/correctness/noNodejsModules: a thread is the only way to stop z3; no file or terminal is touched

import { once } from "node:events";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { affordablePages, outOfAddressSpace, PAGE_BYTES } from "../../cpds/address-space.js";
import { type Budget, MEGABYTE } from "../../cpds/budget.js";
import { change, LimitReached } from "../../cpds/reason.js";

export type SmtAnswer = "sat" | "unsat" | "unknown";

export interface SmtOptions {
  /** z3's rlimit: a number of steps, the same on every machine. Past it the answer is unknown. */
  readonly effort?: number;
  /** Integer terms whose values are wanted if the answer is sat. */
  readonly terms?: readonly string[];
}

export interface SmtResult {
  readonly answer: SmtAnswer;
  readonly values: readonly number[];
}

/** About what z3 adds to the resident size before it has solved anything. */
export const Z3_BYTES = 100 * MEGABYTE;
const MILLISECONDS_BETWEEN_CHECKS = 10;
const MAX_EFFORT = 2 ** 32 - 1;
/** z3's memory cannot grow. It is built for 2 GB, and gets less where the address space is limited. */
const FULL_PAGES = 2 ** 15;
const SHARE_OF_ADDRESS_SPACE = 1 / 4;
/** At least as much again stays free, which its thread needs: V8 ends the whole process if that cannot start. */
const FEWEST_PAGES = (320 * MEGABYTE) / PAGE_BYTES;

/** Each request gets a new context, so that no answer depends on an earlier one. */
const THREAD_PROGRAM = `
  const { parentPort, workerData } = require("node:worker_threads");
  const silent = () => {};
  const { file, pages } = workerData;
  const options = { print: silent, printErr: silent };
  if (pages < ${FULL_PAGES}) {
    // The binary imports a memory of one size, which it gives twice, as numbers of three bytes.
    const wasmBinary = require("node:fs").readFileSync(file.replace(/js$/, "wasm"));
    const size = [128 | (pages & 127), 128 | ((pages >> 7) & 127), pages >> 14];
    wasmBinary.set([...size, ...size], wasmBinary.indexOf("\\x06memory\\x02\\x03") + 9);
    Object.assign(options, { wasmBinary, INITIAL_MEMORY: pages * ${PAGE_BYTES} });
  }
  require(file)(options).then((z3) => {
    parentPort.on("message", ({ script, ifSat, models, core }) => {
      const config = z3._Z3_mk_config();
      const context = z3._Z3_mk_context(config);
      z3._set_noop_error_handler(context);
      const run = (text) => {
        const bytes = Buffer.from(text + "\\0");
        const address = z3._malloc(bytes.length) >>> 0;
        new Uint8Array(z3.HEAPU32.buffer).set(bytes, address);
        const output = z3.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, address]);
        z3._free(address);
        return output.trim();
      };
      const reply = { answer: run(script), model: "", rows: [], core: [], steps: 0 };
      if (reply.answer === "sat" && ifSat) reply.model = run(ifSat);
      while (models && reply.answer === "sat") {
        const { terms, most } = models;
        const row = terms.length ? run("(get-value (" + terms.join(" ") + "))").match(/#[bx][0-9a-f]+/g) : [];
        if (reply.rows.push(row) >= most) break;
        const same = terms.map((term, i) => "(= " + term + " " + row[i] + ")").join(" ");
        reply.answer = run("(assert (not (and true " + same + ")))(check-sat)");
      }
      if (core && reply.answer === "unsat") {
        const blamed = () => run("(get-unsat-core)").match(/[^()\\s]+/g) ?? [];
        reply.core = core;
        for (const name of core) {
          const rest = reply.core.filter((other) => other !== name);
          if (rest.length === reply.core.length) continue;
          if (run("(check-sat-assuming (" + rest.join(" ") + "))") !== "unsat") continue;
          // z3's own core saves checks, but would undo the order of preference in a short list.
          reply.core = rest.length > 24 ? ((kept) => rest.filter((one) => kept.has(one)))(new Set(blamed())) : rest;
        }
      }
      if (models || core) reply.steps = Number(/\\d+/.exec(run("(get-info :rlimit)")));
      parentPort.postMessage(reply);
      z3._Z3_del_context(context);
      z3._Z3_del_config(config);
    });
    parentPort.postMessage("ready");
  });`;

interface Request {
  readonly script: string;
  readonly ifSat?: string;
  /** Lists different values of these bit-vector constants, until there are no more or `most`. */
  readonly models?: { readonly terms: readonly string[]; readonly most: number };
  /** The Boolean constants that the script assumed. As many as possible are dropped, the first ones first. */
  readonly core?: readonly string[];
}

interface Reply {
  readonly answer: string;
  readonly model: string;
  readonly rows: readonly (readonly string[])[];
  readonly core: readonly string[];
  /** In the units of the effort. */
  readonly steps: number;
}

let thread: Worker | undefined;
let pages = FULL_PAGES;
let loading: Promise<unknown> = Promise.resolve();
/** Settles when the requests made so far are over. */
let queue: Promise<unknown> = Promise.resolve();

/** Starts z3 unless it runs already. It does not keep the process alive. Throws LimitReached. */
export function startZ3(budget: Budget): Worker {
  if (thread) return thread;
  pages = affordablePages(FULL_PAGES, SHARE_OF_ADDRESS_SPACE);
  if (pages < FEWEST_PAGES) throw outOfAddressSpace("z3", budget);
  const started = new Worker(THREAD_PROGRAM, {
    eval: true,
    execArgv: [],
    workerData: { file: createRequire(import.meta.url).resolve("z3-solver/build/z3-built.js"), pages },
    resourceLimits: { stackSizeMb: 64 },
  });
  loading = once(started, "message");
  loading.catch(() => {});
  // A failure with nobody waiting shows again at the next request.
  started.on("error", () => forget(started)).unref();
  thread = started;
  return started;
}

function forget(worker: Worker): void {
  if (thread === worker) thread = undefined;
}

async function stop(worker: Worker): Promise<void> {
  forget(worker);
  await worker.terminate();
  // The budget's reading of memory may be a moment old.
  await new Promise((resume) => setTimeout(resume, MILLISECONDS_BETWEEN_CHECKS));
}

/** z3 serves one caller at a time. */
function inTurn<T>(action: () => Promise<T>, budget: Budget): Promise<T> {
  const turn = whileAffordable(queue, budget).then(action);
  queue = Promise.allSettled([queue, turn]).then(() => {});
  return turn;
}

/** Gives z3's memory back. The next request starts it again. */
export function releaseZ3(budget: Budget): Promise<void> {
  return inTurn(async () => thread && stop(thread), budget);
}

/** Rejects as soon as the budget is spent. Its timer keeps the process alive meanwhile. */
function whileAffordable<T>(promise: Promise<T>, budget: Budget): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setInterval(() => {
      try {
        budget.reserve(0);
      } catch (error) {
        clearInterval(timer);
        reject(error);
      }
    }, MILLISECONDS_BETWEEN_CHECKS);
    promise.then(resolve, reject).finally(() => clearInterval(timer));
  });
}

async function ask(request: Request, budget: Budget): Promise<Reply> {
  budget.reserve(thread ? 0 : Z3_BYTES);
  const worker = startZ3(budget);
  const listening = new AbortController();
  let isAsked = false;
  try {
    await whileAffordable(loading, budget);
    isAsked = true;
    const reply = once(worker, "message", { signal: listening.signal });
    worker.postMessage(request);
    return (await whileAffordable(reply, budget))[0];
  } catch (error) {
    listening.abort();
    // Loading goes on past a time limit, or z3 would never be ready for a series of short ones.
    if (isAsked || !(error instanceof LimitReached) || error.limit === "memory") await stop(worker);
    if (/could not allocate memory/.test(String(error))) throw outOfAddressSpace("z3", budget);
    throw /\bOOM\b|out of memory/i.test(String(error)) ? outOfMemory(budget) : error;
  } finally {
    worker.unref();
  }
}

function outOfMemory(budget: Budget): LimitReached {
  if (pages < FULL_PAGES) return outOfAddressSpace("z3", budget);
  return new LimitReached("memory", "z3 ran out of memory", "try a smaller model", change("abstraction"));
}

/** The limit is global, so it is always set, and only after the assertions, which it would cut short. */
function limited(assertions: string, effort: number, check: string): string {
  const limit = effort > MAX_EFFORT ? 0 : Math.max(1, Math.ceil(effort));
  return `(set-option :rlimit 0)${assertions}\n(set-option :rlimit ${limit})${check}`;
}

async function submit(request: Request, budget: Budget): Promise<Reply & { answer: SmtAnswer }> {
  const reply = await inTurn(() => ask(request, budget), budget);
  const { answer } = reply;
  if (/^\(error "out of memory/.test(answer)) throw outOfMemory(budget);
  if (/^\(error ".*(resource limit|canceled)/.test(answer)) return { ...reply, answer: "unknown" };
  if (answer !== "sat" && answer !== "unsat" && answer !== "unknown") throw new Error(`z3 said: ${answer}`);
  return { ...reply, answer };
}

/** Asks about bit-vectors. The effort holds for each check, and the answer is that of the last model sought. */
export function askBits(
  assertions: string,
  wanted: Pick<Request, "models" | "core">,
  effort: number,
  budget: Budget,
): Promise<Reply & { answer: SmtAnswer }> {
  const options = wanted.core ? "(set-option :produce-unsat-cores true)" : "";
  const check = wanted.core ? `(check-sat-assuming (${wanted.core.join(" ")}))` : "(check-sat)";
  return submit(
    { script: limited(`${options}(set-logic QF_BV)${assertions}`, effort, check), ...wanted },
    budget,
  );
}

/**
 * Decides SMT-LIB declarations and assertions; a final `(check-sat)` is optional.
 * Rejects with LimitReached when the budget is spent, and with another error if z3 objects to the text.
 */
export async function solveSmtFor(
  smtLib: string,
  { effort = Infinity, terms = [] }: SmtOptions,
  budget: Budget,
): Promise<SmtResult> {
  const check = /\(check-sat(-using\b.*)?\)\s*$/.exec(smtLib);
  const assertions = smtLib.slice(0, check?.index);
  const request = {
    script: limited(assertions, effort, check?.[0] ?? "(check-sat)"),
    ifSat: terms.map((term) => `(eval ${term} :completion true)`).join("\n"),
  };
  const { answer, model } = await submit(request, budget);
  const values = model ? model.split("\n").map((line) => Number(line.replace(/[() ]/g, ""))) : [];
  if (values.some(Number.isNaN)) throw new Error(`z3 said: ${model}`);
  return { answer, values };
}

export async function solveSmt(smtLib: string, options: SmtOptions, budget: Budget): Promise<SmtAnswer> {
  return (await solveSmtFor(smtLib, options, budget)).answer;
}
