// Finds and runs the fenced examples of a Markdown page.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { cli, folderWith, root } from "./cli.js";

export function blocksOf(markdown) {
  return [...markdown.matchAll(/^```(\w*)(.*)\n([\s\S]*?)^```$/gm)].map(([, language, info, text]) => ({
    language,
    file: /\bfile=(\S+)/.exec(info)?.[1],
    needs: /\bneeds=(\S+)/.exec(info)?.[1],
    text,
  }));
}

/** The names by which links reach a page's headings, as GitHub makes them. */
export function anchorsOf(markdown) {
  return [...markdown.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

/** Node's arguments to type-check a user's files. */
export const TSC = [
  join(root, "node_modules/typescript/bin/tsc"),
  ...["--noEmit", "--strict", "--module", "nodenext", "--types", "node"],
];

/** A user's project: cpds is installed, and models/ is at hand. */
export function project() {
  const cwd = folderWith({ "package.json": '{ "type": "module" }' });
  const bin = join(cwd, "node_modules", ".bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(root, join(cwd, "node_modules", "cpds"));
  symlinkSync(join(root, "node_modules", "@types"), join(cwd, "node_modules", "@types"));
  symlinkSync(cli, join(bin, "cpds"));
  cpSync(join(root, "models"), join(cwd, "models"), { recursive: true });
  const env = { ...process.env, PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter) };
  const run = (program, ...args) =>
    promisify(execFile)(program, args, { cwd, env }).then(
      ({ stdout }) => stdout,
      (error) => Promise.reject(new Error(`${error.message}${error.stdout}`)),
    );
  const write = (name, text) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  };
  return { run, write };
}

/** A shell script that prints what the console block would look like today. */
export function transcriptScript(block) {
  const commands = block.split("\n").filter((line) => line.startsWith("$ "));
  // The subshell hands each command the status of the one before it.
  const steps = commands.map(
    (line) =>
      `printf '%s\\n' '${line.replaceAll("'", "'\\''")}'; (exit $status); ${line.slice(2)}\nstatus=$?`,
  );
  return ["exec 2>&1 </dev/null; status=0", ...steps].join("\n");
}

/** Blanks out times, which vary with the machine. */
export function steady(text) {
  return text.replace(/\b\d+\.\d+ s\b/g, "_ s");
}

/** Whether the text is as shown, where a line "..." stands for any lines. */
export function fits(shown, text) {
  const parts = shown.split(/^\.\.\.\n/m).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${parts.join("(?:.*\\n)*")}$`).test(text);
}
