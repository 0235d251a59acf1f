// Where the names of a text are defined. It needs only the syntax, so it works on a model with other mistakes.
import { type Name, Reporter, Source } from "../../diagnostics.js";
import { PARTNER_ROLES, type Role } from "../model.js";
import { NameChecker } from "./check-variables.js";
import { parseSyntax } from "./parse.js";
import {
  type ConfigurationsOf,
  type FileSyntax,
  type Item,
  type NameSyntax,
  type ProcessSyntax,
  patternParts,
} from "./syntax.js";

/** A name without its indices. The offsets are those of the given string. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface ModelIndex {
  /** Those at the level of the file, in its order. */
  readonly declarations: readonly (Span & {
    readonly kind: "const" | "var" | "process" | "query";
    readonly name: string;
  })[];
  definitionsAt(offset: number): Span[];
}

/** A name that is not declared, but exists by being used. */
interface Mention {
  readonly kind: "state" | "symbol" | "action";
  readonly name: NameSyntax;
  /** The process that it stands in, or that its query names. */
  readonly owners: readonly ProcessSyntax[];
  readonly place?: "left side" | "query";
  readonly role?: Role;
}

const WORD = /"(?:[^"\\]|\\.)*"|[\p{L}\p{M}\p{Nd}_]*/uy;

/** Lets the check of names reach the end of the text. */
class Lenient extends Reporter {
  override error(): void {}
  override fail = (): never => undefined as never;
}

/** The word and then its indices. One that is not a plain number is null, and may be any. */
function partsOf({ text, indices }: NameSyntax): (string | null)[] {
  const written = text.split(/\[(\d+)\]/).filter((part, at) => at === 0 || part !== "");
  return [...written, ...indices.map((index) => (typeof index === "number" ? String(index) : null))];
}

function mayBeSame(one: NameSyntax, other: NameSyntax): boolean {
  const [these, those] = [partsOf(one), partsOf(other)];
  const fits = (part: string | null, at: number) => part === null || those[at] === null || part === those[at];
  return these.length === those.length && these.every(fits);
}

const isCalled = (subject: NameSyntax) => (one: ProcessSyntax) =>
  one.range ? one.name.text === partsOf(subject)[0] : mayBeSame(one.name, subject);

function* inPatterns(
  patterns: readonly ConfigurationsOf<NameSyntax>[],
  about: Omit<Mention, "kind" | "name">,
) {
  for (const { state, stack } of patterns) {
    if (state) yield { ...about, kind: "state", name: state } satisfies Mention;
    for (const part of stack ? patternParts(stack) : [])
      if ("name" in part) yield { ...about, kind: "symbol", name: part.name } satisfies Mention;
  }
}

function* inItems(items: readonly Item[], owners: readonly ProcessSyntax[]): Generator<Mention> {
  for (const item of items) {
    if (item.kind === "rule") {
      if (item.from) yield { kind: "state", name: item.from, owners, place: "left side" };
      yield { kind: "symbol", name: item.top, owners, place: "left side" };
      if (item.to) yield { kind: "state", name: item.to, owners };
      for (const name of item.push) yield { kind: "symbol", name, owners };
      if (item.action) yield { kind: "action", name: item.action, owners, role: item.role };
    } else if (item.kind === "init") {
      if (item.state) yield { kind: "state", name: item.state, owners };
      for (const name of item.stack) yield { kind: "symbol", name, owners };
    } else if (item.kind === "alphabet") {
      for (const name of item.actions) yield { kind: "action", name, owners, role: "plain" };
    } else if (item.kind === "final") yield* inPatterns(item.patterns, { owners });
    else if (item.kind === "for") yield* inItems(item.items, owners);
    else if (item.kind === "if") {
      for (const arm of item.arms) yield* inItems(arm.items, owners);
      yield* inItems(item.otherwise, owners);
    }
  }
}

function definitionsOf({ kind, name, owners, role }: Mention, all: readonly Mention[]): Mention[] {
  const alike = all.filter((one) => one.kind === kind && one.place !== "query" && mayBeSame(one.name, name));
  const isOwn = (one: Mention) => owners.includes(one.owners[0]);
  // The members of an array can be each other's partners.
  if (role)
    return alike.filter((one) => one.role === PARTNER_ROLES[role] && (!isOwn(one) || owners[0].range));
  const own = alike.filter(isOwn);
  const rules = own.filter(({ place }) => place === "left side");
  return rules.length > 0 ? rules : own.slice(0, 1);
}

function definitionsIn(file: FileSyntax, source: Source, isAsked: (name: Name) => boolean): Name[] {
  const declared: Name[] = [];
  const onUse = (use: Name, name: Name) => isAsked(use) && declared.push(name);
  new NameChecker(file, new Lenient(source), onUse).checkFile();
  if (declared.length > 0) return declared;

  const processes = file.filter((one) => one.kind === "process");
  const mentions = processes.flatMap((one) => [...inItems(one.items, [one])]);
  const conditions = file
    .flatMap((one) => (one.kind === "query" ? one.clauses : []))
    .flatMap((clause) => (clause.kind === "target" ? clause.anyOf : []));
  for (const { process: subject, patterns } of conditions) {
    const owners = processes.filter(isCalled(subject));
    if (isAsked(subject)) return owners.map(({ name }) => name);
    for (const mention of inPatterns(patterns, { owners, place: "query" })) mentions.push(mention);
  }
  const asked = mentions.find(({ name }) => isAsked(name));
  return asked ? definitionsOf(asked, mentions).map(({ name }) => name) : [];
}

/** Throws InputError for a mistake of syntax, and for no other. */
export function indexModel(text: string): ModelIndex {
  const source = new Source(text, "<input>");
  const file = parseSyntax(source);
  const byteOrderMark = text.length - source.text.length;
  function spanOf({ at }: Name): Span {
    const start = at + byteOrderMark;
    WORD.lastIndex = start;
    return { start, end: start + (WORD.exec(text)?.[0].length ?? 0) };
  }
  return {
    declarations: file.flatMap((one) =>
      "name" in one ? { kind: one.kind, name: one.name.text, ...spanOf(one.name) } : [],
    ),
    definitionsAt(offset) {
      const isAsked = (name: Name) => name.at + byteOrderMark <= offset && offset <= spanOf(name).end;
      return definitionsIn(file, source, isAsked).map(spanOf);
    },
  };
}
