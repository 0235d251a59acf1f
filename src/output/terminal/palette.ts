export type Paint = (text: string) => string;
export type Palette = Readonly<
  Record<"bold" | "dim" | "inverse" | "red" | "green" | "yellow" | "cyan", Paint>
>;

export function paletteFor(stream: NodeJS.WriteStream, wanted: boolean): Palette {
  const coloured = wanted && stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const paint =
    (on: number, off: number): Paint =>
    (text) =>
      coloured && text ? `\x1b[${on}m${text}\x1b[${off}m` : text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    inverse: paint(7, 27),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}
