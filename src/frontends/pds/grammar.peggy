// @start System: import("./syntax.js").SystemSyntax
// @start State: import("./syntax.js").StateSyntax
// @include ../../../cpds/lexical.peggy

System = Blank states:Numeral LineEnd threads:Thread+ { return { states, threads }; }

// The range of symbols after PDA is often wrong, so it is not used.
Thread = "PDA" Gap Numeral* LineEnd @Rule*

Rule = from:Numeral top:Numeral "->" Gap to:Numeral push:(Numeral+ / Empty) LineEnd { return { from, top, to, push }; }

State = Blank shared:Numeral "|" Gap stacks:(Numeral|1.., "." Gap| / Empty)|1.., "," Gap| LineEnd { return { shared, stacks }; }

Empty = "-" Gap { return []; }

Numeral = value:Integer Gap { return { value, at: offset() }; }

LineEnd "the end of the line" = &([\r\n#] / !.) Blank

Gap = &{ return advanceOver(/[^\S\r\n]*/y); }

Blank = &{ while (advanceOver(/\s+|#[^\r\n]*/y)); return true; }
