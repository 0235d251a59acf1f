import { InputError } from "../../cpds/diagnostics.js";

/** The diagnostics of the InputError that `load` must throw. */
export function diagnosticsOf(load) {
  try {
    load();
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
  throw new Error("The input was accepted");
}
