import { slotNamesOf } from "../../cpds/pushdown/data/keys.js";
import { detailOf, type Label } from "../../cpds/pushdown/labels.js";
import type { Model } from "../../cpds/pushdown/model.js";
import type { ProofLetter } from "./proof.js";

/** Words labels as a proof does: by names, so that the proof outlasts a change in the order of declarations. */
export function letterNamer(model: Model): (label: Label) => ProofLetter {
  const slots = slotNamesOf(model);
  const renaming = {
    action: (action: number) => JSON.stringify(model.actions[action].name),
    slot: (slot: number) => slots[slot],
  };
  return (label) => {
    const detail = detailOf(label, renaming);
    return { action: model.actions[label.action]?.name ?? "", role: label.role, ...(detail && { detail }) };
  };
}
