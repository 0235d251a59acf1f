import { cli, printTable, sideBySide, timeNode } from "./support/measure.js";

export const title = "Start-up: a trivial check against bare Node";

const REPEATS = 21;
const input = "process P { init <a>; <a> -> <b>; } query q { P: <b>; expect reachable; }";

export async function run() {
  const commands = [
    ["node -e 0", ["-e", "0"]],
    ["cpds --version", [cli, "--version"]],
    ["cpds check", [cli, "check", "-"]],
  ];
  const times = await sideBySide(
    commands.map(
      ([, args]) =>
        () =>
          timeNode(args, { input }).seconds,
    ),
    REPEATS,
  );
  printTable(
    ["command", `seconds (median of ${REPEATS})`, "over bare Node", "ratio"],
    times.map((time, i) => [
      commands[i][0],
      time.toFixed(3),
      (time - times[0]).toFixed(3),
      (time / times[0]).toFixed(1),
    ]),
  );
}
