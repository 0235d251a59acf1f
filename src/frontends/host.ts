// What a front end may ask of the machine. Front ends touch no file and start no process themselves.

export interface PreprocessorJob {
  readonly text: string;
  readonly flags: readonly string[];
  /** Includes in quotes are looked for here first. */
  readonly folder: string;
  /** Searched in this order, and before the headers that come with cpds. */
  readonly includeFolders: readonly string[];
}

export type PreprocessorResult =
  | { readonly kind: "done"; readonly ok: boolean; readonly output: string; readonly messages: string }
  | { readonly kind: "stopped"; readonly reason: string }
  | { readonly kind: "missing" };

export interface Host {
  /** The text of a file that a source includes. Undefined if it cannot be read, or is too large to quote. */
  readText(file: string): string | undefined;
  /** Whether a header, such as `sys/types.h`, comes with cpds. */
  hasHeader(name: string): boolean;
  preprocess(job: PreprocessorJob): Promise<PreprocessorResult>;
}
