// One version of an open text, and all that is known of it. An edit replaces it, so nothing stale survives.
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { type CancellationToken, type Diagnostic, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { mistakeDiagnostic, type Verdict, verdictDiagnostic } from "./diagnostics.js";
import type { Reading, Text } from "./jobs.js";
import { runJob } from "./run-job.js";

export type Query = Reading["queries"][number];

const PAUSE_MILLISECONDS = 200;
/** For loading, and for a search that is slow to notice its time limit. */
const GRACE_SECONDS = 10;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

const cancelled = () => new ResponseError(LSPErrorCodes.RequestCancelled, "the check was cancelled");

export class Revision {
  /** None if the text has an error, or is edited before it is read. */
  readonly queries: Promise<readonly Query[]>;
  readonly verdicts = new Map<string, Verdict>();
  readonly running = new Map<string, { stop: AbortController; verdict: Promise<Verdict> }>();
  private readonly life = new AbortController();
  readonly signal = this.life.signal;
  private readonly text: Text;
  private mistakes: Diagnostic[] = [];

  /** `onNews` is called whenever there is something else to show, until the revision ends. */
  constructor(
    readonly document: TextDocument,
    readonly language: string,
    private readonly onNews: (revision: Revision) => void,
  ) {
    setMaxListeners(0, this.signal);
    this.text = { language, text: document.getText() };
    this.queries = this.read();
  }

  get diagnostics(): Diagnostic[] {
    const verdicts = [...this.verdicts.values()].map((one) => verdictDiagnostic(this.document, one));
    return [...this.mistakes, ...verdicts];
  }

  end(): void {
    this.life.abort(new ResponseError(LSPErrorCodes.ContentModified, "the text has changed"));
    for (const { stop } of this.running.values()) stop.abort(this.signal.reason);
  }

  /** Rejects only if it is cancelled or the revision ends. Those who ask at the same time share one search. */
  async check(query: Query, timeout: number, token: CancellationToken): Promise<Verdict> {
    this.signal.throwIfAborted();
    if (token.isCancellationRequested) throw cancelled();
    const { stop, verdict } = this.running.get(query.name) ?? this.start(query, timeout);
    const listener = token.onCancellationRequested(() => stop.abort(cancelled()));
    return verdict.finally(() => listener.dispose());
  }

  private start(query: Query, timeout: number) {
    const stop = new AbortController();
    const check = { stop, verdict: this.search(query, timeout, stop) };
    this.running.set(query.name, check);
    this.verdicts.delete(query.name);
    this.tell();
    return check;
  }

  private async search(query: Query, timeout: number, stop: AbortController): Promise<Verdict> {
    const overrun = () => stop.abort(new Error(`time limit of ${timeout} s reached; raise --timeout`));
    const limit = Math.min((timeout + GRACE_SECONDS) * 1000, LONGEST_TIMER_MILLISECONDS);
    const alarm = timeout > 0 ? setTimeout(overrun, limit) : undefined;
    try {
      const verdict = await runJob(stop.signal, "check", this.text, query.name, timeout).catch(
        (error: Error): Verdict => {
          if (error instanceof ResponseError) throw error;
          return { ...query, verdict: "unknown", reason: error.message };
        },
      );
      this.verdicts.set(query.name, verdict);
      return verdict;
    } finally {
      clearTimeout(alarm);
      this.running.delete(query.name);
      this.tell();
    }
  }

  private async read(): Promise<readonly Query[]> {
    const { document, signal } = this;
    try {
      await sleep(PAUSE_MILLISECONDS, undefined, { signal });
      const { diagnostics, queries } = await runJob(signal, "read", this.text);
      this.mistakes = diagnostics.map((one) => mistakeDiagnostic(document, one));
      return queries;
    } catch (error) {
      const nowhere = { file: "", line: 0, column: 0, sourceLine: "" };
      const { message } = error as Error;
      this.mistakes = [
        mistakeDiagnostic(document, { ...nowhere, severity: "error", code: "fault", message }),
      ];
      return [];
    } finally {
      this.tell();
    }
  }

  private tell(): void {
    if (!this.signal.aborted) this.onNews(this);
  }
}
