import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CancellationTokenSource, LSPErrorCodes, Range } from "vscode-languageserver-protocol";
import { cpds } from "../support/cli.js";
import { startEditor } from "../support/editor.js";

const [ERROR, WARNING, INFORMATION] = [1, 2, 3];

const COUNTER = `var n: 0..1 = 0;
process P {
  init <a>;
  <a> -> <a> do n = n + 1;
}
query one { when n == 1; expect reachable; }
query never { P: <>; }`;

/** Its first query takes far longer than any test may. */
const ENDLESS = `var x[0..3]: 0..30010 = 1;
process P { init <a>; <a> -> <a> do x[0] = (x[0] + x[1] * x[2] + x[3]) % 30011, x[1] = (x[1] + x[0]) % 30011, x[2] = (x[2] + x[1]) % 30011, x[3] = (x[3] + x[2]) % 30011; }
query far { when all(i in 0..3: x[i] == 7); }
query near { when x[0] == 1; }`;

const covered = (text, { start, end }) =>
  text.split(/\r?\n/)[start.line].slice(start.character, end.character);
const related = ({ relatedInformation }) =>
  relatedInformation.map(({ location, message }) => [location.range.start.line, message]);

let editor;
beforeAll(async () => {
  editor = await startEditor("--stdio", "--timeout", "0");
});
afterAll(() => editor.server.stdin.end());

async function ownEditor(...flags) {
  const own = await startEditor(...flags);
  onTestFinished(() => own.server.stdin.end());
  return own;
}

describe("diagnostics", () => {
  test("follow the text from open to close", async () => {
    const text = "const LIMIT = 1;\nprocess P { init <a[LIMT]>; }";
    const document = await editor.open("typo.cpds", text);
    expect(document.diagnostics).toEqual([
      {
        range: Range.create(1, 20, 1, 24),
        severity: ERROR,
        source: "cpds",
        code: "unknown-constant",
        message: 'there is no constant "LIMT" here\nhint: did you mean "LIMIT"?',
      },
    ]);
    const mended = await document.edit({ range: Range.create(1, 20, 1, 27), text: "1]>; <b> -> <>;" });
    expect(mended).toMatchObject({ version: 2, diagnostics: [{ severity: WARNING, code: "dead-rule" }] });
    expect((await document.close()).diagnostics).toEqual([]);
  });

  test("cover the word after a byte-order mark, wide characters and CRLF", async () => {
    const text = "\uFEFF/* 😀 */ const A = 𝒳y;\r\n/* 😀😀 */ const B = été;\r\n";
    const { diagnostics } = await editor.open("wide.cpds", text);
    expect(diagnostics.map(({ range }) => covered(text, range))).toEqual(["𝒳y", "été"]);
  });

  test.each([
    ["a.eml", "plaintext", "process P { main { missing(); } }", "missing"],
    ["a.dve", "plaintext", "process P { state a; init missing; } system async;", "missing"],
    ["untitled", "bp", "void main() begin missing := 1; end", "missing"],
  ])("come for %s in the language %s", async (name, language, text, word) => {
    const { diagnostics } = await editor.open(name, text, language);
    expect(diagnostics.map(({ range }) => covered(text, range))).toEqual([word]);
  });
});

test("definitions and symbols are found while the text has errors, unless they are of syntax", async () => {
  const text = "\uFEFF/* 😀 */ const N = 1;\r\nprocess P { init <a[N][M]>; }";
  const document = await editor.open("names.cpds", text);
  const definition = () => document.ask("definition", { position: { line: 1, character: 20 } });
  expect(await definition()).toEqual([{ uri: "file:///names.cpds", range: Range.create(0, 16, 0, 17) }]);
  expect((await document.ask("documentSymbol")).map(({ name }) => name)).toEqual(["N", "P"]);
  await document.edit({ text: `${text} }` });
  expect(await definition()).toEqual([]);
  await expect(document.check()).rejects.toMatchObject({ code: LSPErrorCodes.RequestFailed });
});

describe("verdicts", () => {
  test("show in lenses, a message and diagnostics, until the text changes", async () => {
    const document = await editor.open("counter.cpds", COUNTER);
    const unchecked = [
      [0, "Check all queries"],
      [5, "Check one"],
      [6, "Check never"],
      [0, "Check out_of_range"],
    ];
    expect(await document.lenses()).toEqual(unchecked);
    const { refreshes } = editor;
    await document.run((await document.ask("codeLens"))[0].command);
    expect(editor.refreshes).toBeGreaterThan(refreshes);
    const titles = [
      "one: reachable, as expected",
      "never: unreachable, with a warning",
      "out_of_range: reachable",
    ];
    expect((await document.lenses()).slice(1).map(([, title]) => title)).toEqual(titles);
    expect(editor.messages.at(-1)).toEqual({ type: ERROR, message: titles.join("; ") });
    const [one, never, range] = document.diagnostics.slice(-3);
    expect([one, never, range].map(({ severity }) => severity)).toEqual([INFORMATION, WARNING, ERROR]);
    expect(never.message).toContain('warning: "P" never reaches <>');
    expect(related(range)).toEqual([
      [3, "step 1: P <a> -> <a>, n = 1"],
      [3, "P: n would be 2, outside 0..1"],
    ]);

    expect(await document.edit({ text: `${COUNTER} ` })).toMatchObject({ version: 2, diagnostics: [] });
    expect(await document.lenses()).toEqual(unchecked);
  });

  test("a code action asks too, and a deadlock says who waits", async () => {
    const text =
      "process P { init <a>;\n<a> -> <> on go; }\nprocess Q { init <b>; alphabet go; }\nquery stuck { deadlock; }";
    const document = await editor.open("stuck.cpds", text);
    const actions = (line, triggerKind) =>
      document.ask("codeAction", {
        range: Range.create(line, 0, line, 0),
        context: { diagnostics: [], triggerKind },
      });
    expect(await actions(0, 2)).toEqual([]);
    expect(await actions(0, 1)).toEqual(await actions(3, 2));
    expect(await document.run((await actions(3, 2))[0])).toEqual([{ name: "stuck", verdict: "reachable" }]);
    expect(related(document.diagnostics.at(-1))).toContainEqual([
      1,
      expect.stringMatching(/^P waits for go/),
    ]);
  });

  test("the assertions of a Boolean program are queries", async () => {
    const document = await editor.open("a.bp", "decl g;\nvoid main() begin\ng := 0;\nassert(g);\nend");
    expect(await document.lenses()).toEqual([[3, "Check assert:4"]]);
    await document.check();
    expect(related(document.diagnostics.at(-1)).at(-1)).toEqual([3, "the assertion fails"]);
  });

  test("a long check blocks nothing, and ends when it is cancelled or the text changes", async () => {
    const document = await editor.open("endless.cpds", ENDLESS);
    const source = new CancellationTokenSource();
    const first = document.check("far", source.token);
    expect(await document.check("near")).toEqual([{ name: "near", verdict: "reachable" }]);
    expect(await document.lenses()).toContainEqual([2, "Checking far…"]);
    source.cancel();
    await expect(first).rejects.toMatchObject({ code: LSPErrorCodes.RequestCancelled });
    expect(await document.lenses()).toContainEqual([2, "Check far"]);

    const second = document.check().catch((error) => error);
    await document.published();
    await document.edit({ text: `${ENDLESS}\n` });
    expect(await second).toMatchObject({ code: LSPErrorCodes.ContentModified });
    expect(await document.lenses()).toContainEqual([2, "Check far"]);
  });

  test("the time limit gives unknown, with the reason", async () => {
    const document = await (await ownEditor("--timeout", "0.05")).open("endless.cpds", ENDLESS);
    await document.check("far");
    expect(document.diagnostics.at(-1)).toMatchObject({
      severity: WARNING,
      message: expect.stringMatching(/^far: unknown \(.*--timeout/),
    });
  });

  test.runIf(process.platform === "linux")(
    "a worker that dies gives unknown, and the server goes on",
    async () => {
      const own = await ownEditor();
      const document = await own.open("endless.cpds", ENDLESS);
      const checking = document.check("far");
      await document.published();
      const { pid } = own.server;
      process.kill(
        Number.parseInt(readFileSync(join("/proc", `${pid}/task/${pid}/children`), "utf8"), 10),
        "SIGKILL",
      );
      expect(await checking).toEqual([{ name: "far", verdict: "unknown" }]);
      expect(await document.check("near")).toEqual([{ name: "near", verdict: "reachable" }]);
    },
  );
});

describe("the process", () => {
  test.each([
    [true, 0],
    [false, 1],
  ])("on exit, with shutdown %s, has the status %i", async (shutsDown, status) => {
    const { server, connection, faults } = await startEditor(`--clientProcessId=${process.pid}`);
    if (shutsDown) await connection.sendRequest("shutdown");
    connection.sendNotification("exit");
    expect([(await once(server, "close"))[0], faults]).toEqual([status, []]);
  });

  test("writes nothing unasked, and ends with its input", async () => {
    expect(await cpds(["lsp"])).toMatchObject({ status: 1, stdout: "", stderr: "" });
  });
});
