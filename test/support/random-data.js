// Random models with variables, messages, broadcasts and every kind of target, as plain data.
// data-text.js prints them, and explicit-data.js searches them.
//
// A name is [base, ...indices]. Group 0 is the array `P0[i]` of `copies` processes, and so on. A rule with `times`
// stands in a loop over `k`, and one with `only` in an `if`.
import { between, FAILURE, orFailure } from "./data-expressions.js";
import { elementsOf, exploreData } from "./explicit-data.js";
import { drawing } from "./integer-programs.js";

const read = (name, ...indices) => ["read", name, ...indices];
const BLANK = {
  from: null,
  to: null,
  action: null,
  mark: "",
  sends: [],
  receives: [],
  guard: null,
  assignments: [],
};
const RANGES = [
  [0, 1],
  [0, 1],
  [0, 2],
  [0, 2],
  [-1, 1],
  [1, 3],
];
const COMPARISONS = ["==", "==", "!=", "!=", "<", "<=", ">", ">="];
/** The marks of each action, and how many values it carries. */
const CHANNELS = {
  a: ["", 0],
  b: ["", 0],
  m: ["!", 0],
  c: ["!", 1],
  d: ["!", 2],
  n: ["!!", 0],
  e: ["!!", 1],
  f: ["!!", 2],
};

/**
 * A `sight` has the `variables` that can be read. In an array that `isByMember`, the last index is one of its `members`:
 * a constant that runs over all of them. Nothing else uses those constants, so that the members are alike.
 */
export class Generator {
  constructor(seed) {
    Object.assign(this, drawing(seed));
  }

  percent = (chance) => this.below(100) < chance;
  some = (least, most, make) => between(1, least + this.below(most - least + 1)).map((_, at) => make(at));
  oneOf = (...makers) => this.pick(makers)();

  variable(name, dimensions = [], isByMember = false) {
    const [low, high] = this.pick(RANGES);
    const value = () => this.pick(between(low, high));
    const common = value();
    const initial = elementsOf({ dimensions }).map(() => (isByMember ? common : value()));
    return { name, dimensions, low, high, wraps: this.percent(30), initial, isByMember };
  }

  /** Only the variables decide whether it fails: the parser refuses a constant that is past an array. */
  place(sight, depth = 1) {
    const { name, dimensions, isByMember } = this.pick(
      sight.variables.filter((each) => !each.isByMember || sight.members.length > 0),
    );
    const index = ([low, high], at) => {
      if (isByMember && at === dimensions.length - 1) return this.pick(sight.members);
      if (depth <= 0 || this.percent(50)) return this.pick(between(low, high));
      return this.fitted(this.place(sight, depth - 1), { low, high }, 60);
    };
    return read(name, ...dimensions.map(index));
  }

  fitted(value, { low, high }, chance) {
    if (!this.percent(chance)) return value;
    const reduced = ["%", value, high - low + 1];
    return low === 0 ? reduced : ["+", reduced, low];
  }

  quantified(words, sight, body) {
    const j = `j${sight.members.length}`;
    return [this.pick(words), j, 1, sight.size, body({ ...sight, members: [j, j, ...sight.members] })];
  }

  value(sight, depth = 2) {
    const leaf = () => (this.percent(65) ? this.place(sight) : this.below(3));
    if (depth <= 0 || this.percent(40)) return leaf();
    const part = () => this.value(sight, depth - 1);
    const right = () => (this.percent(50) ? this.place(sight) : 1 + this.below(3));
    return this.oneOf(
      () => [this.pick(["+", "-"]), this.place(sight), 1],
      () => [this.pick(["+", "-", "*", "&", "|", "^"]), part(), part()],
      () => [this.pick(["/", "%", "quot", "rem", "<<", ">>"]), part(), right()],
      () => [this.pick(["!", "-", "~"]), part()],
      () => ["?", this.test(sight, depth - 1), part(), part()],
      () => this.quantified(["sum"], sight, (inner) => this.value(inner, depth - 1)),
    );
  }

  test(sight, depth = 2) {
    if (depth <= 0 || this.percent(65))
      return [
        this.pick(COMPARISONS),
        this.place(sight),
        this.percent(60) ? this.below(2) : this.value(sight, depth),
      ];
    return this.oneOf(
      () => [this.pick(["&&", "||"]), this.test(sight, depth - 1), this.test(sight, depth - 1)],
      () => this.quantified(["all", "any"], sight, (inner) => this.test(inner, depth - 1)),
      () => ["+", this.place(sight), this.value(sight, depth)],
    );
  }

  assignment(sight) {
    const place = this.place(sight);
    const variable = sight.variables.find(({ name }) => name === place[1]);
    if (this.percent(25)) return [place, this.pick(between(variable.low, variable.high))];
    return [place, this.fitted(this.value(sight), variable, variable.wraps ? 0 : 65)];
  }

  /** 0 or 1. The format does not say which rule is meant if an index fails on the left or in the action. */
  bit(sight, mayFail = false) {
    if (this.percent(35)) return this.below(2);
    const place = this.place(sight, mayFail ? 1 : 0);
    return ["%", mayFail && this.percent(25) ? ["/", 3, place] : place, 2];
  }

  label(sight, channels) {
    const { base, isByMember, isIndexed } = this.pick(channels);
    const [sent, arity] = CHANNELS[base];
    const mark = this.percent(sent === "!!" ? 40 : 50) ? sent : sent.replaceAll("!", "?");
    const member = () => this.pick(sight.members) ?? 1;
    const values = (make) => this.some(arity, arity, make);
    return {
      action: [base, ...(isByMember ? [member()] : isIndexed ? [this.bit(sight)] : [])],
      mark,
      sends: mark.startsWith("!")
        ? values(() => this.fitted(this.value(sight, 1), { low: 0, high: 1 }, 60))
        : [],
      receives: mark.startsWith("?") && this.percent(80) ? values(() => this.place(sight)) : [],
    };
  }

  rule(sight, top, { channels, tops, lengths, hasStates }) {
    const named = (base, mayFail) => ("st".includes(base) ? [base, this.bit(sight, mayFail)] : [base]);
    const length = this.pick(lengths);
    const states = () => ({ from: named(this.pick("pppqt")), to: named(this.pick("ppqqt"), true) });
    return {
      ...BLANK,
      top: named(top),
      push: this.some(length, length, () => named(this.pick(tops), true)),
      ...(hasStates && this.percent(40) && states()),
      ...(this.percent(60) && this.label(sight, channels)),
      guard: this.percent(35) ? this.test(sight) : null,
      assignments: this.percent(55) ? this.some(1, 2, () => this.assignment(sight)) : [],
    };
  }

  /** A server has its rules once for each member. */
  group(shared, { copies, size, channels, isServer, mayRecurse }) {
    const variables = this.percent(50) ? [this.variable("v", this.percent(20) ? [[0, 1]] : [])] : [];
    const tops = this.pick(["xy", "xy", "xyz", "xys", "xs"]);
    const lengths = this.pick([
      [1],
      [1, 1, 1, 1, 0],
      ...(mayRecurse
        ? [
            [0, 1, 1, 2],
            [0, 0, 1, 1, 2, 2, 3],
          ]
        : []),
    ]);
    const style = { channels, tops, lengths, hasStates: this.percent(35) };
    const rules = this.some(3, 6, (at) => {
      const isLoop = isServer && this.percent(70);
      const members = isLoop ? ["k"] : isServer ? [] : ["i"];
      const usable = channels.filter(({ isByMember }) => !isByMember || members.length > 0);
      const sight = { variables: [...shared, ...variables, ...variables], members, size };
      const rule = this.rule(sight, tops[at % tops.length], { ...style, channels: usable });
      return isLoop ? { ...rule, times: size } : rule;
    });
    const forbidden = channels.filter(
      (each) => "ab".includes(each.base) && !each.isByMember && !each.isIndexed,
    );
    return {
      copies,
      variables,
      stack: this.percent(70) ? ["x"] : ["x", tops[1] === "s" ? "x" : "y"],
      alphabet: forbidden.filter(() => this.percent(5)).map(({ base }) => base),
      final: this.percent(30)
        ? [{ state: this.pick([null, "p"]), stack: this.pick([["x", "_*"], ["x"], ["_", "_"]]) }]
        : [],
      rules,
    };
  }

  /** With `isArray`, group 0 has alike members, and the others treat them alike. */
  system(isArray) {
    const size = isArray ? this.pick([2, 3, 3]) : 2;
    const variables = [
      this.variable("g"),
      ...[
        this.variable("h"),
        this.variable("row", [[0, 1]]),
        this.variable("own", [[1, size]], true),
        this.variable(
          "grid",
          [
            [-1, 0],
            [1, size],
          ],
          isArray,
        ),
      ].filter(({ name }) => this.percent({ own: isArray ? 60 : 20, grid: 15 }[name] ?? 30)),
    ];
    const bases = new Set(this.some(2, 3, () => this.pick("aabmccdneef")));
    const channels = [...bases].map((base, at) => ({
      base,
      isByMember: at > 0 && this.percent(isArray ? 60 : 10),
      isIndexed: this.percent(25),
    }));
    const common = { size, channels, mayRecurse: this.percent(60) };
    const groups = isArray
      ? this.some(1, 2, (at) => this.group(variables, { ...common, copies: at ? 1 : size, isServer: at > 0 }))
      : this.some(2, 3, () => this.group(variables, { ...common, copies: this.percent(20) ? 2 : 1 }));
    if (isArray && this.percent(25)) this.addOwner(variables, groups[0]);
    return { receiversFirst: this.percent(25), variables, groups, size };
  }

  /** Processes that meet once or twice and all write the same few variables, so that the order of effects shows. */
  meeting(isArray) {
    const wrapping = (name, high, dimensions) => {
      const variable = this.variable(name, dimensions);
      return {
        ...variable,
        low: 0,
        high,
        wraps: true,
        initial: variable.initial.map(() => this.below(high + 1)),
      };
    };
    const variables = [wrapping("g", 4), wrapping("bit", 1), wrapping("row", 2, [[0, 1]])];
    const [size, base] = [this.pick([2, 3]), this.pick("acddeff")];
    const sight = { variables: [...variables, wrapping("v", 2)], members: [], size };
    const place = () => this.pick([read("g"), read("bit"), read("v"), read("row", read("bit"))]);
    const update = (target) => [target, ["+", ["*", target, 2], this.pick([1, 2, place()])]];
    const rule = (top, push) => {
      const label = this.label(sight, [{ base }]);
      return {
        ...BLANK,
        ...label,
        top: [top],
        push,
        receives: label.receives.map(place),
        assignments: this.some(0, 2, () => update(this.percent(50) ? read("g") : place())),
      };
    };
    const group = (copies) => ({
      copies,
      variables: sight.variables.slice(-1),
      stack: ["x"],
      alphabet: [],
      final: [],
      rules: [...this.some(1, 2, () => rule("x", [["y"]])), ...this.some(0, 2, () => rule("y", []))],
    });
    const groups = isArray ? [size, 1].map(group) : this.some(2, 3, () => group(1));
    return { receiversFirst: this.percent(50), variables, groups, size };
  }

  /** A lock whose value says which member holds it. */
  addOwner(variables, { copies, rules }) {
    variables.push({ name: "owner", dimensions: [], low: 0, high: copies, wraps: false, initial: [0] });
    for (const [expected, next] of [
      [0, "i"],
      ["i", 0],
    ]) {
      const rule = this.pick(rules);
      rule.guard = ["==", read("owner"), expected];
      rule.assignments = [...rule.assignments, [read("owner"), next]];
    }
  }

  /** One small change, which mostly sets a member apart. It keeps every name. */
  change(model) {
    const group = this.pick([model.groups[0], ...model.groups]);
    const rule = this.pick(group.rules);
    const variable = this.pick([...model.variables, ...group.variables]);
    const [member, one] = [rule.times ? "k" : "i", 1 + this.below(model.size)];
    const sight = { variables: model.variables, members: [member], size: model.size };
    const addAssignment = (assignment) => ({ assignments: [...rule.assignments, assignment] });
    const [subject, changes] = this.oneOf(
      () => [rule, { guard: null }],
      () => [rule, { guard: ["&&", ["!=", member, one], rule.guard ?? 1] }],
      () => [rule, { guard: ["||", ["==", member, one], rule.guard ?? this.test(sight)] }],
      () => [rule, { guard: this.test({ ...sight, members: [one, ["+", ["%", member, model.size], 1]] }) }],
      () => [rule, { assignments: rule.assignments.slice(1) }],
      () => [rule, { assignments: rule.assignments.toReversed() }],
      () => [rule, addAssignment([read("g"), this.fitted(member, model.variables[0], 100)])],
      () => [rule, addAssignment(this.assignment({ ...sight, members: [one] }))],
      () => [rule, addAssignment(this.assignment({ ...sight, members: [member, ["+", read("g"), 1]] }))],
      () => [
        group.rules,
        {
          [group.rules.length]: {
            ...rule,
            guard: null,
            only: ["==", member, Math.min(one, rule.times ?? group.copies)],
          },
        },
      ],
      () => [
        variable,
        {
          initial: variable.initial.with(
            -1,
            variable.initial.at(-1) === variable.low ? variable.high : variable.low,
          ),
        },
      ],
      () => [variable, { wraps: !variable.wraps }],
      () => [group, { final: [] }],
      () => [model, { receiversFirst: !model.receiversFirst }],
    );
    Object.assign(subject, changes);
  }

  /** Its parts come from different states, so that each may be reachable and the whole not. */
  query(name, model, { system, states }, isAlike) {
    const late = () => states[Math.max(this.below(states.length), this.below(states.length))];
    const main = late();
    const source = () => (this.percent(55) ? main : late());
    const condition = (group, isWhole) => {
      const own = [...system.processes.keys()].filter((index) => system.processes[index].group === group);
      const process = this.pick(own);
      const pattern = () => {
        const [state, ...stack] = source().places[process];
        const twisted = this.percent(12) ? [...stack, ...stack].reverse() : stack;
        return {
          state: this.percent(50) ? state : null,
          stack: this.percent(50) ? twisted : [...twisted.slice(0, 1 + this.below(2)), "_*"],
        };
      };
      const member = isWhole || isAlike || this.percent(50) ? null : system.processes[process].i;
      return { group, member, patterns: this.some(1, this.percent(25) ? 2 : 1, pattern) };
    };
    const target = () => {
      const group = this.below(model.groups.length);
      const form = this.pick(["every", "every", "some", "at least", "at most"]);
      const others = form !== "every" && this.percent(30) ? [this.below(model.groups.length)] : [];
      const conditions = [group, ...others].map((each) => condition(each, form.startsWith("at")));
      const number = this.below(model.groups[group].copies + others.length) + Number(form === "at least");
      return { form, conditions, ...(form.startsWith("at") && { number }) };
    };
    const observed = () => {
      const value = this.value(
        { variables: model.variables, members: isAlike ? [] : [1, 2], size: model.size },
        1,
      );
      const wanted = orFailure(() => system.shared.value(value, source().values));
      return ["==", value, wanted === FAILURE ? 0 : wanted];
    };
    const ending = name === "stuck" ? "deadlock" : null;
    const isBare = ending && this.percent(60);
    return {
      name,
      ending,
      targets: isBare ? [] : this.some(1, ending ? 1 : 3, target),
      when: !isBare && this.percent(60) ? ["&&", observed(), this.percent(50) ? observed() : 1] : null,
    };
  }

  /** The shared values of a late state, or nearly those. Alike members have their own elements left out. */
  valuesQuery(model, { system, states }, isAlike) {
    const { values } = states.at(-1 - this.below(Math.min(3, states.length)));
    const places = model.variables
      .filter(({ isByMember }) => !(isAlike && isByMember))
      .flatMap((variable) => elementsOf(variable).map((indices) => read(variable.name, ...indices)));
    const changed = this.percent(35) && this.pick(places);
    const tests = places.map((place) => [
      place === changed ? "!=" : "==",
      place,
      system.shared.value(place, values),
    ]);
    return {
      name: "values",
      ending: null,
      targets: [],
      when: tests.reduce((all, test) => ["&&", all, test]),
    };
  }
}

export const KINDS = ["mixed", "alike", "mixed", "nearly alike"];
const LEAST_STATES = 6;
const OUT_OF_RANGE = { name: "out_of_range", ending: "outOfRange", targets: [], when: null };

/** A model in which something happens, and its search. */
export function randomData(seed, kind, limits) {
  const generator = new Generator(seed);
  const isMeeting = generator.percent(30);
  for (;;) {
    const model = generator[isMeeting ? "meeting" : "system"](kind !== "mixed");
    if (kind === "nearly alike") generator.change(model);
    const search = exploreData(model, limits);
    if (search.states.length < (isMeeting ? 2 : LEAST_STATES)) continue;
    const isAlike = kind === "alike" || (kind !== "mixed" && generator.percent(40));
    const queries = ["places", "stuck"].map((name) => generator.query(name, model, search, isAlike));
    queries.push(generator.valuesQuery(model, search, isAlike));
    return { data: Object.assign(model, { queries: [...queries, OUT_OF_RANGE] }), search };
  }
}

/** Half of them keep every rule, so that only the values or the order of effects tell them from the model. */
export function mutated(model, seed) {
  const [copy, generator] = [structuredClone(model), new Generator(seed)];
  if (seed % 2 === 0) generator.some(1, 4, () => generator.change(copy));
  else if (seed % 4 === 1) copy.receiversFirst = !copy.receiversFirst;
  else {
    for (const variable of [copy, ...copy.groups].flatMap(({ variables }) => variables))
      variable.initial = variable.initial.map(() => generator.pick(between(variable.low, variable.high)));
  }
  return copy;
}
