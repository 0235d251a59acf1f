// Where the reader is in the runs, and what each key does to that.
import { lastPosition, stepAt, type Trace, type TraceMove } from "../../trace/trace.js";

export interface Cursor {
  /** How many steps have been taken. */
  readonly position: number;
  /** The one process whose steps are listed. */
  readonly process: number | null;
}

type Prompt = { readonly asks: "step" | "process"; readonly text: string };

export interface Navigation {
  readonly run: number;
  /** One for each run, so that switching loses nothing. */
  readonly cursors: readonly Cursor[];
  readonly internal: boolean;
  readonly prompt?: Prompt;
  /** Why the last key did nothing. */
  readonly notice?: string;
}

export function startOf(traces: readonly Trace[]): Navigation {
  const cursors = traces.map((trace) => ({ position: Math.min(1, lastPosition(trace)), process: null }));
  return { run: 0, cursors, internal: true };
}

/** The positions that pass the filters. The start and the reader's own always do. */
export function listed({ steps, end }: Trace, { position, process }: Cursor, internal: boolean): number[] {
  const positions = [0];
  (end ? [...steps, end] : steps).forEach((step, index) => {
    const passes =
      (internal || !step.internal) &&
      (process === null || step.moves.some((move) => move.process === process));
    if (passes || index + 1 === position) positions.push(index + 1);
  });
  return positions;
}

/** The kind of step that the key `n` looks for. */
export function landmarkOf({ steps, end }: Trace): "marked" | "visible" {
  return end || steps.some(({ marked }) => marked) ? "marked" : "visible";
}

/** `key` is a character or the name of a key, which is ink's where it has one. */
export function press(traces: readonly Trace[], before: Navigation, key: string, page: number): Navigation {
  const now = { ...before, notice: undefined };
  const trace = traces[now.run];
  if (now.prompt) return typed(trace, now, now.prompt, key);
  const cursor = now.cursors[now.run];
  const positions = listed(trace, cursor, now.internal);
  const here = positions.indexOf(cursor.position);
  const step = (by: number) =>
    moved(now, { position: positions[Math.max(0, Math.min(positions.length - 1, here + by))] });
  const seek = (among: readonly number[], where: string) => {
    const landmark = landmarkOf(trace);
    const position = among.find((one) => {
      const found = stepAt(trace, one);
      return found && (landmark === "marked" ? found.marked : !found.internal);
    });
    return position ? moved(now, { position }) : { ...now, notice: `No ${where} ${landmark} step.` };
  };
  const cycleProcess = (by: number) => {
    const all = trace.processes.length;
    const process = around((cursor.process ?? all) + by, all + 1);
    return moved(now, { process: process === all ? null : process });
  };
  const cycleRun = (by: number) => ({ ...now, run: around(now.run + by, traces.length) });
  const ask = (asks: Prompt["asks"], text = "") => ({ ...now, prompt: { asks, text } });

  const bindings: [keys: string[], action: () => Navigation][] = [
    [["downArrow", "rightArrow", "j"], () => step(1)],
    [["upArrow", "leftArrow", "k"], () => step(-1)],
    [["pageDown", " "], () => step(page)],
    [["pageUp", "b"], () => step(-page)],
    [["home"], () => moved(now, { position: 0 })],
    [["end", "G"], () => moved(now, { position: lastPosition(trace) })],
    [["n"], () => seek(positions.slice(here + 1), "later")],
    [["N"], () => seek(positions.slice(0, here).reverse(), "earlier")],
    [["i"], () => ({ ...now, internal: !now.internal })],
    [["p"], () => cycleProcess(1)],
    [["P"], () => cycleProcess(-1)],
    [["a", "escape"], () => moved(now, { process: null })],
    [["]", "tab"], () => cycleRun(1)],
    [["[", "backTab"], () => cycleRun(-1)],
    [["g"], () => ask("step")],
    [[..."0123456789"], () => ask("step", key)],
    [["/"], () => ask("process")],
  ];
  const [, action] = bindings.find(([keys]) => keys.includes(key)) ?? [];
  return action ? action() : now;
}

function typed({ steps, processes }: Trace, now: Navigation, { asks, text }: Prompt, key: string) {
  const closed = { ...now, prompt: undefined };
  if (key === "escape" || (key === "return" && text === "")) return closed;
  if (key === "backspace" || key === "delete")
    return { ...now, prompt: { asks, text: [...text].slice(0, -1).join("") } };
  if (key !== "return") {
    const accepted = asks === "step" ? /^\d$/ : /^\P{Cc}$/u;
    return accepted.test(key) ? { ...now, prompt: { asks, text: text + key } } : now;
  }
  if (asks === "step") {
    return Number(text) <= steps.length
      ? moved(closed, { position: Number(text) })
      : { ...closed, notice: `The run ends at step ${steps.length}.` };
  }
  const wanted = text.normalize("NFC");
  const process = [
    processes.findIndex(({ name }) => name === wanted),
    processes.findIndex(({ name }) => name.toLowerCase().includes(wanted.toLowerCase())),
  ].find((index) => index >= 0);
  return process === undefined
    ? { ...closed, notice: `No process matches ${text}.` }
    : moved(closed, { process });
}

function moved(now: Navigation, change: Partial<Cursor>): Navigation {
  return { ...now, cursors: now.cursors.with(now.run, { ...now.cursors[now.run], ...change }) };
}

function around(index: number, count: number): number {
  return (index + count) % count;
}

export const CURSOR = "▸";

/** What every pane draws from. */
export interface Scene extends Cursor {
  readonly trace: Trace;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The moves of the step just taken, with the chosen process's first. */
export function movesAt({ trace, process: chosen }: Scene, position: number): TraceMove[] {
  const moves = stepAt(trace, position)?.moves ?? [];
  return moves.toSorted((a, b) => Number(b.process === chosen) - Number(a.process === chosen));
}
