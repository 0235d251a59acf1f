// Which configuration won: on one query, and over all.
import {
  type ComparedRun,
  type Comparison,
  comparisonsOf,
  configurationName,
  definesText,
  isContradictory,
  solvedIn,
} from "../../api/results/comparison.js";
import { fileLabel } from "../terminal/text.js";
import { countText, tableOf, timeText } from "./tables.js";

const NOISE = { share: 0.2, seconds: 0.02 };

export function ruleOf(runs: readonly ComparedRun[]): string {
  const repeats = runs.reduce((most, { samples }) => Math.max(most, samples.length), 0);
  return [
    "Of the runs with a verdict, the fastest wins a query. Times are too close to call if they are within",
    `${100 * NOISE.share}% or ${1000 * NOISE.seconds} ms of the fastest, or if their repeats overlap; then the fewest states win.`,
    "The overall winner decides the most queries, and then wins or ties the most.",
    repeats > 1 ? `Times are medians of ${repeats} runs.` : "Times are of one run; --repeat gives medians.",
  ].join(" ");
}

function resultOf(best: readonly ComparedRun[], reason: string) {
  const winners = best.map(configurationName);
  const [others, last] = [winners.slice(0, -1).join(", "), winners.at(-1)];
  const headline = others ? `${others} and ${last} tied` : `${last ?? "No policy"} won`;
  return { winners, reason, headline, sentence: `${headline}: ${reason}.` };
}

export function winnerOf(comparison: Comparison) {
  if (isContradictory(comparison)) return resultOf([], "the verdicts contradict each other");
  const byTime = solvedIn(comparison).sort((a, b) => a.seconds - b.seconds);
  const [fastest, second] = byTime;
  if (!second) return resultOf(byTime, fastest ? "it alone gave a verdict" : "none gave a verdict");
  const limit = fastest.seconds + Math.max(NOISE.seconds, NOISE.share * fastest.seconds);
  const close = solvedIn(comparison).filter(
    (run) => run.seconds <= limit || run.spread.min <= fastest.spread.max,
  );
  const against = (run: ComparedRun, figure: string) => `against ${figure} for ${configurationName(run)}`;
  if (close.length === 1)
    return resultOf(
      close,
      `it took ${timeText(fastest.seconds)}, ${against(second, timeText(second.seconds))}`,
    );
  const [{ states }, next] = close.toSorted((a, b) => a.states - b.states);
  const tooClose = "the times are too close to call";
  // A symbolic method counts no states, which does not make it the cheapest.
  if (states === 0) return resultOf(close, tooClose);
  const best = close.filter((run) => run.states === states);
  const explored = `explored ${countText(states)} states`;
  const ground =
    best.length > 1 ? `each ${explored}` : `it ${explored}, ${against(next, countText(next.states))}`;
  return resultOf(best, `${tooClose}, and ${ground}`);
}

/** Only the queries that every configuration has run count, so that an interruption favours none. */
export function overallWinnerOf(runs: readonly ComparedRun[]) {
  const { size } = new Set(runs.map(configurationName));
  const whole = comparisonsOf(runs).filter(({ length }) => length === size && size > 1);
  const queries = whole.map((comparison) => ({ comparison, ...winnerOf(comparison) }));
  if (queries.length === 0) return undefined;
  const byQuery = tableOf("Winner by query", queries, {
    query: ({ comparison: [run] }) => `${run.name} in ${fileLabel(run.file)}`,
    "-D": ({ comparison: [run] }) => definesText(run),
    winner: ({ winners }) => winners.join(" = ") || "none",
    why: ({ reason }) => reason,
  });
  if (queries.length === 1) return { ...queries[0], byQuery, ranking: undefined };
  const solvers = whole.flatMap(solvedIn).map(configurationName);
  const scoreOf = (run: ComparedRun) => {
    const name = configurationName(run);
    const best = queries.filter(({ winners }) => winners.includes(name));
    const tied = best.filter(({ winners }) => winners.length > 1).length;
    return { run, solved: solvers.filter((other) => other === name).length, best: best.length, tied };
  };
  const scores = whole[0].map(scoreOf).sort((a, b) => b.solved - a.solved || b.best - a.best);
  const count = (value: number) => ({ text: `${value}`, isBest: false });
  const ranking = tableOf("Ranking", scores, {
    policy: ({ run }) => configurationName(run),
    decided: ({ solved }) => count(solved),
    won: ({ best, tied }) => count(best - tied),
    tied: ({ tied }) => count(tied),
  });
  const [{ solved, best }] = scores;
  const first = scores
    .filter((one) => solved > 0 && one.solved === solved && one.best === best)
    .map(({ run }) => run);
  const record = `${first.length === 1 ? "it" : "each"} decided ${solved} of ${queries.length} queries`;
  return { ...resultOf(first, solved > 0 ? `${record}, and won or tied ${best}` : record), byQuery, ranking };
}
