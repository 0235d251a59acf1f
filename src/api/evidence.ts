// Checks what an earlier result claims, without the engines.

import { limitOf } from "../../cpds/reason.js";
import type { Certification } from "../../refinement/certificates/checker/certify.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import type { Claim, Replay } from "./adapters/adapter.js";
import { notReplayed } from "./adapters/adapter.js";
import type { Input, QueryId } from "./input.js";
import type { LimitOptions } from "./limits.js";
import { budgetFor } from "./limits.js";
import { reasonText } from "./reasons.js";

/** Throws LimitReached, since a limit says nothing about the run. */
export async function replayClaim(input: Input, claim: Claim, limits: LimitOptions): Promise<Replay> {
  const object = "object" in claim ? claim.object : undefined;
  // An EML file has no objects, and may be the export of the claim's.
  const model = input.loaded.models.findIndex(
    (one) => one.kind !== "locks" || (one.object ?? object) === object,
  );
  if (model < 0) return notReplayed("the program shares no such object");
  return (await input.adapter(model)).replay(claim, budgetFor(limits));
}

/** Throws InputError for a program that has no form as a CPDS. */
export async function certifyProof(
  input: Input,
  { model, query }: QueryId,
  proof: Proof,
  limits: LimitOptions,
): Promise<Certification> {
  const { certify } = await import("../../refinement/certificates/checker/certify.js");
  try {
    const { value } = await (await input.adapter(model)).toPushdown([query], "same", budgetFor(limits));
    return await certify(value, value.queries[0], proof, budgetFor(limits));
  } catch (error) {
    const reason = limitOf(error);
    if (!reason) throw error;
    return { status: "unknown", message: reasonText(reason) };
  }
}
