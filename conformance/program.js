// Runs the built program.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));

function run(args, cwd, input = "") {
  return new Promise((resolve) => {
    const done = (error, stdout, stderr) =>
      resolve({ status: error?.signal ?? error?.code ?? 0, stdout, stderr });
    const child = execFile(process.execPath, [cli, ...args], { cwd, maxBuffer: 2 ** 30 }, done);
    child.stdin.on("error", () => {}).end(input);
  });
}

/** Gives the JSON document of a command that answered, and else the grade of its `trouble`. */
export async function cpds([command, ...args], cwd, input) {
  const { status, stdout, stderr } = await run([command, "--json", "--quiet", ...args], cwd, input);
  const note = `${command} ended with ${status}: ${stderr.trim().split("\n")[0]}`;
  const trouble = { grade: status === 2 ? "refused" : "crashed", note };
  try {
    return [0, 1, 3].includes(status) ? { status, json: JSON.parse(stdout) } : { trouble };
  } catch {
    return { trouble };
  }
}

let replayHelp;

/** Those of the flags that `replay` has, each with its value. Files after --link are left out, since a result lists them. */
export async function replayFlags(flags) {
  if (flags.length === 0) return [];
  replayHelp ??= run(["replay", "--help"]);
  const listed = (await replayHelp).stdout.matchAll(
    /(?<=^ {2}|, )(--?[a-zA-Z][\w-]*)(?=(?:, --[\w-]+)?( <)?)/gm,
  );
  const takesValue = new Map([...listed].map(([, name, value]) => [name, value !== undefined]));
  const nameIn = (word) => /^(--[\w-]+|-[a-zA-Z])/.exec(word)?.[1];
  return flags.filter((word, at) => takesValue.get(flags[at - 1]) || takesValue.has(nameIn(word)));
}
