// Reads a certificate. This settles only its shape; the checker judges what it says.

import { z } from "zod";
import { ROLES } from "../../../cpds/pushdown/model.js";
import type { Proof } from "../../../refinement/certificates/proof.js";
import { CERTIFICATE } from "./result.js";
import { aim, defines, parseStored, validated } from "./stored.js";

const numbers = z.array(z.int());
const pairs = z.array(z.tuple([z.string(), z.string()]));
const letter = z.object({
  action: z.string(),
  role: z.enum([...ROLES, "stuck"]),
  detail: z.string().optional(),
});

const proof = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("counting") }),
  z.object({
    kind: z.literal("automata"),
    backwards: z.boolean(),
    automata: z.array(z.object({ edges: z.array(numbers), goals: numbers })),
    processes: z.array(
      z.object({
        name: z.string(),
        automaton: z.int().nullable(),
        letters: z.array(letter.nullable()),
        goals: z.array(numbers),
      }),
    ),
    symmetries: z.array(
      z.object({
        processes: pairs,
        actions: pairs,
        variables: pairs.optional(),
        states: z.array(z.object({ process: z.string(), images: numbers })),
      }),
    ),
  }),
]);

const certificate = z.object({
  format: z.literal(CERTIFICATE.format),
  version: z.literal(CERTIFICATE.version, `this release reads version ${CERTIFICATE.version} only`),
  files: z.array(z.string()).default([]),
  queries: z.array(
    z.object({ file: z.string().optional(), name: z.string(), defines: defines.optional(), ...aim, proof }),
  ),
});

export type StoredProof = z.infer<typeof certificate>["queries"][number];

const KIND = {
  code: "bad-certificate",
  name: "a certificate",
  hint: "pass a file written by cpds check --certificate",
};

const PROOF = { ...KIND, name: "a proof", hint: "pass the proof of a result of check" };

/** Throws InputError. */
export const parseCertificate = (file: string, bytes: Uint8Array) =>
  parseStored(file, bytes, certificate, KIND);

/** Throws InputError. */
export const parseProof = (value: unknown): Proof => validated("<input>", value, proof, PROOF);
