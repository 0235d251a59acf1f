// Preloaded into cpds. Its workers log each sample of a comparison to samples.log, and misbehave in the
// sample that LIE_AT names, as in "global:2" for the second of that policy.
// In the sample that LATE_AT names, an hour passes with the first round.
const { appendFileSync, readFileSync } = require("node:fs");

const LIES = {
  contradict: (output) => ({
    ...output,
    verdict: output.verdict === "reachable" ? "unreachable" : "reachable",
  }),
  giveUp: (output) => ({ ...output, verdict: "unknown", reason: "planted limit" }),
  die: () => process.kill(process.pid, "SIGKILL"),
  fault() {
    throw new TypeError("planted fault");
  },
  interrupt() {
    process.kill(process.ppid, "SIGINT");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  },
};

if (process.send) {
  let place;
  const kinds = [];
  const emit = process.emit.bind(process);
  process.emit = (event, ...rest) => {
    if (event === "message") kinds.push(rest[0].kind);
    if (event === "message" && rest[0].kind === "measure") {
      const { policy } = rest[0].input.options;
      appendFileSync("samples.log", `${policy} ${kinds}\n`);
      const lines = readFileSync("samples.log", "utf8").split("\n");
      place = `${policy}:${lines.filter((line) => line.startsWith(`${policy} `)).length}`;
    }
    return emit(event, ...rest);
  };
  const send = process.send.bind(process);
  process.send = (message, ...rest) => {
    if (message.event?.type === "round" && place === process.env.LATE_AT) {
      const later = performance.now() + 3_600_000;
      performance.now = () => later;
    }
    const lies = message.type === "done" && place !== undefined && place === process.env.LIE_AT;
    return send(lies ? { ...message, output: LIES[process.env.LIE](message.output) } : message, ...rest);
  };
} else if (process.env.BALLAST_MEGABYTES) {
  globalThis.ballast = Buffer.alloc(process.env.BALLAST_MEGABYTES * 2 ** 20, 1);
}
