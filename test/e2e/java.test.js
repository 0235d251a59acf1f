import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith } from "../support/cli.js";

const counter = (modifier = "") => `package app;
public class Counter {
  private int count;
  public ${modifier} void add() {
    count++;
  }
}
`;
const main = () => `package app;
public class Main {
  public static void main(String[] args) {
    Counter one = new Counter();
    Counter two = new Counter();
    for (int i = 0; i < 4; i++) new Thread(() -> { one.add(); two.add(); }).start();
  }
}
`;
const [COUNTER, MAIN] = ["src/app/Counter.java", "src/app/Main.java"];

function project(files = {}) {
  const cwd = folderWith();
  for (const [name, text] of Object.entries({ [COUNTER]: counter(), [MAIN]: main(), ...files })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return { cwd };
}

let wholeRun;
/** The run of `atomicity src --json` on the project as it is, which several tests compare with. */
const whole = () => {
  wholeRun ??= cpdsJson(["atomicity", "src"], project());
  return wholeRun;
};

const withVerdict = ({ queries }, wanted) => queries.filter(({ verdict }) => verdict === wanted);
const timeless = ({ queries }) => queries.map(({ seconds: _, ...query }) => query);

test("a folder is one program, without its hidden folders and with each file once", async () => {
  const at = project({ "src/.old/Broken.java": "class {", "src/notes.txt": "class {" });
  symlinkSync("..", join(at.cwd, "src/app/loop"));
  const [folder, files] = await Promise.all([
    cpdsJson(["atomicity", "src", `./${MAIN}`], at),
    cpdsJson(["atomicity", COUNTER, MAIN, "--jobs", "2"], at),
  ]);
  expect([folder.status, folder.stderr]).toEqual([1, ""]);
  expect(timeless(folder.json)).toEqual(timeless(files.json));
  const { queries } = folder.json;
  expect(new Set(queries.map(({ name }) => name)).size).toBe(queries.length);
  const violations = withVerdict(folder.json, "violation");
  expect(new Set(violations.map(({ object }) => object))).toEqual(new Set(["Counter:4", "Counter:5"]));
  for (const { locations, witness } of violations) {
    expect(locations).toEqual(["Counter.count"]);
    expect(witness.steps[0]).toMatchObject({ op: "start", file: MAIN, line: 6 });
    for (const step of witness.steps.filter(({ marked }) => marked))
      expect(step).toMatchObject({ file: COUNTER, line: 5, function: "Counter.add" });
  }
});

test("every report of a finding is in Java's names and lines, with the caveat", async () => {
  const at = project();
  const outputs = ["--sarif", "out.sarif", "--junit", "out.xml", "--report", "out.html"];
  const { stdout } = await cpds(["atomicity", "src", ...outputs], at);
  const read = (name) => readFileSync(join(at.cwd, name), "utf8");
  expect(stdout).toContain(`Counter.add is interrupted by another Counter.add\n  at ${COUNTER}:4`);
  expect(stdout).toMatch(/Counter\.java:5 .*write Counter\.count/);
  expect(stdout).toContain("in 1 finding");
  for (const text of [stdout, read("out.sarif"), read("out.xml"), read("out.html")])
    expect(text.replace(/\s+/g, " ")).toContain("Branch conditions were ignored");
  const [result] = JSON.parse(read("out.sarif")).runs[0].results;
  expect(result.locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: COUNTER },
    region: { startLine: 4 },
  });
});

test.each(["atomicity", "races"])("%s: a witness replays until the bug is fixed", async (command) => {
  const [broken, fixed] = [project(), project({ [COUNTER]: counter("synchronized") })];
  const found = await cpds([command, "src", "--json"], broken);
  const [same, stale, after] = await Promise.all([
    cpdsJson(["replay", "src", "-"], { ...broken, input: found.stdout }),
    cpds(["replay", "src", "-"], { ...fixed, input: found.stdout }),
    cpds([command, "src"], fixed),
  ]);
  expect([found, same, stale, after].map(({ status }) => status)).toEqual([1, 0, 1, 0]);
  expect(same.json.replays.map(({ witness }) => witness)).toEqual(
    withVerdict(JSON.parse(found.stdout), "violation").map(({ witness }) => witness),
  );
});

test("shards merge to the whole run, unless a file differs", async () => {
  const [at, edited] = [project(), project({ [MAIN]: `${main()}// edited\n` })];
  const shard = (part, where) => cpds(["atomicity", "src", "--shard", part, "--json"], where);
  const [unsharded, ...shards] = await Promise.all([
    whole(),
    shard("1/2", at),
    shard("2/2", at),
    shard("2/2", edited),
  ]);
  const files = Object.fromEntries(shards.map(({ stdout }, index) => [`${index}.json`, stdout]));
  expect(timeless((await cpdsJson(["merge", "0.json", "1.json"], { files })).json)).toEqual(
    timeless(unsharded.json),
  );
  expect((await cpds(["merge", "0.json", "2.json"], { files })).stderr).toContain("does not belong");
});

test.each(["atomicity", "races"])(
  "%s: missing code leaves no field safe that it may reach",
  async (command) => {
    const input = `class A {
    int x;
    public static void main(String[] args) { org.other.Pool.share(new A()); }
  }`;
    const { status, json, stderr } = await cpdsJson([command, "-", "--format", "java"], { input });
    expect(status).toBe(3);
    expect(withVerdict(json, "unknown")).toEqual(json.queries);
    expect(json.queries[0].reason).toContain("share");
    expect(stderr).toMatch(/<stdin>:3:\d+: warning: .*not modelled/);
  },
);

test("a violation that a semaphore may prevent is unknown, and has no witness", async () => {
  const guarded = `package app;
  public class Counter {
    private final java.util.concurrent.Semaphore gate = new java.util.concurrent.Semaphore(Integer.getInteger("permits"));
    private int count;
    public void add() { gate.acquireUninterruptibly(); count++; gate.release(); }
  }`;
  const { status, json } = await cpdsJson(["atomicity", "src"], project({ [COUNTER]: guarded }));
  expect(status).toBe(3);
  expect(withVerdict(json, "unknown")[0].reason).toContain("Semaphore");
  expect(json.queries.filter(({ witness }) => witness)).toEqual([]);
});

test("a program that shares nothing passes, and says so", async () => {
  const files = { "A.java": "class A { public static void main(String[] args) {} }" };
  const { status, stdout } = await cpds(["atomicity", "A.java"], { files });
  expect([status, stdout]).toEqual([0, expect.stringContaining("is shared between threads")]);
});

test("--main chooses among several", async () => {
  const at = project({ "src/Quiet.java": "class Quiet { public static void main(String[] args) {} }" });
  const runs = await Promise.all(
    [[], ["--main", "app.Main"], ["--main", "Quiet"]].map((flags) =>
      cpds(["atomicity", "src", ...flags], at),
    ),
  );
  expect(runs.map(({ status }) => status)).toEqual([2, 1, 0]);
  expect(runs[0].stderr).toContain("--main");
});

test("a syntax error stops the Java program, but not an EML file beside it", async () => {
  const at = project({
    [COUNTER]: counter().replace("count++;", "count++"),
    "p.eml": "var: x; process P { main { read x; } }",
  });
  const { status, stderr, json } = await cpdsJson(["atomicity", "src", "p.eml"], at);
  expect(status).toBe(2);
  expect(stderr).toContain(`${COUNTER}:5:12: error:`);
  expect(new Set(json.queries.map(({ file }) => file))).toEqual(new Set(["p.eml"]));
});

test.each([
  [["atomicity", "src", "Gone.java"], "Gone.java: error: cannot read"],
  [["atomicity", "src", "notes"], "no .eml or .java file"],
  [["atomicity", "src", "--sarif", MAIN], "one of the inputs"],
  [["races", "docs/a.eml", "--main", "Main"], "--main applies to .java files only"],
  [["convert", "src", "--to", "eml", "--object", "Counter:9"], "shares no object"],
])("refuses %j", async (args, message) => {
  const { status, stdout, stderr } = await cpds(args, project({ "docs/a.eml": "", "notes/a.txt": "" }));
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
});

test("convert gives an object's model, which has the same verdicts", async () => {
  const at = project();
  const [first, chosen, java] = await Promise.all([
    cpds(["convert", "src", "--to", "eml"], at),
    cpds(["convert", "src", "--to", "eml", "--object", "Counter:5"], at),
    whole(),
  ]);
  expect([first.stderr, chosen.stderr]).toEqual([expect.stringContaining("the first of 2"), ""]);
  const eml = await cpdsJson(["atomicity", "-"], { input: chosen.stdout });
  const violations = withVerdict(java.json, "violation").filter(({ object }) => object === "Counter:5");
  expect(withVerdict(eml.json, "violation").map(({ name }) => `Counter:5/${name}`)).toEqual(
    violations.map(({ name }) => name),
  );
  const model = await cpds(["convert", "src", "--to", "cpds", "--query", violations[0].name], at);
  expect((await cpdsJson(["check", "-"], { input: model.stdout })).json.queries[0].verdict).toBe("reachable");
});
