import { expect, test } from "vitest";
import { load, replay, verify } from "../../../src/index.js";
import { findingsOf } from "../../../src/output/findings.js";
import { sentenceOf } from "../../../src/output/wording.js";
import { LIBRARY, objectModel, sourceOf } from "../../support/lock-models.js";

test("the witness of a library's race names the methods that the clients called", async () => {
  const text = `public class C {
    private int n;
    private void step() { n = 1; }
    public synchronized void guarded() { step(); }
    public void unguarded() { step(); }
  }`;
  const source = await load([{ file: "C.java", text }], { library: true });
  const [finding] = findingsOf(await verify(source, "data-race"));
  expect(sentenceOf(finding)).toMatch(/client#\d gets there by calling C\.unguarded\./);
  expect(await replay(source, finding.example)).toMatchObject({ ok: true, witness: finding.example.witness });
});

test("one query covers all partners of a variable in a large set, and its violation names the pair", async () => {
  const client = (name) => `process ${name} { main { work(); } }`;
  const text = `lock: l; var: a, b, c, d, e, f, g;
    work { unit {
      if (*) { write a; write g; }
      else { synchronized (l) { write b; write c; write d; write e; write f; } }
    } }
    ${client("One")} ${client("Two")}`;
  const model = objectModel(text, { originals: new Map([["client#2", "client#1"]]) });
  const processes = model.program().processes.map((each, at) => ({ ...each, name: `client#${at + 1}` }));
  const source = sourceOf([{ ...model, program: () => ({ ...model.program(), processes }) }], LIBRARY);
  const results = await verify(source, "atomicity", { patterns: [6] });
  expect(results.map(({ locations, verdict }) => `${locations} ${verdict}`)).toEqual([
    "a,g violation",
    ...[..."bcdefg"].map((name) => `${name},* safe`),
  ]);
  expect(await replay(source, results[0])).toMatchObject({ ok: true });
});
