import { prestartWorker } from "./workers/child.js";

// The worker boots while this process loads and reads its command line.
prestartWorker(process.argv.slice(2));
import("./cli/main.js").then(({ main }) => main(process.argv.slice(2)));
