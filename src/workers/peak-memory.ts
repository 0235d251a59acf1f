import { readFileSync } from "node:fs";

/** On Linux, maxRSS starts at the size of the parent, so it would count the command's own memory. */
function peakKilobytes(): number {
  try {
    const [, kilobytes] = /^VmHWM:\s*(\d+) kB/m.exec(readFileSync("/proc/self/status", "utf8")) ?? [];
    if (kilobytes) return Number(kilobytes);
  } catch {
    // Other systems have no such file.
  }
  return process.resourceUsage().maxRSS;
}

/** The most resident memory that this process has had, to a tenth of a megabyte. */
export function peakMegabytes(): number {
  return Math.round(peakKilobytes() / 102.4) / 10;
}
