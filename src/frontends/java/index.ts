import { decodeText } from "../../api/files/decode.js";
import type { LoadedLocks, LockPart, ModelSource } from "../table.js";
import { lowerJava } from "./lower.js";

const NOTE = "Branch conditions were ignored, so the schedule may be infeasible.";

export async function load(source: ModelSource): Promise<LoadedLocks> {
  const files = (source.members ?? [source]).map(({ file, bytes }) => ({ file, text: decodeText(bytes) }));
  const { models, warnings } = await lowerJava(files, {
    main: source.settings?.main,
    forRaces: source.forRaces,
  });
  const counts = new Map<string, number>();
  const parts = models.map(({ name, ...model }): LockPart => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return { ...model, object: count > 1 ? `${name} #${count}` : name, note: NOTE };
  });
  return { warnings, parts };
}
