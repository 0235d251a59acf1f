import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cpds, folderWith } from "../support/cli.js";
import { loadLog } from "../support/load-log.js";
import { hasTerminal, inTerminal, KEYS } from "../support/terminal.js";
import { ENDLESS } from "./samples.js";

/** Thirty-five alike processes, and a round that does not end. */
const LONG_ROUND = ["check", "models/bluetooth-v3.cpds", "-D", "N=35", "--policy", "individual"];

function start({ onTestFinished }, args, options) {
  const terminal = inTerminal(args, options);
  onTestFinished(terminal.dispose);
  return terminal;
}

/** A terminal must load each of these, so that a pipe cannot pass on a name that is out of date. */
const VIEW = [
  "node_modules/ink/",
  "node_modules/react/",
  "terminal/live/watch.ts",
  "terminal/live/view.tsx",
  "terminal/live/screen.ts",
];
const partsOfView = (loaded) => VIEW.filter((part) => loaded.includes(part));

describe.skipIf(!hasTerminal).concurrent("on a terminal", () => {
  test("frames change within a round, follow a resize, and leave only the result after q", async (context) => {
    const terminal = start(context, LONG_ROUND, { shell: 'echo before; exec "$@"', env: { CI: "true" } });
    const first = await terminal.waitFor(/round 71 · intersecting[\s\S]*memory/);
    expect(first).toMatch(/^before\n. crash {2}prefix/);
    expect(first).toMatch(/Add ×34 +3 +6\n +Add\[35\] +3 +6/);
    const states = (screen) => /states +([\d.]+k?) /.exec(screen)?.[1];
    await terminal.waitFor((screen) => screen.includes("round 71") && states(screen) !== states(first));

    terminal.resize(50, 24);
    await terminal.waitFor(/^before\n.* \d+\.\d s\n[\s\S]*Add ×34[\s\S]*\n +memory/);
    terminal.resize(120, 50);
    await terminal.waitFor(/Add\[35\] +3 +6 ↑ refined[\s\S]*states.*memory/);
    terminal.keys("q");
    expect(await terminal.ended).toMatchObject({ status: 130, leftovers: [] });
    expect(terminal.scrollback()).toBe("before\n\n1 query: 1 unknown\ncpds: interrupted");
  });

  test("a batch prints results above its bar, and honours NO_COLOR", async (context) => {
    const { env, loaded } = loadLog(context);
    const args = ["check", "models/anbn.cpds", ...ENDLESS, "--jobs", "2", "--trace", "none"];
    const terminal = start(context, args, { env: { ...env, NO_COLOR: "1" } });
    expect(await terminal.waitFor(/both in different-endings.cpds[\s\S]*candidate/)).toMatch(
      /^✓ [\s\S]*━─.* 1\/2 {2}1 reachable/,
    );
    terminal.keys(KEYS.ctrlC);
    expect(await terminal.ended).toMatchObject({ status: 130, leftovers: [] });
    expect(terminal.written().replaceAll("\x1b", "ESC")).not.toMatch(/ESC\[[\d;]*m/);
    expect(partsOfView(loaded())).toEqual(VIEW);
  });

  test("with the model on standard input, Ctrl-C stops it, and the JSON stays clean", async (context) => {
    const result = join(folderWith({}, context), "result.json");
    const shell = `exec "$@" < ${ENDLESS[0]} > ${JSON.stringify(result)}`;
    const terminal = start(context, ["check", "-", ...ENDLESS.slice(1), "--json"], { shell });
    await terminal.waitFor("Ctrl-C stops");
    terminal.keys(KEYS.ctrlC);
    expect(await terminal.ended).toMatchObject({ status: 130, leftovers: [] });
    expect(JSON.parse(readFileSync(result, "utf8")).interrupted).toBe(true);
  });

  test("a job outside a batch is shown, and SIGTERM restores the terminal", async (context) => {
    const terminal = start(context, [
      "abstract",
      "models/palindromes.cfg",
      "--process",
      "Grammar[1]",
      "--bound",
      "200",
    ]);
    await terminal.waitFor(/palindromes.cfg {2}abstracting/);
    terminal.kill("SIGTERM");
    expect(await terminal.ended).toMatchObject({ signal: "SIGTERM", leftovers: [] });
    expect(terminal.scrollback()).toBe("");
  });
});

// These only wait, so they do it together.
describe.concurrent("where nothing may be drawn", () => {
  test("a piped run writes no escape code and loads nothing of the view", async (context) => {
    const { env, loaded } = loadLog(context);
    const run = await cpds(["check", ...ENDLESS, "--timeout", "0.8"], { env });
    expect(run.status).toBe(3);
    expect(run.stdout + run.stderr).not.toContain("\x1b");
    expect(loaded()).toContain("/commander/");
    expect(partsOfView(loaded())).toEqual([]);
  });

  test.skipIf(!hasTerminal).for([
    ["--quiet", ["--quiet", "--no-color"], {}],
    ["TERM=dumb", [], { env: { TERM: "dumb" } }],
    ["a background job", ["--no-color"], { shell: 'set -m; "$@" & wait $!' }],
  ])("%s draws nothing", async ([, flags, options], context) => {
    const terminal = start(context, ["check", ...ENDLESS, "--timeout", "1.2", ...flags], options);
    expect((await terminal.ended).status).toBe(3);
    expect(terminal.written()).not.toContain("\x1b");
  });
});
