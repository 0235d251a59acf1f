// @start File: import("./syntax.js").FileSyntax
// @include ../../../cpds/lexical.peggy

{{
  import { grouped, negated } from "./syntax.js";

  const RESERVED = new Set(
    "decl void bool begin end skip goto return if then elsif elif else fi while do od assert assume enforce dead constrain schoose start_thread end_thread atomic_begin atomic_end".split(" "),
  );
}}

{
  // Generated programs put parentheses around every operator.
  const MAX_PARENTHESES = 500;
  const MAX_STATEMENTS = 1_000_000;
  const MAX_RESULTS = 1000;
  let parentheses = 0;
  let statements = 0;
}

File = _ @(Declaration / Procedure)*

Declaration = "decl" End names:Names ";" _ { return { kind: "decl", names }; }

Procedure
  = width:Type name:Name "(" _ parameters:(("bool" End)? @Name)|.., "," _| ")" _ "begin" End body:Body end:Here "end" End (";" _)? {
      return { kind: "procedure", name, width, parameters, body, end };
    }

Type
  = "bool" _ "<" _ width:Integer _ ">" _ { return width <= MAX_RESULTS ? width : error(`a procedure returns at most ${MAX_RESULTS} values`); }
  / "bool" End { return 1; }
  / ("void" End)? { return 0; }

Here = "" { return offset(); }

// Labels at the very end stand before a skip.
Body
  = Deeper list:Labelled* last:Label* Shallower {
      return last.length === 0 ? list : [...list, { kind: "skip", at: last.at(-1).at, labels: last }];
    }

Label = @Name ":" !"=" _

Labelled
  = labels:Label* at:Here statement:Statement {
      if (++statements > MAX_STATEMENTS) error(`the program has more than ${MAX_STATEMENTS.toLocaleString("en")} statements`);
      return { ...statement, at, labels };
    }

Statement
  = kind:("skip" / "end_thread" / "atomic_begin" / "atomic_end") End Semicolon { return { kind }; }
  / kind:("goto" / "dead" / "decl") End names:Names Semicolon { return { kind, names }; }
  / kind:("assume" / "assert" / "enforce") End condition:Expression Semicolon { return { kind, condition }; }
  / "return" End values:Expression|.., "," _| Semicolon { return { kind: "return", values }; }
  / "if" End arms:Arm|1.., ("elsif" / "elif") End| otherwise:("else" End @Body)? "fi" End (";" _)? {
      return { kind: "if", arms, otherwise: otherwise ?? [] };
    }
  / "while" End condition:Expression "do" End body:Body "od" End (";" _)? { return { kind: "while", condition, body }; }
  / "start_thread" End call:Call Semicolon { return { kind: "start_call", call }; }
  / "start_thread" End ("goto" End)? label:Name Semicolon { return { kind: "start_goto", label }; }
  / call:Call Semicolon { return { kind: "call", targets: [], call }; }
  / targets:Names ":=" _ right:Right Semicolon { return { ...right, targets }; }

// The last statement of a block may go without one.
Semicolon = ";" _ / &(("end" / "fi" / "od" / "else" / "elsif" / "elif") End)

Right
  = call:Call { return { kind: "call", call }; }
  / values:Expression|1.., "," _| constraint:("constrain" End @Expression)? { return { kind: "assign", values, constraint }; }

Arm = at:Here condition:Expression "then" End body:Body { return { at, condition, body }; }

Call = name:Name "(" _ args:Expression|.., "," _| ")" _ { return { name, args }; }

Expression
  = first:Operand rest:(@Operator _ @Operand)* branches:("?" _ @Inner ":" _ @Inner)? {
      const chain = grouped([first, ...rest.map(([, operand]) => operand)], rest.map(([operator]) => operator));
      return branches ? { kind: "if", operands: [chain, ...branches] } : chain;
    }

Inner = Open inner:Expression? &{ parentheses--; return inner !== null; } { return inner; }
Open = "" { if (++parentheses > MAX_PARENTHESES) error(`this is nested more than ${MAX_PARENTHESES} levels deep`); }

Operator "an operator" = "->" / "=>" / "||" / "&&" / "==" / "!=" / "|" / "&" / "^" / "="

Operand = signs:("!" _)* operand:Primary { return signs.length % 2 === 1 ? negated(operand) : operand; }

Primary
  = "(" _ @Inner ")" _
  / ("*" / "?") _ { return { kind: "choice" }; }
  / digit:("0" / "1") End { return { kind: "constant", value: digit === "1" }; }
  / "schoose" End "[" _ yes:Inner "," _ no:Inner "]" _ {
      return { kind: "or", operands: [yes, { kind: "and", operands: [{ kind: "choice" }, negated(no)] }] };
    }
  / prime:"'"? name:Name { return { kind: "name", name, primed: prime !== null }; }

Names = Name|1.., "," _|

// Bebop's names may be any text in braces.
Name "a name"
  = word:$([\p{L}_$]u (WordCharacter / "$")* / "{" [^}\r\n]* "}") !{ return RESERVED.has(word); } _ {
      return { text: word.normalize("NFC"), at: offset() };
    }

End = !(WordCharacter / "$") _
