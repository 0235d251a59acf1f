#!/usr/bin/env node
import { prestartWorker } from "./workers/child.js";

// The worker boots while this process loads and reads its command line.
prestartWorker(process.argv.slice(2));
const { main } = await import("./cli/main.js");
await main(process.argv.slice(2));
