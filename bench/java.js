import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { cli, printTable } from "./support/measure.js";

export const title = "Atomicity of generated Java programs";

/** About a hundred lines: a guarded service that calls its neighbours. One in twenty-five forgets a lock. */
function service(index, count) {
  const methods = Array.from(
    { length: 8 },
    (_, method) => `
  public ${index % 25 === 0 && method === 0 ? "" : "synchronized "}int step${method}(int amount) {
    int seen = field${method % 3};
    for (int i = 0; i < amount; i++) {
      if (seen > i) {
        seen = helper(seen);
      }
    }
    field${(method + 1) % 3} = seen;
    return seen;
  }`,
  );
  const children = [2 * index + 1, 2 * index + 2].filter((child) => child < count);
  return `package app;
import java.util.*;
public class Service${index} {
  private int field0, field1, field2;
  private final List<String> log = new ArrayList<>();
${children.map((child) => `  private final Service${child} next${child} = new Service${child}();`).join("\n")}
  private int helper(int value) {
    log.add("value " + value);
    return value + field0;
  }
${methods.join("")}

  public void serve(int request) {
    switch (request) {
${methods.map((_, method) => `      case ${method}: step${method}(request); break;`).join("\n")}
    }
${children.map((child) => `    next${child}.serve(request);`).join("\n")}
  }
}
`;
}

const MAIN = `package app;
public class Main {
  public static void main(String[] args) {
    Service0 root = new Service0();
    for (int i = 0; i < 8; i++) new Thread(() -> root.serve(args.length)).start();
  }
}
`;

function generate(services) {
  const folder = mkdtempSync(join(tmpdir(), "cpds-java-"));
  const texts = [MAIN, ...Array.from({ length: services }, (_, index) => service(index, services))];
  for (const code of texts) writeFileSync(join(folder, `${/class (\w+)/.exec(code)[1]}.java`), code);
  return {
    folder,
    lines: texts.join("").split("\n").length,
    remove: () => rmSync(folder, { recursive: true }),
  };
}

/** Of a process and its children together. */
function residentMegabytes(pid) {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" }).trim().split("\n");
  const family = rows
    .map((row) => row.trim().split(/\s+/).map(Number))
    .filter(([own, parent]) => own === pid || parent === pid);
  return family.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0) >> 10;
}

async function measure(services) {
  const { folder, lines, remove } = generate(services);
  const started = performance.now();
  const child = spawn(process.execPath, [cli, "atomicity", folder, "--json"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  let peak = 0;
  const sampler = setInterval(() => {
    peak = Math.max(peak, residentMegabytes(child.pid));
  }, 250);
  try {
    const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
    const seconds = (performance.now() - started) / 1000;
    if (status !== 1) throw new Error(`cpds atomicity exited ${status}, though a lock is missing`);
    const { queries } = JSON.parse(output);
    const count = (wanted) => queries.filter(({ verdict }) => verdict === wanted).length;
    const objects = new Set(queries.map(({ object }) => object)).size;
    return {
      lines,
      seconds,
      cells: [lines, objects, queries.length, count("violation"), count("unknown"), peak],
    };
  } finally {
    clearInterval(sampler);
    remove();
  }
}

export async function run() {
  const runs = [];
  for (const services of [48, 160, 480]) runs.push(await measure(services));
  const perLine = ({ seconds, lines }) => seconds / lines;
  printTable(
    ["lines", "objects", "queries", "violations", "unknown", "peak MB", "seconds", "per line, against row 1"],
    runs.map((one) => [...one.cells, one.seconds.toFixed(1), (perLine(one) / perLine(runs[0])).toFixed(2)]),
  );
}
