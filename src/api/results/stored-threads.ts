// The shape of a saved run of threads. The replay judges what it says.

import { z } from "zod";
import { THREAD_ACTIONS } from "../../../cpds/thread-witness.js";
import { DATA_MODELS } from "../../frontends/front-end.js";

const value = z.union([z.boolean(), z.number(), z.string()]);
const binding = z.object({ name: z.string(), value, meaning: z.string().optional() });
const symbols = z.array(z.string()).optional();
const frame = z.object({ process: z.string(), procedure: z.string() });
const entry = frame.extend({ locals: z.array(binding).optional(), stack: symbols });
const position = frame.extend({
  line: z.int().default(0),
  text: z.string().default(""),
  column: z.int().optional(),
  file: z.string().optional(),
});

const move = position.extend({
  choice: z.int(),
  changes: z.array(binding.extend({ shared: z.boolean() })),
  enters: entry.optional(),
  returns: z.array(value).optional(),
  pop: z.string().optional(),
  push: symbols,
  reads: z.array(binding).optional(),
  chosen: z.array(value).optional(),
  inputs: symbols,
});

export const threadWitness = z.object({
  stackOf: z.enum(["calls", "symbols"]),
  query: z.object({ name: z.string(), index: z.int() }),
  values: z.array(binding),
  threads: z.array(entry),
  steps: z.array(z.object({ action: z.enum(THREAD_ACTIONS), moves: z.tuple([move]) })),
  end: position.optional(),
  outcome: z.string(),
  threadsPerSite: z.int().optional(),
});

export const aim = {
  label: z.string().optional(),
  init: z.string().optional(),
  target: z.string().optional(),
  dataModel: z.enum(DATA_MODELS).optional(),
  includeDir: symbols,
};
