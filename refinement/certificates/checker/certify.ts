// Checks a proof against a model. This folder trusts nothing in the proof, and shares no code with the search.

import { type Budget, drive, type Task } from "../../../cpds/budget.js";
import { labelName } from "../../../cpds/pushdown/labels.js";
import type { Model, Query } from "../../../cpds/pushdown/model.js";
import { LimitReached } from "../../../cpds/reason.js";
import type { AutomataProof, Proof } from "../proof.js";
import { claimsOf } from "./claims.js";
import { type Component, type System, systemOf } from "./components.js";
import { countingConstraints } from "./counting.js";
import { commonWord } from "./derive.js";
import { Flaw, type Obligation } from "./flaw.js";
import { EMPTY, type Grammar, grammarOf, reversed } from "./grammar.js";
import { omissions } from "./inclusion.js";
import { Product } from "./product.js";
import { verifiedSymmetries } from "./symmetries.js";

export interface Certification {
  /** "unknown" when a limit stopped the check. */
  readonly status: "holds" | "fails" | "unknown";
  /** Why it does not hold, or what stopped the check. */
  readonly message?: string;
  readonly obligation?: Obligation;
  readonly process?: string;
  /** Actions that show the failure. */
  readonly word?: readonly string[];
}

const ONLY_THE_EMPTY_WORD: Grammar = { start: EMPTY, productions: [[]], firstMark: 0, endings: [] };

function* checkAutomata(system: System, proof: AutomataProof, budget: Budget): Task<void> {
  const claims = claimsOf(system, proof);
  if (proof.backwards && (system.variables.length > 0 || system.query.ending))
    throw new Flaw("form", "the proof reads words from the end, which variables and deadlocks do not allow");
  const inOrder = (word?: string[]) => (proof.backwards ? word?.reverse() : word);
  function* wordsOf(component: Component): Task<Grammar> {
    const grammar = yield* grammarOf(component, budget);
    return proof.backwards ? reversed(grammar) : grammar;
  }

  const checked = new Set<string>();
  for (const [index, component] of system.components.entries()) {
    const claim = claims[index];
    if (!claim) continue;
    const key = [
      component.shape,
      claim.table.index,
      claim.columns,
      claim.others,
      claim.goals.length,
      claim.goals,
    ].join(";");
    if (checked.has(key)) continue;
    checked.add(key);
    const grammar = yield* wordsOf(component);
    const names = component.labels.map((label) => labelName(system.model, component.process.name, label));
    const found = yield* commonWord(grammar, omissions(claim, grammar, names, budget), budget);
    if (!found) continue;
    const process = component.process.name;
    const message = `${process} reaches its target by a word that its automaton does not accept`;
    throw new Flaw("inclusion", message, { process, word: inOrder(found.word) });
  }

  if (claims.some((claim) => claim?.table.goals.every((mask) => mask === 0))) return;
  const symmetries = yield* verifiedSymmetries(system, claims, proof.symmetries, budget);
  const exact = claims.indexOf(null);
  const grammar = exact < 0 ? ONLY_THE_EMPTY_WORD : yield* wordsOf(system.components[exact]);
  const found = yield* commonWord(grammar, new Product(system, claims, symmetries, grammar, budget), budget);
  if (!found) return;
  const word = symmetries.length > 0 ? undefined : inOrder(found.word);
  throw new Flaw("emptiness", "the processes, as the proof describes them, can reach the target together", {
    word,
  });
}

async function checkCounting(system: System, budget: Budget): Promise<void> {
  const constraints = await drive(countingConstraints(system, budget));
  const { solveSmt } = await import("../../../abstractions/solvers/z3.js");
  const answer = await solveSmt(constraints, {}, budget);
  if (answer === "sat")
    throw new Flaw("counting", "the processes can agree on how often each action happens");
  if (answer === "unsat") return;
  budget.reserve(0);
  throw new LimitReached("method", "z3 did not decide the constraints on the counts");
}

/** The proof must have the shape of its type; its content may be anything. Throws LimitReached. */
export async function certify(
  model: Model,
  query: Query,
  proof: Proof,
  budget: Budget,
): Promise<Certification> {
  try {
    budget.reserve(0);
    const system = systemOf(model, query, budget);
    await (proof.kind === "counting"
      ? checkCounting(system, budget)
      : drive(checkAutomata(system, proof, budget)));
    return { status: "holds" };
  } catch (error) {
    if (!(error instanceof Flaw)) throw error;
    return { status: "fails", message: error.message, obligation: error.obligation, ...error.details };
  }
}
