import { parseModel } from "../../../cpds/pushdown/format/parse.js";
import type { Model } from "../../../cpds/pushdown/model.js";
import { ruleCount } from "../../../cpds/pushdown/model.js";
import type { Loaded, Sources } from "../front-end.js";

export function load({ file, text, defines }: Pick<Sources, "file" | "text" | "defines">): Loaded {
  const integers = [...defines].map(([name, value]) => [name, Number(value)] as const);
  return loadedModel(parseModel(text, { file, defines: new Map(integers) }));
}

export function loadedModel({
  model,
  ...rest
}: Pick<Loaded, "warnings" | "constants"> & { model: Model }): Loaded {
  return {
    ...rest,
    models: [{ kind: "pushdown", model }],
    size: ruleCount(model),
    needsQuery: {
      message: "the model has no query",
      hint: "add one, such as: query bug { SomeProcess: <error _*>; }",
    },
  };
}
