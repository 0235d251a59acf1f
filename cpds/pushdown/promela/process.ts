import { ANY_STATE, type Process, type Rule } from "../model.js";
import { assignments, type Code, choice, label, typeFor } from "./text.js";

/** Cell 0 of a stack and the cells above its top hold 0, so symbols count from 1. */
export const codeOf = (symbol: number) => symbol + 1;

/** One process as three variables, and its rules as statements on them. */
export class EncodedProcess {
  readonly state: string;
  readonly stack: string;
  readonly height: string;
  readonly grows: boolean;
  private readonly capacity: number;

  constructor(
    readonly subject: Process,
    readonly index: number,
    stackBound: number,
  ) {
    [this.state, this.stack, this.height] = [`state_${index}`, `stack_${index}`, `height_${index}`];
    this.grows = subject.rules.some(({ push }) => push.length > 1);
    this.capacity = this.grows ? stackBound : subject.initial.stack.length;
  }

  /** At most its share of Spin's state vector, with padding. */
  get bytes(): number {
    return 16 + (this.capacity + 1) * typeFor(this.subject.symbols.length).bytes;
  }

  declarations(): Code {
    const { name, states, symbols, initial } = this.subject;
    return [
      `/* ${label(name)}`,
      ...states.map((state, index) => `     state ${index}: ${label(state)}`),
      ...symbols.map((symbol, index) => `     symbol ${codeOf(index)}: ${label(symbol)}`),
      "*/",
      `${typeFor(states.length).name} ${this.state} = ${initial.state};`,
      `${typeFor(symbols.length).name} ${this.stack}[${this.capacity + 1}];`,
      `${typeFor(this.capacity).name} ${this.height} = ${initial.stack.length};`,
      "",
    ];
  }

  start(): Code {
    const bottomFirst = this.subject.initial.stack.toReversed();
    return bottomFirst.map((symbol, index) => `${this.stack}[${index + 1}] = ${codeOf(symbol)};`);
  }

  isAt({ from, top }: Rule): string {
    const onTop = `${this.stack}[${this.height}] == ${codeOf(top)}`;
    return from === ANY_STATE ? onTop : `${this.state} == ${from} && ${onTop}`;
  }

  move({ to, push }: Rule): Code {
    const { state, stack, height, capacity } = this;
    const growth = push.length - 1;
    const cell = (above: number) => `${stack}[${height}${above > 0 ? ` + ${above}` : ""}]`;
    const writes = push.toReversed().map((symbol, above) => `${cell(above)} = ${codeOf(symbol)};`);
    return [
      ...(growth > 0 ? choice([[`${height} + ${growth} > ${capacity} -> goto cut`], ["else"]]) : []),
      ...(to === ANY_STATE ? [] : [`${state} = ${to};`]),
      ...(growth < 0 ? [`${cell(0)} = 0;`, `${height}--;`] : assignments(writes)),
      ...(growth > 0 ? [`${height} = ${height} + ${growth};`] : []),
    ];
  }
}
