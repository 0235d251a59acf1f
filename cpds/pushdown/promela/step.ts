import { type Expression, fixedSlotOf, type Reference } from "../data/expression.js";
import { hull, intervalOf } from "../data/intervals.js";
import { NO_DATA, placesWrittenBy, type Rule, type RuleData } from "../model.js";
import { fails, isEnabled, offsetOf } from "./expressions.js";
import type { Meeting, Participant } from "./meetings.js";
import { allOf, anyOf, assignments, type Code, choice, label, loop } from "./text.js";
import type { EncodedVariables, Note } from "./variables.js";

/** The label at which a run ends whose last step has gone out of range. */
export const NOT_TAKEN = "not_taken";

interface Mover extends Participant {
  /** For a listener, the last has no rule, and is for when it misses the broadcast. */
  readonly options: readonly { readonly test: string; readonly rule?: Rule }[];
  /** The note of which option it takes, from 1. Null if it has only one. */
  readonly pick: string | null;
}

const lineOf = (rule?: Rule) => (rule ? ` /* line ${rule.line} */` : "");

/** The steps of one meeting. All guards read the values from before, so every rule is picked before any acts. */
export class EncodedStep {
  /** Whether all who are needed have an enabled rule. */
  readonly isReady: string;
  readonly mayFail: boolean;
  private readonly movers: readonly Mover[];
  private readonly notes = new Set<string>();

  constructor(
    private readonly meeting: Meeting,
    private readonly variables: EncodedVariables,
  ) {
    const needed: string[] = [];
    this.movers = meeting.participants.map((participant, index) => {
      const options: { test: string; rule?: Rule }[] = participant.rules.map((rule) => {
        const guard = isEnabled(rule.data?.guard ?? 1);
        const more = guard === 1 ? "" : ` && ${variables.text(guard, rule.line)}`;
        return { test: participant.process.isAt(rule) + more, rule };
      });
      const hasRule = anyOf([...new Set(options.map(({ test }) => test))]);
      if (participant.role === "listen") options.push({ test: `!${hasRule}` });
      else needed.push(hasRule);
      return { ...participant, options, pick: options.length > 1 ? variables.note("pick", index) : null };
    });
    this.isReady = needed.length === 1 ? needed[0] : allOf(needed);
    this.mayFail = this.effects(NOT_TAKEN).some((line) => line.includes(`goto ${NOT_TAKEN}`));
  }

  /** One option of the main loop. */
  take(): Code {
    const { movers, meeting } = this;
    const effects = this.effects(NOT_TAKEN);
    const move = ({ process }: Mover, rule?: Rule) => (rule ? process.move(rule) : []);
    const choose = ({ options }: Mover, act: (rule: Rule | undefined, number: number) => Code) =>
      choice(options.map(({ test, rule }, at) => [`${test} ->${lineOf(rule)}`, ...act(rule, at + 1)]));
    // The stacks move last, so that a step which is not taken is not cut either.
    const body =
      effects.length === 0
        ? movers.flatMap((mover) =>
            mover.pick ? choose(mover, (rule) => move(mover, rule)) : move(mover, mover.rules[0]),
          )
        : [
            ...movers.flatMap((mover) =>
              mover.pick ? choose(mover, (_, number) => [`${mover.pick} = ${number}`]) : [],
            ),
            ...effects,
            ...movers.flatMap((mover) => this.byRule(mover, (rule) => move(mover, rule))),
            ...this.clear(...movers.flatMap(({ pick }) => pick ?? [])),
          ];
    const fixed = movers.map(({ pick, rules }) => (pick ? "" : lineOf(rules[0]))).join("");
    const said = meeting.action === null ? [] : [`printf("${label(meeting.action)}\\n")`];
    return [`${this.isReady} ->${fixed}`, ...body, ...said];
  }

  /** Sets `step_found` if some choice of rules has that outcome, and changes nothing else. `name` is for its labels. */
  search(outcome: "taken" | "fails", name: string): Code {
    if (!this.mayFail) return outcome === "taken" ? [`step_found = step_found || ${this.isReady};`] : [];
    const written = this.movers
      .flatMap(({ rules }) => rules.map(({ data = NO_DATA }) => data))
      .flatMap(placesWrittenBy);
    const { save, restore } = this.variables.saving(new Set(written.map(({ variable }) => variable)));
    const trial = [
      ...assignments(save),
      `step_found = ${outcome === "fails"};`,
      ...this.effects(name),
      `step_found = ${outcome === "taken"};`,
      `${name}: skip;`,
      ...assignments(restore),
      ...this.clear(),
    ];
    const onlyIf = (test: string, code: Code) => choice([[`${test} ->`, ...code], ["else"]]);
    const trials = this.movers.reduceRight((inner: Code, { pick, options }) => {
      if (!pick) return inner;
      const isOpen = anyOf(options.map(({ test }, at) => `${pick} == ${at + 1} && ${test}`));
      const next = [`${pick}++;`, ...onlyIf(isOpen, inner)];
      return [...loop(`!step_found && ${pick} < ${options.length}`, next), `${pick} = 0;`];
    }, trial);
    return [...onlyIf(`!step_found && ${this.isReady}`, trials), "skip;"];
  }

  /** What the picked rules do with the variables. */
  private effects(onFailure: string): Code {
    const { variables, movers } = this;
    const rules = movers.flatMap((mover) => mover.rules);
    const length = rules.reduce((most, { data }) => Math.max(most, data?.receives.length ?? 0), 0);
    const message = Array.from({ length }, (_, at) => {
      const sent = rules.flatMap(({ data }) => data?.sends[at] ?? []).map((value) => intervalOf(value));
      const possible = sent.reduce((a, b) => hull(a.low, a.high, b.low, b.high));
      return variables.noted(this.note("message", at), possible);
    });
    const offsetNote = (place: Reference, mover: number, at: number) =>
      fixedSlotOf(place) === undefined ? this.note("place", 1 + mover * length + at) : undefined;
    const inTurn = (act: (data: RuleData, line: number, mover: number) => Code) =>
      movers.flatMap((mover, index) =>
        this.byRule(mover, ({ data, line }) => (data ? act(data, line, index) : [])),
      );
    const set = (name: string | undefined, value: () => Expression, line: number) =>
      name ? `${name} = ${variables.text(value(), line)};` : [];
    return [
      ...inTurn(({ guard, sends, receives }, line, mover) => [
        ...variables.check(fails(guard, ...sends, ...receives), onFailure, line),
        ...sends.flatMap((value, at) => set(message[at]?.variable.name, () => value, line)),
        ...receives.flatMap((place, at) => set(offsetNote(place, mover, at), () => offsetOf(place), line)),
      ]),
      ...inTurn(({ receives }, line, mover) =>
        receives.flatMap((place, at) =>
          variables.store(place, message[at], onFailure, line, offsetNote(place, mover, at)),
        ),
      ),
      ...inTurn((data, line) =>
        data.assignments.flatMap(({ place, value }) => variables.store(place, value, onFailure, line)),
      ),
    ];
  }

  private byRule({ pick, options }: Mover, act: (rule: Rule) => Code): Code {
    const codes = options.map(({ rule }) => (rule ? assignments(act(rule)) : []));
    if (!pick || codes.every(({ length }) => length === 0)) return codes[0];
    const heading = (at: number) => `${pick} == ${at + 1}${codes[at].length > 0 ? " ->" : ""}`;
    return choice(codes.map((code, at) => [heading(at) + lineOf(options[at].rule), ...code]));
  }

  private note(note: Note, index: number): string {
    const name = this.variables.note(note, index);
    this.notes.add(name);
    return name;
  }

  private clear(...picks: readonly string[]): Code {
    return assignments([...picks, ...this.notes].map((name) => `${name} = 0;`));
  }
}
