// Rendezvous. The name of a channel stands for a byte in which the library keeps its state.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { variable } from "../build.js";
import { callLibrary } from "../check/apply.js";
import { literalIn } from "../check/literals.js";
import { addressOf } from "../check/operators.js";
import type { Global } from "../typed.js";
import { define } from "./built-in.js";

const statesOf = new WeakMap<object, Map<string | undefined, Global>>();

export const CHANNELS = define("cpds_send cpds_recv", 1, ({ c, name, at, args: [channel] }) => {
  const literal = literalIn(channel) ?? c.mistyped(channel, "a string literal");
  const states = getOrAdd(statesOf, c.linkage, () => new Map());
  const state = getOrAdd(states, literal.key, (): Global => {
    const own = { isLibrary: true, isInternal: true, definition: { strength: "tentative" } } as const;
    return { kind: "global", name: literal.name, at, type: c.platform.char, ...own };
  });
  return callLibrary(c, `__${name}`, [addressOf(c, variable(state, at))], at, name);
});
