// Runs one context on the connection graph: its expressions, and what is known at each use.
import {
  type Call,
  CONTENTS,
  type Creation,
  childrenOf,
  type Expression,
  type FieldAccess,
  type JavaNode,
  literalOf,
  type Statement,
  type Variable,
} from "../../program.js";
import type { HeapObject, Invocation } from "../graph.js";
import type { Cell } from "./cells.js";
import { type Connections, HANDED, OUTSIDE, SENTINEL } from "./connections.js";
import { joined, type Summary } from "./effects.js";
import { LibraryEffects, type Operand } from "./library.js";
import { isConstant } from "./transfers.js";

type Access = FieldAccess | (Expression & { kind: "element" });

/** They keep nothing when they return false, or for `putIfAbsent`, an object. */
const MAY_FAIL = /^((weakC|c)ompareAndSet\w*|offer(First|Last)?|tryTransfer|putIfAbsent)$/;

const bare = (expression: Expression): Expression =>
  expression.kind === "cast" ? bare(expression.operand) : expression;

export class Activation extends LibraryEffects {
  /** The latest step, if it was a call that may fail: the graph and the result if it has, and the variable that tells. */
  private attempted?: {
    call: Call;
    graph: Connections;
    value: bigint;
    variable?: Variable;
    after?: Connections;
  };

  /** Returns whether the summary has grown. */
  analyse(summary: Summary): boolean {
    const { method } = this.context;
    ["this", ...method.parameters].forEach((input, index) => {
      this.graph.slots[this.slotOf(input)] = this.nodes.inputs[index].own;
    });
    if (method.body) this.run(method.body);
    const result = this.slotOf("result");
    for (const graph of this.jumps.values()) this.graph.join(graph);
    if (this.usesHanded || this.valueIn(result) & HANDED)
      for (const queue of this.effects.queues) this.findings.misused.add(queue);
    return this.summarise(this.graph, this.valueIn(result), summary);
  }

  private record(expression: Expression, value: bigint, user: JavaNode, isHarmless = false): void {
    if (!this.graph.isReached || !(value || this.signatureOf(expression))) return;
    const { uses, usesOfThis } = this.findings;
    const use = this.useOf(value);
    if (value & HANDED && !isHarmless) this.usesHanded = true;
    for (let each = expression; ; each = each.operand) {
      uses.set(each, joined(uses.get(each), use));
      if (each.kind === "this") usesOfThis.set(user, joined(usesOfThis.get(user), use));
      if (each.kind !== "cast") return;
    }
  }

  protected consume(expression: Expression, statement: Statement): void {
    const value = this.evaluate(expression);
    this.record(expression, value, statement);
    if (statement.kind !== "jump" || !(value || statement.to === "return")) return;
    this.touch(value, this.signatureOf(expression));
    if (statement.to === "throw") this.publish(value);
    else this.graph.slots[this.slotOf("result")] = value;
  }

  protected catches(variable: Variable): void {
    this.graph.slots[this.slotOf(variable)] = OUTSIDE;
  }

  protected compare(condition: Expression): Connections {
    this.evaluate(condition);
    const { attempted } = this;
    this.attempted = undefined;
    if (attempted?.after !== this.graph) return this.withoutSentinel(condition);
    const tells = (given: Expression) => {
      const each = bare(given.kind === "assign" ? given.target : given);
      return each === attempted.call || (each.kind === "local" && each.variable === attempted.variable);
    };
    if (attempted.call.name !== "putIfAbsent") return tells(condition) ? attempted.graph : this.graph.copy();
    const { operator, operands } = condition.kind === "plain" ? condition : { operator: "", operands: [] };
    if (operands.some(tells) && operands.some((each) => literalOf(each) === "null"))
      return operator === "==" ? attempted.graph : this.swap(attempted.graph);
    return this.graph.copy();
  }

  /** A variable that differs from the only constant that it may be is not that constant. */
  private withoutSentinel(condition: Expression): Connections {
    const otherwise = this.graph.copy();
    if (condition.kind !== "plain" || !/^[=!]=$/.test(condition.operator ?? "")) return otherwise;
    const sides = condition.operands.map((each) => bare(each.kind === "assign" ? each.target : each));
    const [item, named] = sides[0].kind === "local" ? sides : sides.toReversed();
    if (item.kind !== "local" || named.kind !== "field" || named.base || !named.field?.isFinal)
      return otherwise;
    const slot = this.slotOf(item.variable);
    if (!(this.valueIn(slot) & SENTINEL)) return otherwise;
    const constants = [...this.context.objectsOf(item)].filter(isConstant);
    if (new Set([...constants, ...this.context.objectsOf(named)]).size === 1)
      (condition.operator === "==" ? otherwise : this.graph).slots[slot] &= ~SENTINEL;
    return otherwise;
  }

  protected evaluate(expression: Expression): bigint {
    const value = this.compute(expression);
    return value && this.signatureOf(expression) ? value : 0n;
  }

  private compute(expression: Expression): bigint {
    switch (expression.kind) {
      case "this":
        return this.valueIn(this.slotOf("this"));
      case "local":
        return this.valueIn(this.slotOf(expression.variable));
      case "constant":
        return 0n;
      case "cast":
        return (
          this.evaluate(expression.operand) ||
          (expression.operand.kind === "call" ? this.cast(expression) : 0n)
        );
      case "plain":
        for (const operand of expression.operands) this.evaluate(operand);
        return 0n;
      case "statement":
        this.run(expression.body);
        return this.valueIn(this.slotOf(expression.result));
      case "choice":
        return this.pending(() => {
          const slot = this.keep(0n);
          this.choose(expression.test, expression.options, (option) => {
            const value = this.evaluate(option);
            this.graph.slots[slot] = value;
          });
          return this.valueIn(slot);
        });
      case "field":
      case "element":
        return this.pending(() => this.read(expression));
      case "assign":
        return this.pending(() => this.assign(expression));
      default:
        return this.pending(() => this.call(expression));
    }
  }

  /** Only a cast tells what `currentThread` may give. */
  private cast({ operand }: Expression & { kind: "cast" }): bigint {
    return this.signatureOf(operand) ? 0n : OUTSIDE;
  }

  private operandsOf(expressions: readonly JavaNode[]): Operand[] {
    return (expressions as Expression[]).map((expression) => ({
      expression,
      slot: this.keep(this.evaluate(expression)),
    }));
  }

  /** Absent for a static field. */
  private cellOf(access: Access): Cell | undefined {
    const { cells } = this.around;
    if (access.kind === "element") return cells.cellOf(this.context.objectsOf(access.array), CONTENTS);
    if (!access.base || access.field?.isStatic) return undefined;
    const objects = this.context.objectsOf(access.base);
    if (!access.field && !access.name.startsWith("("))
      for (const object of objects) if (object.fieldNamed(access.name)?.isStatic) return undefined;
    return cells.cellOf(objects, access.name);
  }

  private read(access: Access): bigint {
    const [base] = this.operandsOf(childrenOf(access));
    if (!base) return OUTSIDE;
    const value = this.valueIn(base.slot);
    this.record(base.expression, value, access, access.kind === "field" && access.field?.isFinal);
    const signature = this.signatureOf(access);
    if (!signature) return 0n;
    const cell = this.cellOf(access);
    // A for-each loop over a collection gets its elements from `next`.
    if (
      access.kind === "element" &&
      ![...this.context.objectsOf(access.array)].some(({ type }) => type.kind === "array")
    )
      return 0n;
    return cell ? this.load(value, cell, signature) : OUTSIDE;
  }

  private assign(node: Expression & { kind: "assign" }): bigint {
    const { target } = node;
    if (target.kind === "local") {
      const value = this.evaluate(node.value);
      const slot = this.slotOf(target.variable);
      const { attempted } = this;
      if (attempted?.call === bare(node.value)) {
        attempted.graph.slots[slot] = attempted.value;
        attempted.variable = target.variable;
      } else this.attempted = undefined;
      this.graph.slots[slot] = value;
      if (value) this.mayThrow();
      return value;
    }
    if (target.kind !== "field" && target.kind !== "element") return this.evaluate(node.value);
    const [base] = this.operandsOf(childrenOf(target));
    const slot = this.keep(this.evaluate(node.value));
    this.attempted = undefined;
    const [holder, value] = [base ? this.valueIn(base.slot) : 0n, this.valueIn(slot)];
    if (base) for (const user of [target, node]) this.record(base.expression, holder, user);
    if (!value) return 0n;
    this.record(node.value, value, node.value);
    const [cell, signature] = [this.cellOf(target), this.signatureOf(node.value)];
    this.touch(value, signature);
    if (cell) this.store(holder, cell, value, signature);
    else this.publish(value);
    this.mayThrow();
    return this.valueIn(slot);
  }

  private call(site: Call | Creation): bigint {
    const { context, around } = this;
    const operands = this.operandsOf(childrenOf(site));
    const recordAll = () => {
      for (const { expression, slot } of operands) this.record(expression, this.valueIn(slot), site);
    };
    recordAll();
    this.attempted = undefined;
    const invocations = context.invocations.get(site) ?? [];
    const direct = invocations.filter(({ isCallback }) => !isCallback);
    const args = operands.slice(operands.length - site.args.length);
    const result = this.keep(0n);
    if (site.kind === "new" && site.type.kind === "class") {
      const object = this.keep(this.signatureOf(site) && this.allocate(site));
      site.hidden.forEach(([name, value], index) => {
        const cell = around.cells.cellOf(context.objectsOf(site), name);
        this.store(this.valueIn(object), cell, this.valueIn(operands[index].slot), this.signatureOf(value));
      });
      if (around.isOpaque(site) || direct.length < invocations.length) this.publish(this.valueIn(object));
      this.invoke(site, direct, object, args, result);
      this.mayThrow();
      return this.valueIn(object);
    }
    const receiver = operands.length > args.length ? operands[0].slot : this.keep(0n);
    this.invoke(site, direct, receiver, args, result);
    const leaves =
      direct.length < invocations.length || context.libraryCalls.has(site) || this.isOpaque(site);
    if (leaves || site.kind === "new" || context.starts.has(site)) {
      const mayFail =
        site.kind === "call" && invocations.every((each) => each.isCallback) && MAY_FAIL.test(site.name);
      const failed = mayFail ? this.failure(site, receiver) : undefined;
      const returned = this.keep(0n);
      this.leave(site, operands, returned);
      this.graph.slots[result] = this.valueIn(result) | this.valueIn(returned);
      // The JDK goes on with its operands after it has called back.
      if (direct.length < invocations.length && !mayFail) recordAll();
      this.attempted = failed && { ...failed, after: this.graph };
    }
    this.mayThrow();
    return this.valueIn(result);
  }

  private failure(call: Call, receiver: number) {
    const { cell } = this.around.cells.contentsOf(this.context.objectsOf(call.receiver ?? call));
    return {
      call,
      graph: this.graph.copy(),
      value: this.load(this.valueIn(receiver), cell, this.signatureOf(call)),
    };
  }

  private invoke(
    site: Call | Creation,
    all: Invocation[],
    receiver: number,
    args: Operand[],
    result: number,
  ): void {
    if (all.length === 0) return;
    const fresh = all.some(({ callee }) => this.allocates(callee)) ? this.allocate(all[0]) : 0n;
    const plain = [receiver, ...args.map(({ slot }) => slot)];
    const inputs = all.map(({ callee }) => {
      const { parameters, isVariadic } = callee.method;
      if (!isVariadic && parameters.length === args.length) return plain;
      const slots = parameters.map((_, index) => args[index]?.slot ?? this.keep(0n));
      const last = slots.length - 1;
      if (isVariadic)
        slots[last] = this.gather(site, callee.variables.get(parameters[last])?.objects, args.slice(last));
      return [receiver, ...slots];
    });
    const usesIn = (slots: number[]) => slots.map((slot) => this.useOf(this.valueIn(slot)));
    const uses = usesIn(plain);
    all.forEach((each, index) => {
      this.pass(each, inputs[index] === plain ? uses : usesIn(inputs[index]));
    });
    const valueIn = (slot: number) => this.valueIn(slot);
    all.forEach(({ callee }, index) => {
      this.apply(callee, inputs[index].map(valueIn), fresh, result);
    });
  }

  /** The array of variable arguments. A single argument may be that array itself. */
  private gather(site: Call | Creation, given: ReadonlySet<HeapObject> | undefined, args: Operand[]): number {
    const arrays = new Set([...(given ?? [])].filter((each) => each.site === site));
    const slot = this.keep(this.allocate(site.args));
    const cell = this.around.cells.cellOf(arrays, CONTENTS);
    for (const { expression, slot: each } of args)
      this.store(this.valueIn(slot), cell, this.valueIn(each), this.signatureOf(expression));
    if (args.length === 1) this.graph.slots[slot] = this.valueIn(slot) | this.valueIn(args[0].slot);
    return slot;
  }
}
