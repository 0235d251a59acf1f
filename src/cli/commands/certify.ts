import { LimitReached } from "../../../cpds/budget.js";
import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import type { Certification } from "../../../refinement/certificates/checker/certify.js";
import { readInput, STANDARD_INPUT } from "../../api/files/read.js";
import { gravest } from "../../api/results/status.js";
import type { StoredProof } from "../../api/results/stored-certificate.js";
import { drawCertification, drawUnproved } from "../../output/terminal/certification.js";
import type { CommonFlags } from "../flags.js";
import { chosenQueries, type OpenModel, readSource } from "../load.js";
import { entriesFor, opener } from "../saved.js";
import type { CommandDefinition, Session } from "../session.js";
import { aimOptions, refuseIdleFlags } from "../shared-flags.js";

const STATUSES = { holds: "success", fails: "failure", unknown: "unknown" } as const;

export const certify: CommandDefinition<CommonFlags> = {
  usage: "certify <FILE> <CERTIFICATE.json>",
  description: "check the proofs of a certificate, without the search",
  options: aimOptions(),
  examples: ["certify models/reentrant-lock.cpds proof.json"],

  async run([file, certificateFile], flags, session) {
    const { output, signal } = session;
    const proofs: ({ readonly name: string; readonly ok: boolean } & Certification)[] = [];
    output.document = { proofs };
    if (file === STANDARD_INPUT && certificateFile === STANDARD_INPUT) {
      throw refusal(NO_FILE, "usage", "standard input cannot be both the model and the certificate");
    }

    refuseIdleFlags([file], flags);
    const open = opener(await readSource(file, flags, session), flags, session);
    const { parseCertificate } = await import("../../api/results/stored-certificate.js");
    const { files, queries } = parseCertificate(certificateFile, await readInput(certificateFile, signal));
    // A file of the batch that got no proof must not be taken for another one, renamed.
    const entries = [...queries, ...files.map((checked) => ({ file: checked }))];
    const stored = entriesFor(file, certificateFile, entries, "certificate").filter(
      (entry): entry is StoredProof => "proof" in entry,
    );
    const chosen = stored.filter(({ name }) => flags.query?.includes(name) ?? true);
    const unproved = chosenQueries(await open(chosen[0]), flags)
      .map(({ name }) => name)
      .filter((name) => !chosen.some((entry) => entry.name === name));
    output.document = { proofs, unproved };
    if (chosen.length === 0 || (flags.query && unproved.length > 0)) {
      const message = `the certificate has no proof${flags.query ? ` for ${unproved.join(", ")}` : ""}`;
      throw refusal(
        certificateFile,
        "no-proof",
        message,
        "only a query that check finds unreachable gets one",
      );
    }

    for (const entry of chosen) {
      const result = await examine(await open(entry), entry, session);
      proofs.push({ name: entry.name, ok: result.status === "holds", ...result });
      await output.show(() => drawCertification(entry.name, result, output.palette));
    }
    if (unproved.length > 0) await output.show(() => drawUnproved(unproved));
    return gravest(proofs.map(({ status }) => STATUSES[status]));
  },
};

async function examine(
  model: OpenModel,
  { name, proof }: StoredProof,
  { supervisor, limits }: Session,
): Promise<Certification> {
  const query = model.queries.find((candidate) => candidate.name === name);
  if (!query) return { status: "fails", obligation: "form", message: `the model has no query ${name}` };
  try {
    return await supervisor.run(
      "certify",
      model.source,
      { query: query.index, proof, limits },
      { timeout: limits.timeout },
    );
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    return { status: "unknown", message: error.message };
  }
}
