// What the rest of a system sees of a rule. The labels of a process are the letters of its language.
import { dataKey, type SlotNames } from "./data/keys.js";
import { INTERNAL, type Model, ROLE_MARKS, type Role, type RuleData } from "./model.js";

export interface Label {
  /** INTERNAL for a rule that its process takes alone, and for "stuck". */
  readonly action: number;
  /** All processes take a "stuck" rule together, as the last step, if no step can be made of what they offer. */
  readonly role: Role | "stuck";
  readonly data?: RuleData;
  readonly offers?: readonly Label[];
  /** That of the first rule with this label. */
  readonly line?: number;
}

export const isSilent = ({ action, role, data }: Label) => action === INTERNAL && role === "plain" && !data;

/** The label itself, or what it offers. */
export const partsOfLabel = (label: Label) => label.offers ?? [label];

export interface Renaming {
  action(action: number): number | string;
  readonly slot?: SlotNames;
}

const AS_IT_IS: Renaming = { action: (action) => action };

/** With the action and the role, it tells labels apart. It is empty for most. */
export function detailOf({ data, offers }: Label, renaming = AS_IT_IS): string {
  if (!offers) return data ? dataKey(data, renaming.slot) : "";
  return `[${[...new Set(offers.map((offer) => labelKey(offer, renaming)))].sort().join(" | ")}]`;
}

export function labelKey(label: Label, renaming = AS_IT_IS): string {
  const action = label.action === INTERNAL ? "-" : renaming.action(label.action);
  return `${label.role} ${action} ${detailOf(label, renaming)}`;
}

/** For people, as in "vote[1]!" or "(P line 12)". */
export function labelName({ actions }: Model, process: string, { action, role, line }: Label, marks = true) {
  if (role === "stuck") return "(stuck)";
  return action === INTERNAL
    ? `(${process} line ${line})`
    : actions[action].name + (marks ? ROLE_MARKS[role] : "");
}
