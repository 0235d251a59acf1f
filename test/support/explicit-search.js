// The oracle: explicit interleaving of the data of random-systems.js. It shares nothing with the product.

/** A configuration is a string: the state's letter, then the stack's letters. */
export function movesOf(process, configuration) {
  return process.rules
    .filter(({ states, top }) => configuration[1] === top && (!states || states[0] === configuration[0]))
    .map(({ states, push, on }) => ({
      on,
      next: (states?.[1] ?? configuration[0]) + push.join("") + configuration.slice(2),
    }));
}

export const initialOf = (process) => `p${process.stack.join("")}`;

export function matcherOf({ patterns }) {
  const sources = patterns.map(
    ({ state, stack }) => (state ?? ".") + stack.replaceAll(" ", "").replaceAll("_", "."),
  );
  const regex = new RegExp(`^(${sources.join("|")})$`);
  return (configuration) => regex.test(configuration);
}

function* successorsOf(processes, state) {
  const moves = processes.map((process, index) => movesOf(process, state[index]));
  const after = (from, index, on) =>
    moves[index].filter((move) => move.on === on).map(({ next }) => from.with(index, next));
  const alphabets = processes.map(({ alphabet, rules }) => [...alphabet, ...rules.map(({ on }) => on)]);
  for (const index of processes.keys()) for (const next of after(state, index, null)) yield { cost: 0, next };
  for (const action of new Set(alphabets.flat().filter(Boolean))) {
    const knowing = [...processes.keys()].filter((index) => alphabets[index].includes(action));
    let results = [];
    if (action.endsWith("!")) {
      for (const sender of knowing) {
        for (const receiver of [...processes.keys()].filter((index) => index !== sender)) {
          results.push(
            ...after(state, sender, action).flatMap((sent) =>
              after(sent, receiver, action.replace("!", "?")),
            ),
          );
        }
      }
    } else if (!action.endsWith("?")) {
      results = knowing.reduce(
        (partial, index) => partial.flatMap((from) => after(from, index, action)),
        [state],
      );
    }
    for (const next of results) yield { cost: 1, next };
  }
}

/** `shortest` counts visible actions and is null if no run was found; `complete` means that no run was cut. */
export function explore(groups, { maxStack = 5, maxStates = 3000 } = {}) {
  const members = groups.flatMap(({ process, copies }, group) =>
    Array.from({ length: copies }, (_, copy) => ({
      group,
      process: {
        ...process,
        rules: process.rules.map((rule) => ({
          ...rule,
          on: rule.on?.replace("[i]", `[${copy + 1}]`) ?? null,
        })),
      },
    })),
  );
  const processes = members.map(({ process }) => process);
  const targets = groups.flatMap(({ targets }, group) =>
    targets.map((target) => ({ group, some: target.some, matches: matcherOf(target) })),
  );
  const holds = (state) =>
    targets.every(({ group, some, matches }) =>
      state.filter((_, index) => members[index].group === group)[some ? "some" : "every"](matches),
    );

  const seen = new Set();
  let complete = true;
  for (let length = 0, level = [processes.map(initialOf)]; level.length > 0; length++) {
    const following = [];
    for (const state of level) {
      if (seen.has(state.join())) continue;
      if (holds(state)) return { shortest: length, complete };
      if (seen.size >= maxStates) return { shortest: null, complete: false };
      seen.add(state.join());
      for (const { cost, next } of successorsOf(processes, state)) {
        if (next.some((configuration) => configuration.length > maxStack + 1)) complete = false;
        else (cost === 0 ? level : following).push(next);
      }
    }
    level = following;
  }
  return { shortest: null, complete };
}

/** The words on which one process meets all its targets. */
export function wordsOf({ process, targets }, { maxStack = 5, maxLength = 5 } = {}) {
  const matchers = targets.map(matcherOf);
  const words = new Set();
  const reached = new Set([initialOf(process)]);
  let complete = true;
  for (const entry of reached) {
    const [configuration, ...word] = entry.split(" ");
    if (matchers.every((matches) => matches(configuration))) words.add(word.join(" "));
    for (const { on, next } of movesOf(process, configuration)) {
      const longer = on ? [...word, on] : word;
      if (next.length > maxStack + 1 || longer.length > maxLength) complete = false;
      else reached.add([next, ...longer].join(" "));
    }
  }
  return { words: [...words].map((word) => word.split(" ").filter(Boolean)), complete };
}
