// The oracle for models with variables: explicit interleaving of the data of random-data.js.
// It shares nothing with the product.
import { between, combinations, computed, FAILURE, fail, nameOf, orFailure } from "./data-expressions.js";

/** The indices of each element of a variable, in the order of its initial values. */
export const elementsOf = ({ dimensions }) => combinations(dimensions.map((bounds) => between(...bounds)));

/** An element's key is its name, after its owner's if it is private. */
const cellsOf = (variables, prefix) =>
  variables.flatMap((variable) =>
    elementsOf(variable).map((indices, at) => ({
      ...variable,
      key: prefix + nameOf(variable.name, indices),
      initial: variable.initial[at],
    })),
  );

/** What expressions mean where these constants and variables are in sight. */
export class Scope {
  constructor(cells, prefix = "", constants = {}) {
    Object.assign(this, { cells, prefix, constants });
  }

  static of(variables) {
    return new Scope(new Map(cellsOf(variables, "").map((cell, slot) => [cell.key, { ...cell, slot }])));
  }

  cell(base, indices) {
    const name = nameOf(base, indices);
    return this.cells.get(this.prefix + name) ?? this.cells.get(name) ?? fail();
  }

  value(expression, values) {
    return computed(expression, this.constants, (base, indices) => values[this.cell(base, indices).slot]);
  }

  place([, base, ...indices], values) {
    return this.cell(
      base,
      indices.map((index) => this.value(index, values)),
    );
  }

  /** The values after one assignment, or FAILURE. */
  assigned(place, value, before) {
    return orFailure(() => {
      const values = [...before];
      store(values, this.place(place, before), this.value(value, before));
      return values;
    });
  }

  name([base, ...indices], values) {
    return nameOf(
      base,
      indices.map((index) => this.value(index, values)),
    );
  }

  /** What a name can stand for, over the declared ranges of the variables that it reads. */
  names(name, values = []) {
    let unset;
    const reading = new Proxy(values, {
      get(_, slot) {
        if (values[slot] === undefined) unset ??= Number(slot);
        return values[slot] ?? fail();
      },
    });
    const found = orFailure(() => this.name(name, reading));
    if (unset === undefined) return found === FAILURE ? [] : [found];
    const { low, high } = [...this.cells.values()][unset];
    return between(low, high).flatMap((value) =>
      this.names(name, Object.assign([...values], { [unset]: value })),
    );
  }
}

function store(values, { slot, low, high, wraps }, value) {
  const size = high - low + 1;
  if (!wraps && (value < low || value > high)) fail();
  values[slot] = low + ((((value - low) % size) + size) % size);
}

function fits(tokens, stack) {
  if (tokens[0] === "_*" || tokens.length === 0) return tokens.length > 0 || stack.length === 0;
  return stack.length > 0 && ["_", stack[0]].includes(tokens[0]) && fits(tokens.slice(1), stack.slice(1));
}

const matches = (patterns, [state, ...stack]) =>
  patterns.some((pattern) => (pattern.state ?? state) === state && fits(pattern.stack, stack));

/** A state has `values` by slot, and `places` by process: its control state, then its stack. */
class System {
  constructor({ variables, groups, receiversFirst }) {
    const members = groups.flatMap((group, index) =>
      between(1, group.copies).map((i) => ({ ...group, group: index, i, prefix: `${index}.${i}.` })),
    );
    const cells = [
      ...cellsOf(variables, ""),
      ...members.flatMap((one) => cellsOf(one.variables, one.prefix)),
    ];
    this.shared = new Scope(new Map(cells.map((cell, slot) => [cell.key, { ...cell, slot }])));
    this.processes = members.map((member, index) => this.expand(member, index));
    this.receiversFirst = receiversFirst;
    this.initial = {
      values: cells.map(({ initial }) => initial),
      places: members.map(({ stack }) => ["p", ...stack]),
    };
  }

  expand(member, process) {
    const { i, prefix } = member;
    const rules = member.rules.flatMap((source) =>
      between(1, source.times ?? 1)
        .map((k) => new Scope(this.shared.cells, prefix, { i, k }))
        .filter((scope) => scope.value(source.only ?? 1, []))
        .map((scope) => ({
          ...source,
          source,
          process,
          scope,
          tops: scope.names(source.top),
          froms: source.from && scope.names(source.from),
        })),
    );
    const plain = rules.filter(({ action, mark }) => action && mark === "");
    const alphabet = new Set([
      ...member.alphabet,
      ...plain.flatMap(({ scope, action }) => scope.names(action)),
    ]);
    return { ...member, rules, alphabet };
  }

  /** The rules of each process that start where it is, whatever the variables hold. */
  starting({ places }) {
    return this.processes.map(({ rules }, index) => {
      const [state, top] = places[index];
      return rules.filter(({ tops, froms }) => tops.includes(top) && (froms?.includes(state) ?? true));
    });
  }

  /** Each choice of rules that could make a step, in the order of the file. */
  choices(state) {
    const { values, places } = state;
    const ready = this.starting(state).map((rules, index) =>
      rules
        .filter(({ scope, top }) => scope.name(top, values) === places[index][1])
        .filter(({ scope, from }) => !from || scope.name(from, values) === places[index][0])
        .filter(({ scope, guard }) => orFailure(() => scope.value(guard ?? 1, values)) !== 0)
        .map((rule) => ({ rule, on: rule.action && rule.scope.name(rule.action, values) + rule.mark })),
    );
    const offering = (on) => ready.map((own) => own.filter((each) => each.on === on).map(({ rule }) => rule));
    const found = [];
    for (const on of new Set(ready.flat().map(({ on }) => on))) {
      const rules = offering(on);
      if (!on) found.push(...rules.flat().map((rule) => [rule]));
      else if (on.endsWith("!")) {
        for (const sender of rules.flat()) {
          const others = offering(on.replaceAll("!", "?")).with(sender.process, []);
          const partners = on.endsWith("!!")
            ? combinations(others.filter((own) => own.length > 0))
            : others.flat().map((rule) => [rule]);
          found.push(...partners.map((some) => [sender, ...some].sort((a, b) => a.process - b.process)));
        }
      } else if (!on.endsWith("?")) {
        found.push(...combinations(rules.filter((_, index) => this.processes[index].alphabet.has(on))));
      }
    }
    return found;
  }

  /** Throws FAILURE. */
  after(rules, before) {
    const [values, places] = [[...before.values], [...before.places]];
    const sender = rules.find(({ mark }) => mark.startsWith("!"));
    const message = sender?.sends.map((value) => sender.scope.value(value, before.values));
    for (const { scope, process, guard, to, push, receives } of rules) {
      scope.value(guard ?? 1, before.values);
      const [state, , ...rest] = places[process];
      const named = (name) => scope.name(name, before.values);
      places[process] = [to ? named(to) : state, ...push.map(named), ...rest];
      for (const [at, place] of receives.entries())
        store(values, scope.place(place, before.values), message[at]);
    }
    const ordered =
      sender && this.receiversFirst ? [...rules.filter((rule) => rule !== sender), sender] : rules;
    for (const { scope, assignments } of ordered)
      for (const [place, value] of assignments)
        store(values, scope.place(place, values), scope.value(value, values));
    return { values, places };
  }

  isAtRest(state) {
    return this.starting(state).every(
      (rules, index) => rules.length === 0 || matches(this.processes[index].final, state.places[index]),
    );
  }

  meets({ form, number, conditions }, { places }) {
    const named = ({ group, member }, process) =>
      process.group === group && (member ?? process.i) === process.i;
    const matching = this.processes.filter((process, index) =>
      conditions.some((condition) => named(condition, process) && matches(condition.patterns, places[index])),
    ).length;
    if (form === "every")
      return matching === this.processes.filter((each) => named(conditions[0], each)).length;
    return form === "at most" ? matching <= number : matching >= (number ?? 1);
  }

  holds({ targets, when, ending }, state) {
    return (
      (!ending || state[ending]) &&
      targets.every((target) => this.meets(target, state)) &&
      ![0, FAILURE].includes(orFailure(() => this.shared.value(when ?? 1, state.values)))
    );
  }
}

/** `states` are in the order of their distance. `complete` means that no run was cut. */
export function exploreData(model, { maxStack = 4, maxStates = 300 } = {}) {
  const system = new System(model);
  const keyOf = ({ values, places }) => `${values} ${places.join(" ")}`;
  const [seen, fired] = [new Map([[keyOf(system.initial), system.initial]]), new Set()];
  let complete = true;
  for (const state of seen.values()) {
    const steps = system.choices(state).map((rules) => [rules, orFailure(() => system.after(rules, state))]);
    const taken = steps.filter(([, next]) => next !== FAILURE);
    state.deadlock = taken.length === 0 && !system.isAtRest(state);
    state.outOfRange = taken.length < steps.length;
    for (const [rules, next] of taken) {
      for (const { source } of rules) fired.add(source);
      if (seen.has(keyOf(next))) continue;
      if (seen.size >= maxStates || next.places.some((place) => place.length > maxStack + 1))
        complete = false;
      else seen.set(keyOf(next), next);
    }
  }
  const states = [...seen.values()];
  const otherwise = complete ? "unreachable" : "unknown";
  const verdict = (query) => (states.some((state) => system.holds(query, state)) ? "reachable" : otherwise);
  return { system, states, fired, complete, verdict };
}
