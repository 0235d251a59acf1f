// Pieces of Promela. Code is a list of lines.

export type Code = readonly string[];

/** Spin's parser runs out of stack on a few thousand options in a row. */
const MOST_OPTIONS = 200;
/** Spin merges assignments in a row, and gives up past 256 of them. */
const MOST_ASSIGNMENTS = 50;
const LONGEST_LABEL = 100;

/** A user's name, made safe for comments, the C preprocessor and printf. */
export function label(name: string): string {
  const spelt = (character: string) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase()}>`;
  const safe = name.slice(0, LONGEST_LABEL).replace(/[^\w[\] .()+=:,-]/gu, spelt);
  return name.length > LONGEST_LABEL ? `${safe}...` : safe;
}

export const indent = (code: Code): Code => code.map((line) => `  ${line}`);

export const anyOf = (tests: readonly string[]) => (tests.length > 0 ? `(${tests.join(" || ")})` : "false");
export const allOf = (tests: readonly string[]) => (tests.length > 0 ? `(${tests.join(" && ")})` : "true");

export const atomic = (code: Code): Code => ["atomic {", ...indent(code), "}"];

export const dStep = (code: Code): Code => ["d_step {", ...indent(code), "};"];

function piecesOf<T>(items: readonly T[], size: number): T[][] {
  const length = Math.ceil(items.length / size);
  return Array.from({ length }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** No jump may leave a d_step, and they do not nest. Statements on several lines are left alone. */
export function assignments(code: Code): Code {
  if (code.length <= MOST_ASSIGNMENTS || code.some((line) => !line.endsWith(";"))) return code;
  const pieces = piecesOf(code, MOST_ASSIGNMENTS);
  return pieces.flatMap((piece) =>
    piece.some((line) => line.includes("goto ")) ? piece : ["skip;", ...dStep(piece)],
  );
}

export function optionsOf(options: readonly Code[]): Code {
  if (options.length <= MOST_OPTIONS)
    return options.flatMap((code) => code.map((line, index) => `${index === 0 ? "::" : "  "} ${line}`));
  return optionsOf(piecesOf(options, MOST_OPTIONS).map(choice));
}

export const choice = (options: readonly Code[]): Code => ["if", ...optionsOf(options), "fi;"];

export const loop = (test: string, body: Code): Code => [
  "do",
  ...optionsOf([[`${test} ->`, ...body], ["else -> break"]]),
  "od;",
];

export function typeFor(greatest: number): { name: string; bytes: number } {
  if (greatest < 2 ** 8) return { name: "byte", bytes: 1 };
  return greatest < 2 ** 15 ? { name: "short", bytes: 2 } : { name: "int", bytes: 4 };
}
