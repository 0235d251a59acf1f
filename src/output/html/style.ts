import { html } from "./html.js";

const COLOURS = html`
  :root { color-scheme: light dark;
    --page: #f6f7f9; --card: #fff; --text: #1c2128; --dim: #57606a; --rule: #d5dae0; --lifeline: #aab2bc;
    --link: #0b5cad; --box: #eaf2fc;
    --good: #116329; --good-back: #dff5e4; --bad: #b3201c; --bad-back: #fde9e7;
    --open: #7a4e00; --open-back: #fdf1cc;
    --series-0: #0072b2; --series-1: #d55e00; --series-2: #00875f; --series-3: #b0509a;
    --series-4: #9a7400; --series-5: #555e68; }
  @media screen and (prefers-color-scheme: dark) { :root {
    --page: #111418; --card: #1a1f25; --text: #e3e8ee; --dim: #9ba6b2; --rule: #343c46; --lifeline: #535e6b;
    --link: #7dbaff; --box: #1d2f45;
    --good: #6fdd8b; --good-back: #15301e; --bad: #ff9a91; --bad-back: #3f1c1b;
    --open: #eec55e; --open-back: #382d10;
    --series-0: #56b4e9; --series-1: #ff8f4d; --series-2: #3fd0a0; --series-3: #e79bd3;
    --series-4: #e8d44d; --series-5: #b4bec9; } }
  .good { --tone: var(--good); --back: var(--good-back); }
  .bad { --tone: var(--bad); --back: var(--bad-back); }
  .open { --tone: var(--open); --back: var(--open-back); }`;

const PAGE = html`
  * { box-sizing: border-box; }
  body { --mono: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
    max-width: 80rem; margin: 0 auto; padding: clamp(.5rem, 3vw, 2rem); background: var(--page);
    color: var(--text); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
  code, pre, .command { font: .87rem/1.45 var(--mono); }
  pre { margin: .4rem 0; white-space: pre-wrap; }
  a { color: var(--link); }
  p { margin: .4rem 0; }
  h1 { margin: .2rem 0 .5rem; font-size: 1.6rem; line-height: 1.25; color: var(--tone); }
  h2 { margin: 1.6rem 0 .6rem; font-size: 1.2rem; }
  h3 { display: inline; margin-right: .4rem; font-size: 1.05rem; }
  h4 { margin: 1.1rem 0 .2rem; }
  header, article, section > .scroll, section > details, section > .figures { margin-bottom: .7rem;
    padding: .7rem clamp(.5rem, 2vw, 1.1rem); border: 1px solid var(--rule); border-radius: 8px;
    background: var(--card); }
  header { border-left: 6px solid var(--tone); }
  nav, .tallies, .legend { display: flex; flex-wrap: wrap; gap: .3rem .6rem; margin: 0; padding: 0;
    list-style: none; }
  nav { gap: 1.2rem; }
  footer { margin-top: 2rem; font-size: .85rem; }
  .dim, .command, footer { color: var(--dim); }
  .badge { padding: .1rem .6rem; border-radius: 1rem; background: var(--back); color: var(--tone);
    font-size: .87rem; font-weight: 600; white-space: nowrap; }
  .warning { padding: .2rem .6rem; border-left: 4px solid var(--open); background: var(--open-back); }
  .values { font: .8rem/1.45 var(--mono); }
  summary { padding: .2rem 0; cursor: pointer; }
  [id] { scroll-margin-top: 3.5rem; }
  .scroll { overflow: auto; }
  table { min-width: min(100%, 30rem); border-collapse: collapse; font-size: .92rem; }
  section > .scroll table { width: 100%; }
  th, td { padding: .3rem .7rem; text-align: left; vertical-align: baseline; }
  th { color: var(--dim); font-size: .82rem; }
  td { border-top: 1px solid var(--rule); }
  .number { text-align: right; font-variant-numeric: tabular-nums; }
  td.number { white-space: nowrap; }
  td.name { min-width: 11rem; overflow-wrap: anywhere; }
  .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr));
    gap: 0 2rem; }
  figure { min-width: 0; margin: .5rem 0; }
  figcaption { font-size: .92rem; font-weight: 600; color: var(--dim); }
  .plot svg { display: block; width: 100%; max-width: 36rem; height: auto; overflow: visible; font-size: 12px; }
  .legend { margin-top: .5rem; font-size: .85rem; }
  .legend li { display: flex; gap: .3rem; overflow-wrap: anywhere; }
  .legend svg { vertical-align: middle; }`;

const CHART = html`
  .chart { --gutter: 3.4rem; --column: 8rem; margin: .4rem 0; border: 1px solid var(--rule);
    border-radius: 6px; font: .8rem/1.35 var(--mono); }
  .chart.long, .chart.wide { max-height: 85vh; }
  .chart.wide { --gutter: 8rem; }
  .chart > div { min-width: calc(var(--gutter) + var(--processes) * var(--column)); }
  .chart :is(ol, ul) { margin: 0; padding: 0; list-style: none; }
  .row { display: grid; grid-template-columns: var(--gutter) repeat(var(--processes), minmax(0, 1fr));
    overflow-wrap: anywhere; text-align: center; }
  li.row { position: relative; isolation: isolate; }
  li.row::before { content: ""; position: absolute; z-index: -1; inset: 0 0 0 var(--gutter);
    background: linear-gradient(90deg, transparent calc(50% - 1px), var(--lifeline) 0 calc(50% + 1px), transparent 0)
    0 0 / calc(100% / var(--processes)) 100%; }
  li.row:hover { background: var(--page); }
  .gutter { position: sticky; left: 0; z-index: 2; grid-area: 1 / 1 / span 2; padding: .35rem .5rem;
    border-right: 1px solid var(--rule); background: var(--card); color: var(--dim); text-align: right;
    white-space: nowrap; }
  .gutter small { display: block; overflow: hidden; text-overflow: ellipsis; }
  .processes { position: sticky; top: 0; z-index: 3; border-bottom: 1px solid var(--rule); background: var(--card); }
  .processes > div, .states > div { padding: .35rem .3rem; }
  .processes b { font-size: .9rem; }
  .states { color: var(--dim); }
  .action { position: relative; grid-area: 1 / calc(var(--at) + 1) / auto / span var(--span);
    margin: .3rem 0 .25rem; padding-bottom: 7px; color: var(--link); }
  .action b { padding: 0 .3rem; background: var(--card); }
  .action::after { content: ""; position: absolute; inset: auto calc(50% / var(--span) - 1px) 0;
    border-top: 3px solid var(--link); }
  .row p { position: relative; grid-area: 2 / calc(var(--at) + 1); place-self: start center; max-width: 96%;
    margin: .15rem 0; padding: .15rem .45rem; border: 1px solid var(--link); border-radius: 5px;
    background: var(--box); }
  .action ~ p::before { content: ""; position: absolute; top: -14px; left: calc(50% - 5px);
    border: 5px solid var(--link); border-radius: 50%; }
  .action ~ :is(.from-left, .from-right)::before { top: -17px; border: 8px solid transparent; border-radius: 0; }
  .action ~ .from-left::before { left: calc(50% - 15px); border-left: 15px solid var(--link); border-right: 0; }
  .action ~ .from-right::before { left: 50%; border-right: 15px solid var(--link); border-left: 0; }
  .internal p { border: 1px dashed var(--lifeline); background: var(--card); }
  .marked { --link: var(--bad); }
  .marked p { border: 2px solid var(--bad); background: var(--bad-back); font-weight: 700; }
  .row p :is(small, em, code) { color: var(--dim); font: inherit; font-size: .73rem; font-weight: 400; }
  .row p small { display: inline-block; }
  .row p :is(em, code) { display: block; }
  .row p code { color: var(--text); }
  .row i { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
  .stretch summary { margin: .15rem 0; padding: .25rem 1rem; background: var(--page); color: var(--link); }
  .parts { display: flex; flex-wrap: wrap; }
  .parts > details { width: 11.5rem; font-size: .87rem; }
  .parts > details[open] { width: 100%; }`;

const NARROW = html`
  @media screen and (max-width: 36rem) {
    h1 { font-size: 1.3rem; }
    td.name { min-width: 0; }
    td, th { white-space: nowrap; }
    .plot svg { font-size: 15px; }
    .chart, .chart.wide { --gutter: 3.2rem; --column: 5.8rem; font-size: .72rem; }
    .gutter { padding-inline: .3rem; }
    .gutter small { display: none; }
    .row p { padding-inline: .15rem; }
  }`;

const PRINT = html`
  @media print {
    :root { color-scheme: light; }
    * { print-color-adjust: exact; }
    body { max-width: none; padding: 0; background: none; font-size: 11px; }
    nav { display: none; }
    article > details::details-content { content-visibility: visible; }
    .scroll { max-height: none !important; overflow: visible; }
    table { font-size: .7rem; }
    td.name { min-width: 0; }
    .chart { zoom: min(1, 38 / (8 + 8 * var(--processes))); }
    .processes, .gutter { position: static; }
    tr, .row, figure { break-inside: avoid; }
    h2, h4, summary { break-after: avoid; }
  }`;

export const STYLE = [COLOURS, PAGE, CHART, NARROW, PRINT];
