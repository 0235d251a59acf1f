// A structured program as EML.
import type { Name } from "../diagnostics.js";
import type { Block, Declaration, Statement } from "./structured.js";

const spelt = ({ text }: Name) => (/^[A-Za-z_]\w*$/.test(text) ? text : JSON.stringify(text));

/**
 * The program's positions must be lines, in ascending order. Each statement is printed on the line that it names, so
 * the text has the same lines as the graphs that are built from the program. The heading takes line 1.
 */
export function printEml(heading: string, declarations: readonly Declaration[]): string {
  const lines = [`// ${heading.replace(/[\r\n]/g, " ")}`];
  const put = (depth: number, text: string, line = lines.length + 1) => {
    while (lines.length < line) lines.push("");
    lines[line - 1] += (lines[line - 1] ? " " : "  ".repeat(depth)) + text;
  };
  const block = (depth: number, head: string, line: number, { statements, end }: Block) => {
    put(depth, `${head} {`, line);
    for (const each of statements) statement(depth + 1, each);
    put(depth, "}", end);
  };
  const statement = (depth: number, each: Statement) => {
    const { kind, at } = each;
    if (kind === "if") {
      each.branches.forEach((branch, index, branches) => {
        const isElse = each.hasElse && index === branches.length - 1;
        const head = index === 0 ? "if (*)" : isElse ? "else" : "else if (*)";
        block(depth, head, branches[index - 1]?.end ?? at, branch);
      });
    } else if (kind === "synchronized") block(depth, `synchronized (${spelt(each.name)})`, at, each.body);
    else if ("body" in each) block(depth, kind === "while" ? "while (*)" : kind, at, each.body);
    else if (kind === "call") put(depth, `${spelt(each.name)}();`, at);
    else put(depth, "name" in each ? `${kind} ${spelt(each.name)};` : `${kind};`, at);
  };
  const declaration = (depth: number, each: Declaration) => {
    if (each.kind === "function") {
      const guard = each.lock ? `synchronized (${spelt(each.lock)}) ` : "";
      block(depth, guard + spelt(each.name), each.name.at, each.body);
    } else if (each.kind === "process") {
      put(depth, `process ${spelt(each.name)} {`, each.name.at);
      for (const inner of each.functions) declaration(depth + 1, inner);
      put(depth, "}");
    } else if (each.kind === "readlock") put(depth, `readlock: ${spelt(each.name)} of ${spelt(each.of)};`);
    else {
      const head = each.kind === "set" ? `set ${spelt(each.name)}` : each.kind;
      put(depth, `${head}: ${each.names.map(spelt).join(", ")};`);
    }
  };
  for (const each of declarations) declaration(0, each);
  return `${lines.join("\n")}\n`;
}
