// Finds headers, and reads each only once.
import { dirname, isAbsolute, join } from "node:path";
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Host } from "../../front-end.js";
import type { Places } from "./places.js";
import { type SourceFile, sourceFile } from "./source-file.js";

export interface Folder {
  readonly path: string;
  readonly isSystem: boolean;
}

export interface HeaderName {
  readonly name: string;
  readonly isQuoted: boolean;
  readonly position: number;
}

export interface Inclusion {
  readonly file: SourceFile;
  /** The index of the folder at which `#include_next` goes on, if the file was found on the search path. */
  readonly nextFolder?: number;
}

export class Headers {
  /** Those that were asked for in vain, by `#include` or by `__has_include`. */
  readonly missing = new Map<string, HeaderName>();
  private readonly files = new Map<string, SourceFile | null>();

  constructor(
    private readonly folders: readonly Folder[],
    private readonly places: Places,
    private readonly host: Host,
  ) {}

  get read(): SourceFile[] {
    return [...this.files.values()].filter((file) => file !== null);
  }

  find(header: HeaderName, from: Inclusion, isNext: boolean): Inclusion | undefined {
    const { name, isQuoted } = header;
    const { region } = from.file;
    const first = isNext ? from.nextFolder : undefined;
    if (isAbsolute(name) || (isQuoted && first === undefined)) {
      const path = isAbsolute(name) ? name : this.pathIn(dirname(region.file), name);
      const file = this.open(path, region.markerAt(region.base).isSystem);
      if (file) return { file, nextFolder: 0 };
    }
    for (let index = first ?? 0; index < this.folders.length && !isAbsolute(name); index++) {
      const { path, isSystem } = this.folders[index];
      const file = this.open(this.pathIn(path, name), isSystem);
      if (file) return { file, nextFolder: index + 1 };
    }
    if (!isNext && !this.missing.has(name)) this.missing.set(name, header);
    return undefined;
  }

  /** The same for every path to one file. */
  identityOf({ region }: SourceFile): string {
    return this.host.realPath(region.file);
  }

  /** `..` leads out of the folder that a link points to, which `join` does not know. */
  private pathIn(folder: string, name: string): string {
    const path = join(folder, name);
    if (!name.includes("..")) return path;
    const real = this.host.realPath(`${folder}/${name}`);
    return real === this.host.realPath(path) ? path : real;
  }

  private open(path: string, isSystem: boolean): SourceFile | null {
    return getOrAdd(this.files, path, () => {
      const text = this.host.readText(path);
      return text === undefined ? null : sourceFile(path, text, isSystem, this.places);
    });
  }
}
