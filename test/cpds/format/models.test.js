import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseModel } from "../../../cpds/format/parse.js";

const folder = new URL("../../../models/", import.meta.url);

test.each(readdirSync(folder).filter((file) => file.endsWith(".cpds")))("%s loads cleanly", (file) => {
  const { model, warnings } = parseModel(readFileSync(new URL(file, folder), "utf8"), { file });
  expect(model.queries.length).toBeGreaterThan(0);
  // A process on its own shares its actions with nobody.
  expect(warnings.filter(({ code }) => code !== "lone-action" || model.processes.length > 1)).toEqual([]);
});
