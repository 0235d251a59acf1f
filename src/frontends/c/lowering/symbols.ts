// Which definition a name stands for, across the user's files and the library.
import { getOrAdd } from "../../../../cpds/collections.js";
import { NOWHERE, quote, type Reporter } from "../../../../cpds/diagnostics.js";
import { parseUnit } from "../syntax/parse.js";
import type { Reader, Token } from "../tokens.js";
import type { Linkage, Scope } from "./check/checker.js";
import { predeclared } from "./check/predeclared.js";
import { declareUnit } from "./check/unit.js";
import type { Body, Global } from "./typed.js";
import { Platform, sizeOf } from "./types.js";

const STRENGTHS = { gnuInline: 0, inline: 1, weak: 2, tentative: 3, strong: 4 };

const strengthOf = ({ definition, isWeak }: Global) =>
  definition ? STRENGTHS[isWeak ? "weak" : definition.strength] : -1;

export const linkNameOf = ({ label, name }: Global) => label ?? name;

export class Symbols implements Linkage {
  readonly platform: Platform;
  readonly hooks: Linkage["hooks"] = [];
  readonly obstacles: Linkage["obstacles"] = [];
  readonly weakOrders: number[] = [];
  comparisons = 0;
  /** All that the user's files define. */
  readonly defined: Global[] = [];
  /** The library's functions and variables that the user's reachable code mentions. */
  readonly used = new Set<string>();
  private readonly exported = new Map<string, Global>();
  private readonly libraryUnits = new Map<readonly Token[], Map<string, Global>>();
  private readonly predeclared: Scope;
  private readonly units: (readonly Token[])[] = [];
  private readonly mentioned = new Map<string, boolean>();

  constructor(
    private readonly reader: Reader,
    readonly reporter: Reporter,
  ) {
    this.platform = new Platform(reader.target);
    this.predeclared = predeclared(this.platform);
  }

  private definitionsIn(tokens: readonly Token[], isLibrary: boolean): Global[] {
    const globals = declareUnit(parseUnit(tokens, this.reporter), this, isLibrary, this.predeclared);
    return globals.filter(({ definition }) => definition);
  }

  addUnit(tokens: readonly Token[]): void {
    this.units.push(tokens);
    for (const global of this.definitionsIn(tokens, false)) {
      this.defined.push(global);
      if (global.isInternal) continue;
      const other = this.exported.get(linkNameOf(global));
      const [own, rival] = [strengthOf(global), other ? strengthOf(other) : -1];
      if (other && own === STRENGTHS.strong && rival === own) {
        const { file, line } = this.reader.place(other.at);
        const message = `${quote(global.name)} is defined twice, first at ${file}:${line}`;
        this.reporter.fail(
          global.at,
          "redefinition",
          message,
          "make one of them static, or leave out one file",
        );
      }
      const isLarger =
        other && own === STRENGTHS.tentative && own === rival && sizeOf(global.type) > sizeOf(other.type);
      if (own > rival || isLarger) this.exported.set(linkNameOf(global), global);
    }
  }

  library(name: string): Global | undefined {
    const tokens = this.reader.readLibrary(name);
    if (!tokens) return undefined;
    const exports = () =>
      new Map(
        this.definitionsIn(tokens, true).flatMap((each) => (each.isInternal ? [] : [[each.name, each]])),
      );
    return getOrAdd(this.libraryUnits, tokens, exports).get(name);
  }

  private usersDefinitionOf(global: Global): Global | undefined {
    if (global.isInternal) return global.definition && global;
    const found = this.exported.get(linkNameOf(global));
    return found && strengthOf(found) > STRENGTHS.gnuInline ? found : undefined;
  }

  isDefinedByUser(global: Global): boolean {
    return this.usersDefinitionOf(global) !== undefined;
  }

  /** A label that the library does not know, such as glibc's __isoc99_scanf, stands for the declared name. */
  definitionOf(global: Global): Global | undefined {
    if (global.isLibrary) return global.definition ? global : this.library(global.name);
    const passed = new Set<Global>();
    let found = this.usersDefinitionOf(global);
    for (; found?.alias; found = found.alias()) {
      if (passed.has(found))
        this.reporter.fail(found.at, "undefined", `${quote(found.name)} is an alias of itself`);
      passed.add(found);
    }
    if (found || global.isInternal) return found;
    return (
      this.library(linkNameOf(global)) ?? this.library(global.name) ?? this.exported.get(linkNameOf(global))
    );
  }

  isSystem(at: number): boolean {
    return this.reader.isSystem(at);
  }

  mentions(name: string): boolean {
    // After `int` or `void` it is only declared, as in a file that has been preprocessed.
    const isMention = ({ text, at }: Token, i: number, tokens: readonly Token[]) =>
      text === name && !/^(int|void)$/.test(tokens[i - 1]?.text ?? "") && !this.isSystem(at);
    return getOrAdd(this.mentioned, name, () => this.units.some((tokens) => tokens.some(isMention)));
  }

  isAtomicInit(at: number): boolean {
    const { sourceLine, column } = this.reader.place(at);
    return sourceLine.startsWith("atomic_init", column - 1);
  }

  isUsed(name: string): boolean {
    return this.used.has(name);
  }

  main(): { global: Global; body: Body } {
    const global = this.exported.get("main") ?? this.defined.find(({ name }) => name === "main");
    const body = global?.definition?.body?.();
    if (global && body) return { global, body };
    const hint = "add one, or name the file that has it and use --link";
    return this.reporter.fail(NOWHERE, "no-main", "the program has no main function", hint);
  }
}
