// Random expressions of the .cpds format over ranges that are narrow, wide or at the edge of 32 bits.
import { elementsOf } from "./explicit-data.js";
import { Generator } from "./random-data.js";

const RANGES = [
  [0, 1],
  [0, 5],
  [-3, 3],
  [-7, -2],
  [2, 9],
  [4, 4],
  [0, 33],
  [0, 255],
  [-40000, 40000],
  [0, 1e9],
  [-1e9, 1e9],
];
const CONSTANTS = [0, 1, 1, 2, 3, 5, -1, -2, -7, 31, 32, 255, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), 2 ** 32 + 1];
const OPERATORS = "+ - * / % quot rem & | ^ << >> + - * / % quot rem & | ^ << >> == != < <= > >= && ||".split(
  " ",
);

/** An assignment, its variables, and a function that draws their values by slot. */
export function randomAssignment(seed) {
  const generator = new Generator(seed);
  const { below, pick, percent, oneOf } = generator;
  const variables = Object.entries({
    a: [],
    b: [],
    c: [],
    row: [[-1, 1]],
    grid: [
      [0, 1],
      [1, 3],
    ],
  }).map(([name, dimensions]) => {
    const [low, high] = pick(RANGES);
    return { name, dimensions, low, high, wraps: percent(50), initial: [low] };
  });
  const place = () => generator.place({ variables, members: [] });
  function value(depth) {
    if (depth === 0) return percent(70) ? place() : pick(CONSTANTS);
    const part = () => value(below(depth));
    if (percent(80)) return [pick(OPERATORS), part(), part()];
    return oneOf(
      () => [pick(["!", "-", "~"]), part()],
      () => ["?", part(), part(), part()],
      () => [pick(["all", "any", "sum"]), `j${depth}`, 1, below(4), [pick(OPERATORS), part(), `j${depth}`]],
    );
  }
  const within = ({ low, high }) => {
    const drawn = pick([low, high, below(9) - 4, below(9) - 4, low + below(high - low + 1)]);
    return Math.min(high, Math.max(low, drawn));
  };
  const drawValues = () => variables.flatMap((variable) => elementsOf(variable).map(() => within(variable)));
  return { variables, place: place(), value: value(1 + below(3)), drawValues };
}
