// A row for each process, or for several that are alike. Where they do not fit: columns, and then a count.
import { Text } from "ink";
import { familyLabels, familyOf, groupsBy } from "../../alike.js";
import { compact, Dim, Line, padded, widestName } from "./line.js";
import type { Attempt } from "./progress.js";

const LONGEST_NAME = 28;
/** Columns may cut names down to this. */
const SHORTEST_NAME = 9;
/** The indent, the bound, the states and the mark. */
const BESIDE_NAME = 17;
const REFINED = " refined";

/** Processes are alike if they are of one family and their rows would be the same. */
function groupsOf({ processes, refinedAfter }: Attempt) {
  const each = [...processes].map(([name, { bound, states, builtAfter }]) => {
    return { name, bound, states, isRefined: builtAfter === refinedAfter };
  });
  return groupsBy(each, (process) => ({ ...process, name: familyOf(process.name) })).map((alike) => ({
    ...alike[0],
    name: familyLabels(alike.map(({ name }) => name))[0],
    size: alike.length,
  }));
}

/** `rows` includes the heading, and is at least 2. */
export function Processes({ attempt, columns, rows }: { attempt: Attempt; columns: number; rows: number }) {
  const all = groupsOf(attempt);
  // A name that is cut loses its index or count, which is all that tells it from the others.
  const indexed = all.map(({ name }) => name).filter((name) => familyOf(name) !== name);
  const least = Math.max(SHORTEST_NAME, widestName(indexed, LONGEST_NAME));
  const room = Math.max(1, Math.floor(columns / (least + BESIDE_NAME))) * (rows - 1);
  const interest = ({ isRefined, bound }: (typeof all)[number]) => Number(isRefined) + Number(bound !== null);
  const shown =
    all.length <= room ? all : all.toSorted((a, b) => interest(b) - interest(a)).slice(0, room - 1);
  const hidden = shown.reduce((left, { size }) => left - size, attempt.processes.size);

  const across = Math.ceil(Math.min(all.length, room) / (rows - 1));
  const spare = Math.floor(columns / across) - BESIDE_NAME;
  const names = shown.map(({ name }) => name);
  const width = Math.max(1, Math.min(spare, widestName(["process", ...names], LONGEST_NAME)));
  const mark = ` ↑${spare - width >= REFINED.length ? REFINED : ""}`;
  const noMark = " ".repeat(mark.length);
  const cells = shown.map(({ name, bound, states, isRefined }, key) => (
    <Text key={key} color={isRefined ? "yellow" : undefined}>
      {`  ${padded(name, width)} `}
      {bound === null ? <Text color="green">exact</Text> : compact(bound).padStart(5)}
      {(states === undefined ? "stack" : compact(states)).padStart(7) + (isRefined ? mark : noMark)}
    </Text>
  ));
  if (hidden > 0) cells.push(<Dim key="more">{`  and ${hidden} more`}</Dim>);
  const down = Math.ceil(cells.length / across);
  const row = (_: unknown, at: number) => (
    <Line key={at}>{cells.filter((_, cell) => cell % down === at)}</Line>
  );
  return (
    <>
      <Line dim>{`  ${padded("process", width)} bound states${noMark}`.repeat(across)}</Line>
      {Array.from({ length: down }, row)}
    </>
  );
}
