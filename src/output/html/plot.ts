// Line plots as static SVG. Colours are the page's variables, so that they follow its scheme.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { bareText, type Html, html } from "./html.js";

export type Point = readonly [x: number, y: number];

export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
}

export interface Axis {
  readonly label: string;
  /** "count" has whole ticks; "count from 0" starts there. */
  readonly scale: "count" | "count from 0" | "log";
}

export interface Figure {
  readonly caption: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** A value holds until the next point. */
  readonly steps?: boolean;
}

const COLOURS = 6;
const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "star", "wye"] as const;
const DASHES = ["none", "7 3", "2 3", "9 3 2 3", "4 4"];
const MOST_POINTS = 400;
const MOST_SYMBOLS = 24;

const { document } = parseHTML("<!doctype html><html></html>");

/** Evenly spaced items, the first and the last among them. */
function thinned<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, at) => items[Math.round((at * (items.length - 1)) / (most - 1))]);
}

/** The three lists differ in length, so that no two of the first 210 series look alike. */
function marksOf(index: number, line: readonly Point[], dots: readonly Point[], steps = false) {
  const stroke = `var(--series-${index % COLOURS})`;
  const strokeDasharray = DASHES[index % DASHES.length];
  return [
    Plot.line(line, { stroke, strokeDasharray, strokeWidth: 1.8, curve: steps ? "step-after" : "linear" }),
    Plot.dot(dots, { stroke, symbol: SYMBOLS[index % SYMBOLS.length], r: 3.5 }),
  ];
}

function scaleOf({ label, scale }: Axis, values: readonly number[]): Plot.ScaleOptions {
  const low = scale === "count from 0" ? 0 : values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const common = { label, labelArrow: "none", labelAnchor: "center", grid: true } as const;
  if (scale === "log") {
    const [first, last] = [Math.floor(Math.log10(low)) - 1, Math.floor(Math.log10(high)) + 1];
    const powers = Array.from({ length: last - first + 1 }, (_, at) => Number(`1e${first + at}`));
    const round = powers.flatMap((power) => (powers.length > 5 ? [power] : [power, 2 * power, 5 * power]));
    const ticks = round.slice(
      round.findLastIndex((tick) => tick <= low),
      round.findIndex((tick) => tick > high) + 1,
    );
    const domain = [ticks[0], ticks.at(-1)];
    return { ...common, type: "log", domain, ticks, tickFormat: (tick: number) => `${tick}` };
  }
  const ticks = Math.max(1, Math.min(6, high - low));
  return { ...common, type: "linear", domain: [low, Math.max(high, low + 1)], ticks, tickFormat: "d" };
}

/** Through the page's own template, and without the style sheet that Plot repeats in each plot. */
function markupOf(node: Node): Html {
  if (node.nodeType !== node.ELEMENT_NODE) return bareText(node.textContent ?? "");
  const { localName: tag, attributes, childNodes } = node as Element;
  if (tag === "style") return html``;
  const pairs = [...attributes].map(({ name, value }) => html` ${name}="${bareText(value)}"`);
  return html`<${tag}${pairs}>${[...childNodes].map(markupOf)}</${tag}>`;
}

function swatch(index: number): Html {
  const line = [0, 2].map((x): Point => [x, 0]);
  const marks = marksOf(index, line, [[1, 0]]);
  return markupOf(Plot.plot({ document, width: 36, height: 14, margin: 0, axis: null, marks }));
}

export function figure({ caption, x, y, series, steps }: Figure): Html {
  const all = series.flatMap(({ points }) => points);
  if (all.length === 0) return html`<p class="dim">${caption}: nothing to plot.</p>`;
  const along = (axis: 0 | 1) => all.map((point) => point[axis]);
  const svg = Plot.plot({
    document,
    width: 480,
    height: 250,
    marginLeft: 66,
    marginBottom: 46,
    inset: 8,
    x: scaleOf(x, along(0)),
    y: scaleOf(y, along(1)),
    marks: series.flatMap(({ points }, index) =>
      marksOf(index, thinned(points, MOST_POINTS), thinned(points, MOST_SYMBOLS), steps),
    ),
  });
  return html`<figure><figcaption>${caption}</figcaption>
    <div class="plot" role="img" aria-label="${y.label} against ${x.label}">${markupOf(svg)}</div>
    <ul class="legend">${series.map(
      ({ name, points }, index) =>
        html`<li><span aria-hidden="true">${swatch(index)}</span><span>${name}${points.length === 0 && " (none)"}</span></li>`,
    )}</ul></figure>`;
}
