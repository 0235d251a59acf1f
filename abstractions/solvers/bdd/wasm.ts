import { WASM_BASE64 } from "./wasm.generated.js";

/** What assembly/host.ts declares. */
export type Host = {
  charge(work: number): void;
  reserve(bytes: number): void;
  nodeLimitReached(): never;
  outOfMemory(): never;
  unknownNode(node: number): never;
  renamed(variable: number): number;
};

/** What assembly/index.ts exports. */
export type Exports = {
  initialize(firstCapacity: number, maxNodes: number): void;
  nodeCount(): number;
  tableSize(): number;
  checked(node: number): number;
  label(node: number): number;
  low(node: number): number;
  high(node: number): number;
  mark(root: number): void;
  sweep(): void;

  letter(letter: number): number;
  firstLetter(words: number): number;
  union(a: number, b: number): number;
  concatClipped(a: number, b: number, first: number, last: number): number;
  ofLength(a: number, length: number): number;
  hasEmptyWord(a: number): number;

  variable(index: number): number;
  and(f: number, g: number): number;
  or(f: number, g: number): number;
  xor(f: number, g: number): number;
  ite(f: number, g: number, h: number): number;
  andExists(f: number, g: number, cube: number): number;
  rename(f: number, renaming: number): number;
};

let compiled: WebAssembly.Module | undefined;

export function instantiate(host: Host, memory: WebAssembly.Memory): Exports {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(WASM_BASE64), (byte) => byte.charCodeAt(0)));
  return new WebAssembly.Instance(compiled, { host, env: { memory } }).exports as Exports;
}
