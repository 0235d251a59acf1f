// All that is shown of one query, below its headline.

import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { MEGABYTE } from "../../../../cpds/budget.js";
import { dotted } from "../text.js";
import { Candidate } from "./candidate.js";
import { compact, Dim, Line, named, padded, sparkline, widestName } from "./line.js";
import { Processes } from "./processes.js";
import { type Attempt, hasStopped, leadOf, type QueryProgress, roundOf, type Sample } from "./progress.js";

const LONGEST_METHOD = 24;
const MOST_NAMED_BOUNDS = 3;
const WIDEST_PLOT = 24;
/** With fewer, the figures take two rows. */
const COLUMNS_FOR_FIGURES = 56;
/** With fewer rows than this, no row is spent on spacing. */
const ROWS_FOR_SPACING = 16;

/** The highest bound of any process, or the method's own bounds, such as "context switches 3". */
function boundsOf({ processes, last }: Attempt): string {
  if (processes.size === 0) {
    const own = Object.entries(last?.bounds ?? {}).filter(([, bound]) => bound !== null);
    const texts = own.slice(0, MOST_NAMED_BOUNDS).map(([name, bound]) => `${named(name)} ${bound}`);
    return texts.join(", ");
  }
  const highest = [...processes.values()].reduce((most, { bound }) => Math.max(most, bound ?? -1), -1);
  return highest < 0 ? "all exact" : `up to ${highest}`;
}

export function summaryOf(query: QueryProgress): string {
  const lead = leadOf(query);
  if (!lead) return query.activity;
  const bounds = lead.processes.size === 0 && boundsOf(lead);
  return dotted(named(lead.name, LONGEST_METHOD), `round ${roundOf(lead)}`, bounds, lead.phase);
}

function Methods({ attempts, lead }: { readonly attempts: readonly Attempt[]; readonly lead?: Attempt }) {
  const width = widestName(["method", ...attempts.map(({ name }) => name)], LONGEST_METHOD);
  const row = (name: string, round: string, phase: string, bounds: string) =>
    `${padded(name, width)} ${round.padStart(6)}  ${padded(phase, 12)}  ${bounds}`;
  return (
    <>
      <Line dim>{`  ${row("method", "round", "phase", "bounds")}`}</Line>
      {attempts.map((attempt) => (
        <Line key={attempt.name}>
          <Text color={attempt === lead ? "cyan" : undefined} dimColor={hasStopped(attempt)}>
            {attempt === lead ? "▸ " : "  "}
            {row(attempt.name, compact(roundOf(attempt)), attempt.phase ?? "", boundsOf(attempt))}
          </Text>
        </Line>
      ))}
    </>
  );
}

function Costs({ query, latest, columns }: { query: QueryProgress; latest: Sample; columns: number }) {
  const all: [keyof Sample, string, string][] = [
    ["states", "states", compact(latest.states).padStart(5)],
    ["nodes", "BDD nodes", compact(latest.nodes).padStart(5)],
    ["bytes", "memory", `${compact(Math.max(0, Math.round(latest.bytes / MEGABYTE)))} MB`.padStart(7)],
  ];
  const valuesOf = (field: keyof Sample) => [...query.history, latest].map((sample) => sample[field]);
  const shown = all.filter(([field]) => field === "bytes" || valuesOf(field).some((value) => value > 0));
  const row = (figures: typeof shown) => {
    const spare = figures.reduce((left, [, name, figure]) => left - name.length - figure.length - 4, columns);
    const width = Math.max(0, Math.min(WIDEST_PLOT, Math.floor(spare / figures.length)));
    const plot = (field: keyof Sample) => sparkline(valuesOf(field), width);
    return figures.map(([field, name, figure]) => (
      <Text key={field}>
        <Dim>{`  ${name} `}</Dim>
        {`${figure} `}
        <Text color="cyan">{plot(field)}</Text>
      </Text>
    ));
  };
  const isOneRow = columns >= COLUMNS_FOR_FIGURES || shown.length === 1;
  const rows = isOneRow ? [shown] : [shown.slice(0, -1), shown.slice(-1)];
  return rows.map((figures) => <Line key={figures[0][0]}>{row(figures)}</Line>);
}

/** The parts get their rows in the order of their importance, and those that get none are left out. */
export function drawDetail(query: QueryProgress, columns: number, rows: number): ReactNode {
  const [attempts, lead, { latest }] = [[...query.attempts.values()], leadOf(query), query];
  const gap = rows >= ROWS_FOR_SPACING ? 1 : 0;
  let left = rows;
  const claim = (height: number) => {
    const fits = height + gap <= left;
    if (fits) left -= height + gap;
    return fits;
  };
  const hasAutomata = lead !== undefined && lead.processes.size > 0;
  const costs = latest && claim(columns < COLUMNS_FOR_FIGURES ? 2 : 1) && (
    <Costs query={query} latest={latest} columns={columns} />
  );
  const candidate = lead && (hasAutomata || lead.candidate) && claim(2) && (
    <Candidate attempt={lead} columns={columns} />
  );
  const hasTable = hasAutomata && claim(2);
  const methods = attempts.length > 1 && claim(attempts.length + 1) && (
    <Methods attempts={attempts} lead={lead} />
  );
  const table = hasTable && <Processes attempt={lead} columns={columns} rows={left + 2} />;
  const spaced = (part: ReactNode, key: number) =>
    part && (
      <Box key={key} flexDirection="column" marginTop={gap}>
        {part}
      </Box>
    );
  return [methods, table, candidate, costs].map(spaced);
}
