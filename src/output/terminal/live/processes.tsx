// A row for each process. Where they do not fit: columns, then a row for each family, then a count.
import { Text } from "ink";
import { getOrAdd } from "../../../../cpds/collections.js";
import { compact, padded, widest } from "./cells.js";
import { Dim, Line } from "./line.js";
import type { Attempt, ProcessProgress } from "./progress.js";

const LONGEST_NAME = 28;
/** Columns may cut names down to this. */
const SHORTEST_NAME = 9;
/** The indent, the bound, the states and the mark. */
const BESIDE_NAME = 17;
const REFINED = " refined";

interface ProcessGroup {
  readonly name: string;
  readonly members: readonly ProcessProgress[];
}

interface Props {
  readonly attempt: Attempt;
  readonly columns: number;
  /** With the heading; at least 2. */
  readonly rows: number;
}

function families(groups: readonly ProcessGroup[]): ProcessGroup[] {
  const byStem = new Map<string, ProcessGroup[]>();
  for (const group of groups) getOrAdd(byStem, group.name.replace(/\[\d+\]$/, "[]"), () => []).push(group);
  return [...byStem].map(([stem, all]) =>
    all.length === 1
      ? all[0]
      : {
          name: `${stem.replace(/\[\]$/, "")} ×${all.length}`,
          members: all.flatMap(({ members }) => members),
        },
  );
}

function layOut({ attempt, columns, rows }: Props) {
  const room = (groups: readonly ProcessGroup[]) => {
    // A name that is cut loses its index, which is all that tells it from the others.
    const indexed = groups.map(({ name }) => name).filter((name) => /(\]|×\d+)$/.test(name));
    const least = Math.max(SHORTEST_NAME, widest(indexed, LONGEST_NAME));
    return Math.max(1, Math.floor(columns / (least + BESIDE_NAME))) * (rows - 1);
  };
  const each = [...attempt.processes].map(([name, process]): ProcessGroup => ({ name, members: [process] }));
  if (each.length <= room(each)) return { groups: each, hidden: 0 };
  const folded = families(each);
  if (folded.length <= room(folded)) return { groups: folded, hidden: 0 };
  const isExact = ({ members }: ProcessGroup) => Number(members.every(({ bound }) => bound === null));
  const groups = folded.toSorted((a, b) => isExact(a) - isExact(b)).slice(0, room(folded) - 1);
  return { groups, hidden: groups.reduce((left, { members }) => left - members.length, each.length) };
}

/** A family shows its highest bound and its largest automaton. */
function Cell({
  group,
  width,
  refinedAfter,
  mark,
}: {
  group: ProcessGroup;
  width: number;
  refinedAfter?: number;
  mark: string;
}) {
  const highest = (field: "bound" | "states") =>
    group.members.reduce((most, member) => Math.max(most, member[field] ?? -1), -1);
  const [bound, states] = [highest("bound"), highest("states")];
  const refined = group.members.some(({ builtAfter }) => builtAfter === refinedAfter);
  return (
    <Text color={refined ? "yellow" : undefined}>
      {`  ${padded(group.name, width)} `}
      {bound < 0 ? <Text color="green">exact</Text> : compact(bound).padStart(5)}
      {(states < 0 ? "stack" : compact(states)).padStart(7)}
      {refined ? mark : " ".repeat(mark.length)}
    </Text>
  );
}

export function Processes(props: Props) {
  const { attempt, columns, rows } = props;
  const { groups, hidden } = layOut(props);
  const count = groups.length + Math.sign(hidden);
  const across = Math.ceil(count / (rows - 1));
  const down = Math.ceil(count / across);
  const spare = Math.floor(columns / across) - BESIDE_NAME;
  const width = Math.max(
    1,
    Math.min(spare, widest(["process", ...groups.map(({ name }) => name)], LONGEST_NAME)),
  );
  const mark = ` ↑${spare - width >= REFINED.length ? REFINED : ""}`;
  const cell = (index: number) =>
    index < groups.length ? (
      <Cell key={index} group={groups[index]} width={width} refinedAfter={attempt.refinedAfter} mark={mark} />
    ) : (
      index < count && <Dim key={index}>{`  and ${hidden} more`}</Dim>
    );
  const row = (first: number) => (
    <Line key={first}>{Array.from({ length: across }, (_, column) => cell(first + column * down))}</Line>
  );
  return (
    <>
      <Line>
        <Dim>{`  ${padded("process", width)} bound states${" ".repeat(mark.length)}`.repeat(across)}</Dim>
      </Line>
      {Array.from({ length: down }, (_, first) => row(first))}
    </>
  );
}
