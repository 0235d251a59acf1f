// The live view of a comparison: a column for each configuration on the query under way.
import { Box, Text } from "ink";
import type { ReactNode } from "react";
import type { Round } from "../../../../refinement/events.js";
import { configurationName, finalRound, subjectName } from "../../../api/results/comparison.js";
import { boundGroupsOf, boundText, tupleText } from "../../comparison/bounds.js";
import { TIME } from "../../comparison/tables.js";
import { compact, elapsed, named, padded } from "../live/cells.js";
import { Dim, Line } from "../live/line.js";
import type { Viewport } from "../live/screen.js";
import { fileLabel, wrap } from "../text.js";
import type { ComparisonProgress, Measured, SampleProgress } from "./progress.js";

const LABELS = ["", "", "rounds", "bounds", "states", "nodes", "time"];
const LABEL_WIDTH = 8;
const NARROWEST_COLUMN = 14;
const WIDEST_COLUMN = 24;
const GUTTER = 2;
const HEADING_ROWS = 2;

interface Column {
  readonly name: string;
  readonly colour?: "cyan" | "green" | "yellow";
  readonly state: string;
  /** The share of the repeats that is over. */
  readonly done: number;
  readonly figures: readonly string[];
}

/** The range of the bounds, where a column has no room for each. */
function boundsText(round: Round | undefined): string {
  if (!round) return "";
  const tuple = tupleText(boundGroupsOf([round]), round);
  if (tuple.length <= NARROWEST_COLUMN - GUTTER) return tuple;
  return boundText({ label: "", processes: Object.keys(round.bounds) }, round);
}

function columnOf(measurement: Measured, sample: SampleProgress | undefined, now: number): Column {
  const { result: run, repeat, isComplete, isRunning } = measurement;
  const { samples } = run;
  const base = {
    name: configurationName(run),
    done: isComplete ? 1 : samples.length / repeat,
  };
  const running = {
    colour: "cyan",
    state: repeat > 1 ? `run ${samples.length + 1} of ${repeat}` : "running",
  } as const;
  if (sample) {
    const { rounds, last, states, nodes, startedAt } = sample;
    return {
      ...base,
      ...running,
      figures: [`${rounds}`, boundsText(last), compact(states), compact(nodes), elapsed(now - startedAt)],
    };
  }
  if (samples.length === 0) return { ...base, ...(isRunning ? running : { state: "waiting" }), figures: [] };
  return {
    ...base,
    ...(isRunning ? running : { colour: run.verdict === "unknown" ? "yellow" : "green", state: run.verdict }),
    figures: [
      `${run.rounds.length}`,
      boundsText(finalRound(run)),
      compact(run.states),
      compact(run.peakNodes),
      TIME.text(run.seconds),
    ],
  };
}

/** Breaks a name after a hyphen or a slash where it must. */
function nameLines(name: string, width: number): string[] {
  if (name.length <= width) return [name];
  return wrap(name.replace(/(?<=individual-|\/)/g, " "), width).map((line) => line.replaceAll(" ", ""));
}

function Band({ columns, width, nameRows }: { columns: readonly Column[]; width: number; nameRows: number }) {
  const inner = width - GUTTER;
  const cell = (text = "") => padded(text, inner) + " ".repeat(GUTTER);
  const row = (label: string, key: number, draw: (column: Column) => ReactNode) => (
    <Line key={key}>
      <Dim>{label.padEnd(LABEL_WIDTH)}</Dim>
      {columns.map((column) => (
        <Text key={column.name}>{draw(column)}</Text>
      ))}
    </Line>
  );
  const bar = ({ done, colour }: Column) => (
    <>
      <Text color={colour}>{"━".repeat(Math.floor(done * inner))}</Text>
      <Dim>{"─".repeat(inner - Math.floor(done * inner)) + " ".repeat(GUTTER)}</Dim>
    </>
  );
  const figure = (index: number) => (column: Column) => cell(column.figures[index]);
  const draws = [
    bar,
    ({ colour, state }: Column) => (
      <Text color={colour} dimColor={!colour}>
        {cell(state)}
      </Text>
    ),
  ];
  return (
    <>
      <Line />
      {Array.from({ length: nameRows }, (_, line) =>
        row("", line, ({ name }) => <Text bold>{cell(nameLines(name, inner).at(line - nameRows))}</Text>),
      )}
      {LABELS.map((label, index) => row(label, index, draws[index] ?? figure(index - draws.length)))}
    </>
  );
}

export function drawColumns(
  { comparisons, startedAt, running }: ComparisonProgress,
  now: number,
  { columns, rows, stopKey }: Viewport,
): ReactNode {
  const index = comparisons.findIndex((comparison) => comparison.some(({ isComplete }) => !isComplete));
  if (index < 0) return null;
  const comparison = comparisons[index];
  const all = comparison.map((measurement) => columnOf(measurement, running.get(measurement), now));

  const room = columns - LABEL_WIDTH;
  const perBand = Math.max(1, Math.min(comparison.length, Math.floor(room / NARROWEST_COLUMN)));
  const width = Math.max(NARROWEST_COLUMN, Math.min(WIDEST_COLUMN, Math.floor(room / perBand)));
  const nameRows = Math.max(...all.map(({ name }) => nameLines(name, width - GUTTER).length));
  const perPage = perBand * Math.max(1, Math.floor((rows - HEADING_ROWS) / (1 + nameRows + LABELS.length)));
  // Where not all fit, the page follows the one that runs.
  const active = Math.max(
    0,
    comparison.findIndex(({ isRunning }) => isRunning),
  );
  const first = active - (active % perPage);
  const page = all.slice(first, first + perPage);
  const bands = Array.from({ length: Math.ceil(page.length / perBand) }, (_, band) =>
    page.slice(band * perBand, (band + 1) * perBand),
  );

  const heading = comparison[0].result;
  const facts = [
    comparisons.length > 1 && `query ${index + 1} of ${comparisons.length}`,
    page.length < comparison.length && `columns ${first + 1}–${first + page.length} of ${comparison.length}`,
    elapsed(now - startedAt),
  ];
  return (
    <Box flexDirection="column" width={columns}>
      <Line />
      <Box height={1}>
        <Box flexGrow={1}>
          <Line>
            <Text bold>{named(subjectName(heading))}</Text> <Dim>{` ${named(fileLabel(heading.file))}`}</Dim>
          </Line>
        </Box>
        <Box flexShrink={0}>
          <Line>
            {`  ${facts.filter(Boolean).join(", ")}`}
            <Dim>{`  ${stopKey} stops`}</Dim>
          </Line>
        </Box>
      </Box>
      {bands.map((band) => (
        <Band key={band[0].name} columns={band} width={width} nameRows={nameRows} />
      ))}
    </Box>
  );
}
