import type { Assembled } from "../../../cpds/pushdown/format/assemble.js";
import { parseModel } from "../../../cpds/pushdown/format/parse.js";
import { ruleCount } from "../../../cpds/pushdown/model.js";
import { type Loaded, lineReader, type Sources } from "../front-end.js";

export function load({ file, text, defines }: Pick<Sources, "file" | "text" | "defines">): Loaded {
  const integers = [...defines].map(([name, value]) => [name, Number(value)] as const);
  return loadedModel(parseModel(text, { file, defines: new Map(integers) }), text);
}

export function loadedModel(
  { model, rulePlaces, ...rest }: Assembled & Pick<Loaded, "constants">,
  text = "",
): Loaded {
  return {
    ...rest,
    models: [{ kind: "pushdown", model, rulePlaces, textOf: lineReader(text) }],
    size: ruleCount(model),
    needsQuery: {
      message: "the model has no query",
      hint: "add one, such as: query bug { SomeProcess: <error _*>; }",
    },
  };
}
