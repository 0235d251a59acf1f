// Who can take a step together, and by which rules.
import { getOrAdd } from "../../collections.js";
import { LimitReached } from "../../reason.js";
import { INTERNAL, type Model, type Role, type Rule } from "../model.js";
import type { EncodedProcess } from "./process.js";

const MOST_PAIRS = 1_000_000;

/** The rules with which one process plays one role in an action. */
export interface Participant {
  readonly process: EncodedProcess;
  readonly role: Role;
  readonly rules: Rule[];
}

export interface Meeting {
  readonly action: string | null;
  /** In the order of their assignments. */
  readonly participants: readonly Participant[];
}

export function meetingsOf(
  { actions, receiversFirst }: Model,
  processes: readonly EncodedProcess[],
): Meeting[] {
  const byRole = actions.map(() => new Map<Role, Map<EncodedProcess, Participant>>());
  const internal = processes.flatMap((process) => {
    const { alphabet, rules } = process.subject;
    const participant = (action: number, role: Role) =>
      getOrAdd(
        getOrAdd(byRole[action], role, () => new Map()),
        process,
        () => ({ process, role, rules: [] }),
      );
    for (const action of alphabet) participant(action, "plain");
    for (const rule of rules)
      if (rule.action !== INTERNAL) participant(rule.action, rule.role).rules.push(rule);
    return rules
      .filter(({ action }) => action === INTERNAL)
      .map((rule): Meeting => ({ action: null, participants: [{ process, role: "plain", rules: [rule] }] }));
  });

  let pairs = 0;
  const ordered = (sender: Participant, others: readonly Participant[]) => {
    pairs += others.length;
    if (pairs > MOST_PAIRS)
      throw new LimitReached("size", "the model has too many pairs of senders and receivers for Promela");
    const all = [...others, sender];
    return receiversFirst ? all : all.sort((a, b) => a.process.index - b.process.index);
  };
  const visible = byRole.flatMap((roles, action) => {
    const playing = (role: Role, except?: Participant) =>
      [...(roles.get(role)?.values() ?? [])].filter(({ process }) => process !== except?.process);
    return [
      playing("plain"),
      ...playing("send").flatMap((sender) =>
        playing("receive", sender).map((other) => ordered(sender, [other])),
      ),
      ...playing("broadcast").map((sender) => ordered(sender, playing("listen", sender))),
    ]
      .filter(
        (participants) => participants.length > 0 && participants.every(({ rules }) => rules.length > 0),
      )
      .map((participants) => ({ action: actions[action].name, participants }));
  });
  return [...internal, ...visible];
}
