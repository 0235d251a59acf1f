// COVENANT's list of context-free grammars. Each token consumes the space after it.
// @start Grammars: import("./syntax.js").Grammar[]

Grammars = Outside @Grammar+

Grammar
  = "(" _ productions:Production|1.., Semicolons| Semicolons? ")" Outside { return { productions, at: offset() }; }

Production
  = left:Name _ "->" _ "[" _ alternatives:Alternative|1.., "," _| "]" _ { return { left, alternatives }; }

Alternative = items:(@Item _)* { return { items, at: offset() }; }

Item
  = text:Terminal { return { terminal: true, text, at: offset() }; }
  / text:Name { return { terminal: false, text, at: offset() }; }

// No name has ".", "/" or "(", which leaves them to the stack symbols that the lowering invents.
Name "a nonterminal" = name:$[\p{L}\p{M}\p{N}_$']u+ { return name.normalize("NFC"); }

Terminal "a quoted terminal"
  = '"' body:$[^"\r\n]* close:'"'? {
      if (close === null) error("this terminal is not closed on its line");
      if (body === "") error("a terminal cannot be empty; the empty word is []");
      return body.normalize("NFC");
    }

Semicolons = (";" _)+

// A semicolon starts a comment only here, between grammars.
Outside = _ (Comment _)*
Comment "a comment" = ";" [^\r\n]*

_ "space" = [\t-\r\p{Z}\uFEFF]u*
