import { expect, test } from "vitest";
import { didYouMean, NOWHERE, Reporter, Source } from "../../cpds/diagnostics.js";
import { diagnosticsOf } from "../support/diagnostics.js";

test("places count code points, on lines that end in LF, CRLF or CR", () => {
  const source = new Source("\uFEFFa\r\n😀b\rc\n\nd\n", "f");
  const placeOf = (letter) => Object.values(source.place(source.text.indexOf(letter))).slice(1);
  expect(["d", "a", "c", "b"].map(placeOf)).toEqual([
    [5, 1, "d"],
    [1, 1, "a"],
    [3, 1, "c"],
    [2, 2, "😀b"],
  ]);
  expect(source.place(source.text.length)).toEqual({ file: "f", line: 6, column: 1, sourceLine: "" });
  expect(source.place(NOWHERE).line).toBe(0);
});

test("the nearest name is suggested only when it is near", () => {
  expect(didYouMean("eror", ["main", "error", "errors"])).toBe('did you mean "error"?');
  expect(didYouMean("WORKER", ["Worker"])).toBe('did you mean "Worker"?');
  expect(didYouMean("mian", ["main"])).toBe('did you mean "main"?');
  expect(didYouMean("banana", ["main"])).toBeUndefined();
});

test("a flood of errors or warnings is cut short", () => {
  const reporter = new Reporter(new Source("x".repeat(100), "f"));
  const flood = (report) => {
    for (let at = 0; at < 100; at++) reporter[report](at, report, "message");
  };
  flood("warn");
  expect(reporter.finish().map(({ code }) => code)).toEqual([...Array(20).fill("warn"), "more-warnings"]);
  expect(diagnosticsOf(() => flood("error"))).toHaveLength(20);
});
