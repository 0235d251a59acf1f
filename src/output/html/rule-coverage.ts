import type { ListedRule, RuleListing } from "../../api/rule-coverage.js";
import { firingText } from "../caveats.js";
import { fileLabel } from "../terminal/text.js";
import { type Html, html } from "./html.js";
import { article, badge, type Column, table } from "./parts.js";

const COLUMNS: Column<ListedRule>[] = [
  { title: "Line", kind: "number", cell: ({ line }) => line },
  { title: "Process", cell: ({ process }) => process },
  { title: "Rule", kind: "name", cell: ({ rule }) => html`<code>${rule}</code>` },
];

export function drawRuleCoverage(listing: RuleListing): Html {
  const { file, unfired, undecided, reason } = listing;
  const lists = Object.entries({ "No run fires": unfired, Undecided: undecided })
    .filter(([, rules]) => rules.length > 0)
    .map(([title, rules]) => html`<h4>${title}</h4>${table(title, COLUMNS, rules)}`);
  const status = unfired.length > 0 ? "warned" : undecided.length > 0 ? "unknown" : "success";
  const content =
    lists.length > 0
      ? html`${lists}${reason && html`<p>${reason}</p>`}`
      : html`<p>Some run fires each rule.</p>`;
  return article(fileLabel(file), badge(status, firingText(listing)), content, lists.length > 0);
}
