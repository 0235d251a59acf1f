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

const CALLS_ANY = 'process "client#2" { main { while (*)';

/** A model like one of Java's. The text has one function on each line, so the line's first word is its method. */
export function objectModel(text, { object = "C:1", file = "src/C.java", shift = 0, ...fields } = {}) {
  const lines = text.split("\n");
  const origin = (line) => {
    const [, name] = /^\s*"?([\w:]*)/.exec(lines[line - 1]);
    return { file, line: line + shift, text: lines[line - 1], method: `C.${name}` };
  };
  const originals = new Map(text.includes(CALLS_ANY) ? [["client#2", "client#1"]] : []);
  return modelOf(text, { object, file, origin, originals, ...fields });
}

/** Two clients that call any of the methods, given as lines of EML. */
export function libraryText(...methods) {
  const calls = methods.map((method) => `if (*) { ${/^\S+/.exec(method)[0]}(); }`).join(" ");
  const clients = [1, 2].map((copy) => `process "client#${copy}" { main { while (*) { ${calls} } } }`);
  return ["lock: l; var: x, y;", ...methods, ...clients].join("\n");
}

export const LIBRARY = { coverage: { main: null, checked: [], unchecked: [] } };
