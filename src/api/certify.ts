import type { Certification } from "../../refinement/certificates/checker/certify.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import { validate } from "./check.js";
import { budgetFor, type LimitOptions } from "./limits.js";
import { type Model, tablesOf, unknownName } from "./model.js";

/** Checks that a proof shows the query to be unreachable. Throws an InputError for what is not a proof at all. */
export async function certify(
  model: Model,
  query: string,
  proof: Proof,
  options: LimitOptions = {},
): Promise<Certification> {
  validate(options);
  const tables = tablesOf(model);
  const found = tables.queries.find(({ name }) => name === query.normalize("NFC"));
  if (!found) throw unknownName("query", query, model.queries);
  const { parseProof } = await import("./results/stored-certificate.js");
  const checker = await import("../../refinement/certificates/checker/certify.js");
  return checker.certify(tables, found, parseProof(proof), budgetFor(options));
}
