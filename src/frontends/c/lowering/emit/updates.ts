// Expressions that read a place and write it again.
import type { Term } from "../../../../../cpds/program/terms.js";
import type { Expr } from "../typed.js";
import { widthOf } from "../types.js";
import { truth } from "./arithmetic.js";
import type { Frame } from "./frame.js";
import { change, lvalueOf } from "./memory.js";
import { isPure } from "./properties.js";
import { evaluate, memoryOf, placeBefore } from "./values.js";

type Node<Kind> = Expr & { kind: Kind };

/** Without a branch or a check, as the operands of an update must be. */
function eagerly(f: Frame, value: Expr): Term {
  const { isEager } = f;
  f.isEager = true;
  const term = f.code.guarded(f.code.terms.false, () => evaluate(f, value));
  f.isEager = isEager;
  return term;
}

const mayFault = (value: Expr): boolean =>
  value.kind === "convert"
    ? mayFault(value.operand)
    : value.kind === "binary" && /[/%<>]/.test(value.operator);

export function modify(
  f: Frame,
  { target, operand, old, right, value, yieldsOld, at }: Node<"modify">,
  isUsed: boolean,
): Term {
  const { code } = f;
  const [place, amount] = placeBefore(f, target, () => evaluate(f, operand));
  f.bindings.set(right, () => amount);
  const isAtomic = place.type.isAtomic && "address" in place;
  if (isAtomic && isPure(value) && !mayFault(value)) {
    const to = code.temporary(widthOf(place.type));
    f.bindings.set(old, () => code.read(to));
    const result = eagerly(f, value);
    code.emit(
      {
        op: "update",
        to,
        address: place.address,
        when: code.terms.true,
        value: result,
        ...lvalueOf(code, place),
      },
      at,
    );
    return yieldsOld ? code.read(to) : result;
  }
  let before = () => code.terms.false;
  if (isAtomic) code.emit({ op: "atomic", enters: true }, at, true);
  const after = change(code, place, (term) => {
    f.bindings.set(old, () => term);
    if (yieldsOld && isUsed) before = code.hold(term, at);
    return evaluate(f, value);
  });
  if (isAtomic) code.emit({ op: "atomic", enters: false }, at, true);
  return yieldsOld ? before() : after;
}

export function update(f: Frame, { target, old, when, value, waitsFor, type, at }: Node<"update">): Term {
  const { code } = f;
  const place = memoryOf(f, target);
  const home = old.kind === "variable" ? f.placeOf(old.variable, at) : undefined;
  if (home && !("register" in home && code.registers[home.register].width === widthOf(type)))
    code.emit({ op: "cutoff", reason: "the old value of this update is not in a register of its size" }, at);
  const to = home && "register" in home ? home.register : code.temporary(widthOf(type));
  f.bindings.set(old, () => code.read(to));
  const terms = { when: truth(code.terms, eagerly(f, when), when.type), value: eagerly(f, value) };
  code.emit(
    {
      op: "update",
      to,
      address: place.address,
      ...terms,
      ...(waitsFor && { waitsFor }),
      ...lvalueOf(code, place),
    },
    at,
  );
  return code.read(to);
}
