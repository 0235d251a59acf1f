// Preloaded into cpds. It makes the worker misbehave after the first round of a file's second query.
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

if (process.send) {
  let armed = false;
  const emit = process.emit.bind(process);
  process.emit = (event, ...rest) => {
    if (event === "message") armed = rest[0].kind === "decide" && rest[0].input.query === 1;
    return emit(event, ...rest);
  };
  const send = process.send.bind(process);
  process.send = (message, ...rest) => {
    const sent = send(message, ...rest);
    if (armed && message.event?.type === "round") TROUBLES[process.env.TROUBLE]();
    return sent;
  };
}
