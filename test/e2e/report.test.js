import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cpds, folderWith, root } from "../support/cli.js";
import { MARKUP, ODD_NAMES, report, textsOf } from "../support/reports.js";

const headlineOf = ({ document }) => [document.querySelector("header").className, ...textsOf(document, "h1")];

test("check draws every step of the witness, and the bounds of every round", async () => {
  const { document, stdout } = await report([
    "check",
    "models/bluetooth-v1.cpds",
    "--policy",
    "individual",
    "--json",
  ]);
  const [{ witness, rounds }] = JSON.parse(stdout).queries;
  const processes = textsOf(document, ".processes b");
  const drawn = [...document.querySelectorAll("li.row")].map((row) => ({
    action: textsOf(row, ".action")[0] ?? null,
    moves: [...row.querySelectorAll("p")].map((box) => [
      processes[/--at:(\d+)/.exec(box.getAttribute("style"))[1] - 1],
      textsOf(box, "small")[0],
    ]),
  }));
  expect(drawn).toEqual(
    witness.steps.map(({ action, moves }) => ({
      action,
      moves: moves.map(({ process, line }) => [process, `line ${line}`]),
    })),
  );
  const source = readFileSync(join(root, "models/bluetooth-v1.cpds"), "utf8").split("\n");
  expect(textsOf(document, "td code")).toContain(source[witness.steps[0].moves[0].line - 1].trim());
  const table = document.querySelector('[aria-label="Rounds of prefix"]');
  const column = textsOf(table, "th").indexOf("Stop") + 1;
  expect(textsOf(table, `td:nth-child(${column})`)).toEqual(rounds.map(({ bounds }) => `${bounds.Stop}`));
  expect(textsOf(document, ".legend li")).toContain("Stop");
});

test("atomicity and races show findings, marked accesses and held locks", async () => {
  const torn = await report(["atomicity", "models/stack.eml"]);
  expect(headlineOf(torn)).toEqual(["bad", "✗ 6 violations in 1 finding"]);
  expect(torn.text).toContain("T1 reads count twice and T2 changes it in between");
  expect(textsOf(torn.document, ".marked i")).toEqual(["T1:", "T2:", "T1:"]);
  expect(textsOf(torn.document, ".marked em")[0]).toBe("holds wrapper1, stack");
  expect(textsOf(torn.document, "#verdicts tbody tr")).toHaveLength(56);
  const files = { "r.eml": "var: x;\nprocess A { main { write x; } }\nprocess B { main { read x; } }" };
  const race = await report(["races", "r.eml"], { files });
  expect(textsOf(race.document, "h3")[0]).toContain("Data race on x");
  expect(textsOf(race.document, ".marked")).toHaveLength(2);
});

test("a long schedule keeps every step, and folds none that is marked", async () => {
  const padding = "read y; ".repeat(30);
  const program = `var: x, y;\nprocess A { main { ${padding} write x; } }\nprocess B { main { read x; } }`;
  const { document } = await report(["races", "r.eml"], { files: { "r.eml": program } });
  expect(textsOf(document, "li .gutter")).toEqual(Array.from({ length: 32 }, (_, at) => `${at + 1}`));
  expect(textsOf(document, ".stretch summary")).toEqual(["Steps 1–28"]);
  expect(textsOf(document, ".stretch .marked")).toEqual([]);
});

test("compare has its table and both plots", async () => {
  const args = ["compare", "models/bluetooth-v1.cpds", "--sweep", "N=1..2", "--policy", "individual,auto"];
  const { document } = await report(args);
  expect(textsOf(document, "figcaption")).toEqual([
    "Time against size: crash in models/bluetooth-v1.cpds",
    "Queries solved against time",
  ]);
  expect(textsOf(document, '[aria-label="Runs of crash"] td:first-child').join()).toBe(
    "individual,auto,individual,auto",
  );
});

describe("the headline", () => {
  const GIVES_UP = ["--policy", "individual", "--max-bound", "1"];
  test.for([
    [["check", "models/anbn.cpds"], 0, "good", "✓ Every query passed"],
    [["check", "models/anbn.cpds", ...GIVES_UP], 3, "open", "? 1 of 1 query undecided"],
    [["check", "models/anbn.cpds", "missing.cpds"], 2, "bad", "! Some input was not checked"],
    [["check", "models/anbn.cpds", "--query", "missing"], 2, "bad", "! Nothing was checked"],
    [["races", "missing.eml"], 2, "bad", "! Some input was not checked"],
    [["merge", "missing.json"], 2, "bad", "! Nothing was checked"],
    [
      ["atomicity", "models/stack-fixed.eml", "--shard", "1/2"],
      0,
      "good",
      "✓ Every query is proved safe (shard 1 of 2 only)",
    ],
  ])("of %j", async ([args, status, ...headline]) => {
    const run = await report(args);
    expect([run.status, ...headlineOf(run)]).toEqual([status, ...headline]);
  });
});

test("Ctrl-C leaves a page with what was decided", async () => {
  const args = ["check", "models/anbn.cpds", "models/different-middles.cpds", "--policy", "individual"];
  const run = await report(args, {
    onStart: (child) => child.stdout.once("data", () => child.kill("SIGINT")),
  });
  expect(run.status).toBe(130);
  expect(headlineOf(run)).toEqual(["open", "! Interrupted, so the results are incomplete"]);
  expect(textsOf(run.document, ".tallies li")).toContain("✓ 1 reachable, as expected");
  expect(readdirSync(join(run.path, ".."))).toEqual(["report.html"]);
});

test("names stay text", async () => {
  const files = { "<b>.cpds": ODD_NAMES, "bad.cpds": `process <img src=x> {` };
  const { document, text } = await report(["check", ...Object.keys(files), "--policy", "individual"], {
    files,
  });
  expect(document.querySelectorAll("img, script")).toHaveLength(0);
  expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  expect(textsOf(document, "h3")).toEqual([MARKUP]);
  expect(textsOf(document, ".processes b")).toEqual([MARKUP, "__proto__"]);
  expect(textsOf(document, ".legend li").join()).toContain(MARKUP);
  expect(textsOf(document, ".action")).toEqual(["אבג", "\\u001b[31m", "漢字"]);
  expect(textsOf(document, ".row p bdi").slice(0, 2)).toEqual(["דה", "וז"]);
  expect(document.querySelector(".chart").getAttribute("aria-label")).toContain(MARKUP);
});

test("merge gives the page of the whole run", async () => {
  const shard = async (part) =>
    (await cpds(["atomicity", "models/stack.eml", "--json", "--shard", part])).stdout;
  const files = { "1.json": await shard("1/2"), "2.json": await shard("2/2") };
  const merged = await report(["merge", "1.json", "2.json"], { files });
  expect(textsOf(merged.document, ".tallies li")).toEqual(["✗ 6 violations", "✓ 50 proved safe"]);
});

test("a page that cannot be written is refused before the work", async () => {
  const run = await cpds(["check", "models/anbn.cpds", "--report", join(folderWith(), "no", "page.html")]);
  expect(run).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("cannot write the file"),
  });
});
