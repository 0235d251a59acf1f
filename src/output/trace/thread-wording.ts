// What a thread's step does, in plain text for any view.
import type { Binding, ThreadStep, Value } from "../../../cpds/thread-witness.js";

export function valueText(value: Value): string {
  return typeof value === "boolean" ? (value ? "T" : "F") : String(value);
}

export function bindingsText(bindings: readonly Binding[], most = Infinity): string {
  const shown = bindings.slice(0, most).map(({ name, value }) => `${name}=${valueText(value)}`);
  return [...shown, ...(bindings.length > most ? [`… ${bindings.length - most} more`] : [])].join(" ");
}

/** Empty if the step only moves on. At most `most` variables are listed in a row. */
export function effectText({ action, moves: [move] }: ThreadStep, most = Infinity): string {
  const { enters, returns = [], pop = "", push, changes } = move;
  const frame = enters && `${enters.procedure}(${bindingsText(enters.locals ?? [], most)})`;
  const events = {
    step: "",
    call: `calls ${frame}`,
    spawn: `starts ${enters?.process} in ${frame}`,
    return: ["returns", ...returns.map(valueText)].join(" "),
    end: "ends",
    atomic_begin: "begins an atomic section",
    atomic_end: "ends the atomic section",
  };
  const event = push ? `<${pop}> → <${push.join(" ")}>` : events[action];
  return [event, bindingsText(changes, most)].filter(Boolean).join("; ");
}
