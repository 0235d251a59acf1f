// The frame of every report: the summary, what went wrong, and then the command's own sections.

import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { gravest, type Status } from "../../api/results/result.js";
import { version } from "../../version.js";
import { caveatsText, isCaveat, kindsOf, type Standing } from "../caveats.js";
import { fileLabel, plural } from "../terminal/text.js";
import type { RunSummary } from "../write.js";
import { bareText, type Content, type Html, html } from "./html.js";
import { badge, fold, listed, markOf, type talliesOf, toneOf } from "./parts.js";
import { STYLE } from "./style.js";

export interface Body {
  /** They decide the headline. */
  readonly tallies: ReturnType<typeof talliesOf>;
  /** The headline for when nothing graver happened. */
  readonly headlines: Readonly<Partial<Record<Standing, string>>>;
  /** By title. One without content is left out. */
  readonly sections: Readonly<Record<string, Content>>;
}

const HEADLINES: Record<Standing, string> = {
  success: "Every query passed",
  warned: "Nothing failed, but read the warnings",
  failure: "Some queries failed",
  unknown: "Some queries are undecided",
  badInput: "Some input was not checked",
  fault: "A fault in cpds left the results incomplete",
  interrupted: "Interrupted, so the results are incomplete",
};

const NO_RESULTS: Body = {
  tallies: [],
  headlines: { unknown: "Nothing was checked", badInput: "Nothing was checked" },
  sections: {},
};

const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

function statusOf({ errors, interrupted }: RunSummary, body: Body): Standing {
  const standings = body.tallies.map(({ status }) => status);
  const status = gravest([
    ...standings.filter((standing) => standing !== "warned"),
    ...errors.map(({ code }): Status => (code === "fault" ? "fault" : "badInput")),
    interrupted ? "interrupted" : body === NO_RESULTS ? "unknown" : "success",
  ]);
  return status === "success" && standings.includes("warned") ? "warned" : status;
}

export function pageText(run: RunSummary, body = NO_RESULTS): string {
  const status = statusOf(run, body);
  const shard = run.shard ? ` (shard ${run.shard.index} of ${run.shard.count} only)` : "";
  const headline = (body.headlines[status] ?? HEADLINES[status]) + shard;
  const command = `cpds ${run.command}`.trim();
  const tallies = body.tallies.map(({ status, count, label }) => badge(status, `${count} ${label}`));
  if (run.errors.length > 0) tallies.push(badge("badInput", plural(run.errors.length, "error")));
  const caveats = caveatsText(run.warnings);
  const sections = Object.entries({
    Errors: run.errors.map(diagnostic),
    ...body.sections,
    Warnings: [
      ...run.warnings.filter((warning) => !isCaveat(warning)).map(diagnostic),
      ...kindsOf(run.warnings.filter(isCaveat)).map(([first, ...others]) => [
        diagnostic(first),
        others.length > 0 && fold(`${others.length} more like it`, others.map(diagnostic)),
      ]),
    ],
  }).filter(([, content]) => (Array.isArray(content) ? content.length > 0 : content));
  const idOf = (title: string) => title.toLowerCase().replaceAll(" ", "-");
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${bareText(`${command}: ${headline}`)}</title>
    <link rel="icon" href="data:,">
    <style>${STYLE}</style>
    </head>
    <body>
    <header class="${toneOf(status)}">
    <p class="command"><b>${command}</b> ${listed(run.inputs.map(fileLabel), " ")}</p>
    <h1><span aria-hidden="true">${markOf(status)}</span> ${headline}</h1>
    <ul class="tallies">${tallies.map((tally) => html`<li>${tally}</li>`)}</ul>
    ${caveats && html`<p><a href="#warnings">${caveats}</a></p>`}
    </header>
    ${sections.length > 1 && html`<nav aria-label="Sections">${sections.map(([title]) => html`<a href="#${idOf(title)}">${title}</a>`)}</nav>`}
    <main>${sections.map(([title, content]) => html`<section id="${idOf(title)}"><h2>${title}</h2>${content}</section>\n`)}</main>
    <footer>Written by cpds ${version()}.</footer>
    </body>
    </html>\n`.text;
}

function diagnostic({ severity, file, line, column, message, hint, sourceLine }: Diagnostic): Html {
  const place = line > 0 ? `${fileLabel(file)}:${line}:${column}` : fileLabel(file);
  return html`<article>
    <p>${badge(severity === "error" ? "badInput" : "unknown", severity)} <code>${place}</code> ${message}</p>
    ${sourceLine && html`<pre>${sourceLine.replaceAll("\t", " ").slice(0, 400)}</pre>`}
    ${hint && html`<p class="dim">${hint}</p>`}
    </article>`;
}
