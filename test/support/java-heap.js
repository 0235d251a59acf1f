import { start } from "../../src/frontends/java/harness/start.js";
import { ClassReader } from "../../src/frontends/java/read/classes.js";
import { normalSource } from "../../src/frontends/line-ends.js";
import { parseTree } from "../../src/frontends/syntax-tree.js";

/** The points-to analysis of one Java file, with its coverage. */
export async function heapOf(text, settings = {}) {
  const source = normalSource(text, "F.java");
  const refuse = (_at, _code, message) => {
    throw new Error(message);
  };
  const reader = new ClassReader();
  reader.read([{ source, tree: await parseTree("java", source.text, refuse) }], () => {});
  return start(reader, settings, source);
}

/** The methods of the sources that run, as `Class.method`. */
export const methodsRun = ({ heap }) =>
  new Set(heap.contexts.map(({ method }) => `${method.owner.name}.${method.name}`));
