// Bounds by round. A bound's name is a process, or whatever else a method bounds.

import type { Round } from "../../../refinement/events.js";
import { familyLabels, groupsBy } from "../alike.js";
import { boundIn, historyOf, namesIn } from "../comparison/bounds.js";
import { plural } from "../terminal/text.js";
import { type Content, html } from "./html.js";
import { type Column, fold, listed, table } from "./parts.js";
import type { Point, Series } from "./plot.js";

const MOST_SERIES = 8;
const ROUNDS_AT_EACH_END = { plots: 50, tables: 50, brief: 3 };
const MOST_ACTIONS = 12;
const ROUND = { label: "Round", scale: "count" } as const;
const BOUND = { label: "Bound", scale: "count from 0" } as const;

type Detail = keyof typeof ROUNDS_AT_EACH_END;
type NumberedRound = Round & { readonly number: number };

/** Names whose bounds agree in every round share a line and a column. */
const groupsOf = (rounds: readonly Round[]) => groupsBy(namesIn(rounds), (name) => historyOf(name, rounds));

function seriesOf(rounds: readonly NumberedRound[]): Series[] {
  const pointsOf = (name: string) =>
    rounds.flatMap((round): Point[] => {
      const bound = boundIn(round, name);
      return typeof bound === "number" ? [[round.number, bound]] : [];
    });
  const last = ({ points }: Series) => points[points.length - 1][1];
  return groupsOf(rounds)
    .map((names) => ({ name: listed(familyLabels(names)), points: pointsOf(names[0]) }))
    .filter(({ points }) => points.length > 0)
    .sort((a, b) => last(b) - last(a));
}

function candidateText({ candidate }: Round): Content {
  if (candidate === null) return html`<span class="dim">none</span>`;
  if (candidate.length === 0) return html`<span class="dim">the empty word</span>`;
  const more = candidate.length > MOST_ACTIONS && ` … (${candidate.length} actions)`;
  return html`<code>${candidate.slice(0, MOST_ACTIONS).join(" ")}</code>${more}`;
}

function roundTable(method: string, rounds: readonly NumberedRound[], atEachEnd: number): Content {
  const isCut = rounds.length > 2 * atEachEnd;
  const shown = isCut ? [...rounds.slice(0, atEachEnd), ...rounds.slice(-atEachEnd)] : rounds;
  const boundColumn = (names: string[]): Column<Round> => ({
    title: listed(familyLabels(names)),
    kind: "number",
    cell: (round) => (boundIn(round, names[0]) === null ? "exact" : boundIn(round, names[0])),
  });
  const columns: Column<NumberedRound>[] = [
    { title: "Round", kind: "number", cell: ({ number }) => number },
    ...groupsOf(shown).map(boundColumn),
    { title: "Candidate word", cell: candidateText },
  ];
  return [
    isCut && html`<p class="dim">The first and the last ${atEachEnd} rounds; --json has them all.</p>`,
    table(`Rounds of ${method}`, columns, shown),
  ];
}

/** Methods take turns under auto, so each has its own plot and table. */
export async function boundsByRound(rounds: readonly Round[], detail: Detail): Promise<Content> {
  const methods = groupsBy(rounds, ({ method, attempt = method }) => attempt);
  const [figures, tables]: Content[][] = [[], []];
  for (const turns of methods) {
    const own = turns.map((round, before) => ({ ...round, number: before + 1 }));
    const method = own[0].attempt ?? own[0].method;
    const title = `${method}: ${plural(own.length, "round")}`;
    const series = detail === "plots" && own.length > 1 ? seriesOf(own) : [];
    const isOpen = methods.length === 1 && own.length <= 10;
    tables.push(fold(`${title}, as a table`, roundTable(method, own, ROUNDS_AT_EACH_END[detail]), isOpen));
    if (series.length === 0) continue;
    const { figure } = await import("./plot.js");
    const caption = series.length > MOST_SERIES ? `${title}, the ${MOST_SERIES} highest bounds` : title;
    figures.push(figure({ caption, x: ROUND, y: BOUND, series: series.slice(0, MOST_SERIES) }));
  }
  return methods.length > 0 && html`<div class="figures">${figures}</div>${tables}`;
}
