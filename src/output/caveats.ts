// What verdicts must be read with: their warnings and, for Java, the classes that they cover and what was assumed or left out.

import type { Diagnostic } from "../../cpds/diagnostics.js";
import { type Result, type Status, statusOf } from "../api/results/result.js";
import type { RuleListing } from "../api/rule-coverage.js";
import type { Coverage, ListedClass } from "../frontends/front-end.js";
import { groupsBy } from "./alike.js";
import { plural } from "./terminal/text.js";

const MOST_NAMED = 4;
const MOST_REASONS = 4;
const MOST_WARNINGS = 3;

const PACKAGE = /^(?:\p{Ll}[^.]*\.)+/u;
/** Quoted text, numbers, and the words that look like names in code. */
const SPECIFICS = /"[^"]*"|[\p{L}\p{N}_$]*(?:[\p{Lu}\p{N}_$(]|\.\p{L})\S*/gu;

/** How a result is marked. One that passes with warnings must not look like a plain success. */
export type Standing = Status | "warned";

export function standingOf(result: Result, status = statusOf(result)): Standing {
  return status === "success" && result.warnings?.length ? "warned" : status;
}

/** As in "unreachable, with 2 warnings". */
export function withWarnings(verdict: string, { warnings = [] }: Pick<Result, "warnings">): string {
  return warnings.length > 0 ? `${verdict}, with ${plural(warnings.length, "warning")}` : verdict;
}

/** The first few, and a count of the rest. Only one that the search finds has not been reported with its hint before. */
export function warningTexts({ warnings = [] }: Pick<Result, "warnings">): string[] {
  const texts = warnings.slice(0, MOST_WARNINGS).map(({ code, line, message, hint }) => {
    const advice = code === "out-of-range" && hint ? `; ${hint}` : "";
    return `Warning${line > 0 ? ` at line ${line}` : ""}: ${message}${advice}.`;
  });
  const rest = warnings.length - texts.length;
  return rest > 0 ? [...texts, `And ${plural(rest, "more warning")}.`] : texts;
}

export function firingText({ rules, unfired, undecided }: RuleListing): string {
  return `${rules - unfired.length - undecided.length} of ${plural(rules, "rule")} can fire`;
}

export const isCaveat = ({ code }: Diagnostic) => code === "assumed" || code === "not-modelled";

/** Texts are of one kind if they differ only in the names that they mention. The commonest kind comes first. */
function byKind<T>(items: readonly T[], textOf: (item: T) => string): T[][] {
  return groupsBy(items, (item) => textOf(item).replace(SPECIFICS, "")).sort((a, b) => b.length - a.length);
}

export const kindsOf = (caveats: readonly Diagnostic[]) =>
  byKind(caveats, ({ code, message }) => `${code} ${message}`);

/** A sentence that counts them. Empty if there are none. */
export function caveatsText(warnings: readonly Diagnostic[]): string {
  const [assumed, missing] = ["assumed", "not-modelled"].map(
    (wanted) => warnings.filter(({ code }) => code === wanted).length,
  );
  const parts = [
    assumed > 0 && plural(assumed, "assumption"),
    missing > 0 && plural(missing, "place that is not modelled", "places that are not modelled"),
  ].filter(Boolean);
  return parts.length > 0 ? `Read the verdicts with the warnings about ${parts.join(" and ")}.` : "";
}

function named(classes: readonly ListedClass[]): string {
  const names = classes.map((listed) => listed.class.replace(PACKAGE, ""));
  const more = names.length - MOST_NAMED;
  return more > 1 ? `${names.slice(0, MOST_NAMED).join(", ")} and ${more} more` : names.join(", ");
}

/** A sentence on what was checked, then one for each kind of reason why a class was not. */
export function coverageTexts({ main, checked, unchecked }: Coverage): string[] {
  const classes = (list: readonly ListedClass[]) => plural(list.length, "class", "classes");
  const subject =
    main !== null
      ? `Checked the program that ${main}.main starts.`
      : checked.length > 0
        ? `Checked ${classes(checked)} as shared by a library's clients: ${named(checked)}.`
        : "Checked no class, since none looks shared; name one with --class.";
  const kinds = byKind(unchecked, ({ reason }) => reason);
  const rest = kinds.slice(MOST_REASONS).flat();
  return [
    subject,
    ...kinds.slice(0, MOST_REASONS).map((alike) => {
      const isSame = alike.every(({ reason }) => reason === alike[0].reason);
      return `Not checked: ${named(alike)} (${isSame ? "" : "such as: "}${alike[0].reason}).`;
    }),
    ...(rest.length > 0 ? [`Not checked, for other reasons: ${named(rest)}.`] : []),
  ];
}
