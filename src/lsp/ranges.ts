// cpds counts lines and code points from 1. The protocol counts lines and UTF-16 units from 0.
import { Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";

/** A quoted name, a stack, a word, an arrow, or any one character. */
const TOKEN = /^(?:"(?:[^"\\]|\\.)*"|<[^<>;]*>|[\p{L}\p{M}\p{N}_]+|->|.?)/u;

const textOf = (document: TextDocument, row: number) => document.getText(Range.create(row, 0, row + 1, 0));

/** Without the space around it. What has no place in the text gets the first line. */
export function lineRange(document: TextDocument, line: number): Range {
  const row = Math.max(0, line - 1);
  const text = textOf(document, row).trimEnd();
  return Range.create(row, text.length - text.trimStart().length, row, text.length);
}

export function wordRange(document: TextDocument, line: number, column: number): Range {
  if (line === 0 || column === 0) return lineRange(document, line);
  const text = textOf(document, line - 1);
  let start = line === 1 && text.startsWith("\uFEFF") ? 1 : 0;
  for (let passed = 1; passed < column; passed++) start += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
  return Range.create(line - 1, start, line - 1, start + (TOKEN.exec(text.slice(start))?.[0].length ?? 0));
}

export const spanRange = (document: TextDocument, { start, end }: { start: number; end: number }) =>
  Range.create(document.positionAt(start), document.positionAt(end));
