// What each process waits for in a deadlock, and who could have offered it.
import { getOrAdd } from "../collections.js";
import { isEnabled, OutOfRange } from "./data/evaluate.js";
import { type Expression, referencesIn, slotsOf } from "./data/expression.js";
import { DataPrinter } from "./format/print-data.js";
import type { Interpreter } from "./interpreter.js";
import { INTERNAL, PARTNER_ROLES, placesWrittenBy, ROLE_MARKS, type Rule } from "./model.js";
import type { RunningProcess } from "./running.js";
import type { BlockedRule, Wait } from "./witness.js";

const MOST_NAMED = 4;
const LONGEST_GUARD = 80;
const VERBS = { plain: "join", send: "receive", receive: "send", broadcast: "receive", listen: "broadcast" };

function listed(items: readonly string[], word: string, separator = ", "): string {
  const shown =
    items.length > MOST_NAMED
      ? [...items.slice(0, MOST_NAMED - 1), `${items.length - MOST_NAMED + 1} more`]
      : items;
  return shown.length > 1 ? shown.slice(0, -1).join(separator) + word + shown.at(-1) : shown.join();
}

/** Every step that the system has goes out of range. */
export function waitsOf(system: Interpreter): Wait[] {
  const { model } = system;
  const printer = new DataPrinter(model);
  const failures = new Map<Rule, string>();
  for (const movers of system.steps()) {
    const outcome = system.outcomeOf(movers);
    if (outcome instanceof OutOfRange) for (const { rule } of movers) failures.set(rule, outcome.message);
  }
  const writers = new Map<number, Set<RunningProcess>>();
  for (const running of system.processes) {
    const places = running.definition.rules.flatMap(({ data }) => (data ? placesWrittenBy(data) : []));
    for (const slot of places.flatMap(slotsOf)) getOrAdd(writers, slot, () => new Set()).add(running);
  }

  function guardPhrase(running: RunningProcess, guard: Expression) {
    const able = new Set(
      referencesIn(guard)
        .flatMap(slotsOf)
        .flatMap((slot) => [...(writers.get(slot) ?? [])]),
    );
    const partners = system.processes
      .filter((other) => other !== running && able.has(other))
      .map(({ name }) => name);
    const text = printer.expression(guard);
    const shown = text.length > LONGEST_GUARD ? `${text.slice(0, LONGEST_GUARD)}…` : text;
    const who = partners.length > 0 ? `only ${listed(partners, " or ")} could` : "no other process can";
    return {
      cause: "guard",
      partners,
      phrase: guard === 0 ? "" : `${shown}, which ${who} make true`,
    } as const;
  }

  function explain(running: RunningProcess, rule: Rule): BlockedRule & { phrase: string } {
    const { role, line, data } = rule;
    const action = rule.action === INTERNAL ? null : model.actions[rule.action].name + ROLE_MARKS[role];
    if (data && !isEnabled(data, system.values)) return { action, line, ...guardPhrase(running, data.guard) };
    const failure = failures.get(rule);
    if (failure) return { action, line, cause: "range", partners: [], phrase: `a step in which ${failure}` };
    const wanted = PARTNER_ROLES[role];
    const absent = system
      .others(running, rule.action, wanted)
      .filter((other) => system.offered(other, rule.action, wanted).length === 0);
    const partners = absent.map(({ name }) => name);
    const who =
      partners.length === 0
        ? "no other process can"
        : role === "plain"
          ? `${listed(partners, " and ")} must`
          : `only ${listed(partners, " or ")} could`;
    return { action, line, cause: "partner", partners, phrase: `${action}, which ${who} ${VERBS[role]}` };
  }

  return system.processes.flatMap((running) => {
    if (running.isAtRest) return [];
    const blocked = running.rules.map((rule) => explain(running, rule));
    // A rule that lacks only a partner says more than one whose guard is false.
    const sorted = blocked.toSorted((a, b) => Number(a.cause === "guard") - Number(b.cause === "guard"));
    const phrases = [...new Set(sorted.map(({ phrase }) => phrase))].filter(Boolean);
    return {
      process: running.name,
      procedure: running.head,
      line: sorted[0].line,
      text: "",
      waitsFor: listed(phrases, "; or ", "; or ") || "nothing, as it has no step left",
      rules: blocked.map(({ phrase: _, ...rule }) => rule),
    };
  });
}
