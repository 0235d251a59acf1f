// A function's frame and body, for one thread.
import { reachableFrom } from "../../../cpds/collections.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { enterLocal } from "./declarations.js";
import { havoc } from "./lvalues.js";
import { descendants, lastIn } from "./parse.js";
import { Procedure, type Thread, type Unit } from "./procedure.js";
import { type Definition, Scope } from "./scope.js";
import { block } from "./statements.js";

/** Its body is lowered later. */
export function newProcedure(unit: Unit, thread: Thread, definition: Definition, depth = 0): Procedure {
  const code = new Procedure(unit, thread, definition, depth);
  const { body, type } = definition;
  if (type.isVariadic) unit.refuse(body, "functions with a variable number of arguments");
  code.parameters = type.parameters.map(({ name, type }) =>
    unit.allocate(name || null, type, code.index, body),
  );
  // It outlives the frame, so it is no local.
  if (type.returns.kind !== "void") code.result = unit.allocate(null, type.returns, null, body);
  return code;
}

function namesUnderAmpersand(nodes: readonly SyntaxNode[]): Set<string> {
  const taken = nodes.filter(({ type, tokens }) => type === "pointer_expression" && tokens[0] === "&");
  return new Set(
    taken.map((node) => node.child("argument").text.replace(/\/\*.*?\*\/|\/\/[^\n]*|[\s()]/gs, "")),
  );
}

/** Lowers the body from the cursor, and leaves the cursor where it ends without a result. */
export function lowerBody(code: Procedure): void {
  const { body, type } = code.definition;
  const nodes = [...descendants(body)];
  code.exposed = namesUnderAmpersand(nodes);
  for (const node of nodes.filter((each) => each.type === "labeled_statement")) {
    const { text } = node.child("label");
    if (code.labels.has(text)) code.unit.fail(node, "redefinition", "the function has this label twice");
    code.labels.set(text, code.location());
  }
  code.scope = new Scope(code.unit.globals);
  for (const [i, parameter] of type.parameters.entries())
    enterLocal(code, parameter.name, parameter.type, code.parameters[i]);
  // A jump may pass a declaration, and its variable must not keep the value of an earlier call.
  if (nodes.some((node) => node.type === "goto_statement" || node.type === "switch_statement"))
    code.postpone(body, () => {
      for (const local of code.declared) havoc(code, local.cell, local.type, body);
    });
  block(code, body);
  code.fallInto(lastIn(body), code.fallsOff);
}

/** The body of a procedure that is called. */
export function lowerCallee(code: Procedure): void {
  const { body, type } = code.definition;
  const last = lastIn(body);
  const markRunning = (value: number) =>
    code.postpone(body, () => {
      const running = code.unit.running.get(code.index);
      if (running !== undefined)
        code.implicitly(() => code.step(body, { assignments: [code.set(running, value)] }));
    });
  markRunning(1);
  lowerBody(code);
  havoc(code, code.result, type.returns, last);
  code.fallInto(last, code.exit);
  markRunning(0);
  code.implicitly(() => code.edge(last, code.here, { effect: { kind: "return" } }));
}

export function calls(from: Procedure, to: Procedure): boolean {
  return reachableFrom(from.callees, ({ callees }) => callees).has(to);
}
