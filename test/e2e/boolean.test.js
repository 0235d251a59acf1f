import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkShared } from "../../dist/index.js";
import { cpds, cpdsJson, folderWith } from "../support/cli.js";

const RACE = `decl busy;
bool flip(x) begin return !x; end
void work() begin
  decl free;
  free := flip(busy);
  assume(free);
  assert(!busy);
  busy := T;
end
void main() begin
  busy := F;
  start_thread work();
  work();
  DONE: assert(busy);
end
`;
const FILES = {
  "race.bp": RACE,
  "plain.bp": "void main() begin skip; end",
  "many.bp":
    "decl g; void f() begin assert(g); end void main() begin g := T; while * do start_thread f(); od end",
  "push.pds": "3\nPDA 1 4\n0 1 -> 2 2 3 4\n2 2 -> 1 -\n",
  "push.init": "0|4.1\r\n",
  "push.spec": "1|3",
};
const verdictsOf = ({ json }) => json.queries.map(({ verdict }) => verdict);

test("a mixed batch replays without flags, also after lines are added, but not once it is tampered with", async () => {
  const cwd = folderWith(FILES);
  const run = await cpdsJson(["check", "race.bp", "push.pds", "--report", "page.html"], { cwd });
  expect([run.status, ...verdictsOf(run)]).toEqual([1, "reachable", "unreachable", "reachable"]);
  expect(readFileSync(join(cwd, "page.html"), "utf8")).toContain("the assertion fails");
  const replay = (file, input) => cpds(["replay", file, "-"], { cwd, input });

  writeFileSync(join(cwd, "race.bp"), "// note\n".repeat(7) + RACE);
  writeFileSync(join(cwd, "push.spec"), "0|-");
  const tampered = (change) => {
    const copy = structuredClone(run.json);
    change(copy.queries[0].witness);
    return replay("race.bp", JSON.stringify(copy));
  };
  const runs = await Promise.all([
    replay("race.bp", run.stdout),
    replay("push.pds", run.stdout),
    tampered(({ steps }) => steps.pop()),
    tampered(({ steps }) => steps.find(({ action }) => action === "return").moves[0].returns.fill(false)),
  ]);
  expect(runs.map(({ status }) => status)).toEqual([0, 0, 1, 1]);
  expect(runs[0].stdout).toMatch(/14 +assert\(!busy\); +the assertion fails/);
  expect(runs[1].stdout).toContain("<2> → <>; shared=1");
});

test("a bound that cuts the search gives no proof", async () => {
  const run = await cpdsJson(["check", "race.bp", "--query", "assert:7", "--context-bound", "0"], {
    files: FILES,
  });
  expect([run.status, run.json.queries[0]]).toMatchObject([3, { verdict: "unknown", exhausted: true }]);
});

test.each([
  ["check push.pds --threads 2", "--threads applies to .bp"],
  ["check race.bp --context-bound 1 --policy global", "cannot be combined"],
  ["check race.bp --method sequential", "takes one thread"],
  ["check plain.bp", "no assertion"],
  ["convert many.bp --to cpds", "--threads N"],
])("%s is refused", async (line, message) => {
  const run = await cpds(line.split(" "), { files: FILES });
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("the printed model has the program's verdict, and says when threads are left out", async () => {
  const [race, many] = await Promise.all(
    [["race.bp"], ["many.bp", "--threads", "2"]].map((args) =>
      cpds(["convert", ...args, "--to", "cpds"], { files: FILES }),
    ),
  );
  expect(many.stdout).toMatch(/^\/\/ --threads 2 leaves out/);
  const checks = await Promise.all(
    [race, many].map(({ stdout }) => cpdsJson(["check", "-"], { input: stdout })),
  );
  expect(checks.flatMap(verdictsOf)).toEqual(["reachable", "unreachable"]);
});

test("a certificate records its target, and a proof without one is named", async () => {
  const cwd = folderWith(FILES);
  const run = await cpds(["check", "push.pds", "many.bp", "--target", "0|3", "--certificate", "proof.json"], {
    cwd,
  });
  expect([run.status, run.stderr]).toEqual([0, expect.stringContaining("assert:1 has no certificate")]);
  expect((await cpds(["certify", "push.pds", "proof.json"], { cwd })).status).toBe(0);
});

test("the library checks both formats", async () => {
  expect(await checkShared(RACE, { label: "DONE" })).toMatchObject([{ name: "DONE", verdict: "reachable" }]);
  const system = { format: "pds", init: "0|1", target: "0|3" };
  expect(await checkShared(FILES["push.pds"], system)).toMatchObject([{ verdict: "unreachable" }]);
  await expect(checkShared(RACE, { target: "0|3" })).rejects.toThrow(RangeError);
});
