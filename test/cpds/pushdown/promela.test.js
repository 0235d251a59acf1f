import { execSync, spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cpds, folderWith } from "../../support/cli.js";
import { explore } from "../../support/explicit-search.js";
import { systems, textOf } from "../../support/random-systems.js";
import { isFullRun, scaled } from "../../support/scale.js";

const hasSpin = ["spin", "cc"].every((program) => !spawnSync(program, ["--version"]).error);
const RANDOM_MODELS = scaled(3, 3);

const convert = (input, ...flags) => cpds(["convert", "-", "--to", "promela", ...flags], { input });

/** Runs the command in the file's header, but spares the time of optimising. */
async function spin(text, bound) {
  const { stdout } = await convert(text, "--stack-bound", `${bound}`);
  const command = /spin -a .*/.exec(stdout)[0].replace("-O1", "-O0");
  const report = execSync(command, { cwd: folderWith({ "model.pml": stdout }), encoding: "utf8" });
  const reached = report.includes("assertion violated target_missed");
  expect(report).toContain(`errors: ${reached ? 1 : 0}`);
  expect(report).not.toContain("too small");
  return { reached, cut: report.includes("cut at the stack bound") };
}

const COUNTER = String.raw`
  process "*/ \"%n\\"  { init <z>; <z> -> <a b z> on "*/\n%s\"??/"; <a> -> <a b a> on "*/\n%s\"??/"; }
  query "*/" { "*/ \"%n\\": <(a b) (a b)+ z>; }`;

describe.skipIf(!hasSpin)("with Spin (skipped without spin and cc)", () => {
  test("a target at the bound is found, and one past it is cut visibly", async () => {
    expect(await spin(COUNTER, 5)).toMatchObject({ reached: true });
    expect(await spin(COUNTER, 4)).toEqual({ reached: false, cut: true });
  });

  test("an alphabet blocks, a message has one receiver other than its sender, and being stuck is no error", async () => {
    const text = `
      process P { init <x>; <x> -> <bad> on a; <x> -> <bad> on own!; <x> -> <bad> on own?; <x> -> <> on m!; }
      process Q[i in 1..2] { init <x>; alphabet a; <x> -> <got> on m?; }
      query q { P: <bad> || Q[1]: <got>; P: <bad> || Q[2]: <got>; }`;
    expect(await spin(text, 1)).toEqual({ reached: false, cut: false });
  });

  test("long stacks, right sides and patterns pass Spin's own limits", async () => {
    const many = "x ".repeat(270);
    const text = `process P { init <s>; <s> -> <${many}>; } process Q { init <${many}>; } query q { P: <${many}>; }`;
    expect(await spin(text, 270)).toEqual({ reached: true, cut: false });
  });

  const cases = fc
    .sample(systems, { seed: 3, numRuns: 20 * RANDOM_MODELS })
    .map((groups) => ({ groups, ...explore(groups, { maxStack: 3, maxStates: 1e6 }) }));
  const half = (fits) => cases.filter(fits).slice(0, Math.ceil(RANDOM_MODELS / 2));
  const [reachable, unreachable] = [
    half(({ shortest }) => shortest > 1),
    half(({ shortest }) => shortest === null),
  ];

  test("the random models have both answers", () => {
    expect(Math.min(reachable.length, unreachable.length)).toBeGreaterThan(1);
  });

  test.runIf(isFullRun).each([...reachable, ...unreachable])(
    "random model %# agrees with an explicit search",
    async (one) => {
      const wanted = one.shortest === null ? { reached: false, cut: !one.complete } : { reached: true };
      expect(await spin(textOf(one.groups), 3)).toMatchObject(wanted);
    },
  );
});

const DEEP = "process P { init <x x x>; } query one { P: <>; } query two { P: <x>; }";

test.each([
  [DEEP, [], "Promela takes one query, not 2"],
  [DEEP, ["--query", "two", "--stack-bound", "2"], "starts with 3 symbols"],
  [DEEP, ["--stack-bound", "10001"], "at most 10000"],
  ["process P { init <x>; }", [], "no query"],
])("refusal %#", async (text, flags, message) => {
  const { status, stdout, stderr } = await convert(text, ...flags);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});
