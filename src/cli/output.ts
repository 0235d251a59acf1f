// The only code that writes to standard output and standard error.
import type { Diagnostic } from "../../cpds/diagnostics.js";
import { SCHEMA } from "../api/results/result.js";
import { inParts } from "../output/alike.js";
import { isCaveat } from "../output/caveats.js";
import { drawDiagnostic, drawFolded } from "../output/terminal/diagnostic.js";
import type { Screen, Terminal } from "../output/terminal/live/screen.js";
import { paletteFor } from "../output/terminal/look.js";
import { printableLines } from "../output/terminal/text.js";
import { answersOf, checksumOf, type ShardRecord } from "./batch/shard.js";

export interface OutputFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly allWarnings?: boolean;
  readonly color?: boolean;
}

/** A stream that may stop taking text, as a pipe into `head` does. */
class Channel {
  error?: NodeJS.ErrnoException;
  /** Settles when all text so far is handed to the system. */
  drained = Promise.resolve();

  constructor(private readonly stream: NodeJS.WriteStream) {
    // The callback of the failed write has the error.
    stream.on("error", () => {});
  }

  write(text: string): void {
    if (this.error) return;
    this.drained = new Promise((resolve) => {
      this.stream.write(text, (error) => {
        this.error ??= error ?? undefined;
        resolve();
      });
    });
  }
}

const MOST_IN_FULL = 3;
const ENTRIES_IN_A_PIECE = 500;

/** The document's JSON, which as one string could be too long. */
function* jsonPieces(document: object): Generator<string> {
  const fields = Object.entries(document).filter(([, value]) => value !== undefined);
  for (const [index, [name, value]] of fields.entries()) {
    const start = `${index === 0 ? "{" : ","}${JSON.stringify(name)}:`;
    if (!Array.isArray(value) || value.length === 0) yield start + JSON.stringify(value);
    else {
      for (const [part, entries] of inParts(value, ENTRIES_IN_A_PIECE).entries())
        yield (part === 0 ? `${start}[` : ",") + JSON.stringify(entries).slice(1, -1);
      yield "]";
    }
  }
  yield "}";
}

export class Output {
  flags: OutputFlags = {};
  /** The command's JSON fields. They are written at the end, however the command ends. */
  document: object = {};
  shard?: ShardRecord;
  overlay?: Screen;
  /** For each output file that still lacks its results, what writes it without them. */
  readonly unwrittenFiles = new Map<string, () => Promise<void>>();
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  private readonly warned = new Set<string>();
  private readonly caveats: Diagnostic[] = [];
  private readonly stdout = new Channel(process.stdout);
  private readonly stderr = new Channel(process.stderr);

  get palette() {
    return paletteFor(process.stdout, this.flags.color !== false);
  }

  /** Standard error, if progress may be drawn on it. */
  get terminal(): Terminal | undefined {
    if (!process.stderr.isTTY || this.flags.quiet || process.env.TERM === "dumb") return undefined;
    const coloured = this.flags.color !== false && !process.env.NO_COLOR;
    return { coloured, write: (text) => this.stderr.write(text) };
  }

  private write(channel: Channel, text: string): void {
    this.overlay?.clear();
    channel.write(text);
    this.overlay?.redraw();
  }

  /** Results for people, already made printable. With --json they are not even drawn. */
  async show(draw: () => readonly string[] | Promise<readonly string[]>): Promise<void> {
    const lines = this.flags.json ? [] : await draw();
    if (lines.length > 0) this.write(this.stdout, `${lines.join("\n")}\n`);
    await this.stdout.drained;
  }

  /** Text in some language's own syntax: exact, unless a terminal would obey it. */
  verbatim(text: string): void {
    this.write(this.stdout, process.stdout.isTTY ? printableLines(text) : text);
  }

  note(text: string): void {
    this.write(this.stderr, printableLines(text));
  }

  async report(diagnostics: readonly Diagnostic[]): Promise<void> {
    for (const diagnostic of diagnostics) {
      const isError = diagnostic.severity === "error";
      // A file is loaded again for each value of a constant, mostly with the same warnings.
      if (!isError && this.warned.size === this.warned.add(JSON.stringify(diagnostic)).size) continue;
      (isError ? this.errors : this.warnings).push(diagnostic);
      if (!isError && this.flags.quiet) continue;
      if (!isError && isCaveat(diagnostic)) this.caveats.push(diagnostic);
      else this.writeNote(await drawDiagnostic(diagnostic, this.notePalette));
    }
  }

  /** The warnings about what was assumed or left out wait for the verdicts, which they qualify. Many are folded by kind. */
  async reportCaveats(): Promise<void> {
    const caveats = this.caveats.splice(0);
    if (caveats.length > MOST_IN_FULL && !this.flags.allWarnings)
      this.writeNote(await drawFolded(caveats, this.notePalette));
    else for (const caveat of caveats) this.writeNote(await drawDiagnostic(caveat, this.notePalette));
  }

  private get notePalette() {
    return paletteFor(process.stderr, this.flags.color !== false);
  }

  private writeNote(lines: readonly string[]): void {
    this.write(this.stderr, `${lines.join("\n")}\n`);
  }

  /** Returns false if results were lost, other than to a reader that had seen enough. */
  async close(interrupted: boolean): Promise<boolean> {
    this.overlay?.close();
    await this.reportCaveats();
    for (const write of this.unwrittenFiles.values()) await write();
    if (this.flags.json) {
      const document = {
        schema: SCHEMA,
        ...this.document,
        ...(this.shard && {
          shard: { ...this.shard, checksum: await checksumOf(this.shard, answersOf(this.document)) },
        }),
        ...(this.errors.length > 0 && { errors: this.errors }),
        ...(this.warnings.length > 0 && { warnings: this.warnings }),
        ...(interrupted && { interrupted }),
      };
      for (const piece of process.stdout.isTTY ? [JSON.stringify(document, null, 2)] : jsonPieces(document)) {
        this.stdout.write(printableLines(piece));
        await this.stdout.drained;
      }
      this.stdout.write("\n");
    }
    await this.stdout.drained;
    const { error } = this.stdout;
    const lost = error !== undefined && error.code !== "EPIPE" && error.code !== "ECONNRESET";
    if (lost) this.note(`cpds: error: cannot write the results: ${error.message}\n`);
    await this.stderr.drained;
    return !lost;
  }
}
