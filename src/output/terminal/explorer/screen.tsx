// Runs the explorer on the alternate screen, and gives the terminal back however it ends.
import { Writable } from "node:stream";
import { render } from "ink";
import { type Ending, Explorer, type ExplorerProps } from "./explorer.js";

/** The alternate screen, without a cursor and without wrapping. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[?7h\x1b[?25h\x1b[?1049l";
const FATAL_SIGNALS = ["SIGTERM", "SIGHUP"] as const;

/**
 * Takes whole frames from ink and writes the rows that differ. Left to itself, ink erases the scrollback
 * with every frame that fills the screen.
 */
class Frames extends Writable {
  private shown: readonly string[] = [];
  private open = true;

  constructor(private readonly terminal: NodeJS.WriteStream) {
    super({ decodeStrings: false });
    terminal.write(ENTER);
  }

  get columns(): number {
    return this.terminal.columns || 80;
  }

  get rows(): number {
    return this.terminal.rows || 24;
  }

  override _write(frame: string, _: unknown, done: () => void): void {
    if (this.open) {
      const rows = frame.split("\n");
      const changed = rows.map((row, at) => (row === this.shown[at] ? "" : `\x1b[${at + 1}H\x1b[2K${row}`));
      this.terminal.write(changed.join(""));
      this.shown = rows;
    }
    done();
  }

  forget(): void {
    this.shown = [];
  }

  leave(): void {
    if (this.open) this.terminal.write(LEAVE);
    this.open = false;
  }
}

export async function showExplorer(
  content: Pick<ExplorerProps, "traces" | "linesOf" | "palette">,
  keyboard: NodeJS.ReadStream,
  terminal: NodeJS.WriteStream,
): Promise<Ending> {
  let onEnd: (ending: Ending) => void = () => {};
  const ended = new Promise<Ending>((resolve) => {
    onEnd = resolve;
  });
  const frames = new Frames(terminal);
  const restore = () => {
    frames.leave();
    if (keyboard.isRaw) keyboard.setRawMode(false);
  };
  const interrupt = () => onEnd("interrupted");
  process.on("exit", restore).on("SIGINT", interrupt);
  for (const signal of FATAL_SIGNALS) process.prependOnceListener(signal, restore);

  const view = () => <Explorer {...content} width={frames.columns} height={frames.rows} onEnd={onEnd} />;
  const app = render(view(), {
    stdin: keyboard,
    stdout: frames as Writable as NodeJS.WriteStream,
    debug: true,
    exitOnCtrlC: false,
    patchConsole: false,
  });
  const resize = () => {
    frames.forget();
    app.rerender(view());
  };
  terminal.on("resize", resize);
  try {
    return await Promise.race([ended, app.waitUntilExit().then(() => ended)]);
  } finally {
    terminal.off("resize", resize);
    restore();
    app.unmount();
    process.off("exit", restore).off("SIGINT", interrupt);
    for (const signal of FATAL_SIGNALS) process.off(signal, restore);
  }
}
