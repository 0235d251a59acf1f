// Preloaded into cpds. It makes the worker misbehave after the first round of a file's second query,
// after the first answer of a shared search, or on starting the atomicity query whose index is TROUBLE_AT.
const { ChildProcess } = require("node:child_process");
const { writeFileSync } = require("node:fs");

const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);

const TROUBLES = {
  hang() {
    process.send({ type: "hanging" });
    block();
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
    block();
  },
  orphan() {
    writeFileSync("worker.pid", String(process.pid));
    setInterval(() => {}, 1000);
    process.kill(process.ppid, "SIGKILL");
  },
};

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
      const query = kind === "verify" ? input.id.query : undefined;
      armed = query === 1 && process.env.TROUBLE_AT === undefined;
      if (`${query}` === process.env.TROUBLE_AT) TROUBLES[process.env.TROUBLE]();
    }
    if (message.type === "answer" || (armed && message.event?.type === "round"))
      TROUBLES[process.env.TROUBLE]();
    return sent;
  };
} else if (process.env.TROUBLE === "hang") {
  // Time passes at once for a worker that hangs, so that --timeout can be too long for any other to reach.
  let speaker;
  const { setTimeout } = globalThis;
  globalThis.setTimeout = (ring, milliseconds, ...rest) => {
    if (speaker && milliseconds >= 100_000) speaker.alarm = ring;
    return setTimeout(ring, milliseconds, ...rest);
  };
  const { emit } = ChildProcess.prototype;
  ChildProcess.prototype.emit = function (event, ...rest) {
    if (event === "message" && rest[0].type === "hanging") return this.alarm();
    speaker = this;
    const heard = emit.call(this, event, ...rest);
    speaker = undefined;
    return heard;
  };
}
