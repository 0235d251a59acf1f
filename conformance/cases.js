// Finds the cases at or under a folder. A case is its table's row, with the `folder` to run it in.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

export const NOT_STATED = "not stated";
const VERDICTS = ["reachable", "unreachable", "violation", "safe", NOT_STATED];

function rowsOf(table, required) {
  const [header = [], ...lines] = readFileSync(table, "utf8")
    .split(/\r\n?|\n/)
    .filter((line) => line.trim() !== "")
    .map((line) => line.split("\t").map((cell) => cell.trim()));
  const missing = required.find((column) => !header.includes(column));
  if (missing) throw new Error(`${table}: the first line names no column "${missing}"`);
  const rows = lines.map((cells) =>
    Object.fromEntries(header.map((column, at) => [column, cells[at] ?? ""])),
  );
  const odd = required.includes("verdict") && rows.find(({ verdict }) => !VERDICTS.includes(verdict));
  if (odd) throw new Error(`${table}: "${odd.verdict}" is none of ${VERDICTS.join(", ")}`);
  return rows;
}

/** Flags are split at spaces, except within quotes. */
const splitFlags = (text = "") =>
  [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(([bare, double, single]) => double ?? single ?? bare);

function caseOf(row, folder) {
  const command = row.command || (/\.(java|eml)$/i.test(row.file) ? "atomicity" : "check");
  return { ...row, folder, command, flags: splitFlags(row.flags) };
}

/** A row for somebody else's file. It gets a reason to `skip` it if the file is in none of the usual layouts. */
function publicCase(row, origins, checkouts) {
  const origin = origins.find(({ source }) => source === row.source);
  if (!origin) throw new Error(`sources.tsv has no source "${row.source}"`);
  const { source, repo, commit, folder } = origin;
  const roots = [source, repo.split("/").at(-1), repo, repo.replace("/", "+")];
  const folders = [...roots.map((root) => join(root, folder)), source];
  const found = checkouts && folders.find((one) => existsSync(join(checkouts, one, row.path)));
  const testCase = { ...caseOf({ ...row, file: row.path }), label: `${source}/${row.path}` };
  if (found) return { ...testCase, folder: join(checkouts, found) };
  return { ...testCase, skip: `their files are not under --sources: ${source} is ${repo} at ${commit}` };
}

function casesIn(folder, names, checkouts) {
  const read = (name, ...required) => rowsOf(join(folder, name), required);
  const filesOf = (extension) => names.filter((name) => name.endsWith(extension));
  if (names.includes("expected.tsv"))
    return read("expected.tsv", "file", "verdict").map((row) => caseOf(row, folder));
  if (names.includes("sources.tsv")) {
    const origins = read("sources.tsv", "source", "repo", "commit", "folder");
    const tables = filesOf(".tsv").filter((name) => name !== "sources.tsv");
    const rows = tables.flatMap((name) => read(name, "source", "path", "verdict"));
    return rows.map((row) => publicCase(row, origins, checkouts));
  }
  const violations = names.includes("violations.tsv") && read("violations.tsv", "file");
  return [
    ...filesOf(".cpds").map((file) => caseOf({ file }, folder)),
    ...(violations ? filesOf(".eml") : []).map((file) =>
      caseOf({ file, violations: violations.filter((row) => row.file === file) }, folder),
    ),
  ];
}

/** A file that a table above it lists is not judged by its own `expect` as well. */
export function findCases(folder, checkouts, listed = new Set()) {
  const names = readdirSync(folder).sort();
  const own = casesIn(folder, names, checkouts).filter(
    ({ file, verdict }) => verdict || !listed.has(join(folder, file)),
  );
  for (const { file } of own) listed.add(join(folder, file));
  const below = names
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .map((name) => join(folder, name))
    .filter((path) => path !== checkouts && statSync(path, { throwIfNoEntry: false })?.isDirectory());
  return [...own, ...below.flatMap((path) => findCases(path, checkouts, listed))];
}
