// Runs the built program in a real pseudo-terminal, and reads the screen as an emulator shows it.
import { spawn, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import xterm from "@xterm/headless";
import { svgOf } from "./terminal-picture.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Use as `test.skipIf(!hasTerminal)`. The pseudo-terminal comes from Python 3. */
export const hasTerminal = spawnSync("python3", ["-c", "import termios"]).status === 0;

export const KEYS = {
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  home: "\x1b[H",
  end: "\x1b[F",
  pageUp: "\x1b[5~",
  pageDown: "\x1b[6~",
  enter: "\r",
  escape: "\x1b",
  ctrlC: "\x03",
  ctrlD: "\x04",
  ctrlZ: "\x1a",
};

const PLAIN_ENVIRONMENT = {
  TERM: "xterm-256color",
  // The emulator is the one in VS Code.
  TERM_PROGRAM: "vscode",
  CI: undefined,
  NO_COLOR: undefined,
  NODE_ENV: undefined,
};

/**
 * Starts `cpds ...args`. `shell` is a line of sh in which "$@" stands for that command, as in
 * `cat model | "$@"`. A program that is still running is killed when this process ends, or by `dispose`.
 */
export function inTerminal(args, { columns = 80, rows = 24, cwd = pathOf("../.."), env, shell } = {}) {
  const command = [
    ...(shell ? ["sh", "-c", shell, "sh"] : []),
    process.execPath,
    pathOf("../../dist/cli.cjs"),
  ];
  const host = spawn("python3", [pathOf("terminal-host.py"), columns, rows, ...command, ...args], {
    cwd,
    env: { ...process.env, ...PLAIN_ENVIRONMENT, ...env },
  });
  const emulator = new xterm.Terminal({ cols: columns, rows, scrollback: 100_000, allowProposedApi: true });
  const order = (message) => void host.stdin.write(`${JSON.stringify(message)}\n`);
  const linesFrom = (first) => {
    const { active } = emulator.buffer;
    const lines = Array.from({ length: active.length - first }, (_, y) => active.getLine(first + y));
    return lines
      .map((line) => line.translateToString(true, 0, emulator.cols).trimEnd())
      .join("\n")
      .trimEnd();
  };

  let written = "";
  let report = "";
  let over = false;
  host.stdin.on("error", () => {});
  host.stdout.setEncoding("utf8").on("data", (chunk) => {
    written += chunk;
    emulator.write(chunk);
  });
  host.stderr.on("data", (chunk) => {
    report += chunk;
  });
  const ended = new Promise((resolve) => host.on("close", () => emulator.write("", resolve))).then(() => {
    over = true;
    const { status, signal, raw } = JSON.parse(report || "{}");
    const left = {
      "raw mode": raw,
      "hidden cursor": written.lastIndexOf("\x1b[?25l") > written.lastIndexOf("\x1b[?25h"),
      "alternate screen": emulator.buffer.active.type === "alternate",
      "no wrapping": !emulator.modes.wraparoundMode,
    };
    const leftovers = Object.keys(left).filter((name) => left[name]);
    return { status, signal, leftovers, restored: leftovers.length === 0 };
  });

  const screen = () => linesFrom(emulator.buffer.active.baseY);
  return {
    /** Resolves to `{ status, signal, restored, leftovers }`. */
    ended,
    screen,
    /** What has scrolled away, and the screen. */
    scrollback: () => linesFrom(0),
    /** Everything that the program wrote, with its escape codes. */
    written: () => written,
    svg: () => svgOf(emulator),
    keys: (keys) => order({ keys }),
    kill: (signal) => order({ signal }),
    dispose: () => void host.stdin.end(),
    resize(newColumns, newRows) {
      emulator.resize(newColumns, newRows);
      order({ size: [newColumns, newRows] });
    },
    /** Resolves to the screen once it has this text, matches this pattern or satisfies this function. */
    async waitFor(wanted, seconds = 60) {
      const holds = (text) =>
        typeof wanted === "function" ? wanted(text) : (wanted.test?.(text) ?? text.includes(wanted));
      for (const deadline = Date.now() + seconds * 1000; !holds(screen()); ) {
        if (over || Date.now() > deadline) {
          host.stdin.end();
          throw new Error(`the screen never showed ${wanted}:\n${screen()}`);
        }
        await new Promise((resume) => setTimeout(resume, 15));
      }
      return screen();
    },
  };
}
