// From a position back to the file, line and column that the user wrote. Each text has its own range of positions.
import { countUpTo, getOrAdd } from "../../../../cpds/collections.js";
import { type Place, Reporter, Source } from "../../../../cpds/diagnostics.js";
import type { Host } from "../../front-end.js";

/** What `#line` or a line marker says of the lines after it. */
interface Marker {
  readonly file: string;
  /** As it is written there. */
  readonly name: string;
  /** Added to the true line. */
  readonly shift: number;
  readonly isSystem: boolean;
}

const SPLICE = /\\[ \t\f\v]*\n/g;

/** A text whose spliced lines have been joined. Positions count the characters of that. */
export class Region {
  readonly joined: string;
  readonly source: Source;
  private readonly splices: number[] = [];
  /** How many characters the first n splices took away. */
  private readonly removed = [0];
  private readonly markerPositions: number[] = [];
  private readonly markers: Marker[];

  constructor(
    readonly file: string,
    written: string,
    readonly base: number,
    isSystem: boolean,
  ) {
    this.source = new Source(written.replace(/\r\n?/g, "\n"), file);
    this.markers = [{ file, name: file, shift: 0, isSystem }];
    this.joined = this.source.text.replace(SPLICE, (splice, offset: number) => {
      const before = this.removed[this.splices.length];
      this.splices.push(base + offset - before);
      this.removed.push(before + splice.length);
      return "";
    });
  }

  offsetOf(position: number): number {
    return position - this.base + this.removed[countUpTo(this.splices, position)];
  }

  markerAt(position: number): Marker {
    return this.markers[countUpTo(this.markerPositions, position)];
  }

  lineAt(position: number): number {
    return this.source.lineAt(this.offsetOf(position)) + this.markerAt(position).shift;
  }

  /** Gives a number to the line after the one that ends at `end`. */
  renumber(end: number, line: number, marker: Omit<Marker, "shift">): void {
    // A header may be included again.
    if (end <= (this.markerPositions.at(-1) ?? -1)) return;
    this.markers.push({ ...marker, shift: line - this.source.lineAt(this.offsetOf(end)) - 1 });
    this.markerPositions.push(end);
  }
}

export class Places {
  readonly reporter: Reporter = new Reporter(this);
  private readonly regions: Region[] = [];
  private readonly bases: number[] = [];
  private readonly namedByMarkers = new Map<string, readonly string[]>();
  private end = 0;

  constructor(private readonly host: Pick<Host, "readText">) {}

  add(file: string, written: string, isSystem: boolean): Region {
    const region = new Region(file, written, this.end, isSystem);
    this.regions.push(region);
    this.bases.push(this.end);
    this.end += written.length + 1;
    return region;
  }

  regionAt(position: number): Region {
    return this.regions[countUpTo(this.bases, position) - 1];
  }

  place(position: number): Place {
    if (position < 0) return { file: this.regions[0]?.file ?? "", line: 0, column: 0, sourceLine: "" };
    const region = this.regionAt(position);
    const place = region.source.place(region.offsetOf(position));
    const { file, shift } = region.markerAt(position);
    if (file === region.file && shift === 0) return place;
    const line = place.line + shift;
    const original = file === region.file ? undefined : this.linesOf(file)[line - 1];
    if (original === undefined) return { ...place, file, line };
    return { file, line, column: columnIn(original, place), sourceLine: original };
  }

  fail(position: number, message: string, hint?: string): never {
    return this.reporter.fail(position, "preprocessor", message, hint);
  }

  private linesOf(file: string): readonly string[] {
    return getOrAdd(this.namedByMarkers, file, () => this.host.readText(file)?.split(/\r\n?|\n/) ?? []);
  }
}

/** Another preprocessor changed the spacing, so the lines are matched from both ends; between lies a macro. */
function columnIn(original: string, { sourceLine, column }: Place): number {
  const marks = [...original].flatMap((mark, index) => (mark.trim() ? { mark, column: index + 1 } : []));
  const characters = [...sourceLine];
  const before = characters.slice(0, column - 1).filter((mark) => mark.trim());
  const after = characters.slice(column - 1).filter((mark) => mark.trim());
  const differs = before.findIndex((mark, index) => marks[index]?.mark !== mark);
  const tail = marks.length - after.length;
  const endsAlike = after.every((mark, index) => marks[tail + index]?.mark === mark);
  let index = differs < 0 ? before.length : endsAlike ? tail : differs;
  const inWord = () =>
    /\w/.test(marks[index]?.mark ?? "") && marks[index - 1]?.column === marks[index].column - 1;
  while (inWord() && /\w/.test(marks[index - 1].mark)) index--;
  return marks[index]?.column ?? (marks.at(-1)?.column ?? 0) + 1;
}
