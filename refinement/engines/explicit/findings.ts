// What the search has found out about the queries of a program.
import type { Fault, Program, ProgramRun } from "../../../cpds/program/program.js";
import type { Check, Origin } from "../../../cpds/program/queries.js";
import { confirmViolation, type ProgramQuery } from "../../../cpds/program/violation.js";
import { exhausted, type Reason, setOption } from "../../../cpds/reason.js";
import type { Options } from "../../options.js";
import { UNFIT } from "../../turns.js";
import type { Incident } from "./transaction.js";

/** Tells a query from the others of its search. */
type Key = Check | Origin | null;

function keyOf(asked: ProgramQuery): Key {
  if (asked.property === "deadlock") return null;
  return asked.property === "reachability" ? asked.query.check : asked.query.origin;
}

/** So many runs that rest on guesses are tried for one query. */
const MOST_ATTEMPTS = 50;

export class Findings {
  /** How many the search has expanded. */
  states = 0;
  /** Why nothing is proved. */
  private gap: Reason | undefined;
  private isBounded = false;
  private readonly listeners = new Map<Key, { asked: ProgramQuery; listener: () => void }>();
  private readonly runs = new Map<Key, ProgramRun>();
  private readonly doubts = new Map<Key, { reason: Reason; attempts: number }>();
  private readonly checks = new Map<string, ProgramQuery>();

  /** `first` is any one of the queries. */
  constructor(
    readonly program: Program,
    readonly first: ProgramQuery,
    private readonly options: Options,
  ) {
    if (first.property !== "reachability") return;
    const { all } = first.query;
    for (const check of all)
      for (const site of check.sites)
        this.checks.set(`${check.kind} ${site}`, { property: "reachability", query: { check, all } });
  }

  runFor(asked: ProgramQuery): ProgramRun | undefined {
    return this.runs.get(keyOf(asked));
  }

  /** It is called when the query has a run or a proof. */
  onDecided(asked: ProgramQuery, listener: () => void): void {
    this.listeners.set(keyOf(asked), { asked, listener });
  }

  noteEnd(): void {
    for (const { asked, listener } of this.listeners.values()) if (!this.obstacleTo(asked)) listener();
  }

  /** Why the end of the search does not prove the query. */
  obstacleTo(asked: ProgramQuery): Reason | undefined {
    const { contextBound: switches, unwind } = this.options;
    const bound = this.isBounded ? exhausted({ switches, unwind }) : undefined;
    return this.doubts.get(keyOf(asked))?.reason ?? this.gap ?? bound;
  }

  /** The query, if it still needs a run. */
  open(asked: ProgramQuery | undefined): ProgramQuery | undefined {
    const key = asked && keyOf(asked);
    if (key === undefined || this.runs.has(key)) return undefined;
    return (this.doubts.get(key)?.attempts ?? 0) < MOST_ATTEMPTS ? asked : undefined;
  }

  checkAt(kind: Check["kind"], site: number): ProgramQuery | undefined {
    return this.checks.get(`${kind} ${site}`);
  }

  raceOn(origin: Origin): ProgramQuery | undefined {
    if (this.first.property !== "data-race") return undefined;
    const { listed } = this.first.query;
    return { property: "data-race", query: { origin: listed.has(origin) ? origin : null, listed } };
  }

  /** Keeps the run if the interpreter confirms it. Otherwise the query is in doubt, unless the caller will search again. */
  offer(asked: ProgramQuery, run: ProgramRun, isFinal = true): void {
    const key = keyOf(asked);
    const violation = confirmViolation({ ...asked, model: this.program }, run);
    if (violation.kind !== "none") {
      this.runs.set(key, run);
      this.listeners.get(key)?.listener();
    } else if (isFinal || violation.guess) {
      const { guess } = violation;
      const attempts = (this.doubts.get(key)?.attempts ?? 0) + 1;
      const reason: Reason = guess
        ? this.reasonAt(
            guess.site,
            `a run that fails rests on a value that is not known, since ${guess.reason}`,
            KNOWN,
          )
        : { limit: "model", message: UNCONFIRMED, advice: [KNOWN] };
      this.doubts.set(key, { reason, attempts });
    }
  }

  /** For a failure that may be the abstraction's own. */
  giveUp(asked: ProgramQuery): void {
    this.doubts.set(keyOf(asked), { reason: UNFIT, attempts: MOST_ATTEMPTS });
  }

  /** The doubts may have come from taking a racing access for a mover. */
  forgetDoubts(): void {
    this.doubts.clear();
  }

  noteBound(): void {
    this.isBounded = true;
  }

  /** For what no query reports. */
  note(incident: Incident): void {
    if (incident.kind === "unwind") this.noteBound();
    else if (incident.kind === "fault") this.noteFault(incident.site, incident.fault);
    else this.gap ??= this.reasonAt(incident.site, incident.message, RULE_OUT);
  }

  private noteFault(site: number, { kind, message, effect }: Fault): void {
    if (kind === "assertions" || effect === "defined") return;
    const shows =
      this.first.property === "reachability"
        ? setOption("check", `assertions,${kind}`)
        : `let cpds check --check ${kind} show that run`;
    this.gap ??= this.reasonAt(
      site,
      `in some run ${message}, and nothing is proved past that`,
      "correct it",
      shows,
    );
  }

  private reasonAt(site: number, message: string, ...advice: Reason["advice"]): Reason {
    const { file, line } = this.program.place(site);
    return { limit: "model", message: `${file}:${line}: ${message}`, advice };
  }
}

const RULE_OUT = "nothing is proved while a run gets there, so rule it out";
const KNOWN = "give the program known values there";
const UNCONFIRMED =
  "a run that fails rests on floating-point values or addresses that cpds does not know, and the interpreter does not confirm it";
