// Finds the cases at or under a folder. A case is { folder, file, flags, verdict }, plus its row's other columns.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** The verdict of a file that is judged by the `expect` of its own queries. */
export const OWN_EXPECT = Symbol("own expect");

function rowsOf(table, required) {
  const [header = [], ...rows] = readFileSync(table, "utf8")
    .split(/\r\n?|\n/)
    .filter((line) => line.trim() !== "")
    .map((line) => line.split("\t").map((cell) => cell.trim()));
  const missing = required.find((column) => !header.includes(column));
  if (missing) throw new Error(`${table}: the first line names no column "${missing}"`);
  return rows.map((cells) => Object.fromEntries(header.map((column, index) => [column, cells[index] ?? ""])));
}

/** Flags are split at spaces, except within quotes. */
const splitFlags = (text = "") =>
  [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(([bare, double, single]) => double ?? single ?? bare);

function casesIn(folder, names) {
  if (names.includes("expected.tsv")) {
    const rows = rowsOf(join(folder, "expected.tsv"), ["file", "verdict"]);
    return rows.map((row) => ({ ...row, folder, flags: splitFlags(row.flags) }));
  }
  const filesOf = (extension) => names.filter((name) => name.endsWith(extension));
  const violations = names.includes("violations.tsv")
    ? rowsOf(join(folder, "violations.tsv"), ["file"])
    : null;
  return [
    ...filesOf(".cpds").map((file) => ({ folder, file, flags: [], verdict: OWN_EXPECT })),
    ...(violations ? filesOf(".eml") : []).map((file) => ({
      folder,
      file,
      flags: [],
      violations: violations.filter((row) => row.file === file),
    })),
  ];
}

export function findCases(folder, listed = new Set()) {
  const entries = readdirSync(folder, { withFileTypes: true });
  const names = entries.map(({ name }) => name).sort();
  const own = casesIn(folder, names).filter(
    ({ file, verdict }) => verdict !== OWN_EXPECT || !listed.has(join(folder, file)),
  );
  for (const { file } of own) listed.add(join(folder, file));
  const below = names
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  return [...own, ...below.flatMap((path) => findCases(path, listed))];
}
