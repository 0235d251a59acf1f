import type { Terminal } from "../commands/output.js";
import { printable } from "../views/text.js";
import type { BatchObserver } from "./observer.js";

/** A run that ends sooner shows no bar. */
const MILLISECONDS_BEFORE_FIRST = 500;
const MILLISECONDS_BETWEEN_FRAMES = 100;
const WIDEST_BAR = 24;
const ERASE_LINE = "\r\x1b[K";
/** With wrapping off, a line too wide for the terminal is cut by it and stays one line. */
const unwrapped = (line: string) => `\x1b[?7l${line}\x1b[?7h`;

/** One line below the results. */
export class ProgressBar implements BatchObserver {
  private total = 0;
  private finished = 0;
  private unknown = 0;
  private startedAt = 0;
  /** By slot, the longest running first. */
  private readonly running = new Map<number, string>();
  private timer?: NodeJS.Timeout;
  private shown = "";
  private due = false;

  constructor(private readonly terminal: Terminal) {}

  batchStarted(total: number): void {
    this.total = total;
    this.startedAt = performance.now();
    this.drawAfter(MILLISECONDS_BEFORE_FIRST);
  }

  queryStarted(label: string, slot: number): void {
    this.running.set(slot, label);
  }

  progress(): void {}

  queryFinished(verdict: string, slot: number): void {
    this.running.delete(slot);
    this.finished++;
    if (verdict === "unknown") this.unknown++;
  }

  batchEnded(): void {
    clearTimeout(this.timer);
    this.due = false;
    this.clear();
  }

  close(): void {
    this.batchEnded();
  }

  clear(): void {
    if (this.shown) this.terminal.write(ERASE_LINE);
    this.shown = "";
  }

  redraw(): void {
    if (!this.due) return;
    const line = this.line();
    if (line !== this.shown) this.terminal.write(`\r${unwrapped(line)}\x1b[K`);
    this.shown = line;
  }

  private drawAfter(milliseconds: number): void {
    this.timer = setTimeout(() => {
      this.due = true;
      this.redraw();
      this.drawAfter(MILLISECONDS_BETWEEN_FRAMES);
    }, milliseconds);
  }

  private line(): string {
    const columns = process.stderr.columns || 80;
    const width = Math.min(WIDEST_BAR, Math.floor(columns / 4));
    const filled = Math.floor((width * this.finished) / Math.max(1, this.total));
    const [oldest = ""] = this.running.values();
    const parts = [
      "█".repeat(filled) + "░".repeat(width - filled),
      `${this.finished}/${this.total}`,
      this.unknown > 0 && `${this.unknown} unknown`,
      `${Math.floor((performance.now() - this.startedAt) / 1000)} s`,
      printable(oldest) + (this.running.size > 1 ? ` and ${this.running.size - 1} more` : ""),
    ];
    return [...parts.filter(Boolean).join("  ")].slice(0, columns - 1).join("");
  }
}
