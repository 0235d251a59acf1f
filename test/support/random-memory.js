// Random sequential C that uses memory well, but for at most one error of a kind that an address sanitizer is sure to see.
import { drawing } from "./integer-programs.js";

export const HEADERS = "#include <alloca.h>\n#include <stdlib.h>\n#include <string.h>\n";

const POINTERS = ["p", "q", "r"];
const ERRORS = ["past", "before", "freed", "moved", "scope", "return", "twice", "inside", "foreign", "null"];

/** The function `name` and what it alone uses. `error` is the one that it was meant to have, if any. */
export function randomUse(seed, name) {
  const { below, pick } = drawing(seed);
  const error = below(2) ? pick(ERRORS) : undefined;
  const lines = [];
  /** What each pointer points into, and at which element. */
  const targets = new Map();
  let names = 0;

  const number = (value) => pick([`${value}`, `${value} + zero`]);
  const live = (test = () => true) =>
    POINTERS.filter((each) => targets.get(each)?.object.isLive && test(targets.get(each).object));
  const point = (pointer, text, length, region) => {
    const object = { length, region, isLive: true };
    lines.push(text);
    targets.set(pointer, { object, at: 0 });
    return pointer;
  };
  const create = (region = pick(["heap", "heap", "heap", "frame", "static"])) => {
    const [pointer, length, array] = [pick(POINTERS), 1 + below(5), `a${names++}`];
    if (region === "static")
      return point(pointer, `static T ${array}[${length}]; ${pointer} = ${array};`, length, region);
    const ways = {
      heap: [
        `${pointer} = malloc((${number(length)}) * sizeof(T));`,
        `${pointer} = calloc(${number(length)}, sizeof(T));`,
        `${pointer} = realloc(0, sizeof(T[${length}]));`,
      ],
      frame: [
        `T ${array}[${number(length)}]; ${pointer} = ${array};`,
        `${pointer} = alloca(sizeof(T[${length}]));`,
      ],
    };
    return point(pointer, pick(ways[region]), length, region);
  };
  const some = (region) => {
    const found = live((object) => !region || object.region === region);
    return found.length ? pick(found) : create(region);
  };
  const element = (pointer, index) => `${pointer} + ${number(index - targets.get(pointer).at)}`;
  /** Of the elements from `from` up to `to`. */
  const access = (pointer, from, to) => {
    const [start, size] = [element(pointer, from), `(${number(to - from)}) * sizeof(T)`];
    const one = element(pointer, from < 0 ? from : to - 1);
    lines.push(
      pick([
        `spare[0] = *(${one});`,
        `(${one})[0] = spare[1];`,
        `${name}_touch(${one});`,
        `${name}_sink = *(char *) (${one});`,
        `memset(${start}, 1, ${size});`,
        `memcpy(spare, ${start}, ${size});`,
        `memmove(${start}, spare, ${size});`,
        `for (int i = 0; i < ${to - from}; i++) (${start})[i] = spare[i];`,
      ]),
    );
  };
  const use = (pointer) => {
    const { length } = targets.get(pointer).object;
    const from = below(length);
    access(pointer, from, from + 1 + below(length - from));
  };
  const release = (pointer) => {
    lines.push(`${pick(["free", `${name}_free`])}(${element(pointer, 0)});`);
    targets.get(pointer).object.isLive = false;
  };
  const resize = (from, to) => {
    const length = 1 + below(5);
    targets.get(from).object.isLive = false;
    point(to, `${to} = realloc(${element(from, 0)}, ${length} * sizeof(T));`, length, "heap");
  };
  const alias = () => {
    const [from, to] = [some(), pick(POINTERS)];
    const { object } = targets.get(from);
    const at = below(object.length);
    const text = element(from, at);
    lines.push(
      pick([
        `${to} = ${text};`,
        `${to} = (T *) (unsigned long) (${text});`,
        `{ T *kept = ${text}; memcpy(&${to}, &kept, sizeof kept); }`,
      ]),
    );
    targets.set(to, { object, at });
  };
  const hold = () => {
    const [pointer, holder] = [some("heap"), `${name}_holder`];
    lines.push(
      pick([
        `${name}_kept = ${pointer};`,
        `${name}_kept = 0;`,
        `{ void **box = calloc(2, sizeof *box); box[0] = ${holder}; box[1] = ${pointer}; ${holder} = box; }`,
        `if (${holder}) { void **box = ${holder}; ${holder} = box[0]; free(box); }`,
        `if (${holder}) ${holder}[0] = ${holder}[1] = 0;`,
      ]),
    );
  };
  const good = () =>
    pick([
      create,
      alias,
      hold,
      () => use(some()),
      () => use(some()),
      () => release(some("heap")),
      () => resize(some("heap"), pick(POINTERS)),
    ])();

  const bad = () => {
    const pointer =
      error === "past"
        ? some()
        : some(
            error === "before"
              ? pick(["heap", "frame"])
              : error === "foreign"
                ? pick(["frame", "static"])
                : "heap",
          );
    const { length } = targets.get(pointer).object;
    if (error === "past") access(pointer, below(length + 1), length + 1);
    else if (error === "before") access(pointer, -1, below(length));
    else if (error === "inside") lines.push(`free((char *) (${element(pointer, 0)}) + 1);`);
    else if (error === "foreign") release(pointer);
    else if (error === "twice") for (const _ of [1, 2]) release(pointer);
    else {
      if (error === "freed") release(pointer);
      else if (error === "moved")
        resize(
          pointer,
          POINTERS.find((other) => other !== pointer),
        );
      else if (error === "null") point(pointer, `${pointer} = (T *) (long) zero;`, 1);
      else if (error === "return") point(pointer, `${name}_escape(&${pointer});`, 2);
      else
        point(
          pointer,
          pick([
            "{ T inner[2]; P = inner; }",
            "for (;;) { T inner[2]; P = inner; if (!zero) break; }",
            `{ T inner[2]; P = inner; goto out; } out:;`,
          ]).replace("P", pointer),
          2,
        );
      use(pointer);
    }
  };

  for (let count = 2 + below(8); count > 0; count--) good();
  if (error) bad();
  else if (below(4))
    for (const pointer of POINTERS)
      if (live((object) => object.region === "heap").includes(pointer)) release(pointer);
  const type = pick(["char", "short", "int", "long", "double", "struct { int key; char tag; }"]);
  const text = `typedef ${type} T;
void *${name}_kept, **${name}_holder; char ${name}_sink; int ${name}_zero;
void ${name}_touch(T *at) { static T blank; *at = blank; }
void ${name}_free(void *at) { free(at); }
void ${name}_escape(T **to) { T mine[2]; *to = mine; }
void ${name}(void) {
  int zero = ${name}_zero; T *p, *q, *r, spare[8];
  ${lines.join("\n  ")}
}`;
  return { text: text.replace(/\bT\b/g, `${name}_type`), error };
}
