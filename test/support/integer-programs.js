// Random terms and programs over machine integers, and a naive interleaving oracle.
import { compute } from "../../cpds/program/operators.js";
import { Terms } from "../../cpds/program/terms.js";

const ARITHMETIC = "add add sub mul udiv urem sdiv srem and or xor shl lshr ashr".split(" ");

/** `below(n)` draws from 0 to n - 1. */
export function drawing(seed) {
  let state = seed | 0;
  const below = (count) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % count;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

export function randomValue({ below, pick }, width) {
  const base = pick([0n, 0n, 1n << BigInt(width - 1), 1n << BigInt(below(width)), (1n << 20n) - (1n << 31n)]);
  return BigInt.asUintN(width, base + BigInt(below(5) - 2));
}

/** A term, and its meaning as a function of the variables' values that knows nothing of folding. */
export function randomTerm(draw, terms, variables, width, depth) {
  const { below, pick } = draw;
  const sub = (of) => randomTerm(draw, terms, variables, of, depth - 1);
  const choice = depth === 0 ? below(3) : below(10);
  const fitting = variables.filter((variable) => variable.width === width);
  if (choice < 2 && fitting.length > 0) {
    const { variable } = pick(fitting);
    return [terms.variable(variable, width), (values) => values[variable]];
  }
  if (depth === 0 || (choice < 3 && width > 1)) {
    const value = randomValue(draw, width);
    return [terms.constant(value, width), () => value];
  }
  if (choice === 3) {
    const [[a, ofA], [b, ofB], [c, ofC]] = [sub(1), sub(width), sub(width)];
    return [terms.if(a, b, c), (values) => (ofA(values) ? ofB(values) : ofC(values))];
  }
  if (choice === 4) {
    const [from, isSigned] = [pick([1, pick(variables).width, pick(variables).width]), below(2) === 1];
    const [a, ofA] = sub(from);
    const read = (values) => (isSigned ? BigInt.asIntN(from, ofA(values)) : ofA(values));
    return [terms.resize(a, width, isSigned), (values) => BigInt.asUintN(width, read(values))];
  }
  const compares = width === 1 && choice !== 5;
  const operator = pick(compares ? ["eq", "eq", "ult", "slt"] : ARITHMETIC);
  const from = compares ? pick(variables).width : width;
  const [[a, ofA], [b, ofB]] = [sub(from), sub(from)];
  return [terms.apply(operator, a, b), (values) => compute(operator, ofA(values), ofB(values), from)];
}

const WIDTH = 2;
const STEP = { kind: "step" };

/** Threads with branches, loops, waits, inputs, atomic sections and recursion, over variables of two bits. */
export function randomProgram(seed) {
  const draw = drawing(seed);
  const { below, pick } = draw;
  const terms = new Terms();
  const [variables, locations, procedures, threads, failures] = [[], [], [], [], []];
  const declare = (initial = BigInt(below(2))) => {
    const name = `v${variables.length}`;
    return variables.push({ name, width: WIDTH, initial, shown: "unsigned" }) - 1;
  };
  const place = (procedure) => locations.push({ procedure, edges: [] }) - 1;
  const globals = [declare(), declare()];

  const count = pick([1, 2, 2, 2, 3]);
  // Half of the programs mostly keep to a lock, and create and join their threads.
  const isOrderly = below(2) === 1;
  const [lock, ...states] = Array.from({ length: 1 + count }, () => declare(0n));
  const is = (variable, value) => terms.equals(terms.variable(variable, WIDTH), value);
  const set = (variable, value) => [{ variable, value: terms.constant(value, WIDTH) }];

  for (let thread = 0; thread < count; thread++) {
    let mayShare = !isOrderly;
    const own = [declare(), declare()];
    const [main, helper] = ["main", "helper"].map(
      (name) => procedures.push({ name, thread, start: place(procedures.length) }) - 1,
    );
    threads.push({ name: `t${thread}`, start: procedures[main].start });
    const some = () => (mayShare || below(30) === 0 ? pick([own, globals, [...own, ...globals]]) : own);
    const term = (width) => {
      const scope = some().map((variable) => ({ variable, width: WIDTH }));
      return randomTerm(draw, terms, scope, width, width === 1 ? 1 + below(2) : below(2))[0];
    };
    const assignments = () =>
      [...new Set([pick(some()), pick(some())].slice(below(2)))].map((variable) => ({
        variable,
        value: term(WIDTH),
      }));
    const link = (from, rest = {}, to = place(locations[from].procedure)) => {
      const edge = { from, to, inputs: [], guard: terms.true, assignments: [], effect: STEP, ...rest };
      locations[from].edges.push(edge);
      return to;
    };
    const branch = (from, guard = term(1)) => [
      link(from, { guard }),
      link(from, { guard: terms.not(guard) }),
    ];
    const atomic = (from, enters) => link(from, { effect: { kind: "atomic", enters } });
    const block = (from, depth, length = 1 + below(3)) =>
      length === 0 ? from : block(statement(from, depth), depth, length - 1);
    function statement(from, depth) {
      if (isOrderly && below(20) === 0)
        return link(from, { assignments: set(pick([lock, lock, ...states]), below(3)) });
      if (!mayShare && below(3) > 0) {
        const locked = link(from, { guard: is(lock, 0), assignments: set(lock, 1) });
        return link(sharing(locked, Math.max(0, depth - 1)), { assignments: set(lock, 0) });
      }
      const choice = below(depth > 0 ? 17 : 11);
      if (choice < 4) return link(from, { assignments: assignments() });
      if (choice === 4) return link(from, { inputs: [pick(some())], guard: below(3) ? terms.true : term(1) });
      if (choice === 5) return link(from, { guard: term(1), assignments: below(2) ? assignments() : [] });
      if (choice === 6) return below(4) ? link(from) : atomic(from, below(2) === 1);
      if (choice === 7) {
        const effect = { kind: "call", procedure: helper, saves: own.slice(below(3)) };
        return link(from, { effect, assignments: below(2) ? assignments() : [] });
      }
      if (choice < 11) {
        const [a, b] = [pick(some()), pick(some())].map((variable) =>
          terms.equals(terms.variable(variable, WIDTH), below(4)),
        );
        const [fails, holds] = branch(from, below(2) ? a : terms.and(a, b));
        failures.push(fails);
        return holds;
      }
      if (choice < 13) return atomic(block(atomic(from, true), depth - 1), false);
      const [yes, no] = branch(from);
      if (choice < 16) return link(block(yes, depth - 1), {}, block(no, depth - 1, below(2)));
      link(block(yes, depth - 1), {}, from);
      return no;
    }
    function sharing(from, depth) {
      mayShare = true;
      const end = block(from, depth);
      mayShare = false;
      return end;
    }
    let at = procedures[main].start;
    const children = isOrderly && thread === 0 ? states.slice(1) : [];
    if (isOrderly && thread > 0) at = link(at, { guard: is(states[thread], 1) });
    for (const child of children) at = link(sharing(at, 0), { assignments: set(child, 1) });
    at = block(at, 2, count === 3 || isOrderly ? 2 : 4);
    for (const child of children) at = sharing(link(at, { guard: is(child, 2) }), 0);
    if (isOrderly && thread > 0) link(at, { assignments: set(states[thread], 2) });
    const last = block(procedures[helper].start, 1);
    link(last, { effect: { kind: "return" }, assignments: below(2) ? assignments() : [] }, last);
  }
  return { terms, variables, locations, procedures, threads, failures, cutoffs: [] };
}

function plainValue(term, values) {
  if (term.kind === "constant") return term.value;
  if (term.kind === "variable") return values[term.variable];
  const [a, b, c] = term.operands.map((operand) => plainValue(operand, values));
  const { width } = term.operands[0];
  if (term.kind === "if") return a ? b : c;
  if (b !== undefined) return compute(term.kind, a, b, width);
  return BigInt.asUintN(term.width, term.kind === "signExtend" ? BigInt.asIntN(width, a) : a);
}

function successor(program, state, thread, edge, input) {
  const before = [...state.values];
  for (const variable of edge.inputs) before[variable] = input;
  if (!plainValue(edge.guard, before)) return undefined;
  const next = { values: [...before], at: [...state.at], stacks: [...state.stacks], atomic: state.atomic };
  for (const { variable, value } of edge.assignments) next.values[variable] = plainValue(value, before);
  const [{ effect }, stack] = [edge, state.stacks[thread]];
  next.at[thread] = edge.to;
  if (effect.kind === "atomic") next.atomic = effect.enters ? thread : -1;
  if (effect.kind === "call") {
    next.stacks[thread] = [[edge.to, ...effect.saves.map((saved) => [saved, before[saved]])], ...stack];
    next.at[thread] = program.procedures[effect.procedure].start;
  }
  if (effect.kind === "return") {
    const [[to, ...saved], ...rest] = stack;
    for (const [variable, value] of saved) next.values[variable] = value;
    [next.at[thread], next.stacks[thread]] = [to, rest];
  }
  return next;
}

/** Every state and its moves, by trying everything; undefined if there are more states than `limit`. */
export function allStates(program, limit, contextBound = Infinity) {
  const { variables, threads, locations } = program;
  const values = variables.map(({ initial }) => initial);
  const at = threads.map(({ start }) => start);
  const states = new Map([["", { values, at, stacks: at.map(() => []), atomic: -1, last: -1, switches: 0 }]]);
  for (const state of states.values()) {
    if (states.size > limit || state.stacks.some((stack) => stack.length > 8)) return undefined;
    state.moves = [];
    for (const thread of threads.keys()) {
      const last = contextBound === Infinity ? -1 : thread;
      const switches = state.switches + Number(state.last >= 0 && state.last !== thread);
      if ((state.atomic >= 0 && state.atomic !== thread) || switches > contextBound) continue;
      for (const edge of locations[state.at[thread]].edges) {
        for (const input of edge.inputs.length > 0 ? [0n, 1n, 2n, 3n] : [0n]) {
          const next = successor(program, state, thread, edge, input);
          if (!next) continue;
          const key = [next.values, next.at, next.stacks.join("|"), next.atomic, last, switches].join(";");
          if (!states.has(key)) states.set(key, { ...next, last, switches });
          state.moves.push({ thread, edge, next: states.get(key) });
        }
      }
    }
  }
  return [...states.values()];
}

export function reachableLocations(program, limit, contextBound) {
  const states = allStates(program, limit, contextBound);
  return states && new Set(states.flatMap(({ at }) => at));
}
