// @start File: import("./syntax.js").FileSyntax
// @start Value: import("./syntax.js").Expression
// @start Assignments: readonly import("./syntax.js").AssignmentSyntax[]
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

// The pieces of text in a description.
Value = _ @Expression
Assignments = _ @Assignment|1.., "," _|

Declaration = declaration:(Constant / Var / Process / Query / Order) { return counted(declaration); }

Order = "receivers" WordEnd "first" WordEnd ";" _ { return { kind: "order" }; }

Var
  = "var" WordEnd name:Variable dimensions:("[" _ @Bounds "]" _)* ":" _ type:Type wraps:("wrapping" WordEnd)?
    initial:("=" _ @Initial)? ";" _ {
      return { kind: "var", at: offset(), size: size(), name, dimensions, type, wraps: wraps !== null, initial };
    }

Type = Bounds / "bool" WordEnd { return "bool"; }
Bounds = low:Expression ".." _ high:Expression { return { low, high }; }

Initial
  = "{" _ values:Placed|1.., "," _| "}" _ { return { at: offset(), isList: true, values }; }
  / value:Placed { return { at: offset(), isList: false, values: [value] }; }

Placed = value:Expression { return { at: offset(), value }; }

Constant = "const" WordEnd name:Variable "=" _ value:Expression ";" _ { return { kind: "const", name, value }; }

Process
  = "process" WordEnd name:Variable "[" _ range:Range "]" _ items:Block { return { kind: "process", name, range, items }; }
  / "process" WordEnd name:Name items:Block { return { kind: "process", name, range: null, items }; }

Block = "{" Deeper _ @(@Item _)* "}" Shallower _

// No word is reserved: a rule is whatever has an arrow.
Item = item:(Rule / Init / Alphabet / For / If / Var / Final) { return counted(item); }

Rule
  = from:Name? "<" _ top:Name ">" _ "->" _ to:Name? push:Stack label:Label? guard:Guard? assignments:Effect? ";" {
      const [action, role, message] = [label?.action ?? null, label?.role ?? "plain", label?.message ?? null];
      const rule = { kind: "rule", at: offset(), size: size(), from, top, to, push, action, role };
      if (message === null && guard === null && assignments === null) return rule;
      const data = { guard: guard ?? 1, sends: [], receives: [], ...message, assignments: assignments ?? [] };
      return { ...rule, data };
    }

Label = "on" WordEnd action:Name side:Side? { return { action, ...side }; }

Side
  = mark:("!!" / "!") _ sends:(!Tail @Expression|1.., "," _|)? {
      return { role: mark === "!" ? "send" : "broadcast", message: sends && { sends } };
    }
  / mark:("??" / "?") _ receives:(!Tail @Reference|1.., "," _|)? {
      return { role: mark === "?" ? "receive" : "listen", message: receives && { receives } };
    }

// Here `when` and `do` are keywords, unless they can only be values.
Tail = "when" WordEnd Operand / "do" WordEnd Variable

Guard = "when" WordEnd @Expression
Effect = "do" WordEnd @Assignment|1.., "," _|
Assignment = place:Reference "=" _ value:Expression { return { place, value }; }

Final
  = "final" WordEnd patterns:Configurations|1.., "," _| ";" {
      return { kind: "final", at: offset(), size: size(), patterns };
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

Clause = clause:(Expect / Target / Count / When / Deadlock) { return counted(clause); }

Expect
  = "expect" WordEnd verdict:("reachable" / "unreachable") WordEnd ";" _ { return { kind: "expect", at: offset(), verdict }; }

Target = anyOf:Conditions { return { kind: "target", anyOf }; }

Count
  = "at" WordEnd at:("least" / "most") WordEnd number:Expression anyOf:Conditions {
      return { kind: "target", anyOf, count: { at, number } };
    }

When = condition:Guard ";" _ { return { kind: "when", at: offset(), condition }; }
Deadlock = "deadlock" WordEnd ";" _ { return { kind: "deadlock" }; }

Conditions = @Condition|1.., "||" _| ";" _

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

Expression
  = test:Chain arms:(&"?" . Deeper _ @Expression ":" _ @Expression Shallower)? {
      return arms === null ? test : { kind: "conditional", at: offset(), test, ifTrue: arms[0], ifFalse: arms[1] };
    }

Chain = first:Operand rest:Operation* { return rest.length === 0 ? first : groupByPrecedence(first, rest); }

Operation = operator:Operator _ operand:Operand { countWord(); return { operator, at: offset(), operand }; }

Operator "an operator" = "||" / "&&" / "==" / "!=" / "<=" / ">=" / "<<" / ">>" / [<>+*/%&|^] / @"-" !">"
  / @("quot" / "rem") !WordCharacter

Operand
  = signs:Sign* operand:Primary {
      countWord();
      return signs.length === 0 ? operand : { kind: "unary", at: offset(), signs: signs.reverse(), operand };
    }

Sign = sign:[!+~-] _ { countWord(); return sign; }

Primary
  = @Integer _
  / Quantifier
  / Reference
  / "(" Deeper _ @Expression ")" Shallower _

Quantifier
  = &[as] word:QuantifierWord "(" Deeper _ range:Range ":" _ body:Expression ")" Shallower _ {
      return { kind: "quantifier", at: offset(), word, range, body };
    }
QuantifierWord "a name" = @("all" / "any" / "sum") _ &"("

Reference
  = text:Identifier _ indices:(OpenIndex Deeper _ @Expression "]" Shallower _)* {
      return { kind: "variable", text, at: offset(), indices: indices.length > 0 ? indices : NO_INDICES };
    }
