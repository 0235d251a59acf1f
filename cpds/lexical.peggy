// Pieces for every grammar to include. Each token consumes the space after it.

{
  // Parsers and their callers recurse, so every rule that nests is bracketed by Deeper and Shallower.
  const MAX_NESTING = 100;
  let nesting = 0;

  // As in &{ return advanceOver(/sticky/y); }, which reads the rest of a token much faster than a repetition does.
  function advanceOver(pattern) {
    pattern.lastIndex = peg$currPos;
    if (!pattern.test(input)) return false;
    peg$currPos = pattern.lastIndex;
    return true;
  }
}

Deeper = "" { if (++nesting > MAX_NESTING) error(`this is nested more than ${MAX_NESTING} levels deep`); }
Shallower = "" { nesting--; }

// An accent is the same letter whether or not the editor composed it.
Identifier "a name"
  = @$([a-zA-Z_] &{ return advanceOver(/\w*/y); }) ![\u0080-\uFFFF]
  / word:$([\p{L}_]u WordCharacter*) { return word.normalize("NFC"); }

WordCharacter = [\p{L}\p{M}\p{Nd}_]u
WordEnd = !WordCharacter _

Integer "a number"
  = digits:$([0-9] &{ return advanceOver(/\d*/y); }) {
      const value = Number(digits);
      if (!Number.isSafeInteger(value)) error(`this number is larger than ${Number.MAX_SAFE_INTEGER}`);
      return value;
    }

// JSON's escapes. What is written as an escape is kept exactly.
String "a name"
  = '"' body:$&{ while (advanceOver(/[^"\\\r\n]+|\\[^\r\n]/y)); return true; } close:'"'? {
      if (close === null) error("this quoted text is not closed on its line");
      const escapeControl = (character) => JSON.stringify(character).slice(1, -1);
      const compose = (part) => (part[0] === "\\" ? part : part.normalize("NFC").replace(/[\0-\x1f]/g, escapeControl));
      try {
        return JSON.parse(`"${body.replace(/\\u[0-9a-fA-F]{4}|\\.|[^\\]+/gs, compose)}"`);
      } catch {
        error("this quoted text has an unknown escape; write a backslash as \\\\");
      }
    }

// Skipped by hand: as repetitions, space and comments would cost an array element for each character.
_ = &{
    for (let at = peg$currPos; ; ) {
      const code = input.charCodeAt(at);
      if (code === 32 || (code >= 9 && code <= 13) || (code > 127 && /[\s\u0085\u200B\u2060]/.test(input[at]))) {
        at++;
      } else if (code === 47 && input[at + 1] === "/") {
        while (at < input.length && input[at] !== "\n" && input[at] !== "\r") at++;
      } else if (code === 47 && input[at + 1] === "*") {
        const end = input.indexOf("*/", at + 2);
        if (end < 0) error("this comment is never closed", { start: { offset: at } });
        at = end + 2;
      } else {
        peg$currPos = at;
        return true;
      }
    }
  }
