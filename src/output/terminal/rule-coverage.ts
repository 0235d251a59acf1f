import type { ListedRule, RuleListing } from "../../api/rule-coverage.js";
import { firingText } from "../caveats.js";
import { INDENT, type Look, prose } from "./look.js";
import { fileLabel, printable } from "./text.js";

const LONGEST_RULE = 100;

export function drawRuleCoverage(listing: RuleListing, { palette, width }: Look): string[] {
  const { file, unfired, undecided, reason } = listing;
  const row = ({ line, process, rule }: ListedRule) => {
    const text = rule.length > LONGEST_RULE ? `${rule.slice(0, LONGEST_RULE)}…` : rule;
    return `${INDENT}${palette.dim(`line ${line}`)}  ${printable(`${process}: ${text}`)}`;
  };
  return [
    `${palette.bold(`Coverage of ${fileLabel(file)}`)}: ${firingText(listing)}.`,
    ...(unfired.length > 0 ? ["No run fires:", ...unfired.map(row)] : []),
    ...(undecided.length > 0 ? ["Undecided:", ...undecided.map(row), ...prose(reason ?? "", width)] : []),
  ];
}
