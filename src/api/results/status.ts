export const EXIT = { success: 0, failure: 1, badInput: 2, unknown: 3, fault: 4, interrupted: 130 } as const;
export type Status = keyof typeof EXIT;

const GRAVEST_FIRST: readonly Status[] = ["interrupted", "fault", "badInput", "failure", "unknown"];

export function gravest(statuses: readonly Status[]): Status {
  return GRAVEST_FIRST.find((status) => statuses.includes(status)) ?? "success";
}
