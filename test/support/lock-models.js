// Inputs whose models are written in EML, with the fields that a front end such as Java's gives them.

import { Input } from "../../src/api/input.js";
import { wrap } from "../../src/api/library.js";
import { sourceWithoutBytes } from "../../src/api/sources.js";
import { load } from "../../src/frontends/eml/index.js";

export const modelOf = (text, fields = {}) => ({ ...load({ file: "m.eml", text }).models[0], ...fields });

/** What `load` gives for a program with these models. */
export function sourceOf(models, fields = {}) {
  const loaded = { models, warnings: [], size: 0, ...fields };
  return wrap(new Input(sourceWithoutBytes("m.eml", "eml"), loaded), {});
}
