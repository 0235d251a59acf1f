import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { cpds, folderWith } from "./cli.js";

export const MARKUP = '</style></svg><img src=x onerror="alert(1)">&amp;';
const name = (text) => JSON.stringify(text);

/** Its stack is unbounded, so that under a published policy its name is in a plot's legend. */
export const ODD_NAMES = `
process ${name(MARKUP)} {
  init <s>;
  <s> -> <s t> on "אבג"; <s> -> <> on "\\u001b[31m"; <t> -> <> on "漢字";
}
process "__proto__" {
  init <"דה">;
  <"דה"> -> <"וז"> on "אבג"; <"וז"> -> <c> on "\\u001b[31m"; <c> -> <"\\u202edone"> on "漢字";
}
query ${name(MARKUP)} { "__proto__": <"\\u202edone">; }
`;

/** Runs the program with --report, and adds the page's `path`, `text` and `document`. */
export async function report(args, options) {
  const path = join(folderWith(), "report.html");
  const run = await cpds([...args, "--report", path], options);
  const text = readFileSync(path, "utf8");
  return { ...run, path, text, document: parseHTML(text).document };
}

export function textsOf(root, selector) {
  return [...root.querySelectorAll(selector)].map((node) => node.textContent.replace(/\s+/g, " ").trim());
}
