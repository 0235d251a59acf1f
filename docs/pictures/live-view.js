// Takes the README's picture from a real run: npm run build && node docs/pictures/live-view.js
import { writeFileSync } from "node:fs";
import { inTerminal } from "../../test/support/terminal.js";

const ARGS = ["check", "models/bluetooth-v3-looping.cpds", "-D", "N=30"];

const terminal = inTerminal(ARGS, { rows: 30, shell: `echo '$ cpds ${ARGS.join(" ")}'; exec "$@"` });
await terminal.waitFor((screen) => / [3-9]\.\d s {2}q stops/.test(screen) && screen.includes("↑"));
writeFileSync(new URL("live-view.svg", import.meta.url), terminal.svg());
terminal.keys("q");
await terminal.ended;
