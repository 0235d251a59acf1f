// Pairs of lock programs that differ in one place, of which only one can lose the first process's update of x.

export const LOST_UPDATE = { process: 0, pattern: 1, variables: [0] };
export const FOREVER = "forever { forever(); }";

const pair = (title, program, safe, violating) => ({
  title,
  safe: program(safe),
  violating: program(violating),
});

export const LOST_UPDATES = [
  pair(
    "a cycle of three locks among three processes has no schedule, though any two have",
    (third) => `lock: a, b, c; var: x; ${FOREVER}
    process A { main { synchronized (a) { synchronized (b) {} unit { read x; write x; } } } }
    process B { main { synchronized (b) { synchronized (c) {} start W; forever(); } } }
    process C { main { synchronized (c) { ${third} alloc d; forever(); } } }
    process W { main { synchronized (d) { write x; } } } lock: d;`,
    "synchronized (a) {}",
    "",
  ),
  pair(
    "a process started under a lock has to wait for that lock",
    (inner) => `lock: a; var: x;
    process A { main { synchronized (a) { start B; unit { read x; write x; } } } }
    process B { main { ${inner} write x; } }`,
    "synchronized (a) {}",
    "",
  ),
  pair(
    "the order of two passing locks matters once a third party is involved",
    ([first, second]) => `lock: a, late; var: x; ${FOREVER}
    process A { main { synchronized (${first}) {} synchronized (${second}) {} unit { read x; write x; } } }
    process B { main { write x; } }
    process C { main { synchronized (a) { alloc late; forever(); } } }`,
    ["late", "a"],
    ["a", "late"],
  ),
  pair(
    "releasing a reentered lock lets nobody in",
    (outer) => `lock: a, b; var: x; synchronized(a) get { read x; } synchronized(a) put { write x; }
    process A { main { synchronized (${outer}) { unit { get(); put(); } } } }
    process B { main { put(); } }`,
    "a",
    "b",
  ),
  pair(
    "a join waits for a process that does nothing else",
    (body) => `var: x; ${FOREVER}
    process A { main { unit { read x; join C; write x; } } }
    process B { main { write x; } }
    process C { main { ${body} } }`,
    "forever();",
    "if (*) { forever(); }",
  ),
];
