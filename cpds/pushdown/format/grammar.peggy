// @start File: import("./syntax.js").FileSyntax
// @include ../../lexical.peggy

{{
  import { LIMITS, tooMany } from "./limits.js";
  import { groupByPrecedence, NO_INDICES, repeated } from "./syntax.js";
}}

{
  let words = 0;
  let statements = 0;
  const countWord = () => { if (++words > LIMITS.words.most) error(tooMany("words")); };
  const counted = (statement) => (++statements > LIMITS.statements.most ? error(tooMany("statements")) : statement);
  const size = () => range().end - offset();
}

File = _ @Declaration*

Declaration = declaration:(Constant / Process / Query) { return counted(declaration); }

Constant = "const" WordEnd name:Variable "=" _ value:Expression ";" _ { return { kind: "const", name, value }; }

Process
  = "process" WordEnd name:Variable "[" _ range:Range "]" _ items:Block { return { kind: "process", name, range, items }; }
  / "process" WordEnd name:Name items:Block { return { kind: "process", name, range: null, items }; }

Block = "{" Deeper _ @(@Item _)* "}" Shallower _

// No word is reserved: a rule is whatever has an arrow.
Item = item:(Rule / Init / Alphabet / For / If) { return counted(item); }

Rule
  = from:Name? "<" _ top:Name ">" _ "->" _ to:Name? push:Stack label:Label? ";" {
      const action = label?.action ?? null;
      return { kind: "rule", at: offset(), size: size(), from, top, to, push, action, role: label?.role ?? "plain" };
    }

Label
  = "on" WordEnd action:Name mark:(@("!" / "?") _)? {
      return { action, role: mark === null ? "plain" : mark === "!" ? "send" : "receive" };
    }

// The copy drops the spare capacity of a grown array, which would triple the memory of a large file.
Stack = "<" _ names:Name* ">" _ { return names.slice(); }

Init = "init" WordEnd state:Name? stack:Stack ";" { return { kind: "init", at: offset(), size: size(), state, stack }; }

Alphabet
  = "alphabet" WordEnd actions:Name|1.., "," _| ";" { return { kind: "alphabet", at: offset(), size: size(), actions }; }

For = "for" WordEnd range:Range items:Block { return { kind: "for", at: offset(), size: range.size, range, items }; }

Range = variable:Variable "in" WordEnd low:Expression ".." _ high:Expression { return { variable, low, high, size: size() }; }

If
  = arms:Arm|1.., "else" WordEnd| otherwise:("else" WordEnd @Block)? {
      const size = arms.reduce((sum, arm) => sum + arm.size, 0);
      return { kind: "if", at: offset(), size, arms, otherwise: otherwise ?? [] };
    }

Arm = test:Test items:Block { return counted({ condition: test.condition, size: test.size, items }); }
Test = "if" WordEnd "(" _ condition:Expression ")" _ { return { condition, size: size() }; }

Query = "query" WordEnd name:Name "{" _ clauses:Clause* "}" _ { return { kind: "query", name, clauses }; }

Clause = clause:(Expect / Target) { return counted(clause); }

Expect
  = "expect" WordEnd verdict:("reachable" / "unreachable") WordEnd ";" _ { return { kind: "expect", at: offset(), verdict }; }

Target = anyOf:Condition|1.., "||" _| ";" _ { return { kind: "target", anyOf }; }

Condition
  = some:("some" WordEnd &Name)? process:Name ":" _ patterns:Configurations|1.., "," _| {
      return { some: some !== null, process, patterns };
    }

Configurations
  = state:Name? "<" _ stack:Choice ">" _ { return { state, stack }; }
  / state:Name { return { state, stack: null }; }

Choice = parts:Sequence|1.., "|" _| { return parts.length === 1 ? parts[0] : { kind: "choice", parts }; }
Sequence = parts:Repetition* { countWord(); return parts.length === 1 ? parts[0] : { kind: "sequence", parts }; }
Repetition = body:Atom marks:Mark* { return repeated(body, marks); }
Mark = mark:[*+?] _ { countWord(); return mark; }

Atom
  = "(" Deeper _ @Choice ")" Shallower _
  / name:Name { return name.isWildcard ? { kind: "any" } : { kind: "symbol", name }; }

Name
  = text:(NumberedName / Identifier) _ indices:Index* {
      countWord();
      if (indices.length > 0) return { text, at: offset(), indices: indices.slice() };
      if (text === "_") return { text, at: offset(), indices: NO_INDICES, isWildcard: true };
      return { text, at: offset(), indices: NO_INDICES };
    }
  / text:String _ { countWord(); return { text, at: offset(), indices: NO_INDICES }; }

// Large files are generated and full of names such as s[12], which need no evaluation.
NumberedName "a name" = $([a-zA-Z_] &{ return advanceOver(/\w*(?:\[(?:0|[1-9]\d{0,14})\]){1,8}/y); })

Index = OpenIndex _ @Expression "]" _
// Unnamed in errors, where it would follow every name.
OpenIndex = &"[" .

Variable = text:Identifier _ { return { text, at: offset(), indices: NO_INDICES }; }

Expression = first:Operand rest:Operation* { return rest.length === 0 ? first : groupByPrecedence(first, rest); }

Operation = operator:Operator _ operand:Operand { countWord(); return { operator, at: offset(), operand }; }

Operator "an operator" = "||" / "&&" / "==" / "!=" / "<=" / ">=" / [<>+*/%-]

Operand
  = signs:Sign* operand:Primary {
      countWord();
      return signs.length === 0 ? operand : { kind: "unary", signs: signs.reverse(), operand };
    }

Sign = sign:[!+-] _ { countWord(); return sign; }

Primary
  = @Integer _
  / text:Identifier _ { return { kind: "variable", text, at: offset() }; }
  / "(" Deeper _ @Expression ")" Shallower _
