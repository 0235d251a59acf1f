import type { BatchFlags } from "../commands/flags.js";
import type { Session } from "../commands/session.js";
import type { TestCase } from "../results/junit.js";

export type WriteJunit = (command: string, cases: readonly TestCase[]) => Promise<void>;

/** Call it before the work, so that a bad path fails early. Without --junit it gives nothing. Throws InputError. */
export async function prepareJunit(
  { junit }: Pick<BatchFlags, "junit">,
  inputs: readonly string[],
  { output }: Session,
): Promise<WriteJunit | undefined> {
  if (junit === undefined) return undefined;
  const write = await (await import("../output/write.js")).prepareOutput(junit, inputs);
  const { junitText } = await import("../results/junit.js");
  return (command, cases) => write(junitText(command, cases, output.errors));
}
