// Specifiers, declarators and attributes.
import { quote } from "../../../../cpds/diagnostics.js";
import type { Parser } from "./parser.js";
import type {
  Attribute,
  Declaration,
  Declarator,
  Derivation,
  EnumSpecifier,
  Expression,
  Qualifiers,
  RecordSpecifier,
  Specifiers,
  StaticAssertion,
  TypeName,
} from "./tree.js";
import { IGNORED_QUALIFIERS, SPECIFIER_WORDS, STORAGE_CLASSES, TYPE_WORDS, wordsOf } from "./words.js";

/** The arguments of other attributes need not be expressions, and are skipped. */
const WITH_ARGUMENTS = wordsOf(
  "aligned mode cleanup constructor destructor alias weakref section vector_size",
);

function attribute(p: Parser): Attribute {
  if (p.peek().kind !== "name") p.expected("an attribute");
  let { text, at } = p.next();
  if (p.is("::") || p.is(":")) {
    while (p.accept("::") || p.accept(":"));
    text = p.next().text;
  }
  const name = text.replace(/^__(.+)__$/, "$1");
  if (WITH_ARGUMENTS.has(name) && p.accept("("))
    return { name, at, args: p.list(")", () => p.rules.assignment(p)) };
  if (p.is("(")) p.position += p.afterBrackets(0);
  return { name, at, args: [] };
}

export const startsAttribute = (p: Parser, ahead = 0) =>
  p.is("__attribute__", ahead) || (p.is("[", ahead) && p.is("[", ahead + 1));

/** How far ahead the first token is that belongs to no attribute. */
export function afterAttributes(p: Parser, from = 0): number {
  let ahead = from;
  while (startsAttribute(p, ahead)) ahead = p.afterBrackets(p.is("[", ahead) ? ahead : ahead + 1);
  return ahead;
}

export function attributes(p: Parser, found: Attribute[] = []): Attribute[] {
  while (startsAttribute(p)) {
    const [opener, closer] = p.accept("__attribute__") ? "()" : "[]";
    p.expect(opener);
    p.expect(opener);
    while (!p.accept(closer)) if (!p.accept(",")) found.push(attribute(p));
    p.expect(closer);
  }
  return found;
}

function qualifier(p: Parser, qualifiers: Qualifiers): boolean {
  const { text } = p.peek();
  if (text === "const") qualifiers.isConst = true;
  else if (text === "volatile") qualifiers.isVolatile = true;
  else if (text === "_Atomic") qualifiers.isAtomic = true;
  else if (!IGNORED_QUALIFIERS.has(text)) return false;
  p.next();
  return true;
}

export function staticAssertion(p: Parser): StaticAssertion {
  const { at } = p.next();
  p.expect("(");
  const condition = p.rules.conditional(p);
  const message = p.accept(",") ? p.plainString() : undefined;
  p.expect(")");
  p.expect(";");
  return { kind: "staticAssertion", at, condition, message };
}

function member(p: Parser): Declaration | StaticAssertion {
  while (p.accept("__extension__"));
  if (p.word() === "_Static_assert") return staticAssertion(p);
  if (!p.startsType() && !startsAttribute(p)) p.isName() ? unknownType(p) : p.expected("a member");
  const specified = specifiers(p);
  const declarators: Declarator[] = [];
  if (!p.is(";"))
    do {
      const declared = declarator(p, p.is(":"));
      if (p.accept(":")) declared.bits = p.rules.conditional(p);
      attributes(p, declared.attributes);
      declarators.push(declared);
    } while (p.accept(","));
  if (!p.is("}")) p.expect(";");
  return { kind: "declaration", at: specified.at, specifiers: specified, declarators };
}

function tagged(p: Parser): RecordSpecifier | EnumSpecifier {
  const { text, at } = p.next();
  const found = attributes(p);
  const tag = p.isName() ? p.next().text : undefined;
  const base = text === "enum" && p.is(":") && p.startsType(1) && p.next() ? specifiers(p) : undefined;
  const kind = text === "enum" ? "enum" : text === "union" ? "union" : "struct";
  if (!p.accept("{")) return tag ? { kind, at, tag, attributes: found } : p.expected('a name or "{"');
  if (kind === "enum") {
    const enumerators = p.list("}", () => {
      const name = p.name();
      attributes(p);
      const value = p.accept("=") ? p.rules.conditional(p) : undefined;
      p.declare(name.text, "object");
      return { name, value };
    });
    attributes(p, found);
    return { kind, at, tag, attributes: found, base, enumerators };
  }
  const members = [];
  while (!p.is("}")) if (!p.accept(";")) members.push(member(p));
  const { pack } = p;
  p.next();
  attributes(p, found);
  return { kind, at, tag, attributes: found, members, pack };
}

const typeOrExpression = (p: Parser): TypeName | Expression =>
  p.unevaluated(() => p.parenthesized(() => (p.startsType() ? p.nested(typeName) : p.rules.expression(p))));

export function unknownType(p: Parser): never {
  const hint = "include the header that declares it, or define it with -D if it is a macro";
  return p.reporter.fail(p.at, "syntax", `${quote(p.peek().text)} is not a type`, hint);
}

export function specifiers(p: Parser): Specifiers {
  const found: Specifiers = { at: p.at, qualifiers: {}, attributes: [], words: [] };
  const setType = (at: number, type: Specifiers["type"]) => {
    if (found.type || found.words.length > 0)
      p.reporter.fail(at, "syntax", "this declaration has two types", 'look for a missing ";" before it');
    found.type = type;
  };
  for (;;) {
    const word = p.word();
    const { at } = p;
    const hasType = found.type !== undefined || found.words.length > 0;
    if (hasType && !SPECIFIER_WORDS.has(word) && word !== "[") return found;
    if (startsAttribute(p)) attributes(p, found.attributes);
    else if (word === "struct" || word === "union" || word === "enum") setType(at, p.nested(tagged));
    else if (word === "typeof" || word === "__typeof_unqual__" || (word === "_Atomic" && p.is("(", 1))) {
      p.next();
      setType(at, { kind: "typeof", operand: typeOrExpression(p), isUnqualified: word !== "typeof" });
      if (word === "_Atomic") found.qualifiers.isAtomic = true;
    } else if (word === "_Alignas") {
      p.next();
      const operand = typeOrExpression(p);
      const value: Expression = operand.kind === "type" ? { kind: "_Alignof", at, operand } : operand;
      found.attributes.push({ name: "aligned", at, args: [value] });
    } else if (!qualifier(p, found.qualifiers)) {
      if (TYPE_WORDS.has(word)) found.type ? setType(at, undefined) : found.words.push(word);
      else if (STORAGE_CLASSES.has(word)) found.storage = word;
      else if (word === "inline") found.isInline = true;
      else if (word === "_Thread_local") found.isThreadLocal = true;
      else if (word === "_Complex") found.isComplex = true;
      else if (word === "__auto_type") setType(at, { kind: "inferred" });
      else if (!hasType && p.meaningOf(word) === "type") found.type = { kind: "name", name: word };
      else if (
        !hasType &&
        p.isName() &&
        (p.isName(1) || p.is("*", 1) || (p.startsType(1) && !p.is("__attribute__", 1)))
      )
        unknownType(p);
      else if (word !== "__extension__") return found;
      p.next();
    }
  }
}

function parameters(p: Parser): Derivation {
  const hasPrototype = !p.is(")") && (p.startsType() || !p.isName() || !(p.is(",", 1) || p.is(")", 1)));
  let isVariadic = false;
  const parameter = (): TypeName[] => {
    if (p.accept("...")) isVariadic = true;
    if (isVariadic) return p.is(")") ? [] : p.expected('")"');
    if (!p.isName() && !p.startsType() && !startsAttribute(p)) p.expected("a parameter");
    const declared: TypeName = { kind: "type", specifiers: specifiers(p), declarator: declarator(p, true) };
    p.declare(declared.declarator.name, "object");
    return [declared];
  };
  const list = p.scoped(() => p.list(")", parameter).flat());
  return { kind: "function", parameters: list, isVariadic, hasPrototype };
}

function arrayLength(p: Parser): Derivation {
  while (p.accept("static") || qualifier(p, {}));
  const length = p.is("]") ? undefined : p.is("]", 1) && p.accept("*") ? "*" : p.rules.assignment(p);
  p.expect("]");
  return { kind: "array", length };
}

/** Whether a parenthesis holds a declarator, and not parameters. */
function opensDeclarator(p: Parser): boolean {
  const ahead = afterAttributes(p, 1);
  return !p.startsType(ahead) && !p.is(")", ahead) && !p.is("...", ahead);
}

export function declarator(p: Parser, mayBeAbstract = false): Declarator {
  const found = attributes(p);
  const derivations: Derivation[] = [];
  while (p.accept("*")) {
    const qualifiers: Qualifiers = {};
    do attributes(p, found);
    while (qualifier(p, qualifiers));
    derivations.push({ kind: "pointer", qualifiers });
  }
  let { at } = p;
  let name: string | undefined;
  let inner: Declarator | undefined;
  if (p.is("(") && (!mayBeAbstract || opensDeclarator(p))) {
    p.next();
    p.enter();
    inner = p.leave(declarator(p, mayBeAbstract));
    p.expect(")");
    ({ name, at } = inner);
  } else if (p.isName() || !mayBeAbstract) name = p.name().text;
  const first = derivations.length;
  for (attributes(p, found); p.is("(") || p.is("["); attributes(p, found)) {
    p.limitNesting(derivations.length);
    derivations.splice(first, 0, p.nested(p.next().text === "(" ? parameters : arrayLength));
  }
  if (inner) derivations.push(...inner.derivations);
  p.limitNesting(derivations.length);
  return { name, at, derivations, attributes: inner ? found.concat(inner.attributes) : found };
}

export function typeName(p: Parser): TypeName {
  if (!p.startsType()) p.isName() ? unknownType(p) : p.expected("a type");
  const type: TypeName = { kind: "type", specifiers: specifiers(p), declarator: declarator(p, true) };
  const { name, at } = type.declarator;
  if (name) p.reporter.fail(at, "syntax", `a type ends before ${quote(name)}`, 'look for a missing ")"');
  return type;
}
