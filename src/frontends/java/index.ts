import { decodeText } from "../../api/files/decode.js";
import { parseEml } from "../eml/parse.js";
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
  const parts = models.map(({ name, file, line, eml, origins, mayHide, mayInvent }): LockPart => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return {
      object: count > 1 ? `${name} #${count}` : name,
      file,
      eml,
      note: NOTE,
      mayHide,
      mayInvent,
      program() {
        try {
          return parseEml(eml, file).program;
        } catch (error) {
          // Its lines are not the user's, so it must not pass as an error in the input.
          throw new Error(`the model of ${name} does not load: ${(error as Error).message}`);
        }
      },
      origin: (at) => origins.get(at) ?? { file, line, text: "" },
    };
  });
  return { warnings, parts };
}
