// Other models as communicating pushdown systems, for the engines that take those.

import { toPushdown } from "../../../abstractions/enumeration/transform.js";
import { translate } from "../../../abstractions/locks/translate.js";
import type { Engine } from "../../context.js";

export const booleanViaPushdown: Engine<"boolean"> = function* (problem, options, context) {
  const transformed = yield* toPushdown(problem, options.threads, context.budget);
  return yield* context.solveTransformed(transformed, options);
};

export const atomicityViaPushdown: Engine<"locks", "atomicity"> = function* (problem, options, context) {
  return yield* context.solveTransformed(yield* translate(problem, context.budget), options);
};
