// The live view of a comparison: a column for each configuration on the query under way.

import { Box, Text } from "ink";
import type { ReactNode } from "react";
import type { Round } from "../../../../refinement/events.js";
import {
  type ComparedRun,
  configurationName,
  finalRound,
  subjectName,
} from "../../../api/results/comparison.js";
import { inParts } from "../../alike.js";
import { boundGroupsOf, boundText } from "../../comparison/bounds.js";
import { timeText } from "../../comparison/tables.js";
import { Bar, compact, Dim, elapsed, Heading, named, padded } from "../live/line.js";
import { leadOf, type QueryProgress } from "../live/progress.js";
import type { Viewport } from "../live/screen.js";
import { fileLabel, wrap } from "../text.js";

const FIGURES = ["rounds", "bounds", "states", "nodes", "time"];
const LABEL_WIDTH = 8;
const NARROWEST_COLUMN = 14;
const WIDEST_COLUMN = 24;
const GUTTER = "  ";
const HEADING_ROWS = 2;
/** The empty row, the bar and the state. */
const BESIDE_NAME_AND_FIGURES = 3;

/** One configuration on one query, with its samples so far. */
interface Measured {
  readonly result: ComparedRun;
  readonly repeat: number;
  readonly isRunning: boolean;
  readonly isComplete: boolean;
  readonly progress?: QueryProgress;
}

/** The range of all the bounds, where a column has no room for each. */
function boundsText(round: Round | undefined, width: number): string {
  if (!round) return "";
  const groups = boundGroupsOf([round]);
  const tuple = groups
    .map((group) => boundText(group, round) + (group.length > 1 ? `×${group.length}` : ""))
    .join(" ");
  return tuple.length <= width ? tuple : boundText(groups.flat(), round);
}

function figuresOf({ result: run, progress }: Measured, now: number, width: number): string[] {
  if (!progress) {
    const bounds = boundsText(finalRound(run), width);
    const figures = [`${run.rounds.length}`, bounds, compact(run.states), compact(run.peakNodes)];
    return run.samples.length > 0 ? [...figures, timeText(run.seconds)] : [];
  }
  const rounds = [...progress.attempts.values()].reduce((sum, attempt) => sum + attempt.rounds, 0);
  const { latest: { states = 0, nodes = 0 } = {}, startedAt } = progress;
  const bounds = boundsText(leadOf(progress)?.last, width);
  return [`${rounds}`, bounds, compact(states), compact(nodes), elapsed(now - startedAt)];
}

function stateOf({ result, repeat, isRunning }: Measured): [text: string, colour?: string] {
  const { samples, verdict } = result;
  if (isRunning) return [repeat > 1 ? `run ${samples.length + 1} of ${repeat}` : "running", "cyan"];
  return samples.length === 0 ? ["waiting"] : [verdict, verdict === "unknown" ? "yellow" : "green"];
}

/** Breaks a name after a hyphen or a slash where it must. */
function nameLines({ result }: Measured, width: number): string[] {
  const name = configurationName(result);
  if (name.length <= width) return [name];
  return wrap(name.replace(/(?<=individual-|\/)/g, " "), width).map((line) => line.replaceAll(" ", ""));
}

function drawColumn(measured: Measured, now: number, width: number, nameRows: number): ReactNode {
  const { result, repeat, isComplete } = measured;
  const [state, colour] = stateOf(measured);
  const own = nameLines(measured, width);
  const name = Array.from({ length: nameRows }, (_, row) => own.at(row - nameRows) ?? "");
  const lines = (texts: string[]) => texts.map((text) => padded(text, width)).join("\n");
  return (
    <Box key={configurationName(result)} flexDirection="column" flexShrink={0} width={width + GUTTER.length}>
      <Text bold>{lines(name)}</Text>
      <Bar share={isComplete ? 1 : result.samples.length / repeat} width={width} colour={colour} />
      <Text color={colour} dimColor={!colour}>
        {lines([state])}
      </Text>
      <Text>{lines(figuresOf(measured, now, width))}</Text>
    </Box>
  );
}

export function drawColumns(
  comparisons: readonly (readonly Measured[])[],
  startedAt: number,
  { columns, rows, stopKey, now }: Viewport,
): ReactNode {
  const index = comparisons.findIndex((comparison) => comparison.some(({ isComplete }) => !isComplete));
  if (index < 0) return null;
  const all = comparisons[index];
  const room = columns - LABEL_WIDTH;
  const perBand = Math.max(1, Math.min(all.length, Math.floor(room / NARROWEST_COLUMN)));
  const width = Math.max(1, Math.min(WIDEST_COLUMN, Math.floor(room / perBand)) - GUTTER.length);
  const nameRows = Math.max(...all.map((measured) => nameLines(measured, width).length));
  const bandRows = nameRows + FIGURES.length + BESIDE_NAME_AND_FIGURES;
  const perPage = perBand * Math.max(1, Math.floor((rows - HEADING_ROWS) / bandRows));
  // Where not all fit, the page follows the one that runs.
  const running = all.findIndex(({ isRunning }) => isRunning);
  const first = running < 0 ? 0 : running - (running % perPage);
  const page = all.slice(first, first + perPage);
  const band = (some: readonly Measured[], key: number) => (
    <Box key={key} marginTop={1} height={bandRows - 1}>
      <Box width={LABEL_WIDTH} flexShrink={0} alignItems="flex-end">
        <Dim>{FIGURES.join("\n")}</Dim>
      </Box>
      {some.map((measured) => drawColumn(measured, now, width, nameRows))}
    </Box>
  );
  const facts = [
    comparisons.length > 1 && `query ${index + 1} of ${comparisons.length}`,
    page.length < all.length && `columns ${first + 1}–${first + page.length} of ${all.length}`,
    elapsed(now - startedAt),
  ];
  const { result } = all[0];
  return (
    <Box flexDirection="column" width={columns} marginTop={1}>
      <Heading facts={` ${facts.filter(Boolean).join(", ")}`} hint={`  ${stopKey} stops`}>
        <Text bold>{named(subjectName(result))}</Text> <Dim>{` ${named(fileLabel(result.file))}`}</Dim>
      </Heading>
      {inParts(page, perBand).map(band)}
    </Box>
  );
}
