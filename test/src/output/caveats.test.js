import { expect, test } from "vitest";
import { caveatsText, coverageTexts } from "../../../src/output/caveats.js";
import { drawFolded } from "../../../src/output/terminal/diagnostic.js";
import { paletteFor } from "../../../src/output/terminal/look.js";

const warning = (code, message, line) => ({
  severity: "warning",
  code,
  message,
  file: "A.java",
  line,
  column: 1,
  sourceLine: "",
});

test("warnings that differ only in names are folded, the commonest kind first", async () => {
  const warnings = [
    warning("assumed", "a thread ends before its timeout", 1),
    warning("not-modelled", "the class Logger is not modelled", 2),
    warning("not-modelled", "the class org.other.Pool is not modelled", 3),
  ];
  expect(await drawFolded(warnings, paletteFor({}, false))).toEqual([
    "A.java:2:1: warning: the class Logger is not modelled (and 1 more like it)",
    "A.java:1:1: warning: a thread ends before its timeout",
    "  hint: --all-warnings shows all 3 in full",
  ]);
  expect(caveatsText(warnings)).toContain("1 assumption and 2 places that are not modelled");
  expect(caveatsText([warning("usage", "something else", 0)])).toBe("");
});

test("the coverage names a few classes for each reason, and says if none was checked", () => {
  const unchecked = [..."ABCDEFG"].map((name) => ({
    class: `org.app.${name}`,
    reason: name === "A" ? "it is abstract" : "it is not shared",
  }));
  expect(coverageTexts({ main: null, checked: [], unchecked })).toEqual([
    "Checked no class, since none looks shared; name one with --class.",
    "Not checked: B, C, D, E and 2 more (it is not shared).",
    "Not checked: A (it is abstract).",
  ]);
});
