// Reduced ordered BDDs; a smaller variable is nearer the root. The recursions are native: they go
// one call deep for each variable, and ../functions.ts limits the variables.
import { beginOperation, Operation, recall, remember, tagged, UNKNOWN } from "./cache";
import { renamed } from "./host";
import { checked, hasFields, high, intern, label, low } from "./table";

const FALSE: u32 = 0;
const TRUE: u32 = 1;

function decision(variable: u32, ifFalse: u32, ifTrue: u32): u32 {
  return ifFalse === ifTrue ? ifFalse : intern(variable, ifFalse, ifTrue);
}

function whenFalse(f: u32, variable: u32): u32 {
  return label(f) === variable ? low(f) : f;
}

function whenTrue(f: u32, variable: u32): u32 {
  return label(f) === variable ? high(f) : f;
}

/** And, Or or Xor. Inlined into its callers, so that a trivial case costs no call. */
function apply(operation: Operation, left: u32, right: u32): u32 {
  const f = min(left, right);
  const g = max(left, right);
  if (f === FALSE) return operation === Operation.And ? FALSE : g;
  if (f === g) return operation === Operation.Xor ? FALSE : g;
  if (f === TRUE && operation !== Operation.Xor) return operation === Operation.And ? g : TRUE;
  return applyToBranches(operation, f, g);
}

function applyToBranches(operation: Operation, f: u32, g: u32): u32 {
  const key = tagged(operation, f);
  const top = min(label(f), label(g));
  const known = inline.always(recall(key, g, 0));
  if (known !== UNKNOWN) return known;
  const ifFalse = inline.always(apply(operation, whenFalse(f, top), whenFalse(g, top)));
  const ifTrue = inline.always(apply(operation, whenTrue(f, top), whenTrue(g, top)));
  // The result is often an operand, which is at hand while its bucket is not.
  let result = g;
  if (!inline.always(hasFields(g, top, ifFalse, ifTrue))) {
    result = inline.always(hasFields(f, top, ifFalse, ifTrue)) ? f : decision(top, ifFalse, ifTrue);
  }
  return inline.always(remember(key, g, 0, result));
}

function choose(f: u32, g: u32, h: u32): u32 {
  if (f === TRUE || g === h) return g;
  if (f === FALSE) return h;
  if (g === TRUE) return apply(Operation.Or, f, h);
  if (h === FALSE) return apply(Operation.And, f, g);
  const key = tagged(Operation.Ite, f);
  const known = recall(key, g, h);
  if (known !== UNKNOWN) return known;
  const top = min(label(f), min(label(g), label(h)));
  const ifFalse = choose(whenFalse(f, top), whenFalse(g, top), whenFalse(h, top));
  const ifTrue = choose(whenTrue(f, top), whenTrue(g, top), whenTrue(h, top));
  return remember(key, g, h, decision(top, ifFalse, ifTrue));
}

function quantifiedAnd(left: u32, right: u32, cube: u32): u32 {
  const f = min(left, right);
  const g = max(left, right);
  return f === FALSE || g === TRUE ? f : quantifyBranches(f, g, cube);
}

function quantifyBranches(f: u32, g: u32, cube: u32): u32 {
  const top = min(label(f), label(g));
  let rest = cube;
  while (label(rest) < top) rest = high(rest);
  if (rest <= TRUE) return apply(Operation.And, f, g);
  const key = tagged(Operation.AndExists, f);
  const known = inline.always(recall(key, g, rest));
  if (known !== UNKNOWN) return known;
  const quantified = label(rest) === top;
  let result = inline.always(quantifiedAnd(whenFalse(f, top), whenFalse(g, top), rest));
  if (!quantified || result !== TRUE) {
    const ifTrue = inline.always(quantifiedAnd(whenTrue(f, top), whenTrue(g, top), rest));
    result = quantified ? inline.always(apply(Operation.Or, result, ifTrue)) : decision(top, result, ifTrue);
  }
  return inline.always(remember(key, g, rest, result));
}

function substitute(f: u32, renaming: u32): u32 {
  if (f <= TRUE) return f;
  const key = tagged(Operation.Rename, f);
  const known = recall(key, renaming, 0);
  if (known !== UNKNOWN) return known;
  const ifFalse = substitute(low(f), renaming);
  const ifTrue = substitute(high(f), renaming);
  const target = renamed(label(f));
  const inOrder = target < min(label(ifFalse), label(ifTrue));
  const result = inOrder ? decision(target, ifFalse, ifTrue) : choose(variable(target), ifTrue, ifFalse);
  return remember(key, renaming, 0, result);
}

export function variable(index: u32): u32 {
  return intern(index, FALSE, TRUE);
}

export function and(f: u32, g: u32): u32 {
  beginOperation();
  return apply(Operation.And, checked(f), checked(g));
}

export function or(f: u32, g: u32): u32 {
  beginOperation();
  return apply(Operation.Or, checked(f), checked(g));
}

export function xor(f: u32, g: u32): u32 {
  beginOperation();
  return apply(Operation.Xor, checked(f), checked(g));
}

export function ite(f: u32, g: u32, h: u32): u32 {
  beginOperation();
  return choose(checked(f), checked(g), checked(h));
}

export function andExists(f: u32, g: u32, cube: u32): u32 {
  beginOperation();
  return quantifiedAnd(checked(f), checked(g), checked(cube));
}

/** `renaming` names, for the cache, the map that the host's `renamed` follows during this call. */
export function rename(f: u32, renaming: u32): u32 {
  beginOperation();
  return substitute(checked(f), renaming);
}
