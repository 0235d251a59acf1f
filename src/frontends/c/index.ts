import { basename } from "node:path";
import { getOrAdd } from "../../../cpds/collections.js";
import { Reporter } from "../../../cpds/diagnostics.js";
import type { Instances, IntegerProgram } from "../../../cpds/integers/program.js";
import type { Locate } from "../../../cpds/integers/source-view.js";
import { type Host, type Loaded, type Sources, shortLine } from "../front-end.js";
import { lowerC } from "./lower.js";
import { preprocess } from "./preprocess.js";

/** How many threads each call of pthread_create may start, in the order in which they are tried. */
const THREAD_BOUNDS = [1, 2, 4, 8, 16];

export async function load({ file, text, defines, settings }: Sources, host: Host): Promise<Loaded> {
  const { dataModel = "ilp32", includeDir = [] } = settings;
  const { places, ...preprocessed } = await preprocess(file, text, { dataModel, defines, includeDir }, host);
  const reporter = new Reporter(places);
  const instances = new Map<number, Promise<IntegerProgram>>();
  const instance = (threadsPerSite: number, reportTo = new Reporter(places)) =>
    getOrAdd(instances, threadsPerSite, () =>
      lowerC(preprocessed.text, reportTo, { dataModel, threadsPerSite }),
    );
  const first = await instance(THREAD_BOUNDS[0], reporter);

  const uses = new Map<string, number>();
  const assertions = first.queries.map(({ at }) => {
    const place = places.place(at);
    const name =
      place.file === file ? `assert:${place.line}` : `assert:${basename(place.file)}:${place.line}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return { name: use === 1 ? name : `${name}#${use}`, line: place.line };
  });
  const located = new Map<number, ReturnType<Locate>>();
  const locate: Locate = (at) =>
    getOrAdd(located, at, () => {
      const place = places.place(at);
      const prefix = place.file === file ? "" : `${basename(place.file)}: `;
      return {
        line: place.line,
        text: prefix + shortLine(place.sourceLine),
        column: place.column,
        ...(place.file !== file && { file: place.file }),
      };
    });
  const program: Instances = { threadBounds: THREAD_BOUNDS, instance, place: (at) => places.place(at) };
  return {
    models: [{ kind: "program", program, assertions, locate }],
    warnings: [...preprocessed.warnings, ...reporter.finish()],
    constants: [...new Set([...defines.keys(), ...(text.match(/\b[A-Za-z_]\w*/g) ?? [])])],
    size: first.locations.length,
    needsQuery: {
      message: "the program has no assertion",
      hint: "add a call of assert or reach_error, and leave NDEBUG undefined",
    },
  };
}
