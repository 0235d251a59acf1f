// The actions of a model, and who uses each in which role.
import { didYouMean, quote, type Reporter } from "../../diagnostics.js";
import type { Action, Role } from "../model.js";
import { NameTable } from "./name-table.js";
import type { Name } from "./syntax.js";

interface Use {
  readonly at: number;
  readonly firstUser: string;
  isShared: boolean;
}

export class ActionAssembler {
  private readonly table = new NameTable();
  private readonly uses: Record<Role, Use | null>[] = [];

  constructor(private readonly reporter: Reporter) {}

  use(name: Name, role: Role, user: string): number {
    const action = this.table.add(name.text);
    this.uses[action] ??= { plain: null, send: null, receive: null };
    const uses = this.uses[action];
    const use = uses[role];
    if (use !== null) {
      use.isShared ||= use.firstUser !== user;
      return action;
    }
    uses[role] = { at: name.at, firstUser: user, isShared: false };
    const other = role === "plain" ? (uses.send ?? uses.receive) : uses.plain;
    if (other !== null) {
      const message = `the action ${quote(name.text)} is used both plain and with ! or ?`;
      const hint = `${quote(other.firstUser)} uses it the other way; an alphabet lists plain actions only`;
      this.reporter.error(name.at, "mixed-action", message, hint);
    }
    return action;
  }

  finish(): Action[] {
    return this.table.names.map((name, action) => {
      const { plain, send, receive } = this.uses[action];
      if (plain !== null && !plain.isShared) {
        const message = `only ${quote(plain.firstUser)} knows the action ${quote(name)}`;
        this.warn(name, plain, "lone-action", message);
      }
      if (send !== null && !hasPartner(send, receive)) {
        this.warn(name, send, "unreceived-action", `no other process receives ${quote(name)}`);
      }
      if (receive !== null && !hasPartner(receive, send)) {
        this.warn(name, receive, "unsent-action", `no other process sends ${quote(name)}`);
      }
      return { name, pairwise: plain === null };
    });
  }

  private warn(name: string, { at }: Use, code: string, message: string): void {
    // Short names and members of one family are all near each other without being misspelt.
    const family = `${name.split("[")[0]}[`;
    const others = () => this.table.names.filter((other) => !other.startsWith(family));
    this.reporter.warn(at, code, message, () => (name.length > 2 ? didYouMean(name, others()) : undefined));
  }
}

function hasPartner(use: Use, opposite: Use | null): boolean {
  return opposite !== null && (use.isShared || opposite.isShared || use.firstUser !== opposite.firstUser);
}
