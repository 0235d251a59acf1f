// Random systems as plain data, and their text in the .cpds format.
import fc from "fast-check";
import { initialOf, movesOf } from "./explicit-search.js";

const STATES = ["p", "q"];
const SYMBOLS = ["x", "y", "z"];
const PLAIN = ["a", "b", "c"];

const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, value]) => ({ weight, arbitrary: value })));
const symbol = fc.constantFrom(...SYMBOLS);
const state = fc.constantFrom(...STATES);
const symbols = (length) => fc.array(symbol, { minLength: length, maxLength: length });

const anyPush = weighted([3, symbols(0)], [4, symbols(1)], [3, symbols(2)], [1, symbols(3)]);
const anyAction = weighted(
  [2, fc.constant(null)],
  [7, fc.constantFrom(...PLAIN)],
  [3, fc.constantFrom("m!", "m?")],
);

const ruleOf = (push, on) =>
  fc.record({ states: weighted([3, fc.constant(null)], [1, fc.tuple(state, state)]), push, on });

/** The rules take the symbols in turn, so that few runs get stuck at once. */
const rulesOf = (push, on) =>
  fc
    .array(ruleOf(push, on), { minLength: 4, maxLength: 9 })
    .map((rules) => rules.map((rule, index) => ({ ...rule, top: SYMBOLS[index % SYMBOLS.length] })));

export const processOf = ({ push = anyPush, on = anyAction } = {}) =>
  fc.record({
    stack: weighted([3, symbols(1)], [2, symbols(2)]),
    rules: rulesOf(push, on),
    alphabet: weighted([9, fc.constant([])], [1, fc.subarray(PLAIN, { maxLength: 1 })]),
  });

export const finiteProcess = processOf({ push: symbols(1) });

const pattern = fc.record({
  state: weighted([2, fc.constant(null)], [1, state]),
  stack: fc.oneof(
    symbol.map((top) => `${top} _*`),
    symbols(2).map(([top, next]) => `${top} ${next} _*`),
    fc.constantFrom("", "x", "_ _ _+", "(x | y)* z?", "(_ _)*", "_* y"),
  ),
});

const walk = fc.record({ choices: fc.array(fc.nat(5), { minLength: 3, maxLength: 8 }), open: fc.boolean() });

/** Where a walk of the process on its own ends: a target that only the other processes can keep it from. */
function patternAfter(process, { choices, open }) {
  const [end, ...stack] = choices.reduce((configuration, choice) => {
    const moves = movesOf(process, configuration);
    return moves[choice % moves.length]?.next ?? configuration;
  }, initialOf(process));
  return { state: end, stack: (open ? [...stack.slice(0, 3), "_*"] : stack).join(" ") };
}

const target = fc.record({
  some: fc.boolean(),
  patterns: fc.array(weighted([3, walk], [1, pattern]), { minLength: 1, maxLength: 2 }),
});

/** A system is a list of groups. Group 0 is the array `P0[i]` of `copies` alike processes, and so on. */
export function systemsOf(groupsOf, copies = weighted([5, fc.constant(1)], [1, fc.constant(2)])) {
  const group = (process) =>
    fc
      .record({
        process,
        copies,
        targets: weighted([1, fc.tuple()], [4, fc.tuple(target)], [1, fc.tuple(target, target)]),
      })
      .map((raw) => ({
        ...raw,
        targets: raw.targets.map(({ some, patterns }) => ({
          some,
          patterns: patterns.map((each) => (each.choices ? patternAfter(raw.process, each) : each)),
        })),
      }));
  return groupsOf(group).filter((groups) => groups.some(({ targets }) => targets.length > 0));
}

export const systems = systemsOf((group) =>
  fc.array(group(weighted([4, processOf()], [1, finiteProcess])), { minLength: 2, maxLength: 3 }),
);

function ruleText({ states, top, push, on }) {
  const [from, to] = states ?? ["", ""];
  return `  ${from} <${top}> -> ${to} <${push.join(" ")}>${on ? ` on ${on}` : ""};`;
}

export function textOf(groups) {
  const processes = groups.map(({ process, copies }, index) =>
    [
      `process P${index}[i in 1..${copies}] {`,
      `  init p <${process.stack.join(" ")}>;`,
      ...process.alphabet.map((action) => `  alphabet ${action};`),
      ...process.rules.map(ruleText),
      // Never fires; it makes every name known to the query.
      "  q <unused> -> q <x>; q <unused> -> q <y>; q <unused> -> q <z>;",
      "}",
    ].join("\n"),
  );
  const targets = groups.flatMap(({ targets }, index) =>
    targets.map(({ some, patterns }) => {
      const configurations = patterns.map(({ state, stack }) => `${state ?? ""} <${stack}>`);
      return `  ${some ? "some " : ""}P${index}: ${configurations.join(", ")};`;
    }),
  );
  return [...processes, "query q {", ...targets, "}"].join("\n");
}

const recursiveProcess = processOf().filter(({ rules }) =>
  rules.some(({ top, push }) => push.length > 1 && push[0] === top),
);

export const recursiveSystems = systemsOf(
  (group) => fc.array(group(recursiveProcess), { minLength: 2, maxLength: 4 }),
  fc.constant(1),
);

export const oneStackSystems = systemsOf(
  (group) => fc.tuple(group(recursiveProcess), group(finiteProcess), group(finiteProcess)),
  fc.constant(1),
);

const rule = (top, push, on = null) => ({ states: null, top, push: [...push], on });

/** Grammars over the shared letters, with x as the start symbol. */
function grammarsOver(letters) {
  const letter = fc.constantFrom(...letters);
  const orders = fc.shuffledSubarray(letters, { minLength: letters.length });
  const owed = fc.constantFrom("y", "y", "yy", "yyy", "z", "yz");
  const ending = fc.tuple(fc.constantFrom("", "", "y", "z"), fc.option(letter, { freq: 2 }));
  const shaped = (rulesFor) =>
    fc
      .tuple(orders, owed, ending, letter)
      .map(([[a, b], debt, end, c]) => [...rulesFor(a, b, c, debt), rule("x", ...end)]);
  const counter = shaped((a, b, c, debt) => [rule("x", `x${debt}`, a), rule("y", "", b), rule("z", "", c)]);
  const palindrome = shaped((a, b) => [
    rule("x", "xy", a),
    rule("x", "xz", b),
    rule("y", "", a),
    rule("z", "", b),
  ]);
  const nesting = shaped((a, b, c, debt) => [rule("x", `x${debt}x`, a), rule("y", "", b), rule("z", "", c)]);
  const balance = shaped((a, b) => [
    rule("x", "yx", a),
    rule("x", "zx", b),
    rule("y", "yy", a),
    rule("y", "", b),
    rule("z", "zz", b),
    rule("z", "", a),
  ]);
  const free = fc
    .tuple(rulesOf(anyPush, letter), fc.tuple(letter, letter))
    .map(([rules, [a, b]]) => [
      ...rules.map((each) => ({ ...each, states: null })),
      rule("y", "", a),
      rule("z", "", b),
      rule("x", "xy", a),
    ]);
  return fc.oneof(counter, palindrome, nesting, balance, free);
}

/** Intersections of context-free languages: every process takes part in every action and must empty its stack. */
export const grammarSystems = fc.constantFrom(["a", "b"], PLAIN).chain((letters) =>
  fc.array(
    fc
      .tuple(grammarsOver(letters), fc.constantFrom("x", "x", "x", "xy", "yx", "xx"))
      .map(([rules, stack]) => ({
        process: { stack: [...stack], rules, alphabet: letters },
        copies: 1,
        targets: [{ some: false, patterns: [{ state: null, stack: "" }] }],
      })),
    { minLength: 2, maxLength: 4 },
  ),
);

const memberAction = fc.constantFrom(null, "a[i]", "a[i]", "b[i]", "c", "m!", "m?");
const servedAction = fc.constantFrom(null, "a[*]", "a[*]", "b[*]", "c", "m!", "m?");

/**
 * Three members with indexed actions, and a process that serves them all. With `flaw`, one of the
 * server's rules is missing for one member, so that the system only looks symmetric.
 */
export const arraySystems = fc
  .tuple(
    systemsOf((group) =>
      fc.tuple(group(processOf({ on: memberAction })), group(processOf({ on: servedAction }))),
    ),
    fc.option(fc.nat(), { freq: 2 }),
  )
  .map(([[members, server], flaw]) => {
    const rules = server.process.rules.flatMap((rule) =>
      rule.on?.includes("*")
        ? [1, 2, 3].map((index) => ({ ...rule, on: rule.on.replace("*", index) }))
        : [rule],
    );
    const indexed = rules.filter(({ on }) => on?.includes("["));
    const missing = flaw === null ? null : indexed[flaw % indexed.length];
    const process = { ...server.process, rules: rules.filter((rule) => rule !== missing) };
    return [
      { ...members, copies: 3 },
      { ...server, copies: 1, process },
    ];
  });
