// The two ways to ask for a verdict: lenses and code actions.
import {
  type CodeActionParams,
  CodeActionTriggerKind,
  type CodeLens,
  Command,
  Range,
} from "vscode-languageserver";
import { headline } from "./diagnostics.js";
import { lineRange } from "./ranges.js";
import type { Query, Revision } from "./revision.js";

/** Its arguments are the document's URI and, unless all queries are meant, the name of one. */
export const CHECK = "cpds.check";

const checkAll = ({ document }: Revision) => Command.create("Check all queries", CHECK, document.uri);
const checkOne = ({ document }: Revision, { name }: Query, title = `Check ${name}`) =>
  Command.create(title, CHECK, document.uri, name);

export async function lensesOf(revision: Revision): Promise<CodeLens[]> {
  const lenses = (await revision.queries).map((query) => {
    const verdict = revision.verdicts.get(query.name);
    const title = revision.running.has(query.name) ? `Checking ${query.name}…` : verdict && headline(verdict);
    return { range: lineRange(revision.document, query.line), command: checkOne(revision, query, title) };
  });
  return lenses.length > 1
    ? [{ range: Range.create(0, 0, 0, 0), command: checkAll(revision) }, ...lenses]
    : lenses;
}

/** On the line of a query, that query. A user who asks elsewhere may choose among all. */
export async function actionsOf(
  revision: Revision,
  { range, context }: CodeActionParams,
): Promise<Command[]> {
  const queries = await revision.queries;
  const here = queries.filter(({ line }) => range.start.line < line && line <= range.end.line + 1);
  const isAsked = context.triggerKind !== CodeActionTriggerKind.Automatic;
  const offered = here.length === 0 && isAsked ? queries : here;
  const actions = offered.map((query) => checkOne(revision, query));
  return actions.length > 0 && queries.length > 1 ? [...actions, checkAll(revision)] : actions;
}
