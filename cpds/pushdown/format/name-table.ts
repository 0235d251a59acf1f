import { Numbering } from "../../collections.js";

export class NameTable extends Numbering<string> {
  readonly names = this.values;

  add(name: string): number {
    return this.numberOf(name, name);
  }
}
