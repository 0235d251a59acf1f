// The one way to show an ink component as a live region on standard error, below the results.
// Ink lays out each frame, and this file paints it: ink's own painter draws nothing under CI=true, wipes
// the scrollback when the terminal shrinks, and ends the process on a signal before the results are out.
import type { ReactNode } from "react";
import { isInForeground, takeKeyboard } from "./keyboard.js";
import { secondsNow } from "./progress.js";

/** Work that ends sooner shows nothing, and loads nothing. */
const MILLISECONDS_BEFORE_FIRST = 500;
const MILLISECONDS_BETWEEN_FRAMES = 125;
/** Frames come less often where they would take more than this share of a core. */
const SHARE_OF_TIME = 0.025;
const LONGEST_PAUSE_MILLISECONDS = 500;

const HIDE_CURSOR = "\x1b[?25l";
const SHOW_CURSOR = "\x1b[?25h";
const ERASE_BELOW = "\r\x1b[J";
/** With wrapping off, a line that the terminal finds wider than we do stays one line. */
const unwrapped = (text: string) => `\x1b[?7l${text}\x1b[?7h`;

/** When these terminals wrap lines anew, they move the cursor down even for the lines below it. */
const SHIFTS_CURSOR = /^(vscode|Hyper|Tabby)$/;

export interface Viewport {
  readonly columns: number;
  /** The most that a frame may have; further rows are cut. */
  readonly rows: number;
  /** How to stop the run: `q`, or Ctrl-C where the keys cannot be read. */
  readonly stopKey: string;
  readonly now: number;
}

/** Gives the present frame. It is called a few times a second, and its components keep no state. */
type Draw = (viewport: Viewport) => ReactNode;

export interface Terminal {
  readonly coloured: boolean;
  write(text: string): void;
}

export interface ScreenHost {
  readonly output: { readonly terminal?: Terminal; overlay?: Screen };
  interrupt(): void;
}

/**
 * Gives undefined where nothing may be drawn. `load` should import() the components, so that a short or
 * piped run loads no ink. Call `close` when the work is over.
 */
export function openScreen(host: ScreenHost, load: () => Promise<Draw>): Screen | undefined {
  const { terminal } = host.output;
  return terminal && new Screen(host, terminal, load);
}

/** Screens that follow each other closely are one stretch of work, which waits only once. */
const stretch = { began: 0, ended: Number.NEGATIVE_INFINITY };

/** Stays below whatever else is written. The cursor rests at its first row, which a resize leaves next to the results. */
export class Screen {
  private render?: (viewport: Viewport) => string;
  private timer?: NodeJS.Timeout;
  private frame: readonly string[] = [];
  private shown: readonly string[] = [];
  private hasTerminal = false;
  private releaseKeyboard?: () => void;
  private closed = false;
  private widthOf = (text: string) => text.length;
  private height = 0;

  constructor(
    private readonly host: ScreenHost,
    private readonly terminal: Terminal,
    private readonly load: () => Promise<Draw>,
  ) {
    host.output.overlay?.close();
    host.output.overlay = this;
    const now = performance.now();
    if (now - stretch.ended > MILLISECONDS_BETWEEN_FRAMES) stretch.began = now;
    const wait = Math.max(stretch.began + MILLISECONDS_BEFORE_FIRST - now, MILLISECONDS_BETWEEN_FRAMES);
    this.timer = setTimeout(() => this.start(), wait);
  }

  /** Call it before a write, and `redraw` after. */
  clear(): void {
    if (this.shown.length > 0) this.terminal.write(ERASE_BELOW);
    this.shown = [];
  }

  redraw(): void {
    const { frame, shown } = this;
    if (!this.hasTerminal || frame.join("\n") === shown.join("\n")) return;
    const rows = Array.from({ length: Math.max(frame.length, shown.length) }, (_, row) =>
      frame[row] === shown[row] ? "" : `\x1b[2K${frame[row] ?? ""}`,
    );
    const back = rows.length > 1 ? `\x1b[${rows.length - 1}A` : "";
    this.terminal.write(unwrapped(`\r${rows.join("\r\n")}\r${back}`));
    this.shown = frame;
  }

  /** Takes the drawing off for good, and restores the terminal. */
  readonly close = (): void => {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.timer);
    this.release();
    this.host.output.overlay = undefined;
    stretch.ended = performance.now();
  };

  private async start(): Promise<void> {
    const all = () => Promise.all([import("ink"), import("string-width"), this.load()]);
    const [{ renderToString }, measure, draw] = await loadWithInk(all, this.terminal.coloured);
    this.widthOf = measure.default;
    this.render = (viewport) => renderToString(draw(viewport), { columns: viewport.columns });
    this.tick();
  }

  private tick(): void {
    if (this.closed) return;
    const started = performance.now();
    if (!this.hasTerminal && isInForeground()) this.take();
    this.refresh();
    const fair = Math.min((performance.now() - started) / SHARE_OF_TIME, LONGEST_PAUSE_MILLISECONDS);
    this.timer = setTimeout(() => this.tick(), Math.max(MILLISECONDS_BETWEEN_FRAMES, fair));
  }

  private refresh(): void {
    if (!this.hasTerminal || !this.render) return;
    // The spare column keeps a full line from wrapping, and the spare row keeps the last result in sight.
    const columns = Math.max(1, (process.stderr.columns || 80) - 1);
    const rows = Math.max(1, (process.stderr.rows || 24) - 1);
    this.height = process.stderr.rows;
    const stopKey = this.releaseKeyboard ? "q" : "Ctrl-C";
    const text = this.render({ columns, rows, stopKey, now: secondsNow() });
    this.frame = text ? text.split("\n").slice(0, rows) : [];
    this.redraw();
  }

  private take(): void {
    this.hasTerminal = true;
    this.releaseKeyboard = takeKeyboard(() => this.host.interrupt(), this.suspend);
    this.terminal.write(HIDE_CURSOR);
    process.stderr.on("resize", this.resized);
    process.on("exit", this.close).on("SIGTSTP", this.suspend);
  }

  private release(): void {
    if (!this.hasTerminal) return;
    this.hasTerminal = false;
    process.off("exit", this.close).off("SIGTSTP", this.suspend);
    process.stderr.off("resize", this.resized);
    this.clear();
    this.terminal.write(SHOW_CURSOR);
    this.releaseKeyboard?.();
  }

  private readonly resized = (): void => {
    const { columns, rows } = process.stderr;
    const shiftsCursor = SHIFTS_CURSOR.test(process.env.TERM_PROGRAM ?? "") && process.platform !== "win32";
    // After a loss of rows it is unknown which lines are left, and a guess could erase results.
    if (shiftsCursor && columns > 0 && rows >= this.height) {
      const added = (line: string) => Math.max(0, Math.ceil(this.widthOf(line) / columns) - 1);
      // These terminals wrap from the bottom up, and leave alone the line that the cursor has reached by then.
      const shift = this.shown.reduceRight((sum, line, row) => sum + (row === sum ? 0 : added(line)), 0);
      if (shift > 0) this.terminal.write(`\x1b[${shift}A`);
    }
    this.clear();
    this.refresh();
  };

  /** Stops the workers too. The next frame in the foreground takes the terminal again. */
  private readonly suspend = (): void => {
    this.release();
    process.kill(0, "SIGTSTP");
  };
}

/**
 * Imports a module that uses ink. React and chalk read the environment as they load: this gives them the
 * fast build, and the colours that cpds has chosen.
 */
export async function loadWithInk<Module>(load: () => Promise<Module>, coloured: boolean): Promise<Module> {
  const wanted = { NODE_ENV: "production", FORCE_COLOR: coloured ? "1" : "0", DEV: "false", CI: "false" };
  const before = Object.keys(wanted).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, wanted);
  try {
    return await load();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
