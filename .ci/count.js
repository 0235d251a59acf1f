// Prints "N passed, N failed" from vitest's JSON report.
import { existsSync, readFileSync } from "node:fs";

const [report] = process.argv.slice(2);
const files = existsSync(report) ? JSON.parse(readFileSync(report, "utf8")).testResults : [];
const count = (file, status) => file.assertionResults.filter((test) => test.status === status).length;

let [passed, failed] = [0, 0];
for (const file of files) {
  passed += count(file, "passed");
  // A file that cannot even load has no failed test, and counts as one.
  failed += Math.max(count(file, "failed"), file.status === "failed" ? 1 : 0);
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = passed > 0 && failed === 0 ? 0 : 1;
