// Questions of the form "does this depend on anything bad?", answered on demand.

/** `expand` gives true if it is bad in itself, and otherwise what it depends on. */
export interface Goal {
  readonly key: object;
  expand(): true | Dependencies;
}

export type Dependencies = readonly (Goal | boolean)[];

export class Search {
  private readonly answers = new Map<object, boolean>();

  findsBad(start: Goal | boolean): boolean {
    if (typeof start === "boolean") return start;
    const known = this.answers.get(start.key);
    if (known !== undefined) return known;
    const parents = new Map<object, object | undefined>([[start.key, undefined]]);
    const queue = [start];
    for (const goal of queue) {
      const expanded = goal.expand();
      for (const next of expanded === true ? [true] : expanded) {
        const answer = typeof next === "boolean" ? next : this.answers.get(next.key);
        if (answer) {
          for (let key: object | undefined = goal.key; key; key = parents.get(key))
            this.answers.set(key, true);
          return true;
        }
        if (typeof next === "boolean" || answer === false || parents.has(next.key)) continue;
        parents.set(next.key, goal.key);
        queue.push(next);
      }
    }
    for (const key of parents.keys()) this.answers.set(key, false);
    return false;
  }
}
