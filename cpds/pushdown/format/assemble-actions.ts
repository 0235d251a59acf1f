// Numbers the actions of a model, and checks that their uses fit each other.
import { getOrAdd, NameTable } from "../../collections.js";
import { type Name, quote, type Reporter } from "../../diagnostics.js";
import { type Action, isSender, PARTNER_ROLES, ROLES, type Role } from "../model.js";
import { familyOf, nearestInFamily, rangeOfFamily } from "./families.js";

interface Use {
  readonly at: number;
  readonly firstUser: string;
  isShared: boolean;
}

/** The numbers of values that the rules of an action send, and that those store which store any. */
type Arities = Record<"sends" | "stores", Set<number>>;

interface Lone {
  readonly name: string;
  readonly role: Role;
  readonly use: Use;
}

const STYLES: Record<Role, string> = {
  plain: "plain",
  send: "with ! or ?",
  receive: "with ! or ?",
  broadcast: "with !! or ??",
  listen: "with !! or ??",
};

const PROBLEMS = {
  send: ["unreceived-action", "no other process receives"],
  receive: ["unsent-action", "no other process sends"],
  broadcast: ["unreceived-action", "no other process listens to"],
  listen: ["unsent-action", "no other process broadcasts"],
} as const;

const MOST_NAMED = 4;
const values = (count: number) => `${count} value${count === 1 ? "" : "s"}`;

export class ActionAssembler {
  private readonly table = new NameTable();
  private readonly uses: Partial<Record<Role, Use>>[] = [];
  private readonly arities: Arities[] = [];

  constructor(private readonly reporter: Reporter) {}

  /** `arity` is how many values the rule sends or stores. */
  use(name: Name, role: Role, user: string, arity = 0): number {
    const action = this.table.add(name.text);
    if (role !== "plain") this.checkArity(name, action, role, arity);
    this.uses[action] ??= {};
    const uses = this.uses[action];
    const use = uses[role];
    if (use) {
      use.isShared ||= use.firstUser !== user;
      return action;
    }
    const other = ROLES.find((one) => uses[one] && STYLES[one] !== STYLES[role]);
    uses[role] = { at: name.at, firstUser: user, isShared: false };
    if (other) {
      const styles = ROLES.filter((one) => one === role || one === other).map((one) => STYLES[one]);
      const message = `the action ${quote(name.text)} is used both ${styles.join(" and ")}`;
      const aside = styles.includes(STYLES.plain) ? "; an alphabet lists plain actions only" : "";
      const hint = `${quote((uses[other] as Use).firstUser)} uses it the other way${aside}`;
      this.reporter.error(name.at, "mixed-action", message, hint);
    }
    return action;
  }

  private checkArity({ text, at }: Name, action: number, role: Role, arity: number): void {
    if (arity === 0 && !isSender(role)) return;
    this.arities[action] ??= { sends: new Set(), stores: new Set() };
    const [own, other] = isSender(role) ? (["sends", "stores"] as const) : (["stores", "sends"] as const);
    this.arities[action][own].add(arity);
    const clash = [...this.arities[action][other]].find((count) => count !== arity);
    if (clash === undefined) return;
    const message = `this rule ${own} ${values(arity)} on ${quote(text)}, but another ${other} ${clash}`;
    this.reporter.error(at, "mismatched-values", message, "a receiver stores all the values or none");
  }

  finish(): Action[] {
    // One name in a loop may stand for many actions, of which only some lack a partner.
    const byPlace = new Map<number | string, Lone[]>();
    const actions = this.table.values.map((name, action) => {
      const uses = this.uses[action];
      for (const role of ROLES) {
        const use = uses[role];
        if (use && !hasPartner(use, uses[PARTNER_ROLES[role]]))
          getOrAdd(byPlace, `${use.at} ${role} ${familyOf(name)}`, () => []).push({ name, role, use });
      }
      return { name, pairwise: Boolean(uses.send ?? uses.receive) };
    });
    for (const lone of byPlace.values()) this.warn(lone);
    return actions;
  }

  private warn(lone: readonly Lone[]): void {
    const [{ role, use }] = lone;
    const names = lone.slice(0, MOST_NAMED).map(({ name }) => quote(name));
    if (lone.length > MOST_NAMED) names.push(`${lone.length - MOST_NAMED} more`);
    const users = new Set(lone.map((one) => one.use.firstUser));
    const known = users.size > 1 ? "only one process knows each of" : `only ${quote(use.firstUser)} knows`;
    const [code, problem] =
      role === "plain" ? ["lone-action", `${known} the action${lone.length > 1 ? "s" : ""}`] : PROBLEMS[role];
    const list = new Intl.ListFormat("en-GB").format(names);
    this.reporter.warn(use.at, code, `${problem} ${list}`, () => this.hintFor(lone));
  }

  /** Suggests only what would give a partner. Of two that could be each other's misspelling, it blames the name that stands alone. */
  private hintFor(lone: readonly Lone[]): string | undefined {
    const [{ role, use, name: first }] = lone;
    const { table, uses } = this;
    const offered = table.values.filter((_, action) => hasPartner(use, uses[action][PARTNER_ROLES[role]]));
    const isLone = new Set(lone.map(({ name }) => name));
    const relatives = offered.filter((name) => familyOf(name) === familyOf(first) && !isLone.has(name));
    for (const { name } of lone.slice(0, MOST_NAMED * MOST_NAMED)) {
      // Short names are all near each other without being misspelt.
      const near = name.length > 2 ? nearestInFamily(name, offered) : undefined;
      if (near === undefined) continue;
      if (relatives.length === 0) return `did you mean ${quote(near)}?`;
      const other = uses[table.find(near) as number][PARTNER_ROLES[role]] as Use;
      if (!hasPartner(other, uses[table.find(near) as number][role]))
        return `${quote(other.firstUser)} has ${quote(near)}, which may be a misspelling of ${quote(name)}`;
    }
    return relatives.length > 0 ? `the others have ${rangeOfFamily(relatives)}` : undefined;
  }
}

function hasPartner(use: Use, opposite: Use | undefined): boolean {
  return (
    opposite !== undefined && (use.isShared || opposite.isShared || use.firstUser !== opposite.firstUser)
  );
}
