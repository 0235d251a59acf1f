// Hints for what people who know Promela or C write in a .cpds file.

/** Each is tried on the statement that does not parse, with ‸ where the parser stopped. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^‸?#\s*define/, "a constant is written: const N = 2;"],
  [/^‸?(active|proctype)\b/, "a process is written: process P[i in 0..1] { init <start>; … }"],
  [/^‸?init\s*‸?\{|^run\s+‸?\w+\s*‸?\(/, "every process runs from the start, so none is started by another"],
  [/^‸?chan\b/, "actions need no declaration: write on c!x in one rule, and on c?y in another"],
  [/^‸?mtype\b/, "give each value a constant, as in: const ACK = 0; or use one action for each"],
  [/^‸?(bool|bit)\s+‸?\w/, "a variable is written: var flag: bool = false;"],
  [/^‸?(byte|short|int|unsigned)\s+‸?\w/, "a variable is written with its range: var x: 0..255 = 0;"],
  [/^var\b[^:]*\[[^.\]]*‸\]/, "an array is written with the range of its index: var a[0..2]: bool = false;"],
  [/^var\b.*:\s*(byte|short|int|bit|boolean)\s*‸/s, "a type is bool or a range, such as 0..255"],
  [/^var\s+\w+\s*‸[=;]/, "give its range, as in: var x: 0..3 = 0;"],
  [/^‸?(ltl|never)\b/, "describe what must not happen in a query, as in: query bad { when x > 1; }"],
  [/(^‸?|\bdo\s+)assert\b/, "ask for the opposite in a query, as in: query bad { P: <here>; when x > 1; }"],
  [/^‸?(atomic|d_step)\b/, "every rule is one atomic step, with all its assignments: do x = 1, y = 2"],
  [
    /^(do|if)\s*‸::|^‸::/,
    "rules that start from the same symbol are the choices, and a loop is a rule that leads back",
  ],
  [/\bdo\s+skip\b/, "a rule without assignments needs no do"],
  [/>\s*‸?else\b/, "write out the negation of the other guards, after when"],
  [/^\w+\s*‸->/, "symbols stand in angle brackets, as in: <here> -> <there>;"],
  [/\bwhen\b.*‸->/s, "assignments follow do, as in: when x == 0 do x = 1"],
  [/^for\s*‸\(/, "a loop is written: for i in 0..2 { … }"],
  [/^\w+(\[[^\]]*\])*\s*‸[@.]/, "a process's place is written: P: <inside>;"],
  [/^[^<]*:.*‸&&/s, "all the targets of a query must hold, so end each with a semicolon"],
  [/^(not\s+‸\w|‸!)[^;]*:/, "to say that a process is not somewhere, write: at most 0 P: <there>;"],
  [/^goto\b/, "a rule says where it goes on its right side, as in: <here> -> <there>;"],
  [/^process\s+\w+\s*‸\(/, "a process has no parameters; an array is written: process P[i in 1..N]"],
  [/\bdo\b.*‸(\+\+|--|[+-]=)/s, "write the assignment out, as in: x = x + 1"],
  [/\bdo\b.*\w\]?\s*‸(:=|==)|\bdo\b.*=‸=/s, "an assignment is written: x = 1"],
  [/\bwhen\b(?!.*\bdo\b).*‸=/s, "a comparison is written ==, and assignments come after do"],
  [/\bwhen\b.*(‸(and|or)\b|\bnot\s+‸)/s, "the operators are written && || and !"],
  [/\b(when|do)\b.*‸on\b|\bdo\b.*‸when\b/s, "the parts of a rule go in the order: on, when, do"],
  [/>\s*‸(if|guard)\b/, "a guard is written: when x > 0"],
  [/>\s*‸(sync\b|\w+\s*[!?])/, "an action is written: on c!x"],
  [/\?\s*‸-?\d/, "to wait for one value, make it an index of the action, as in a[1]! and a[1]?"],
  [/[!?]\s*\(?[\w\s[\]]+‸[(,].*\)/, "several values are written without parentheses: on c!x, y"],
  [
    /^\w+(\[[^\]]*\])*\s*‸(=|\+\+|--|[<>]|!=)/,
    "assignments follow do in a rule, with commas between them; in a query, write when before a condition",
  ],
  [/\bwhen\b.*‸(@|\.|:)/s, "a process's place is a target of its own, as in: P: <inside>;"],
];

const LOOK_AHEAD = 40;

export function habitHint(statement: string, rest: string): string | undefined {
  const marked = `${statement.trimStart()}‸${rest.slice(0, LOOK_AHEAD)}`;
  return HABITS.find(([habit]) => habit.test(marked))?.[1];
}
