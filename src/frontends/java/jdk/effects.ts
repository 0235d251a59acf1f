// The notation in which the tables say what the JDK's methods do.
//
// A row is `names | access | arguments | result;`. Beside the access, `.name` is a method that it calls on the elements.
// A name may end in `/N` to mean the overloads with N parameters, or in
// `*` to mean any name that begins so. The last argument stands for all later ones too. The rows of static methods
// and of constructors speak of the object that they make, unless an argument is `this`.

/** `remove` is a write and `take` a conditional write that may take an element out. */
const ACCESSES = ["", "read", "write", "remove", "update", "conditional", "take"] as const;

const ROLES = [
  "_",
  /** The static method works on this argument. */
  "this",
  /** It is kept. `items` may also be an array of what is kept. */
  "key",
  "value",
  "items",
  /** It is read, and what it holds is kept. */
  "all",
  /** It is looked up among the keys or elements, or among a map's values. */
  "sought",
  "soughtValue",
  /** It is read, and what it holds is looked up. */
  "compared",
  "read",
  "written",
  /** It is given the elements. */
  "filled",
  /** It is turned into text, or hashed and compared with the others. */
  "text",
  "hashed",
  /** A comparator, or a function that is kept for later calls. */
  "order",
  "kept",
  /** What the result is a view of. */
  "backing",
  /** It may be the result. */
  "result",
  "collector",
  /** It names a class, by a literal or by its objects. Any object of that class is kept. */
  "instances",
] as const;

/** `any` is each key and value. `made` is what the new object of the result holds, and `flat` the same after unpacking. */
const SLOTS = ["key", "value", "any", "entry", "result", "made", "flat", "thrown", "_"] as const;
export type Slot = (typeof SLOTS)[number];

/** `f(key,value)>value` is a function that the calling thread runs, with what it is given and where its result goes. */
export interface Callback {
  readonly given: readonly Slot[];
  readonly yields: Slot;
}

export type Role = (typeof ROLES)[number] | Callback;

const RESULTS = [
  "",
  "this",
  "key",
  "value",
  "entry",
  /** An object of the type, with the elements (`copy`), or with what the functions give (`new`). */
  "new",
  "copy",
  /** A view of the type, on the elements and any keys, or on a map's keys or entries alone. */
  "view",
  "keys",
  "entries",
  /** A stream that reads the object when it ends, with the elements or with what the functions give. */
  "stream",
  "mapped",
] as const;

export interface Effect {
  readonly access: (typeof ACCESSES)[number];
  /** The methods that it calls on each key and element. */
  readonly onElements: readonly string[];
  readonly args: readonly Role[];
  readonly result: (typeof RESULTS)[number];
  readonly type: string;
  /** It stands for the methods that the table lacks. */
  readonly isDefault: boolean;
}

function oneOf<Word extends string>(words: readonly Word[], word: string): Word {
  const found = words.find((each) => each === word);
  if (found === undefined) throw new Error(`the table of the JDK has the unknown word "${word}"`);
  return found;
}

function roleOf(word: string): Role {
  const call = /^f\((.*)\)(?:>(\w+))?$/.exec(word);
  if (!call) return oneOf(ROLES, word);
  const given = (call[1].match(/\w+/g) ?? []).map((each) => oneOf(SLOTS, each));
  return { given, yields: oneOf(SLOTS, call[2] ?? "_") };
}

export class Methods {
  private readonly effects = new Map<string, Effect>();

  /** A later row replaces an earlier one. */
  constructor(...tables: string[]) {
    for (const row of tables.join("\n").match(/[^;]*\w[^;]*/g) ?? []) {
      const [names, access = [], args = [], result = []]: string[][] = row
        .split("|")
        .map((cell): string[] => cell.match(/\S+/g) ?? []);
      const effect = {
        access: oneOf(ACCESSES, access.find((word) => !word.startsWith(".")) ?? ""),
        onElements: access.filter((word) => word.startsWith(".")).map((word) => word.slice(1)),
        args: args.map(roleOf),
        result: oneOf(RESULTS, result[0] ?? ""),
        type: result[1] ?? "",
        isDefault: names.includes("*"),
      };
      for (const name of names) this.effects.set(name, effect);
    }
  }

  find(name: string, arity: number): Effect | undefined {
    let found = this.effects.get(`${name}/${arity}`) ?? this.effects.get(name);
    for (let length = name.length; !found && length >= 0; length--)
      found = this.effects.get(`${name.slice(0, length)}*`);
    return found;
  }
}

export const roleAt = ({ args }: Effect, index: number): Role =>
  args[Math.min(index, args.length - 1)] ?? "_";
