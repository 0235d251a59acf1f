// A function's body becomes a flat list of steps.

import { quote } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import { constant, convert, cutoff, notModelled } from "../build.js";
import type { Body, Expr, Extent, Label, Local, Move, Step } from "../typed.js";
import { BOOL, type FunctionType, INT, unmodelled, unqualified, VOID } from "../types.js";
import { receivedTypes } from "./apply.js";
import { type Checker, type NamedLabel, type Routine, Scope, type Switch } from "./checker.js";
import { declare, evaluateLengths } from "./declarations.js";
import { checkAssertion, parametersOf, requireComplete } from "./declarators.js";
import { assembly, unknownPragma } from "./directives.js";
import { labelNamed } from "./expressions.js";
import { coerce, promote, scalar } from "./operators.js";

type Node<Kind> = Syntax.Statement & { kind: Kind };

function requirePlaced(c: Checker, labels: ReadonlyMap<string, NamedLabel>): void {
  for (const [name, { extent, usedAt }] of labels)
    if (!extent && usedAt !== undefined)
      c.fail(usedAt, "undefined", `the function has no label ${quote(name)}`);
}

class Flattener {
  constructor(
    private readonly c: Checker,
    private readonly routine: Routine,
  ) {}

  private add(step: Step): void {
    this.routine.steps.push(step);
  }

  private evaluate(value: Expr): void {
    this.add({ kind: "evaluate", at: value.at, value });
  }

  private place(label: Label, at: number): void {
    label.extent = this.routine.extent;
    this.add({ kind: "label", at, label });
  }

  private goto(label: Label, at: number, isImplicit = false): void {
    this.add({ kind: "goto", at, label, from: this.routine.extent, isImplicit });
  }

  private condition(syntax: Syntax.Expression): Expr {
    return scalar(this.c, this.c.value(syntax));
  }

  /** Gives the move that leaves the block. */
  enclose(at: number, end: number, check: () => void): Move {
    const { routine } = this;
    const outer = routine.extent;
    const block = { outer, locals: [], hasLabels: false };
    routine.extent = { outer, depth: outer.depth + 1, block, hasCleanup: outer.hasCleanup };
    this.add({ kind: "move", at, from: outer, to: routine.extent });
    this.c.scoped(check);
    const from = routine.extent;
    routine.extent = outer;
    return { kind: "move", at: end, from, to: outer };
  }

  items({ localLabels, items }: Syntax.Block, last: (item: Syntax.Statement) => void = this.statement): void {
    const { labels } = this.c.scope;
    for (const name of localLabels) labels.set(name, {});
    for (const item of items) (item === items.at(-1) ? last : this.statement).call(this, item);
    requirePlaced(this.c, labels);
  }

  private within(jumps: Routine["jumps"], body: Syntax.Statement): void {
    const outer = this.routine.jumps;
    this.routine.jumps = { ...outer, ...jumps };
    this.statement(body);
    this.routine.jumps = outer;
  }

  private ifStatement({ arms, otherwise, at }: Node<"if">): void {
    const end: Label = {};
    for (const arm of arms) {
      const [ifTrue, ifFalse]: Label[] = [{}, {}];
      this.add({ kind: "branch", at: arm.at, condition: this.condition(arm.condition), ifTrue, ifFalse });
      this.place(ifTrue, at);
      this.statement(arm.body);
      this.goto(end, arm.at, true);
      this.place(ifFalse, at);
    }
    if (otherwise) this.statement(otherwise);
    this.place(end, at);
  }

  private loop({ condition, step, body, testsFirst, at }: Node<"loop">): void {
    const [head, start, next, end]: Label[] = [{ isLoop: true }, {}, {}, {}];
    const { labelCount } = this.routine;
    this.place(head, at);
    if (condition && testsFirst)
      this.add({
        kind: "branch",
        at: condition.at,
        condition: this.condition(condition),
        ifTrue: start,
        ifFalse: end,
      });
    this.place(start, at);
    this.add({ kind: "round", at, label: head });
    this.within({ break: end, continue: next }, body);
    this.place(next, at);
    if (step) this.evaluate(this.c.value(step));
    if (condition && !testsFirst) {
      const test = convert(this.condition(condition), BOOL);
      head.isLoop = test.kind !== "constant" || test.value !== 0n;
      this.add({ kind: "branch", at: condition.at, condition: test, ifTrue: head, ifFalse: end });
    } else this.goto(head, at, true);
    head.isOpen = this.routine.labelCount > labelCount;
    this.place(end, at);
  }

  private switchStatement({ value: syntax, body, at }: Node<"switch">): void {
    const { c } = this;
    const value = promote(c, this.condition(syntax));
    if (value.type.kind !== "integer") c.mistyped(value, "an integer");
    const end: Label = {};
    const state: Switch = { type: value.type, cases: [], extent: this.routine.extent };
    const { cases } = state;
    const outer = this.routine.jumps;
    // The body's block is entered once, and not by the jump to each label.
    const leave = this.enclose(at, body.kind === "block" ? body.end : at, () => {
      this.add({
        kind: "switch",
        at,
        value,
        cases,
        otherwise: () => state.otherwise ?? end,
        from: this.routine.extent,
      });
      this.routine.jumps = { ...outer, break: end, switch: state };
      body.kind === "block" ? this.items(body) : this.statement(body);
      this.routine.jumps = outer;
    });
    this.add(leave);
    this.place(end, at);
    const sorted = state.cases.toSorted((a, b) => Number(a.low - b.low) || a.at - b.at);
    const twice = sorted.find(({ low }, i) => i > 0 && low <= sorted[i - 1].high);
    if (twice) c.fail(twice.at, "redefinition", "the switch has this label twice");
  }

  /** A jump from `outside`, or from anywhere, enters the blocks around this place. */
  private expose(outside?: Extent): void {
    this.routine.labelCount++;
    for (
      let each: Extent | undefined = this.routine.extent;
      each && each.block !== outside?.block;
      each = each.block.outer
    )
      each.block.hasLabels = true;
  }

  labels({ labels }: Node<"labelled">): void {
    const c: Checker = this.c;
    const shared: Label = {};
    for (const label of labels) {
      const { at } = label;
      if (label.kind === "named") {
        const named = labelNamed(c, label.name, at);
        if (named.extent) c.fail(at, "redefinition", "the function has this label twice");
        this.expose();
        this.place(named, at);
        continue;
      }
      const state = this.routine.jumps.switch ?? c.fail(at, "misplaced", "this label is in no switch");
      this.expose(state.extent);
      if (label.kind === "case") {
        const [low, high] = [label.value, label.last ?? label.value].map((each) =>
          c.integerIn(c.value(each), state.type),
        );
        if (low <= high) state.cases.push({ low, high, label: shared, at });
      } else if (state.otherwise) c.fail(at, "redefinition", "the switch has this label twice");
      else state.otherwise = shared;
    }
    this.place(shared, labels[0].at);
  }

  private computedGoto({ target, at }: Node<"computedGoto">): void {
    const { c, routine } = this;
    const otherwise: Label = {};
    const value = coerce(c, c.value(target), c.platform.voidPointer);
    this.add({ kind: "round", at, label: { isLoop: true } });
    this.add({
      kind: "switch",
      at,
      value,
      cases: routine.addressed,
      otherwise: () => otherwise,
      from: routine.extent,
    });
    this.place(otherwise, at);
    this.evaluate(cutoff(notModelled("a jump to what is no label of this function"), VOID, at));
  }

  private returnStatement(syntax: Syntax.Expression | undefined, at: number): void {
    const { c, routine } = this;
    const { returns } = routine.type;
    const value = syntax && c.value(syntax);
    const hasValue = value && returns.kind !== "void" && value.type.kind !== "void";
    if (value && !hasValue) this.evaluate(value);
    this.add({
      kind: "return",
      at,
      value: hasValue ? coerce(c, value, returns) : undefined,
      from: routine.extent,
    });
  }

  statement(syntax: Syntax.Statement): void {
    const { c, routine } = this;
    const { at } = syntax;
    if (syntax.kind === "expression") syntax.value && this.evaluate(c.value(syntax.value));
    else if (syntax.kind === "declaration") declare(c, syntax);
    else if (syntax.kind === "block") this.add(this.enclose(at, syntax.end, () => this.items(syntax)));
    else if (syntax.kind === "if") this.ifStatement(syntax);
    else if (syntax.kind === "return") this.returnStatement(syntax.value, at);
    else if (syntax.kind === "switch") this.switchStatement(syntax);
    else if (syntax.kind === "computedGoto") this.computedGoto(syntax);
    else if (syntax.kind === "staticAssertion") checkAssertion(c, syntax);
    else if (syntax.kind === "asm") this.evaluate(assembly(c, syntax));
    else if (syntax.kind === "pragma") this.evaluate(cutoff(unknownPragma(syntax), VOID, at));
    else if (syntax.kind === "function") {
      const value = cutoff(notModelled("nested functions"), unmodelled("nested functions"), at);
      c.scope.names.set(syntax.declarator.name ?? "", { kind: "enumerator", value });
    } else if (syntax.kind === "labelled") {
      this.labels(syntax);
      this.statement(syntax.body);
    } else if (syntax.kind === "loop") {
      const leave = this.enclose(at, at, () => {
        if (syntax.first) this.statement(syntax.first);
        this.loop(syntax);
      });
      this.add(leave);
    } else if (syntax.kind === "goto") {
      const label = labelNamed(c, syntax.label, at);
      if (label.extent) {
        Object.assign(label, { isOpen: true, isLoop: true });
        this.add({ kind: "round", at, label });
      }
      this.goto(label, at);
    } else if (syntax.kind === "break" || syntax.kind === "continue")
      this.goto(
        routine.jumps[syntax.kind] ?? c.fail(at, "misplaced", `this ${syntax.kind} is in no loop`),
        at,
      );
  }
}

/** In GNU C, a block in parentheses has the value of its last statement. */
export function statements(c: Checker, block: Syntax.Block): Expr {
  const { at, end } = block;
  const routine = c.routineAt(at);
  const flattener = new Flattener(c, routine);
  const [outer, lengths] = [routine.steps, c.lengths.splice(0)];
  const steps: Step[] = [];
  let value = undefined as Expr | undefined;
  const last = (item: Syntax.Statement): void => {
    if (item.kind === "labelled") {
      flattener.labels(item);
      last(item.body);
    } else if (item.kind === "expression" && item.value) value = c.value(item.value);
    else flattener.statement(item);
  };
  routine.steps = steps;
  const leave = c.inMode("code", () => flattener.enclose(at, end, () => flattener.items(block, last)));
  routine.steps = outer;
  c.lengths.push(...lengths);
  return { kind: "statements", type: value ? unqualified(value.type) : VOID, at, steps, value, leave };
}

export function bodyOf(
  c: Checker,
  name: string,
  type: FunctionType,
  { declarator, body, at }: Syntax.FunctionDefinition,
): Body {
  const derivation = declarator.derivations.at(-1) as Syntax.FunctionDerivation;
  const root: Extent = { depth: 0, block: { locals: [], hasLabels: false }, hasCleanup: false };
  const rest: Local | undefined = type.isVariadic
    ? { kind: "local", at, type: c.platform.voidPointer, addressUses: 0 }
    : undefined;
  const scope = new Scope(c.file);
  const routine: Routine = {
    name,
    type,
    scope,
    rest,
    addressed: [],
    steps: [],
    extent: root,
    labelCount: 0,
    jumps: {},
  };
  Object.assign(c, { scope, routine, mode: "code" });
  const received = receivedTypes(c, type);
  const parameters = parametersOf(c, derivation).map((local, i) => ({ local, passed: received[i] }));
  for (const { local } of parameters) requireComplete(c, local.type, local.at);
  evaluateLengths(c);
  const flattener = new Flattener(c, routine);
  const { from } = flattener.enclose(body.at, body.end, () => flattener.items(body));
  const value =
    name === "main" && type.returns.kind === "integer"
      ? convert(constant(0, INT, body.end), type.returns)
      : undefined;
  routine.steps.push({ kind: "return", at: body.end, value, from, isImplicit: true });
  requirePlaced(c, scope.labels);
  Object.assign(c, { scope: c.file, routine: undefined, mode: "static" });
  return { returns: type.returns, parameters, rest, steps: routine.steps };
}
