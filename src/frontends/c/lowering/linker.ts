// Lowers what the start of the program leads to, and gives it addresses.
import { getOrAdd, sortedSet } from "../../../../cpds/collections.js";
import { NOWHERE } from "../../../../cpds/diagnostics.js";
import type { Procedure, Program, StaticObject } from "../../../../cpds/program/program.js";
import { type Term, Terms } from "../../../../cpds/program/terms.js";
import type { Reader } from "../tokens.js";
import { notModelled } from "./build.js";
import { isAssertion } from "./builtins/conventions.js";
import { Code, type Image } from "./emit/code.js";
import { procedureOf } from "./emit/procedures.js";
import { staticObjectOf } from "./emit/statics.js";
import { linkNameOf, type Symbols } from "./symbols.js";
import type { Global } from "./typed.js";
import { dataTypeOf, preferredAlignmentOf, sizeOf } from "./types.js";

const START = "__cpds_start";
const JUMPS_FAR = /^_*(sig)?(set|long)jmp(_chk)?$/;

export class Linker implements Image {
  readonly terms = new Terms();
  readonly pointerWidth: 32 | 64;
  private readonly statics: StaticObject[] = [];
  private readonly procedures: Procedure[] = [];
  private readonly addresses = new Map<Global | string, Term>();
  private readonly resolved = new Map<Global, Term>();
  private readonly callees = new Map<Term, { index: number; isLibrary: boolean }>();
  /** The library asks what the user's code mentions, so all of that is lowered first. */
  private readonly pending = { user: [] as (() => void)[], library: [] as (() => void)[] };

  constructor(
    private readonly symbols: Symbols,
    private readonly reader: Reader,
  ) {
    this.pointerWidth = reader.target.dataModel === "lp64" ? 64 : 32;
  }

  procedureAt(address: Term) {
    return this.callees.get(address);
  }

  private readonly addressOf = (global: Global): Term =>
    getOrAdd(this.resolved, global, () => {
      const found = this.symbols.definitionOf(global);
      // What a system header declares exists, although cpds has no model of it.
      if (!found && global.isWeak && !this.reader.isSystem(global.at))
        return this.terms.constant(0, this.pointerWidth);
      if (found?.isLibrary && !global.isLibrary) this.symbols.used.add(found.name).add(global.name);
      const obstacle = global.obstacle ?? (found ? this.obstacleIn(found) : this.absenceOf(global));
      const key = found?.key ?? found ?? (global.isInternal ? global : `missing ${linkNameOf(global)}`);
      return getOrAdd(this.addresses, global.obstacle ? global : key, () =>
        this.add(found ?? global, obstacle),
      );
    });

  private obstacleIn({ name, obstacle, type }: Global): string | undefined {
    if (type.kind === "function" && isAssertion(name, true))
      return notModelled(`a call of ${name} through a pointer`);
    return (
      obstacle ?? (type.kind === "unmodelled" && Number.isNaN(type.size) ? notModelled(type.name) : undefined)
    );
  }

  private absenceOf({ name, at, isLibrary }: Global): string {
    if (isLibrary || JUMPS_FAR.test(name) || (at >= 0 && this.reader.isSystem(at))) return notModelled(name);
    return `cpds has no definition of ${name} (if another file has it, add that file with --link)`;
  }

  private add(global: Global, obstacle?: string): Term {
    const { name, at, type, definition } = global;
    const object = this.statics.length;
    const address = this.terms.variable(~object, this.pointerWidth);
    const pending = this.pending[global.isLibrary ? "library" : "user"];
    const blank = {
      name,
      at,
      size: 0,
      alignment: 1,
      initial: [],
      ...(global.isLibrary && { isLibrary: true as const }),
    };
    if (type.kind !== "function") {
      const described = {
        size: sizeOf(type) || 0,
        alignment: preferredAlignmentOf(type),
        type: dataTypeOf(type),
      };
      this.statics.push({ ...blank, ...described, missing: obstacle });
      if (!obstacle)
        pending.push(() => {
          this.statics[object] = staticObjectOf(global, this, this.addressOf, this.symbols.reporter);
        });
      return address;
    }
    const index = this.procedures.length;
    const body = obstacle ? undefined : definition?.body;
    const isLibrary =
      !body || global.isLibrary || (this.reader.isSystem(at) && this.assertionsIn(global).length === 0);
    const code = [{ op: "cutoff", reason: obstacle ?? notModelled(name), at } as const];
    this.statics.push({ ...blank, procedure: index });
    this.procedures.push({ name, at, isLibrary, registers: [], parameters: 0, code });
    this.callees.set(address, { index, isLibrary });
    if (body)
      pending.push(() => {
        this.procedures[index] = procedureOf(new Code(this, isLibrary), this.addressOf, global, body());
      });
    return address;
  }

  private assertionsIn({ name, definition }: Global): number[] {
    if (isAssertion(name, true)) return [];
    return (definition?.calls ?? [])
      .filter(
        ({ name, callee }) =>
          isAssertion(name.text, false) && isAssertion(name.text, this.symbols.isDefinedByUser(callee())),
      )
      .map((call) => call.name.at);
  }

  private remarks(): string[] {
    const at = sortedSet(this.symbols.weakOrders).find((each) => !this.symbols.isAtomicInit(each));
    if (at === undefined) return [];
    const { file, line } = this.reader.place(at);
    return [
      `${file}:${line} uses a memory order weaker than seq_cst, but cpds looks only at sequentially consistent runs`,
    ];
  }

  link(): Program {
    const { symbols, reader, pending, procedures } = this;
    const main = symbols.main().global;
    const start =
      symbols.library(START) ??
      symbols.reporter.fail(NOWHERE, "library", "the C library of cpds is missing", "install cpds again");
    for (const global of [start, main, ...symbols.hooks.map((hook) => hook.global)]) this.addressOf(global);
    while (pending.user.length + pending.library.length > 0)
      for (const lower of (pending.user.length > 0 ? pending.user : pending.library).splice(0)) lower();
    const [obstacle] = symbols.obstacles;
    procedures[0] = { ...procedures[0], at: main.at };
    if (obstacle) {
      const index = this.procedureAt(this.addressOf(main))?.index ?? 0;
      procedures[index] = { ...procedures[index], code: [{ op: "cutoff", ...obstacle }] };
    }
    const written = symbols.defined.flatMap((global) =>
      reader.isSystem(global.at) ? [] : this.assertionsIn(global),
    );
    const lowered = procedures.flatMap(({ code, isLibrary }) =>
      isLibrary
        ? []
        : code.flatMap((each) => (each.op === "check" && each.fault.kind === "assertions" ? each.at : [])),
    );
    return {
      pointerWidth: this.pointerWidth,
      statics: this.statics,
      procedures,
      assertions: sortedSet([...written, ...lowered]),
      remarks: this.remarks(),
      place: (at) => reader.place(at),
    };
  }
}
