import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { cpds, folderWith } from "../support/cli.js";
import { hasTerminal, inTerminal, KEYS } from "../support/terminal.js";

const ANBN = "models/anbn.cpds";
const STACK = "models/stack.eml";

test.each([
  [["check", "missing.cpds"], "needs a terminal"],
  [["races", "missing.eml"], "needs a terminal"],
  [["replay", "missing.cpds", "missing.json", "--json"], "cannot be combined with --json"],
])("%j is refused before any file is read", async (args, why) => {
  const { status, stderr } = await cpds([...args, "--explore"]);
  expect(status).toBe(2);
  expect(stderr).toContain(`--explore ${why}`);
  expect(stderr).not.toContain("missing");
});

describe.skipIf(!hasTerminal)("in a terminal", () => {
  async function explore(args, options) {
    const terminal = inTerminal([...args, "--explore"], options);
    onTestFinished(terminal.dispose);
    await terminal.waitFor("q quit  ");
    return terminal;
  }

  test("keys and resizing work, and q leaves the plain result and its status", async () => {
    const terminal = await explore(["atomicity", STACK], { env: { CI: "true" } });
    terminal.keys("n");
    await terminal.waitFor(/▸ +\d+ ● read count/);
    for (const [columns, rows] of [
      [120, 40],
      [50, 14],
    ]) {
      terminal.resize(columns, rows);
      await terminal.waitFor((screen) => {
        const lines = screen.split("\n");
        return lines.length === rows && lines[1][columns - 1] === "─" && lines.at(-1).startsWith("q quit");
      });
    }
    terminal.resize(20, 5);
    await terminal.waitFor("Too small");
    terminal.resize(80, 24);
    await terminal.waitFor("q quit  ");
    terminal.keys("q");
    expect(await terminal.ended).toMatchObject({ status: 1, leftovers: [] });
    expect(terminal.scrollback()).toContain("✗ Unrepeatable read");
    expect(terminal.scrollback()).not.toContain("n/N");
    expect(terminal.written()).not.toContain("\x1b[3J");
  });

  test.each([
    ["Ctrl-C", (terminal) => terminal.keys(KEYS.ctrlC), { status: 130 }],
    ["SIGINT", (terminal) => terminal.kill("SIGINT"), { status: 130 }],
    ["SIGTERM", (terminal) => terminal.kill("SIGTERM"), { signal: "SIGTERM" }],
  ])("%s restores the terminal", async (_, stop, ending) => {
    const terminal = await explore(["check", ANBN]);
    stop(terminal);
    expect(await terminal.ended).toMatchObject({ ...ending, leftovers: [] });
  });

  test("a model from a pipe has its source and its keys, and NO_COLOR is honoured", async () => {
    const terminal = await explore(["check", "-"], { shell: `cat ${ANBN} | "$@"`, env: { NO_COLOR: "1" } });
    terminal.keys(KEYS.end);
    await terminal.waitFor(/step (\d+) of \1 [\s\S]*│ ▸ +\d+ .*->/);
    terminal.keys("q");
    expect(await terminal.ended).toMatchObject({ status: 0, leftovers: [] });
    expect(
      terminal
        .written()
        .split("\x1b")
        .filter((code) => /^\[[\d;]*m/.test(code)),
    ).toEqual([]);
  });

  test.each([
    ["check", ANBN, "stacks, top first"],
    ["atomicity", STACK, "next/previous marked"],
  ])("replay explores a result of %s", async (command, file, text) => {
    const folder = folderWith({ "result.json": (await cpds([command, file, "--json"])).stdout });
    const terminal = await explore(["replay", file, join(folder, "result.json")]);
    expect(terminal.screen()).toContain(text);
    terminal.keys("q");
    expect(await terminal.ended).toMatchObject({ status: 0, leftovers: [] });
  });

  test("without a witness it says so", async () => {
    const terminal = inTerminal(["atomicity", "models/stack-fixed.eml", "--explore"]);
    expect(await terminal.ended).toMatchObject({ status: 0, leftovers: [] });
    expect(terminal.scrollback()).toContain("there is no witness to explore");
  });
});
