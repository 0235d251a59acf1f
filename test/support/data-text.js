// The .cpds text of the models of random-data.js. Each rule and each target has a line of its own.
import { expressionText, nameOf } from "./data-expressions.js";

const list = (expressions) => expressions.map(expressionText).join(", ");
const nameText = (name) => (name ? nameOf(name[0], name.slice(1).map(expressionText)) : "");
const patternsText = (patterns) =>
  patterns.map(({ state, stack }) => `${state ?? ""} <${stack.join(" ")}>`).join(", ");

export function variableText({ name, dimensions, low, high, wraps, initial }) {
  const indices = dimensions.map((bounds) => bounds.join(".."));
  const type = low === 0 && high === 1 ? "bool" : `${low}..${high}`;
  const values = new Set(initial).size > 1 ? `{${initial.join(", ")}}` : initial[0];
  return `var ${nameOf(name, indices)}: ${type}${wraps ? " wrapping" : ""} = ${values};`;
}

function ruleText({ from, top, to, push, action, mark, sends, receives, guard, assignments, times, only }) {
  const rule = [
    `${nameText(from)} <${nameText(top)}> -> ${nameText(to)} <${push.map(nameText).join(" ")}>`,
    action ? ` on ${nameText(action)}${mark} ${list([...sends, ...receives])}` : "",
    guard === null ? "" : ` when ${expressionText(guard)}`,
    assignments.length > 0
      ? ` do ${assignments.map((sides) => sides.map(expressionText).join(" = ")).join(", ")}`
      : "",
    ";",
  ].join("");
  const chosen = only ? `if (${expressionText(only)}) { ${rule} }` : rule;
  return times ? `for k in 1..${times} { ${chosen} }` : chosen;
}

function targetText({ form, number, conditions }) {
  const parts = conditions.map(({ group, member, patterns }) => {
    const some = form === "some" && !member ? "some " : "";
    return `${some}P${group}${member ? `[${member}]` : ""}: ${patternsText(patterns)}`;
  });
  return `${number === undefined ? "" : `${form} ${number} `}${parts.join(" || ")};`;
}

/** Each line, with the rule that it states, or a query that ends with its target. */
export function dataLines({ receiversFirst, variables, groups, queries }) {
  const lines = [];
  const add = (text, source) => text && lines.push({ text, source });
  add(receiversFirst && "receivers first;");
  for (const variable of variables) add(variableText(variable));
  for (const [index, { copies, variables, stack, alphabet, final, rules }] of groups.entries()) {
    add(`process P${index}[i in 1..${copies}] {`);
    for (const variable of variables) add(`  ${variableText(variable)}`);
    add(`  init p <${stack.join(" ")}>;`);
    add(alphabet.length > 0 && `  alphabet ${alphabet.join(", ")};`);
    add(final.length > 0 && `  final ${patternsText(final)};`);
    for (const rule of rules) add(`  ${ruleText(rule)}`, rule);
    add("}");
  }
  for (const { name, targets, when, ending } of queries.filter(({ ending }) => ending !== "outOfRange")) {
    add(`query ${name} {`);
    for (const [at, target] of targets.entries())
      add(`  ${targetText(target)}`, { targets: targets.slice(0, at + 1) });
    add(when && `  when ${expressionText(when)};`, { targets: [], when });
    add(ending && "  deadlock;");
    add("}");
  }
  return lines;
}

export const dataText = (model) =>
  dataLines(model)
    .map(({ text }) => text)
    .join("\n");
