// Questions about bit-vector terms, put to z3. All terms of a question come from one table.
import { awaited, type Budget, type Task } from "../../cpds/budget.js";
import type { Term } from "../../cpds/program/terms.js";
import { askBits } from "../solvers/z3.js";

/** Some seconds of z3's time. */
const DEFAULT_EFFORT = 20_000_000;
const WORK_PER_QUESTION = 100_000;
const WORK_PER_STEP = 4;
/** Longer texts get a name, which also limits their nesting. */
const LONGEST_INLINE = 400;

const bit = (condition: string) => `(ite ${condition} #b1 #b0)`;

function textOf(term: Term, [a, b, c]: readonly string[]): string {
  const added = term.width - term.operands[0]?.width;
  switch (term.kind) {
    case "constant":
      return `(_ bv${term.value} ${term.width})`;
    case "variable":
      return `v${term.variable}_${term.width}`;
    case "if":
      return `(ite (= ${a} #b1) ${b} ${c})`;
    case "zeroExtend":
      return `((_ zero_extend ${added}) ${a})`;
    case "signExtend":
      return `((_ sign_extend ${added}) ${a})`;
    case "truncate":
      return `((_ extract ${term.width - 1} 0) ${a})`;
    case "eq":
      return bit(`(= ${a} ${b})`);
    case "ult":
    case "slt":
      return bit(`(bv${term.kind} ${a} ${b})`);
    default:
      return `(bv${term.kind} ${a} ${b})`;
  }
}

/** SMT-LIB in which a term that is used twice is written once. */
class Script {
  private readonly lines: string[] = [];
  private readonly texts = new Map<Term, string>();

  constructor(roots: readonly Term[]) {
    const uses = new Map(roots.map((root) => [root, 1]));
    for (const term of uses.keys())
      for (const operand of term.operands) uses.set(operand, (uses.get(operand) ?? 0) + 1);
    // An operand is older than its term.
    for (const [term, count] of [...uses].sort(([a], [b]) => a.id - b.id)) {
      const operands = term.operands.map((operand) => this.texts.get(operand) as string);
      const text = textOf(term, operands);
      this.texts.set(term, text);
      if (term.kind === "variable") this.lines.push(`(declare-const ${text} (_ BitVec ${term.width}))`);
      else if (term.kind !== "constant" && (count > 1 || text.length > LONGEST_INLINE))
        this.texts.set(term, this.name(term, `t${term.id}`));
    }
  }

  name(term: Term, name: string): string {
    this.lines.push(
      `(declare-const ${name} (_ BitVec ${term.width}))(assert (= ${name} ${this.texts.get(term)}))`,
    );
    return name;
  }

  assert(condition: Term): void {
    this.lines.push(`(assert (= ${this.texts.get(condition)} #b1))`);
  }

  assertUnder(condition: Term, name: string): string {
    this.lines.push(`(declare-const ${name} Bool)(assert (=> ${name} (= ${this.texts.get(condition)} #b1)))`);
    return name;
  }

  *ask(wanted: Parameters<typeof askBits>[1], effort: number, budget: Budget) {
    const text = this.lines.join("\n");
    const reply = yield* awaited(askBits(text, wanted, effort, budget));
    if (budget.spend(WORK_PER_QUESTION + text.length + WORK_PER_STEP * reply.steps)) yield;
    return reply;
  }
}

function* models(
  conditions: readonly Term[],
  wanted: readonly Term[],
  most: number,
  effort: number,
  budget: Budget,
) {
  const script = new Script([...conditions, ...wanted]);
  for (const condition of conditions) script.assert(condition);
  const terms = wanted.map((term, index) => script.name(term, `w${index}`));
  const { answer, rows } = yield* script.ask({ models: { terms, most } }, effort, budget);
  return { answer, rows: rows.map((row) => row.map((value) => BigInt(`0${value.slice(1)}`))) };
}

/** The values of `wanted` in some state where all conditions hold. */
export function* solveBits(
  conditions: readonly Term[],
  wanted: readonly Term[],
  budget: Budget,
): Task<bigint[] | "unsat" | "unknown"> {
  const { answer, rows } = yield* models(conditions, wanted, 1, DEFAULT_EFFORT, budget);
  return answer === "sat" ? rows[0] : answer;
}

/** Every valuation of `wanted`, unless there are more than `most` or z3 needs more steps than `effort`. */
export function* enumerateBits(
  wanted: readonly Term[],
  most: number,
  effort: number,
  budget: Budget,
): Task<bigint[][] | undefined> {
  const { answer, rows } = yield* models([], wanted, most + 1, effort, budget);
  return answer === "unsat" ? rows : undefined;
}

/** The positions of a few conditions that contradict each other. The earlier ones are the first to be left out. */
export function* unsatisfiableCore(conditions: readonly Term[], budget: Budget): Task<number[] | undefined> {
  const script = new Script(conditions);
  const names = conditions.map((condition, index) => script.assertUnder(condition, `a${index}`));
  const { answer, core } = yield* script.ask({ core: names }, DEFAULT_EFFORT, budget);
  return answer === "unsat" ? core.map((name) => Number(name.slice(1))) : undefined;
}
