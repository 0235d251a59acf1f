// An emulator's screen as an SVG picture.
const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [9, 20, 18];
const [BACKGROUND, FOREGROUND] = ["#14171f", "#d8dee9"];
const COLOURS = ["#4c566a", "#f07178", "#8fd694", "#f0c674", "#7aa2f7", "#c792ea", "#6fd3e6", "#d8dee9"];
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
/** Drawn as rectangles, because fonts leave gaps between them. */
const BLOCKS = "▁▂▃▄▅▆▇█";

const escaped = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const box = (x, y, width, height, paint) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" ${paint} shape-rendering="crispEdges"/>`;

function styleOf(cell) {
  const colours = [
    cell.isFgPalette() ? COLOURS[cell.getFgColor() % 8] : FOREGROUND,
    cell.isBgPalette() ? COLOURS[cell.getBgColor() % 8] : BACKGROUND,
  ];
  const [ink, paper] = cell.isInverse() ? colours.reverse() : colours;
  const weight = cell.isBold() ? ' font-weight="bold"' : "";
  return { paper, paint: `fill="${ink}"${cell.isDim() ? ' opacity=".55"' : ""}${weight}` };
}

function shapesOf(line, top) {
  const shapes = [];
  const words = [];
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const [text, x] = [cell.getChars().trim(), MARGIN + column * CELL_WIDTH];
    const { paper, paint } = styleOf(cell);
    if (paper !== BACKGROUND) shapes.push(box(x, top, CELL_WIDTH, CELL_HEIGHT, `fill="${paper}"`));
    if (!text) continue;
    const height = 2 * (BLOCKS.indexOf(text) + 1);
    const last = words.at(-1);
    if (height > 0) shapes.push(box(x, top + CELL_HEIGHT - 2 - height, CELL_WIDTH, height, paint));
    else if (last?.paint === paint && last.xs.at(-1) === x - CELL_WIDTH) {
      last.text += text;
      last.xs.push(x);
    } else words.push({ text, paint, xs: [x] });
  }
  const drawn = ({ text, paint, xs }) =>
    `<text x="${xs.join(" ")}" y="${top + 15}" ${paint}>${escaped(text)}</text>`;
  return [...shapes, ...words.map(drawn)].join("");
}

/** Blank rows at the bottom are left out. */
export function svgOf({ buffer: { active }, cols, rows }) {
  const lines = Array.from({ length: rows }, (_, y) => active.getLine(active.baseY + y));
  const used = lines.slice(0, lines.findLastIndex((line) => line.translateToString().trim()) + 1);
  const [width, height] = [cols * CELL_WIDTH + 2 * MARGIN, used.length * CELL_HEIGHT + 2 * MARGIN];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONTS}" font-size="15">`,
    "<title>cpds in a terminal</title>",
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    ...used.map((line, y) => shapesOf(line, MARGIN + y * CELL_HEIGHT)),
    "</svg>\n",
  ].join("\n");
}
