// The last candidate word, around the point where it leaves the exact part.

import { Text } from "ink";
import { dotted, plural } from "../text.js";
import { Dim, Line, named, widthOf } from "./line.js";
import type { Attempt } from "./progress.js";

/** It has room for a step that stands in for an action, such as "(Philosopher[10] line 120)". */
const LONGEST_ACTION = 28;
/** The indent, two marks and two ellipses. */
const BESIDE_ACTIONS = 10;

/** The widest stretch around `point` that fits. Its cost does not grow with the word. */
function windowOn(word: readonly string[], point: number, width: number): [number, number] {
  const cost = (index: number) => widthOf(named(word[index], LONGEST_ACTION)) + 1;
  let [start, end, left] = [point, point, width];
  while (end < word.length && cost(end) <= left - width / 2) left -= cost(end++);
  while (start > 0 && cost(start - 1) <= left) left -= cost(--start);
  while (end < word.length && cost(end) <= left) left -= cost(end++);
  return [start, end];
}

function Word({ word, attempt, columns }: { word: readonly string[]; attempt: Attempt; columns: number }) {
  const guessed = attempt.candidate?.spurious?.guessed;
  const { from, to } = guessed ?? { from: word.length, to: word.length };
  const endsExact = to < word.length;
  const point = from === 0 && endsExact ? to : (guessed?.from ?? 0);
  const [start, end] = windowOn(word, point, columns - BESIDE_ACTIONS);
  const part = (first: number, last: number) =>
    word
      .slice(Math.max(first, start), Math.min(last, end))
      .map((action) => `${named(action, LONGEST_ACTION)} `)
      .join("");
  const mark = (at: number) => start <= at && at <= end && <Text color="red">┃ </Text>;
  return (
    <Line>
      {start > 0 ? "  … " : "  "}
      <Text color={guessed && "green"}>{part(0, from)}</Text>
      {guessed && (from > 0 || !endsExact) && mark(from)}
      <Text color="yellow">{part(from, to)}</Text>
      {endsExact && (to > from || from === 0) && mark(to)}
      <Text color="green">{part(to, word.length)}</Text>
      {end < word.length && "…"}
    </Line>
  );
}

function captionOf({ candidate }: Attempt, length: number): string {
  const { guessed, blamed = [] } = candidate?.spurious ?? {};
  const ends = guessed && [
    (guessed.from > 0 || guessed.to === length) && `first ${guessed.from}`,
    guessed.to < length && `last ${length - guessed.to}`,
  ];
  const others = blamed.length > 1 ? ` +${blamed.length - 1}` : "";
  const exact = ends && `exact in the ${ends.filter(Boolean).join(" and ")}`;
  const blame = blamed.length > 0 && `blames ${named(blamed[0], LONGEST_ACTION)}${others}`;
  return dotted(plural(length, "action"), exact, blame);
}

/** Two rows. */
export function Candidate({ attempt, columns }: { readonly attempt: Attempt; readonly columns: number }) {
  const word = attempt.candidate?.word;
  return (
    <>
      <Line>
        <Dim>{"  candidate  "}</Dim>
        {word ? captionOf(attempt, word.length) : "none yet"}
      </Line>
      {word ? <Word word={word} attempt={attempt} columns={columns} /> : <Line />}
    </>
  );
}
