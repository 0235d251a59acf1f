// Runs the system's C preprocessor, within limits of time and size.
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import type { PreprocessorJob, PreprocessorResult } from "../../frontends/front-end.js";
import { decodeText } from "./decode.js";

const MOST_SECONDS = 10;
const MOST_MEGABYTES = 16;

/** Apple's cpp predates standard C. */
const COMMANDS = process.platform === "darwin" ? ["cc"] : ["cpp", "cc", "gcc", "clang"];
/** These would make the answer depend on the shell, or write a file. */
const IGNORED_VARIABLES = /^(CPATH|C_INCLUDE_PATH|DEPENDENCIES_OUTPUT|SUNPRO_DEPENDENCIES)$/;

export async function runCpp(job: PreprocessorJob): Promise<PreprocessorResult> {
  for (const command of COMMANDS) {
    const result = await run(command, job);
    if (result.kind !== "missing") return result;
  }
  return { kind: "missing" };
}

function run(command: string, { text, flags, folder: cwd, includeFolders }: PreprocessorJob) {
  const args = ["-E", "-x", "c", ...flags, ...includeFolders.map((each) => `-I${resolve(each)}`), "-"];
  const kept = Object.entries(process.env).filter(([name]) => !IGNORED_VARIABLES.test(name));
  // The command only starts the real preprocessor; in a group of their own, both can be stopped.
  const detached = process.platform !== "win32";
  const child = spawn(command, args, { cwd, detached, env: { ...Object.fromEntries(kept), LC_ALL: "C" } });
  return new Promise<PreprocessorResult>((settle) => {
    const finish = (result: PreprocessorResult) => {
      clearTimeout(timer);
      settle(result);
    };
    const stop = (reason: string) => {
      try {
        if (child.pid) process.kill(detached ? -child.pid : child.pid, "SIGKILL");
      } catch {
        // It has just ended by itself.
      }
      finish({ kind: "stopped", reason });
    };
    const timer = setTimeout(() => stop(`takes more than ${MOST_SECONDS} seconds`), MOST_SECONDS * 1000);
    let bytes = 0;
    const [output, messages] = [child.stdout, child.stderr].map((stream) => {
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes <= MOST_MEGABYTES * 2 ** 20) chunks.push(chunk);
        else stop(`gives more than ${MOST_MEGABYTES} MB`);
      });
      return chunks;
    });
    child.on("error", () => finish({ kind: "missing" }));
    child.on("close", (status) =>
      finish({
        kind: "done",
        ok: status === 0,
        output: decodeText(Buffer.concat(output)),
        messages: Buffer.concat(messages).toString(),
      }),
    );
    // After a fatal error it stops reading, and its messages say why.
    child.stdin.on("error", () => {}).end(text);
  });
}
