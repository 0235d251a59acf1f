// @start File: readonly import("../../../cpds/locks/structured.js").Declaration[]
// @include ../../../cpds/lexical.peggy

{
  const MAX_STATEMENTS = 2_000_000;
  let statements = 0;
}

File = _ @Declaration*

// No word is reserved, so that a function may be called `set` or `read`.
Declaration
  = kind:("lock" / "var" / "event") WordEnd ":" _ names:Name|.., "," _| ";" _ { return { kind, names }; }
  / "readlock" WordEnd ":" _ name:Name "of" WordEnd of:Name ";" _ { return { kind: "readlock", name, of }; }
  / "set" WordEnd name:Name ":" _ names:Name|1.., "," _| ";" _ { return { kind: "set", name, names }; }
  / "process" WordEnd name:Name "{" _ functions:Function* "}" _ { return { kind: "process", name, functions }; }
  / Function

Function = lock:Guard? name:Name ("(" _ ")" _)? body:Block { return { kind: "function", name, lock, body }; }

Guard = "synchronized" WordEnd "(" _ @Name ")" _

Block = "{" Deeper _ statements:Counted* end:Close Shallower _ { return { statements, end }; }
Close = "}" { return offset(); }

Counted
  = statement:Statement {
      if (++statements > MAX_STATEMENTS) error(`the program has more than ${MAX_STATEMENTS.toLocaleString("en")} statements`);
      statement.at = offset();
      return statement;
    }

Statement
  = kind:("read" / "write" / "lock" / "trylock" / "unlock" / "alloc" / "start" / "join" / "signal" / "await") WordEnd name:Name ";" _ { return { kind, name }; }
  / kind:("unitbegin" / "unitend" / "skip" / "return") WordEnd ";" _ { return { kind }; }
  / branches:Branch|1.., "else" WordEnd| last:("else" WordEnd @Block)? {
      return { kind: "if", branches: last ? [...branches, last] : branches, hasElse: last !== null };
    }
  / "while" WordEnd Choice body:Block { return { kind: "while", body }; }
  / "unit" WordEnd body:Block { return { kind: "unit", body }; }
  / name:Guard body:Block { return { kind: "synchronized", name, body }; }
  / name:Name "(" _ ")" _ ";" _ { return { kind: "call", name }; }

Branch = "if" WordEnd Choice @Block
Choice = "(" _ "*" _ ")" _

Name = name:(Identifier / String) _ { return { text: name, at: offset() }; }
