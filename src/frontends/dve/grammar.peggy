// @start File: import("./syntax.js").FileSyntax
// @start Target: import("./syntax.js").Expression
// @include ../../../cpds/lexical.peggy

{{
  import { groupByPrecedence } from "../../../cpds/pushdown/format/syntax.js";
  import { KEYWORDS, OPERATORS } from "./syntax.js";

  // A sign of nothing keeps what is in parentheses apart from the chain around it.
  const grouped = (operand, at) => ({ kind: "unary", at, signs: [], operand });
}}

File = _ parts:(Variables / Channels / Process)* system:System { return { parts: parts.flat(), system }; }

Target = _ @Expression

Variables
  = constant:("const" WordEnd)? type:Type list:Declarator|1.., "," _| ";" _ {
      return list.map((one) => ({ kind: "variable", isConstant: constant !== null, type, ...one }));
    }

Type = @("byte" / "int") WordEnd

Declarator = name:Name length:Index? initial:("=" _ @Values)? { return { name, length, initial: initial ?? [] }; }

Values = "{" _ @Expression|.., "," _| "}" _ / value:Expression { return [value]; }

Channels
  = "channel" WordEnd types:("{" _ @Type|1.., "," _| "}" _)? list:Channel|1.., "," _| ";" _ {
      return list.map((one) => ({ kind: "channel", types, ...one }));
    }

Channel = name:Name capacity:Index? { return { name, capacity }; }

Process
  = "process" WordEnd name:Name "{" _ variables:Variables*
    "state" WordEnd states:Names marks:Mark* transitions:("trans" WordEnd @Transitions)? "}" _ {
      return { kind: "process", name, variables: variables.flat(), states, marks, transitions: transitions ?? [] };
    }

Names = @Name|1.., "," _| ";" _

Mark
  = kind:("init" / "accept" / "commit") WordEnd states:Names { return { kind, at: offset(), states }; }
  / "assert" WordEnd assertions:Assertion|1.., "," _| ";" _ { return { kind: "assert", at: offset(), assertions }; }

Assertion = state:Name ":" _ condition:Expression { return { state, condition }; }

Transitions = @Transition|1.., "," _| ";" _

Transition
  = from:Name? "->" _ to:Name "{" _
    guard:("guard" WordEnd @Expression ";" _)?
    sync:("sync" WordEnd @Sync ";" _)?
    effects:("effect" WordEnd @Assignment|1.., "," _| ";" _)? "}" _ {
      return { at: offset(), from, to, guard: guard ?? 1, sync, effects: effects ?? [] };
    }

Sync
  = channel:Name "!" _ sends:Values? { return { channel, role: "send", sends: sends ?? [], receives: [] }; }
  / channel:Name "?" _ receives:Places? { return { channel, role: "receive", sends: [], receives: receives ?? [] }; }

Places = "{" _ @Reference|1.., "," _| "}" _ / place:Reference { return [place]; }

Assignment = place:Reference "=" _ value:Expression { return { place, value }; }

System
  = "system" WordEnd mode:("async" / "sync") WordEnd property:("property" WordEnd @Name)? ";" _ {
      return { at: offset(), mode, property };
    }

// The implications of a chain group to the left.
Expression
  = first:Chain rest:Implication|..100| {
      const negated = (operand, at) => ({ kind: "unary", at, signs: ["!"], operand });
      return rest.reduce((left, right) => ({ kind: "chain", first: negated(left, right.at), rest: [right] }), first);
    }

Implication = Imply operand:Chain { return { operator: "||", at: offset(), operand: grouped(operand, offset()) }; }
Imply "an operator" = "imply" WordEnd

Chain = first:Operand rest:Operation* { return groupByPrecedence(first, rest); }

Operation = text:Operator _ operand:Operand { return { operator: OPERATORS[text] ?? text, at: offset(), operand }; }

Operator "an operator"
  = "||" / "&&" / "==" / "!=" / "<=" / ">=" / "<<" / ">>" / [<>+*/%&|^-] / @("and" / "or") !WordCharacter

Operand
  = signs:Sign* operand:Primary {
      return signs.length === 0 ? operand : { kind: "unary", at: offset(), signs: signs.reverse(), operand };
    }

Sign = @[!~-] _ / Not { return "!"; }
Not "a name" = "not" WordEnd

Primary = @Integer _ / Reference / Truth / Group

Group = "(" Deeper _ operand:Expression ")" Shallower _ { return grouped(operand, offset()); }

Truth "a number" = word:("true" / "false") WordEnd { return word === "true" ? 1 : 0; }

Reference
  = first:Name second:(&("." / "->") @("." / "->") _ @Name)? index:Index? {
      const indices = index === null ? [] : [index];
      if (second === null) return { kind: "variable", ...first, indices };
      return { kind: "variable", ...second[1], indices, process: first, isState: second[0] === "." };
    }

Index = &"[" . Deeper _ @Expression "]" Shallower _

Name "a name" = text:Identifier !{ return KEYWORDS.has(text); } _ { return { text, at: offset() }; }
