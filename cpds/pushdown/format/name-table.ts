/** Numbers names in order of first appearance. */
export class NameTable {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  add(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) {
      number = this.names.push(name) - 1;
      this.numbers.set(name, number);
    }
    return number;
  }

  find(name: string): number | undefined {
    return this.numbers.get(name);
  }
}
