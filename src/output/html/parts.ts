// Pieces that every kind of report uses.

import { groupsBy, inParts } from "../alike.js";
import type { Standing } from "../caveats.js";
import { type Content, type Html, html } from "./html.js";

const LOOKS: Record<Standing, readonly [tone: string, mark: string]> = {
  success: ["good", "✓"],
  warned: ["open", "!"],
  failure: ["bad", "✗"],
  unknown: ["open", "?"],
  interrupted: ["open", "!"],
  badInput: ["bad", "!"],
  fault: ["bad", "!"],
};

const MOST_LISTED = 6;
const ROWS_IN_A_PART = 200;

export const toneOf = (status: Standing) => LOOKS[status][0];
export const markOf = (status: Standing) => LOOKS[status][1];

export function badge(status: Standing, text: string): Html {
  return html`<span class="badge ${toneOf(status)}"><span aria-hidden="true">${markOf(status)}</span> ${text}</span>`;
}

export function drawWarnings(texts: readonly string[]): Html[] {
  return texts.map((text) => html`<p class="warning">${text}</p>`);
}

export function listed(names: readonly string[], separator = ", "): string {
  const more = names.length - MOST_LISTED;
  return more > 1 ? `${names.slice(0, MOST_LISTED).join(separator)} and ${more} more` : names.join(separator);
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms` : `${seconds.toFixed(2)} s`;
}

/** A browser lays out nothing of a closed fold, which keeps a long page quick. */
export function fold(summary: Content, content: Content, open = false): Html {
  return html`<details${open && html` open`}><summary>${summary}</summary>${content}</details>\n`;
}

/** A query or a finding, under a heading that opens it. */
export function article(title: string, badges: Content, content: Content, open: boolean): Html {
  return html`<article>${fold(html`<h3>${title}</h3> ${badges}`, content, open)}</article>`;
}

export interface Column<Row> {
  readonly title: string;
  readonly kind?: "number" | "name";
  cell(row: Row): Content;
}

/** A long table comes in parts, of which the first is open. */
export function table<Row>(label: string, columns: readonly Column<Row>[], rows: readonly Row[]): Html {
  const classes = columns.map(({ kind }) => kind && html` class="${kind}"`);
  const head = columns.map(({ title }, at) => html`<th scope="col"${classes[at]}>${title}</th>`);
  const cells = (row: Row) => columns.map(({ cell }, at) => html`<td${classes[at]}>${cell(row)}</td>`);
  const draw = (part: readonly Row[]) =>
    html`<div class="scroll" role="group" tabindex="0" aria-label="${label}"><table>
      <thead><tr>${head}</tr></thead><tbody>${part.map((row) => html`<tr>${cells(row)}</tr>\n`)}</tbody>
      </table></div>`;
  if (rows.length <= ROWS_IN_A_PART) return draw(rows);
  return html`${inParts(rows, ROWS_IN_A_PART).map((part, index) => {
    const before = index * ROWS_IN_A_PART;
    return fold(`Rows ${before + 1}–${before + part.length} of ${rows.length}`, draw(part), index === 0);
  })}`;
}

/** How many items have each status and label. What did not pass comes first. */
export function talliesOf<T>(
  items: readonly T[],
  statusOf: (one: T) => Standing,
  labelOf: (one: T) => string,
) {
  const groups = groupsBy(passedLast(items, statusOf), (item) => [statusOf(item), labelOf(item)]);
  return groups.map((all) => ({ status: statusOf(all[0]), label: labelOf(all[0]), count: all.length }));
}

export function passedLast<T>(items: readonly T[], statusOf: (item: T) => Standing): T[] {
  const passed = (item: T) => Number(statusOf(item) === "success");
  return items.toSorted((a, b) => passed(a) - passed(b));
}
