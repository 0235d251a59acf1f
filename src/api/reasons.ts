// Reasons in words. Options are named as on the command line, in the library too.
import { type Advice, limitOf, type Reason } from "../../cpds/reason.js";

export const flagOf = (option: string): string =>
  option === "includeDir" ? "-I" : `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The command that asks about each property. */
export const COMMAND_OF = {
  reachability: "check",
  "data-race": "races",
  deadlock: "deadlocks",
  atomicity: "atomicity",
} as const;

/** What is checked for each property, and what is looked for. */
export const NOUNS = {
  reachability: "assertions",
  "data-race": "data races",
  deadlock: "deadlocks",
  atomicity: "atomicity violations",
};
export const VIOLATIONS = { ...NOUNS, reachability: "failing assertions" };

const VERBS = { raise: "raise", change: "try another", set: "try", unset: "leave out" };

function adviceText(advice: Advice): string {
  if (typeof advice === "string") return advice;
  return [VERBS[advice.action], flagOf(advice.option), advice.to].filter(Boolean).join(" ");
}

export function reasonText({ message, advice }: Reason): string {
  return advice.length === 0 ? message : `${message}; ${advice.map(adviceText).join(" or ")}`;
}

/** A limit leaves a proof unchecked. Any other error is thrown again. */
export function unchecked(error: unknown) {
  const reason = limitOf(error);
  if (!reason) throw error;
  return { status: "unknown", message: reasonText(reason) } as const;
}
