import { isUtf8 } from "node:buffer";

/** What Windows-1252 puts at 0x80 to 0x9F. Some releases of Node decode it as Latin-1, without these. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

const SAMPLE_BYTES = 4096;

/** The text of a file in UTF-8, UTF-16 or, failing those, Windows-1252; without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16 !== null) return new TextDecoder(utf16).decode(bytes);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (isUtf8(buffer)) return buffer.toString("utf8").replace(/^\uFEFF/, "");
  // A pasted Latin-1 comment must not change how the file's UTF-8 names are read, so each line decides.
  return buffer
    .toString("latin1")
    .replace(/^\xEF\xBB\xBF/, "")
    .replace(/[^\r\n]+/g, decodeLine);
}

function decodeLine(latin1: string): string {
  const bytes = Buffer.from(latin1, "latin1");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return latin1.replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, ASCII characters give it away: each has a zero byte, always on the same side.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return null;
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]++;
  if (bytes.length % 2 !== 0 || Math.abs(zeros[0] - zeros[1]) <= sample.length / 50) return null;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
