// A model and one query as Promela. Spin's channels join two processes and a plain action joins any
// number, so one proctype takes each step of the whole system atomically.

import type { Budget } from "../../budget.js";
import type { Model, Query } from "../model.js";
import { meetingsOf } from "./meetings.js";
import { EncodedProcess } from "./process.js";
import { EncodedStep, NOT_TAKEN } from "./step.js";
import { targetTest } from "./target.js";
import { assignments, atomic, type Code, indent, label, optionsOf } from "./text.js";
import { EncodedVariables } from "./variables.js";

const CUT_NOTICE = "cpds: some runs were cut at the stack bound";
const SMALLEST_VECTOR = 1024;

/** No initial stack may be deeper than `stackBound`. Throws LimitReached. */
export function printPromela(model: Model, query: Query, stackBound: number, budget: Budget): string {
  const processes = model.processes.map((each, index) => new EncodedProcess(each, index, stackBound));
  const variables = new EncodedVariables(model);
  const steps = meetingsOf(model, processes).map((meeting) => new EncodedStep(meeting, variables));
  const target = targetTest(query, { processes, variables, steps }, budget);
  const options = [target.code, ...steps.map((step) => step.take())];
  const bytes = processes.reduce((sum, each) => sum + each.bytes, target.bytes + variables.bytes + 64);
  const cut = ["cut:", `  c_code { static int said; if (!said) printf("${CUT_NOTICE}\\n"); said = 1; };`];
  return [
    ...header(query, stackBound, Math.max(SMALLEST_VECTOR, bytes)),
    ...processes.flatMap((each) => each.declarations()),
    ...variables.declarations(),
    ...target.declarations,
    "",
    "active proctype whole_system() {",
    ...indent(atomic([...assignments([...processes, variables].flatMap((each) => each.start())), "skip"])),
    "  ;",
    "  do",
    // The test of the target is always enabled, so a stuck system is no invalid end state.
    ...indent(optionsOf(options.map(atomic))),
    "  od;",
    ...(processes.some(({ grows }) => grows) ? cut : []),
    ...(steps.some(({ mayFail }) => mayFail) ? [`${NOT_TAKEN}:`, "  skip"] : []),
    "}",
    "",
  ].join("\n");
}

function header({ name }: Query, stackBound: number, vectorBytes: number): Code {
  return [
    `/* Written by cpds for the query ${label(name)}, with at most ${stackBound} symbols on each stack.`,
    "   Save it as model.pml and run:",
    "",
    `     spin -a model.pml && cc -O1 -DSAFETY -DVECTORSZ=${vectorBytes} -o pan pan.c && ./pan -n -m1000000`,
    "",
    "   The assertion fails exactly when the target is reachable within the bound; ./pan -S",
    "   then lists the actions. No error means unreachable at every depth, unless pan ends early or says",
    `     "${CUT_NOTICE}": raise --stack-bound, or`,
    '     "max search depth too small": raise -m. */',
    "",
  ];
}
