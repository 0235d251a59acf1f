// The live view: the batch's bar, a headline for each worker, and the longest running query in full.
import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { Bar, Dim, elapsed, Heading, Line, named, widthOf } from "./line.js";
import type { QueryProgress } from "./progress.js";
import { drawDetail, summaryOf } from "./query.js";
import type { Viewport } from "./screen.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const SPINS_PER_SECOND = 8;
const WIDEST_BAR = 24;
const WIDEST_VIEW = 120;
const COLUMNS_FOR_HINT = 60;
/** The spinner, the gaps and the time. */
const BESIDE_LABEL = 14;
/** Quick queries of a batch would make their details flicker. */
const SECONDS_BEFORE_DETAIL = 0.4;

interface BatchProgress {
  readonly total: number;
  readonly startedAt: number;
  readonly verdicts: ReadonlyMap<string, number>;
  /** By slot. A slot stays, so that the rows keep their places. */
  readonly running: readonly (QueryProgress | undefined)[];
}

function Tally({ batch: { total, verdicts }, columns }: { batch: BatchProgress; columns: number }) {
  const finished = [...verdicts.values()].reduce((sum, count) => sum + count, 0);
  const tally = [...verdicts].sort().map(([verdict, count]) => `${count} ${verdict}`);
  return (
    <>
      <Bar share={finished / total} width={Math.min(WIDEST_BAR, Math.floor(columns / 4))} colour="cyan" />
      {`  ${finished}/${total}  `}
      <Dim>{tally.join(", ")}</Dim>
    </>
  );
}

function Headline({ query, now, columns }: { query: QueryProgress; now: number; columns: number }) {
  const summary = summaryOf(query);
  const room = Math.floor(Math.max(columns / 2, columns - widthOf(summary) - BESIDE_LABEL));
  return (
    <>
      <Text color="cyan">{SPINNER[Math.floor(now * SPINS_PER_SECOND) % SPINNER.length]} </Text>
      <Text bold>{named(query.label, room)}</Text>
      {`  ${summary}`}
    </>
  );
}

export function drawLive(batch: BatchProgress, viewport: Viewport): ReactNode {
  const { now } = viewport;
  const columns = Math.min(viewport.columns, WIDEST_VIEW);
  const hint = columns >= COLUMNS_FOR_HINT ? `  ${viewport.stopKey} stops` : "";
  const hasBar = batch.total > 1;
  const [oldest] = batch.running.flatMap((query) => query ?? []).sort((a, b) => a.startedAt - b.startedAt);
  const detailed =
    oldest && (!hasBar || now - oldest.startedAt >= SECONDS_BEFORE_DETAIL) ? oldest : undefined;
  // The query shown in full comes last, next to its details.
  const others = Array.from(batch.running).filter((query) => !detailed || query !== detailed);
  const listed = others.slice(0, Math.floor(viewport.rows / (detailed ? 4 : 2)));
  const ownHint = hasBar ? " ".repeat(hint.length) : hint;
  const headline = (query: QueryProgress | undefined, key: number) =>
    query ? (
      <Heading key={key} facts={elapsed(now - query.startedAt)} hint={ownHint}>
        <Headline query={query} now={now} columns={columns - hint.length} />
      </Heading>
    ) : (
      <Line key={key} />
    );
  const rows = viewport.rows - Number(hasBar) - listed.length - 1;
  return (
    <Box flexDirection="column" width={columns}>
      {(hasBar || !oldest) && (
        <Heading facts={elapsed(now - batch.startedAt)} hint={hint}>
          {hasBar ? <Tally batch={batch} columns={columns} /> : "loading"}
        </Heading>
      )}
      {listed.map(headline)}
      {detailed && rows >= 0 && headline(detailed, -1)}
      {detailed && drawDetail(detailed, columns, rows)}
    </Box>
  );
}
