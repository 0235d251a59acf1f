// Writes any name so that the parser reads the same name back.

const KEYWORDS = [
  ...["const", "process", "init", "alphabet", "on", "for", "in", "if", "else"],
  ...["query", "some", "expect", "reachable", "unreachable"],
];

const BARE_NAME = /^([\p{L}_][\p{L}\p{M}\p{Nd}_]*)(?:\[(?:0|-?[1-9]\d{0,14})\])*$/u;

export function printName(name: string): string {
  // The parser composes accents, except those that are written as escapes.
  if (name !== name.normalize("NFC")) return JSON.stringify(name).replace(/[^ -~]/g, escapeUnits);
  const word = BARE_NAME.exec(name)?.[1];
  const isBare = word !== undefined && word !== "_" && !KEYWORDS.includes(word);
  return isBare ? name : escapeInvisible(JSON.stringify(name));
}

/** Spells out what would move a terminal's cursor, or not be seen at all. */
export function escapeInvisible(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, escapeUnits);
}

function escapeUnits(text: string): string {
  return text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
