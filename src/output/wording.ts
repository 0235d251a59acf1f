// What a finding means, in plain text for any view.

import { sortedSet } from "../../cpds/collections.js";
import type { Witness } from "../../cpds/pushdown/witness.js";
import { isInBaseline } from "../api/results/result.js";
import { groupsBy, listOf, MOST_LISTED } from "./alike.js";
import { type Finding, markedSteps, type Party, queriesOf, type Violation } from "./findings.js";
import { byPlace } from "./source-lines.js";
import { placeText, plural } from "./terminal/text.js";

/** Entry n - 1 has the title and the story of pattern n. Q tears P's unit of work, on the locations x and y. */
export const PATTERN_WORDING = Object.entries({
  "Lost update": "P reads x, Q changes it, and P then writes it from the stale value, so Q's update is lost.",
  "Unrepeatable read": "P reads x twice and Q changes it in between, so the two reads can disagree.",
  "Intermediate value read": "Q reads x between two writes by P, so it sees a value that was not final.",
  "Own write not read back": "P writes x and reads it back, but Q overwrites it in between.",
  "Lost write": "Q writes x between two writes by P, so Q's write is lost.",
  "Mixed writes": "Q writes x and y between P's writes of them, which leaves x from Q and y from P.",
  "Mixed writes, in opposite order":
    "Q writes y and x between P's writes of x and y, which leaves x from Q and y from P.",
  "Crossed writes": "P writes x then y while Q writes y then x, which leaves x from Q and y from P.",
  "Half-done update read": "Q reads x and y between P's writes of them, so it sees the new x with the old y.",
  "Half-done update read, in opposite order":
    "Q reads y and x between P's writes of x and y, so it sees the old y with the new x.",
  "Inconsistent reads": "Q writes x and y between P's reads of them, so P sees the old x with the new y.",
  "Inconsistent reads, in opposite order":
    "Q writes y and x between P's reads of x and y, so P sees the old x with the new y.",
  "Reads across an update": "P reads x before Q writes it but y after, so P sees the old x with the new y.",
  "Update across reads": "Q reads y before P writes it but x after, so Q sees the old y with the new x.",
}).map(([title, story]) => ({ title, story }));

/** A query of any command, by the fields of its JSON. Saved results need not have the lines of accesses. */
export type QuerySubject = { readonly object?: string } & (
  | { readonly process: string; readonly pattern: number; readonly locations: readonly string[] }
  | {
      readonly location: string;
      readonly accesses: readonly { readonly process: string; readonly op: string; readonly line?: number }[];
    }
  | { readonly name: string }
);

/** What a query asks, for people. Only the queries of `check` have names that people wrote or can read. */
export function queryTitle(subject: QuerySubject): string {
  const on = subject.object ? `, on ${objectText(subject.object)}` : "";
  if ("pattern" in subject) {
    const title = PATTERN_WORDING[subject.pattern - 1]?.title.toLowerCase();
    if (!title) return `atomicity violations${on}`;
    // The variables follow the noun, as in "mixed writes of x and y, in opposite order".
    const [noun, rest = ""] = title.split(/(?=, | not )/);
    return `${noun} of ${subject.locations.join(" and ")}${rest} in ${subject.process}${on}`;
  }
  if ("waits" in subject && subject.object) return `deadlock on ${subject.object}`;
  if (!("accesses" in subject)) return subject.name;
  const accesses = subject.accesses.map(
    ({ process, op, line }) => `${process}'s ${op}${line ? ` at line ${line}` : ""}`,
  );
  const between = accesses.length > 0 ? ` between ${accesses.join(" and ")}` : "";
  return subject.location ? `data race on ${subject.location}${between}${on}` : `data races${on}`;
}

/** A Java object is named by its class and the line that makes it, as in Pool:14. */
function objectText(object: string): string {
  return object.replace(/^([^:]+):(\d+)( #\d+)?$/, "the $1$3 made at line $2");
}

function codeName({ function: name, process }: Party): string {
  return name === "main" && process !== name ? `${process}'s main` : name;
}

export function titleOf({ example, parties }: Finding): string {
  if ("waits" in example) return `Deadlock in ${listOf(parties.map(codeName))}`;
  const [one, other] = parties.map(codeName);
  if (!("pattern" in example))
    return `Data race on ${example.location} ${one === other ? `in ${one}` : `between ${one} and ${other}`}`;
  const { title } = PATTERN_WORDING[example.pattern - 1];
  return `${title}: ${one} is interrupted by ${one === other ? `another ${other}` : other}`;
}

/** Where the parties are, as in "a.eml:3 and a.eml:9". */
export const placesOf = ({ parties }: Finding) => listOf(parties.map(placeText));

export function sentenceOf(finding: Finding): string {
  return [storyOf(finding), ...entriesOf(finding), finding.example.note].filter(Boolean).join(" ");
}

/** For a race in a library, the methods that its clients called, unless they are those with the accesses. */
function entriesOf({ example }: Finding): string[] {
  return markedSteps(example).flatMap(({ process, via, function: name }) =>
    via && via !== name ? `${process} gets there by calling ${via}.` : [],
  );
}

function waitTexts(parties: readonly Pick<Party, "process" | "does">[]): string[] {
  return groupsBy(parties, ({ does }) => does).map((alike) => {
    const names = listOf(alike.map(({ process }) => process));
    return `${names} ${alike.length > 1 ? "wait" : "waits"} for ${alike[0].does}`;
  });
}

/** How a run of pushdown processes ends, if that is in a deadlock or before a step that is out of range. Otherwise empty. */
export function endingOf({ waits, failure }: Witness): string {
  if (failure) return `${failure.process} would go out of range at line ${failure.line}: ${failure.message}.`;
  if (!waits) return "";
  const texts = waitTexts(waits.map(({ process, waitsFor }) => ({ process, does: waitsFor })));
  const shown = texts.length > MOST_LISTED + 1 ? [...texts.slice(0, MOST_LISTED), "Others wait too"] : texts;
  return `No process can move. ${shown.join(". ")}.`;
}

function storyOf({ example, parties }: Finding): string {
  if ("initial" in example.witness) return endingOf(example.witness);
  if ("waits" in example) {
    const waits = waitTexts(parties);
    return `${"stackOf" in example.witness ? "No thread can move" : "The wait never ends"}: ${waits.join("; ")}.`;
  }
  const [first, other] = parties;
  if (!("pattern" in example))
    return `${first.process} can ${first.does} ${example.location} at the same moment as ${other.process} ${other.does}s it.`;
  const [x, y] = example.locations;
  const names: Record<string, string> = { P: first.process, Q: other.process, x, y };
  return PATTERN_WORDING[example.pattern - 1].story.replace(/\b[PQxy]\b/g, (letter) => names[letter]);
}

/** For a race in Java, the accesses that its example lacks, as in "A.java:7: read and write in A.add". New ones come first. */
export function otherPlacesOf({ example, violations }: Finding): string[] {
  const accessesOf = (one: Violation) =>
    one.object !== undefined && "accesses" in one
      ? one.accesses.map((access) => ({ file: one.file, ...access }))
      : [];
  const keyOf = (access: ReturnType<typeof accessesOf>[number]) => `${placeText(access)} ${access.function}`;
  const shown = new Set(accessesOf(example).map(keyOf));
  const [fresh, known] = [false, true].map((isKnown) =>
    violations
      .filter((one) => isInBaseline(one) === isKnown)
      .flatMap(accessesOf)
      .sort(byPlace),
  );
  return groupsBy([...fresh, ...known], keyOf)
    .filter(([access]) => !shown.has(keyOf(access)))
    .map(
      (alike) =>
        `${placeText(alike[0])}: ${listOf(alike.map(({ op }) => op).sort())} in ${alike[0].function}`,
    );
}

/** What else has the same cause. Empty if one deadlock or one run of threads is all. */
export function extentOf(finding: Finding): string {
  const { example, violations } = finding;
  if (violations.length === 1 && ("stackOf" in example.witness || "waits" in example)) return "";
  const list = <T>(one: string, many: string, items: readonly T[], most = MOST_LISTED) => {
    const all = [...new Set(items)];
    const more = all.length > most ? ` and ${all.length - most} more` : "";
    return all.length > 0 ? [`${all.length === 1 ? one : many} ${all.slice(0, most).join(", ")}${more}`] : [];
  };
  const torn = violations.filter((violation) => "pattern" in violation);
  const accesses = violations.flatMap((violation) => ("accesses" in violation ? violation.accesses : []));
  const variables = torn.flatMap(({ locations }) => locations);
  const objects = violations.flatMap(({ object }) => object ?? []);
  const processes = [...torn, ...accesses].map(({ process }) => process);
  const facts = [
    ...list("pattern", "patterns", sortedSet(torn.map(({ pattern }) => pattern)), PATTERN_WORDING.length),
    ...list("variable", "variables", variables),
    ...list("object", "objects", objects),
    ...list("line", "lines", objects.length > 0 ? [] : sortedSet(accesses.map(({ line }) => line))),
    ...list("process", "processes", processes),
  ];
  return `${plural(queriesOf(finding).length, "violation has", "violations have")} this cause: ${facts.join("; ")}.`;
}
