import { refusal } from "../../../cpds/refusal.js";
import type { Certification } from "../../../refinement/certificates/checker/certify.js";
import { readInput } from "../../api/files/read.js";
import { idOf, type OpenInput, queryNames } from "../../api/outline.js";
import { unchecked } from "../../api/reasons.js";
import { gravest } from "../../api/results/result.js";
import type { StoredProof } from "../../api/results/stored-certificate.js";
import type { Alert } from "../../output/sarif/alerts.js";
import { drawCertification, drawUnproved } from "../../output/terminal/verdict.js";
import { type CommonFlags, sarifOption } from "../flags.js";
import { aimOptions } from "../language-flags.js";
import { readSole } from "../load.js";
import { openSarif } from "../output-files.js";
import { entriesFor, opener, queryLocation, refuseTwiceStandardInput } from "../saved.js";
import type { CommandDefinition, Session } from "../session.js";

const STATUSES = { holds: "success", fails: "failure", unknown: "unknown" } as const;

export const certify: CommandDefinition<CommonFlags & { readonly sarif?: string }> = {
  usage: "certify <FILE> <CERTIFICATE.json>",
  description: "check the proofs of a certificate, without the search",
  options: [...aimOptions, sarifOption],
  examples: ["certify models/reentrant-lock.cpds proof.json"],

  async run([file, certificateFile], flags, session) {
    const { output, stop } = session;
    const proofs: ({ readonly name: string; readonly ok: boolean } & Certification)[] = [];
    output.document = { proofs };
    refuseTwiceStandardInput(file, certificateFile, "certificate");
    const writeSarif = await openSarif(flags.sarif, [file, certificateFile], session);
    const source = await readSole(file, "reachability", flags, session);
    const open = opener(source, flags, session, true);
    const { parseCertificate } = await import("../../api/results/stored-certificate.js");
    const { files, queries } = parseCertificate(certificateFile, await readInput(certificateFile, stop));
    // A file of the batch that got no proof must not be taken for another one, renamed.
    const entries = [...queries, ...files.map((checked) => ({ file: checked }))];
    const stored = entriesFor(file, certificateFile, entries, "certificate").filter(
      (entry): entry is StoredProof => "proof" in entry,
    );
    const isWanted = (name: string) => flags.query?.includes(name) ?? true;
    const chosen = stored.filter(({ name }) => isWanted(name));
    const unproved = queryNames(await open(chosen[0])).filter(
      (name) => isWanted(name) && !chosen.some((entry) => entry.name === name),
    );
    output.document = { proofs, unproved };
    if (chosen.length === 0 || (flags.query && unproved.length > 0)) {
      const message = `the certificate has no proof${flags.query ? ` for ${unproved.join(", ")}` : ""}`;
      const hint = "only a query that check finds unreachable gets one";
      throw refusal(certificateFile, "no-proof", message, hint);
    }

    const alerts: Alert[] = [];
    for (const entry of chosen) {
      const { name } = entry;
      const model = await open(entry);
      const result = await examine(model, entry, session);
      proofs.push({ name, ok: result.status === "holds", ...result });
      if (result.status !== "holds") {
        const rule = result.status === "fails" ? "certify" : undefined;
        const text = `${name}: the proof ${rule ? "fails" : "was not checked to its end"}; ${result.message}`;
        alerts.push({ rule, text, queries: [name], ...queryLocation(model, name) });
      }
      await output.show(() => drawCertification(name, result, output.palette));
    }
    if (unproved.length > 0) await output.show(() => drawUnproved(unproved));
    await writeSarif?.(alerts, [source]);
    return gravest(proofs.map(({ status }) => STATUSES[status]));
  },
};

async function examine(
  model: OpenInput,
  { name, proof }: StoredProof,
  session: Session,
): Promise<Certification> {
  const { supervisor, limits } = session;
  const id = idOf(name, model);
  if (!id) return { status: "fails", obligation: "form", message: `the model has no query ${name}` };
  return supervisor.run("certify", model.source, { id, proof, limits }, limits).catch(unchecked);
}
