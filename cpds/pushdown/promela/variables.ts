import {
  binary,
  type Expression,
  type Interval,
  type Reference,
  reference,
  referencesIn,
  sizeOf,
  type Variable,
} from "../data/expression.js";
import { includes, intervalOf } from "../data/intervals.js";
import type { Model } from "../model.js";
import { fails, isOutside, offsetOf, plus, printExpression } from "./expressions.js";
import { type Code, label, typeFor } from "./text.js";

const LONGEST_NAME = 40;

/** What a step notes while it works. All of it is 0 between steps, so it adds no states. */
export type Note = "pick" | "message" | "place" | "saved";

const typeOf = ({ low, high }: Interval) => typeFor(low < 0 ? Math.max(2 ** 8, -low, high) : high);

/** The variables of a model, and expressions and assignments on them. */
export class EncodedVariables {
  private readonly all: readonly Variable[];
  private readonly names = new Map<Variable, string>();
  private readonly notes = new Map<Note, number>();

  constructor(private readonly model: Model) {
    this.all = model.variables ?? [];
    for (const [index, variable] of this.all.entries())
      this.names.set(variable, `v${index}_${variable.name.slice(0, LONGEST_NAME).replace(/\W/g, "_")}`);
  }

  /** At most their share of Spin's state vector, with padding. Like `declarations`, it counts the notes so far. */
  get bytes(): number {
    const notes = [...this.notes.values()].reduce((sum, length) => sum + 4 * length + 4, 0);
    return this.all.reduce((sum, each) => sum + each.initial.length * typeOf(each).bytes + 4, notes);
  }

  declarations(): Code {
    const range = ({ low, high }: Interval) => `${low}..${high}`;
    const declared = this.all.map((variable) => {
      const { name, owner, dimensions, initial, wraps } = variable;
      const length = dimensions.length > 0 ? `[${initial.length}]` : "";
      const written = label(name) + dimensions.map((each) => `[${range(each)}]`).join("");
      const whose = owner === null ? "" : ` of ${label(this.model.processes[owner].name)}`;
      const comment = `${written}${whose}: ${range(variable)}${wraps ? " wrapping" : ""}`;
      return `${typeOf(variable).name} ${this.nameOf(variable)}${length} = ${initial[0]}; /* ${comment} */`;
    });
    return [...declared, ...Array.from(this.notes, ([note, length]) => `int ${note}[${length}];`)];
  }

  start(): Code {
    return this.all.flatMap((variable) =>
      variable.initial.flatMap((value, at, [first]) =>
        value === first ? [] : `${this.nameOf(variable)}[${at}] = ${value};`,
      ),
    );
  }

  note(note: Note, index: number): string {
    this.notes.set(note, Math.max(index + 1, this.notes.get(note) ?? 0));
    return `${note}[${index}]`;
  }

  /** A note as an operand. */
  noted(name: string, { low, high }: Interval): Reference {
    const shape = { owner: null, slot: -1, dimensions: [], initial: [0], isBoolean: false, wraps: false };
    return reference({ name, low, high, ...shape });
  }

  text(expression: Expression, line: number): string {
    return printExpression(expression, this.nameOf, line);
  }

  /** Jumps if the test holds. */
  check(test: Expression, onFailure: string, line: number): Code {
    return test === 0 ? [] : [`if :: ${this.text(test, line)} -> goto ${onFailure} :: else fi;`];
  }

  /** `offset` is the note that has the place's index, if an earlier statement has worked that out. */
  store(place: Reference, value: Expression, onFailure: string, line: number, offset?: string): Code {
    const { variable, indices } = place;
    const { low, wraps } = variable;
    const failures = [fails(offset ? 0 : place, value), wraps ? 0 : isOutside(value, variable)];
    const checks = failures.flatMap((test) => this.check(test, onFailure, line));
    const mayWrap = wraps && !includes(variable, intervalOf(value));
    const stored = this.text(
      mayWrap ? plus(binary("%", plus(value, -low), sizeOf(variable)), low) : value,
      line,
    );
    const at = (index: string) => `${this.nameOf(variable)}[${index}] = ${stored};`;
    if (offset) return [...checks, at(offset)];
    if (!indices.some((index) => referencesIn(index).some((read) => read.variable === variable)))
      return [...checks, `${this.text(place, line)} = ${stored};`];
    // Spin undoes an assignment by evaluating its index again, so the assignment must not change that.
    const own = this.note("place", 0);
    return [...checks, `${own} = ${this.text(offsetOf(place), line)};`, at(own), `${own} = 0;`];
  }

  /** Statements that save these variables, and others that put them back. */
  saving(variables: Iterable<Variable>): { save: Code; restore: Code } {
    const [save, restore]: string[][] = [[], []];
    let used = 0;
    for (const variable of variables) {
      const [name, { length }] = [this.nameOf(variable), variable.initial];
      const last = this.note("saved", used + length - 1);
      const isArray = variable.dimensions.length > 0;
      const [cell, copy] = isArray ? [`${name}[read_at]`, `saved[${used} + read_at]`] : [name, last];
      const forAll = (code: string) =>
        isArray ? `for (read_at : 0 .. ${length - 1}) { ${code} }; read_at = 0;` : code;
      save.push(forAll(`${copy} = ${cell};`));
      restore.push(forAll(`${cell} = ${copy}; ${copy} = 0;`));
      used += length;
    }
    return { save, restore };
  }

  private readonly nameOf = (variable: Variable) => this.names.get(variable) ?? variable.name;
}
