// Pieces of Promela. Code is a list of lines.

export type Code = readonly string[];

/** Spin's parser runs out of stack on a few thousand options in a row. */
const MOST_OPTIONS = 200;
const LONGEST_LABEL = 100;

/** A user's name, made safe for comments, the C preprocessor and printf. */
export function label(name: string): string {
  const safe = name
    .slice(0, LONGEST_LABEL)
    .replace(
      /[^\w[\] .()+=:,-]/gu,
      (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase()}>`,
    );
  return name.length > LONGEST_LABEL ? `${safe}...` : safe;
}

export const indent = (code: Code): Code => code.map((line) => `  ${line}`);

export const anyOf = (tests: readonly string[]) => (tests.length > 0 ? `(${tests.join(" || ")})` : "false");
export const allOf = (tests: readonly string[]) => (tests.length > 0 ? `(${tests.join(" && ")})` : "true");

export const atomic = (code: Code): Code => ["atomic {", ...indent(code), "}"];

export function optionsOf(options: readonly Code[]): Code {
  if (options.length <= MOST_OPTIONS)
    return options.flatMap((code) => code.map((line, index) => `${index === 0 ? "::" : "  "} ${line}`));
  const groups: Code[] = [];
  for (let first = 0; first < options.length; first += MOST_OPTIONS)
    groups.push(choice(options.slice(first, first + MOST_OPTIONS)));
  return optionsOf(groups);
}

export const choice = (options: readonly Code[]): Code => ["if", ...optionsOf(options), "fi;"];

export function typeFor(greatest: number): { name: string; bytes: number } {
  if (greatest < 2 ** 8) return { name: "byte", bytes: 1 };
  return greatest < 2 ** 15 ? { name: "short", bytes: 2 } : { name: "int", bytes: 4 };
}
