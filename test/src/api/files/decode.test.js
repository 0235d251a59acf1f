import { expect, test } from "vitest";
import { decodeText } from "../../../../src/api/files/decode.js";

const text = "// café\r\nprocess Ünï {}\n";
const utf16 = (content) => Buffer.from(content, "utf16le");

test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["UTF-16LE", utf16(text)],
  ["UTF-16LE with a mark", utf16(`\uFEFF${text}`)],
  ["UTF-16BE", utf16(text).swap16()],
  ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16()],
  ["Latin-1", Buffer.from(text, "latin1")],
  [
    "UTF-8 with a Latin-1 line",
    Buffer.concat([Buffer.from("// café\r\n", "latin1"), Buffer.from("process Ünï {}\n")]),
  ],
  ["a view into a larger buffer", new TextEncoder().encode(`xx${text}`).subarray(2)],
])("reads %s", (_name, bytes) => {
  expect(decodeText(bytes)).toBe(text);
});

test("reads Windows-1252, UTF-16 that is mostly not ASCII, and nothing", () => {
  expect(decodeText(Uint8Array.of(0x93, 0x80, 0x94))).toBe("“€”");
  expect(decodeText(utf16("// 两个进程共享锁\n"))).toBe("// 两个进程共享锁\n");
  expect(decodeText(new Uint8Array())).toBe("");
});
