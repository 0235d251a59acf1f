// A model and one query as Promela. Spin's channels join two processes and a plain action joins any
// number, so one proctype takes each step of the whole system atomically.

import type { Budget } from "../../budget.js";
import { getOrAdd } from "../../collections.js";
import { LimitReached } from "../../reason.js";
import { INTERNAL, type Model, type Query, type Role, type Rule } from "../model.js";
import { EncodedProcess } from "./process.js";
import { targetTest } from "./target.js";
import { allOf, anyOf, assignments, atomic, type Code, choice, indent, label, optionsOf } from "./text.js";

const CUT_NOTICE = "cpds: some runs were cut at the stack bound";
const SMALLEST_VECTOR = 1024;
const MOST_PAIRS = 1_000_000;

/** The rules with which one process plays one role in an action. */
interface Participant {
  readonly process: EncodedProcess;
  readonly rules: Rule[];
}

const canTake = ({ process, rules }: Participant) => process.canTake(rules);
const movesOf = ({ process, rules }: Participant) => process.options(rules);

/** No initial stack may be deeper than `stackBound`. */
export function printPromela(model: Model, query: Query, stackBound: number, budget: Budget): string {
  const processes = model.processes.map((each, index) => new EncodedProcess(each, index, stackBound));
  const target = targetTest(query, processes, budget);
  const bytes = processes.reduce((sum, each) => sum + each.bytes, target.bytes + 64);
  const cut = ["cut:", `  c_code { static int said; if (!said) printf("${CUT_NOTICE}\\n"); said = 1; }`];
  return [
    ...header(query, stackBound, Math.max(SMALLEST_VECTOR, bytes)),
    ...processes.flatMap((each) => each.declarations()),
    ...target.declarations,
    "",
    "active proctype whole_system() {",
    ...indent(atomic([...assignments(processes.flatMap((each) => each.start())), "skip"])),
    "  ;",
    "  do",
    // The test of the target is always enabled, so a stuck system is no invalid end state.
    ...indent(optionsOf([target.code, ...stepsOf(model, processes)].map(atomic))),
    "  od;",
    ...(processes.some(({ grows }) => grows) ? cut : []),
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

function stepsOf({ actions }: Model, processes: readonly EncodedProcess[]): Code[] {
  const byProcess = () => new Map<EncodedProcess, Participant>();
  const byAction = actions.map(() => ({
    plain: byProcess(),
    send: byProcess(),
    receive: byProcess(),
    broadcast: byProcess(),
    listen: byProcess(),
  }));
  const internal = processes.flatMap((process) => {
    const { alphabet, rules } = process.subject;
    const participant = (action: number, role: Role) =>
      getOrAdd(byAction[action][role], process, () => ({ process, rules: [] }));
    for (const action of alphabet) participant(action, "plain");
    for (const rule of rules)
      if (rule.action !== INTERNAL) participant(rule.action, rule.role).rules.push(rule);
    return process.options(rules.filter(({ action }) => action === INTERNAL));
  });
  const pairs = byAction.reduce((sum, { send, receive }) => sum + send.size * receive.size, 0);
  if (pairs > MOST_PAIRS)
    throw new LimitReached("size", "the model has too many pairs of senders and receivers for Promela");

  const visible = byAction.flatMap(({ plain, send, receive }, action) => {
    const steps = [...together([...plain.values()]), ...inPairs([...send.values()], [...receive.values()])];
    return steps.map((step) => [...step, `printf("${label(actions[action].name)}\\n")`]);
  });
  return [...internal, ...visible];
}

function together(members: readonly Participant[]): Code[] {
  if (members.length === 0 || members.some(({ rules }) => rules.length === 0)) return [];
  return [[`${allOf(members.map(canTake))} ->`, ...members.flatMap((each) => choice(movesOf(each)))]];
}

function inPairs(senders: readonly Participant[], receivers: readonly Participant[]): Code[] {
  return senders.flatMap((sender) => {
    const others = receivers.filter(({ process }) => process !== sender.process);
    if (others.length === 0) return [];
    const guard = allOf([canTake(sender), anyOf(others.map(canTake))]);
    return [[`${guard} ->`, ...choice(movesOf(sender)), ...choice(others.flatMap(movesOf))]];
  });
}
