import { execSync, spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printPromela } from "../../../cpds/pushdown/promela/print.js";
import { SteadyBudget } from "../../support/budgets.js";
import { modelOf } from "../../support/checking.js";
import { cpds, folderWith } from "../../support/cli.js";
import { dataCases } from "../../support/data-cases.js";
import { between, expressionText, FAILURE } from "../../support/data-expressions.js";
import { variableText } from "../../support/data-text.js";
import { Scope } from "../../support/explicit-data.js";
import { explore } from "../../support/explicit-search.js";
import { KINDS } from "../../support/random-data.js";
import { randomAssignment } from "../../support/random-expressions.js";
import { systems, textOf } from "../../support/random-systems.js";
import { isFullRun, scaled } from "../../support/scale.js";

const hasSpin = ["spin", "cc"].every((program) => !spawnSync(program, ["--version"]).error);
const RANDOM_MODELS = scaled(3, 3);

const convert = (input, ...flags) => cpds(["convert", "-", "--to", "promela", ...flags], { input });

/** Runs the command in the file's header, but spares the time of optimising. */
async function spin(text, bound, ...flags) {
  const { stdout } = await convert(text, "--stack-bound", `${bound}`, ...flags);
  const command = /spin -a .*/.exec(stdout)[0].replace("-O1", "-O0");
  const report = execSync(command, {
    cwd: folderWith({ "model.pml": stdout }),
    encoding: "utf8",
    stdio: "pipe",
  });
  const reached = report.includes("assertion violated target_missed");
  expect(report).toContain(`errors: ${reached ? 1 : 0}`);
  expect(report).not.toContain("too small");
  return { reached, cut: report.includes("cut at the stack bound") };
}

/** False if some value may need more than 32 bits, or constants alone fail. */
function isExpressible(text) {
  try {
    const model = modelOf(text);
    for (const query of model.queries) printPromela(model, query, 3, new SteadyBudget());
    return true;
  } catch (error) {
    if (/32 bits|too large|divides by zero|shifts too far/.test(error.message)) return false;
    throw error;
  }
}

/** A process that gets stuck in its turn unless a random assignment does what exact arithmetic says. */
function examiner(seed) {
  const { variables, place, value, drawValues } = randomAssignment(seed);
  const [scope, values] = [Scope.of(variables), drawValues()];
  const [cells, after] = [[...scope.cells.values()], scope.assigned(place, value, values)];
  const declarations = variables.map((variable) => {
    const initial = values.filter((_, slot) => cells[slot].name === variable.name);
    return variableText({ ...variable, initial });
  });
  const ending =
    after === FAILURE
      ? "<x> -> <> when turn == i"
      : `<y> -> <> when ${cells.map(({ key, slot }) => `${key} == ${after[slot]}`).join(" && ")}`;
  const body = `${declarations.join(" ")} init <x>; <y> -> <y> when false; ${ending} do turn = i + 1;
    <x> -> <y> when turn == i do ${expressionText(place)} = ${expressionText(value)};`;
  return { body, fails: after === FAILURE };
}

const inTurns = (examiners) => `var turn: 0..${examiners.length} = 0; query stuck { deadlock; }
  ${examiners.map(({ body }, at) => `process P${at}[i in ${at}..${at}] { ${body} }`).join("\n")}`;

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

  test("a broadcast that fails for every choice of its listeners' rules is no way out of a deadlock", async () => {
    const text = (most) => `var sum: 0..${most} = 0; var seen[1..3]: 0..2 = 0;
      process Bell { init <x>; <x> -> <> on ring!!2; }
      process Late { init <x>; <y> -> <> on ring?? do sum = 9; }
      process L[i in 1..3] { init <x>; <x> -> <> on ring??seen[i] do sum = sum + seen[i]; <x> -> <> on ring?? do sum = sum + 1; }
      query stuck { deadlock; when sum == 0 && seen[1] == 0; }`;
    expect(await spin(text(2), 1)).toEqual({ reached: true, cut: false });
    expect(await spin(text(3), 1)).toEqual({ reached: false, cut: false });
  });

  test.runIf(isFullRun)("many assignments, first values and listeners pass Spin's own limits", async () => {
    const assignments = between(1, 300).map((at) => `a[${at}] = ${at % 2}`);
    const text = `var a[0..300]: 0..300 = {${between(0, 300)}}; var heard: 0..40 = 0;
      process Bell { init <x>; <x> -> <> on ring!! do ${assignments}, a[a[1]] = a[0] + 7; }
      process L[i in 1..40] { init <x>; <x> -> <y> on ring?? do heard = heard + 1; <y> -> <> on never?; }
      query q { deadlock; when heard == 40 && a[1] == 7 && a[300] == 0; }`;
    expect(await spin(text, 1)).toEqual({ reached: true, cut: false });
  });

  test.runIf(isFullRun).each(between(0, scaled(2) - 1))(
    "random assignments %i have their exact results",
    async (batch) => {
      const examiners = between(60 * batch, 60 * batch + 59)
        .map(examiner)
        .filter((one) => isExpressible(inTurns([one])));
      const failing = examiners.filter(({ fails }) => fails).length;
      expect(Math.min(failing, examiners.length - failing)).toBeGreaterThan(5);
      expect(await spin(inTurns(examiners), 1)).toEqual({ reached: false, cut: false });
    },
  );

  test.runIf(isFullRun)("random models with variables agree with an explicit search", async () => {
    const [each, maxStates] = [scaled(2), 1000];
    const wanted = new Map(
      ["targets", "deadlock", "outOfRange"].flatMap((kind) => [
        [`${kind} true`, each],
        [`${kind} false`, each],
      ]),
    );
    for (const { data, search, text } of dataCases(8, 40 * each, KINDS, { maxStack: 3, maxStates })) {
      const kindOf = (query) => `${query.ending ?? "targets"} ${search.verdict(query) === "reachable"}`;
      const query = data.queries.findLast((one) => wanted.get(kindOf(one)) > 0);
      if (!query || search.states.length === maxStates || !isExpressible(text)) continue;
      wanted.set(kindOf(query), wanted.get(kindOf(query)) - 1);
      const reached = search.verdict(query) === "reachable";
      expect(await spin(text, 3, "--query", query.name), `${query.name}\n${text}`).toMatchObject(
        reached ? { reached } : { reached, cut: !search.complete },
      );
    }
    expect(Math.max(...wanted.values())).toBe(0);
  });
});

const COUNTED = "var n: 0..100000 = 0; process P { init <x>; <x> -> <x> do n = n + 1; }";

test.each([
  [`${COUNTED} query mine { when n == 2; }`, [], "mine"],
  [`${COUNTED} query mine { when n == 2; }`, ["--query", "out_of_range"], "out_of_range"],
  [COUNTED, [], "out_of_range"],
])("out_of_range is the query only if it is named or alone %#", async (text, flags, name) => {
  expect((await convert(text, ...flags)).stdout).toContain(`for the query ${name},`);
});

test("what may need more than 32 bits is refused", async () => {
  const { status, stdout, stderr } = await convert(`${COUNTED}\nquery q { when n * n == 4; }`);
  expect([status, stdout]).toEqual([3, ""]);
  expect(stderr).toContain("line 2 may need more than the 32 bits");
});

const DEEP = "process P { init <x x x>; } query one { P: <>; } query two { P: <x>; }";

test.each([
  [DEEP, [], "Promela takes one query, not 2"],
  [DEEP, ["--query", "two", "--stack-bound", "2"], "starts with 3 symbols"],
  [DEEP, ["--stack-bound", "10001"], "at most 10000"],
  ["process P { init <x>; }", [], "no query"],
  [`${COUNTED} query one { when n; } query two { when !n; }`, [], "Promela takes one query, not 2"],
])("refusal %#", async (text, flags, message) => {
  const { status, stdout, stderr } = await convert(text, ...flags);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});
