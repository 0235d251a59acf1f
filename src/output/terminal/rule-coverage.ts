import type { ListedRule, RuleListing } from "../../api/rule-coverage.js";
import { INDENT, type Look, prose } from "./look.js";
import { fileLabel, plural, printable } from "./text.js";

const LONGEST_RULE = 100;

export function drawRuleCoverage(listing: RuleListing, { palette, width }: Look): string[] {
  const { file, rules, unfired, undecided, reason } = listing;
  const row = ({ line, process, rule }: ListedRule) => {
    const text = rule.length > LONGEST_RULE ? `${rule.slice(0, LONGEST_RULE)}…` : rule;
    return `${INDENT}${palette.dim(`line ${line}`)}  ${printable(`${process}: ${text}`)}`;
  };
  const fired = rules - unfired.length - undecided.length;
  return [
    `${palette.bold(`Coverage of ${fileLabel(file)}`)}: ${fired} of ${plural(rules, "rule")} can fire.`,
    ...(unfired.length > 0 ? ["No run fires:", ...unfired.map(row)] : []),
    ...(undecided.length > 0 ? ["Undecided:", ...undecided.map(row), ...prose(reason ?? "", width)] : []),
  ];
}
