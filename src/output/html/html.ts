// The one way that text gets into a page.
import { printable } from "../terminal/text.js";

class Markup {
  constructor(readonly text: string) {}
}

export type Html = Markup;
export type Content = Html | string | number | false | null | undefined | readonly Content[];

const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}][\p{L}\p{M}\p{N}_]*/gu;

function written(content: Content, isolate: boolean): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return "";
  if (typeof content === "object") return content.map((part) => written(part, isolate)).join("");
  const text = printable(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  // Otherwise two such names would swap places around the arrow between them.
  return isolate ? text.replace(RIGHT_TO_LEFT, "<bdi>$&</bdi>") : text;
}

/** Values are escaped unless they came from here. Attribute values must stand in quotes. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  let text = "";
  let inTag = false;
  parts.forEach((part, index) => {
    if (/[<>]/.test(part)) inTag = part.lastIndexOf("<") > part.lastIndexOf(">");
    text += part.replace(/\n +/g, "\n") + written(values[index], !inTag);
  });
  return new Markup(text);
}

/** Escaped text for where no HTML element may stand, as in SVG and in the title. */
export function bareText(text: string): Html {
  return new Markup(written(text, false));
}
