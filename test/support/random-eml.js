// Random lock programs as plain data, and their text in EML, with one statement on each line.
import fc from "fast-check";

export const LOCKS = ["a", "b", "c"];
export const VARIABLES = ["x", "y"];

const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const simple = (op, args) => fc.constantFrom(...args).map((arg) => ({ op, arg }));

function blockOf(depth, extras) {
  const leaves = [[4, simple("read", VARIABLES)], [5, simple("write", VARIABLES)], ...extras];
  if (depth === 0) return fc.array(weighted(...leaves), { maxLength: 2 });
  const body = blockOf(depth - 1, extras);
  const nested = (op, args = [null]) =>
    fc.record({ op: fc.constant(op), arg: fc.constantFrom(...args), body });
  const statement = weighted(
    ...leaves,
    [12, nested("synchronized", LOCKS)],
    [2, nested("unit")],
    [2, nested("if")],
    [1, nested("while")],
  );
  return fc.array(statement, { minLength: depth, maxLength: depth + 1 });
}

function programOf(count, withSignals) {
  const later = (index) => Array.from({ length: count - index - 1 }, (_, offset) => `P${index + offset + 1}`);
  const mainOf = (index) => {
    const signals = [
      [1, simple("alloc", LOCKS)],
      ...(index < count - 1
        ? [
            [5, simple("start", later(index))],
            [1, simple("join", later(index))],
          ]
        : []),
    ];
    const body = blockOf(2, [[2, simple("call", ["f"])], ...(withSignals ? signals : [])]);
    return weighted([2, body.map((inner) => [{ op: "unit", body: inner }])], [1, body]);
  };
  const recursion = fc.constant({ op: "if", body: [{ op: "call", arg: "f" }] });
  const exit = fc.constant({ op: "if", body: [{ op: "return" }] });
  return fc.record({
    f: blockOf(1, [
      [2, recursion],
      [1, exit],
    ]),
    mains: fc.tuple(...Array.from({ length: count }, (_, index) => mainOf(index))),
  });
}

/** `{ f, mains }`: a shared function, and the main of each of two to four processes. */
export const lockPrograms = fc
  .tuple(fc.constantFrom(2, 2, 3, 3, 4), fc.constantFrom(false, true, true))
  .chain(([count, withSignals]) => programOf(count, withSignals));

/** The text, and a copy of the program whose statements know their line. */
export function emlOf({ f, mains }) {
  const lines = [`lock: ${LOCKS.join(", ")}; var: ${VARIABLES.join(", ")};`];
  const block = (head, body) => {
    lines.push(`${head} {`);
    const placed = body.map((statement) => {
      const { op, arg, body } = statement;
      const line = lines.length + 1;
      if (body) return { ...statement, body: block(op === "unit" ? op : `${op} (${arg ?? "*"})`, body) };
      lines.push(op === "call" ? `${arg}();` : `${op} ${arg ?? ""};`);
      return { ...statement, line };
    });
    lines.push("}");
    return placed;
  };
  const placed = {
    f: block("f", f),
    mains: mains.map((main, index) => {
      const body = block(`process P${index} { main`, main);
      lines.push("}");
      return body;
    }),
  };
  return { text: lines.join("\n"), placed };
}
