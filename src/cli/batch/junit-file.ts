import type { TestCase } from "../../output/junit.js";
import type { BatchFlags } from "../flags.js";
import type { Session } from "../session.js";

export type WriteJunit = (command: string, cases: readonly TestCase[]) => Promise<void>;

const INTERRUPTED: TestCase = {
  file: "cpds",
  name: "interrupted",
  seconds: 0,
  status: "interrupted",
  message: "interrupted before any query ran",
};

/** Call it before the work, so that a bad path fails early. Without --junit it gives nothing. Throws InputError. */
export async function prepareJunit(
  { junit }: Pick<BatchFlags, "junit">,
  inputs: readonly string[],
  { output, signal }: Session,
): Promise<WriteJunit | undefined> {
  if (junit === undefined) return undefined;
  const write = await (await import("../../output/write.js")).prepareOutput(junit, inputs);
  const { junitText } = await import("../../output/junit.js");
  // An earlier run's report must not stand for a run that stopped before it had results.
  output.ifStoppedEarly = () => write(junitText("cpds", signal.aborted ? [INTERRUPTED] : [], output.errors));
  return (command, cases) => {
    output.ifStoppedEarly = undefined;
    return write(junitText(`cpds ${command}`, cases, output.errors));
  };
}
