import type { Proof } from "../../../refinement/certificates/proof.js";
import type { QueryResult } from "./query-result.js";

export const CERTIFICATE = { format: "cpds-certificate", version: 1 } as const;

export interface ProvedQuery
  extends Pick<QueryResult, "file" | "name" | "defines" | "label" | "init" | "target"> {
  readonly proof: Proof;
}

export function certificateText(files: readonly string[], queries: readonly ProvedQuery[]): string {
  return `${JSON.stringify({ ...CERTIFICATE, files: [...new Set(files)], queries })}\n`;
}
