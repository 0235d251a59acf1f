// Who can take a step together, and what the step does to the variables.
import { execute, isEnabled, type OutOfRange, type Values } from "../../../cpds/pushdown/data/evaluate.js";
import { INTERNAL } from "../../../cpds/pushdown/model.js";
import type { Meeting, Reader, System } from "./components.js";
import type { Symmetry } from "./symmetries.js";

export interface Group {
  readonly action: number;
  /** With those of their letters that are ready and whose guards are not false. */
  readonly readers: readonly Reader[];
}

export type Readiness = (component: number, letter: number) => boolean;

function lowers({ processes }: Symmetry, { component }: Reader): boolean {
  return (processes.get(component) ?? component) < component;
}

export class Steps {
  private readonly meetings: readonly Meeting[];

  constructor(private readonly system: System) {
    // A process with few letters is the likeliest to refuse, so it is asked first.
    const letterCount = ({ component }: Reader) => system.components[component].labels.length;
    this.meetings = system.meetings.map((meeting) => ({
      ...meeting,
      plain: meeting.plain.toSorted((a, b) => letterCount(a) - letterCount(b)),
    }));
  }

  /**
   * A symmetry that is `fixing` the state maps a rendezvous to one with symmetric results. So a rendezvous is left out
   * if its image comes earlier, in the order of action, sender and receiver.
   */
  groups(isReady: Readiness, values: Values, fixing: readonly Symmetry[] = []): Group[] {
    const { components } = this.system;
    const ready = ({ component, letters }: Reader): Reader | undefined => {
      const enabled = letters.filter(
        (letter) =>
          isReady(component, letter) && isEnabled(components[component].labels[letter].data, values),
      );
      return enabled.length > 0 ? { component, letters: enabled } : undefined;
    };
    const groups: Group[] = [];
    const addIfAllReady = (action: number, wanted: readonly Reader[]) => {
      const readers: Reader[] = [];
      for (const reader of wanted) {
        const found = ready(reader);
        if (!found) return;
        readers.push(found);
      }
      groups.push({ action, readers });
    };
    const mirrored = new Set(fixing.flatMap(({ lowered }) => lowered));
    for (const { action, plain, send, receive, broadcast, listen } of this.meetings) {
      if (mirrored.has(action)) continue;
      const isMirrored = action === INTERNAL && fixing.some((symmetry) => lowers(symmetry, plain[0]));
      if (plain.length > 0 && !isMirrored) addIfAllReady(action, plain);
      if (send.length + broadcast.length === 0) continue;
      const keeping = fixing.filter(({ actions }) => !actions.has(action));
      for (const sender of send.length > 0 ? send : broadcast) {
        if (!ready(sender) || keeping.some((symmetry) => lowers(symmetry, sender))) continue;
        const isOther = ({ component }: Reader) => component !== sender.component;
        if (send.length === 0) addIfAllReady(action, [sender, ...listen.filter(isOther)]);
        const keepingSender = keeping.filter(({ processes }) => !processes.has(sender.component));
        for (const receiver of receive.filter(isOther))
          if (!keepingSender.some((symmetry) => lowers(symmetry, receiver)))
            addIfAllReady(action, [sender, receiver]);
      }
    }
    return groups;
  }

  /** The values after the processes have read these letters. */
  valuesAfter(read: readonly { component: number; letter: number }[], values: Values): Values | OutOfRange {
    const { components, model } = this.system;
    if (!read.some(({ component, letter }) => components[component].labels[letter].data)) return values;
    const participants = read.map(({ component, letter }) => ({
      process: component,
      ...components[component].labels[letter],
    }));
    const outcome = execute(participants, values, model.receiversFirst);
    return "after" in outcome ? outcome.after : outcome;
  }
}
