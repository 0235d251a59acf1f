import { join } from "node:path";
import { expect, test } from "vitest";
import { findCases } from "../../../conformance/cases.js";
import { load, replay, verify } from "../../../src/index.js";
import { root } from "../../support/cli.js";

const PROPERTIES = { atomicity: "atomicity", races: "data-race", deadlocks: "deadlock" };

test.each(findCases(join(root, "test/fixtures/java")))(
  "$command $file is $verdict",
  async ({ folder, file, command, verdict, names }) => {
    const source = await load(join(folder, file));
    const results = await verify(source, PROPERTIES[command]);
    const failures = results.filter((one) => one.verdict !== "safe");
    expect(failures[0]?.verdict ?? "safe").toBe(verdict);
    if (verdict === "safe") return;
    const stored = JSON.stringify(failures[0]);
    expect(JSON.stringify(failures)).toContain(names);
    expect(await replay(source, JSON.parse(stored))).toMatchObject({ ok: true });
  },
);
