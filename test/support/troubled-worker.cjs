// Preloaded into cpds. It makes the worker misbehave after the first round of a file's second query,
// or on starting the atomicity query that TROUBLE_AT names.
const { writeFileSync } = require("node:fs");

const TROUBLES = {
  hang() {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  },
  exhaust() {
    for (const hoard = []; ; ) hoard.push(new Array(1e6).fill(0.5));
  },
  die() {
    process.kill(process.pid, "SIGKILL");
  },
  fault() {
    throw new TypeError("planted fault");
  },
  interrupt() {
    process.kill(process.ppid, "SIGINT");
    TROUBLES.hang();
  },
  orphan() {
    writeFileSync("worker.pid", String(process.pid));
    setInterval(() => {}, 1000);
    process.kill(process.ppid, "SIGKILL");
  },
};

const placeOf = ({ process, pattern, variables }) => [process, pattern, ...variables].join(":");

if (process.send) {
  let armed = false;
  const requests = [];
  const emit = process.emit.bind(process);
  process.emit = (event, ...rest) => {
    if (event === "message") requests.push(rest[0]);
    return emit(event, ...rest);
  };
  const send = process.send.bind(process);
  process.send = (message, ...rest) => {
    const sent = send(message, ...rest);
    if (message.type === "started") {
      const { kind, input } = requests.shift();
      armed = kind === "decide" && input.query === 1;
      if (kind === "atomicity" && placeOf(input.query) === process.env.TROUBLE_AT)
        TROUBLES[process.env.TROUBLE]();
    }
    if (armed && message.event?.type === "round") TROUBLES[process.env.TROUBLE]();
    return sent;
  };
}
