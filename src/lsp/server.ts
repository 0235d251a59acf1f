// The language server. Its library ends the process, with the status that the protocol demands.
import {
  CodeLensRefreshRequest,
  createConnection,
  type Diagnostic,
  ErrorCodes,
  Location,
  LSPErrorCodes,
  ResponseError,
  ShowMessageNotification,
  SymbolKind,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { severityOf, summary, type Verdict } from "./diagnostics.js";
import { actionsOf, CHECK, lensesOf } from "./offers.js";
import { spanRange } from "./ranges.js";
import { Revision } from "./revision.js";
import { runJob } from "./run-job.js";

/** Those in which one text is a whole model, and loads quickly. */
const LANGUAGES = ["cpds", "dve", "eml", "bp", "cfg"];

const SYMBOL_KINDS = {
  const: SymbolKind.Constant,
  var: SymbolKind.Variable,
  process: SymbolKind.Class,
  query: SymbolKind.Function,
};

const languageOf = ({ languageId, uri }: TextDocument) =>
  LANGUAGES.find((name) => name === languageId) ??
  LANGUAGES.find((name) => uri.toLowerCase().endsWith(`.${name}`));

/** `timeout` is in seconds for each query, or 0 for no limit. */
export function serve(timeout: number, version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const revisions = new Map<string, Revision>();
  let refreshesLenses = false;

  function publish({ uri, version }: TextDocument, diagnostics: Diagnostic[]): void {
    // Neither failure leaves anything to do: the client has gone, or will ask for lenses in its own time.
    connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => {});
    if (refreshesLenses) connection.sendRequest(CodeLensRefreshRequest.type).catch(() => {});
  }

  function modelAt(uri: string): Revision | undefined {
    const revision = revisions.get(uri);
    return revision?.language === "cpds" ? revision : undefined;
  }

  connection.onInitialize(({ capabilities }) => {
    refreshesLenses = capabilities.workspace?.codeLens?.refreshSupport === true;
    return {
      serverInfo: { name: "cpds", version },
      capabilities: {
        textDocumentSync: TextDocumentSyncKind.Incremental,
        definitionProvider: true,
        documentSymbolProvider: true,
        codeLensProvider: {},
        codeActionProvider: true,
        executeCommandProvider: { commands: [CHECK] },
      },
    };
  });

  documents.onDidChangeContent(({ document }) => {
    const old = revisions.get(document.uri);
    old?.end();
    // Mistakes stay until the next reading, so that they do not flicker. A verdict goes at once.
    if (old && old.verdicts.size > 0) publish(document, []);
    const language = languageOf(document);
    if (language)
      revisions.set(
        document.uri,
        new Revision(document, language, ({ diagnostics }) => publish(document, diagnostics)),
      );
  });

  documents.onDidClose(({ document }) => {
    revisions.get(document.uri)?.end();
    if (revisions.delete(document.uri)) publish(document, []);
  });

  connection.onShutdown(() => {
    for (const revision of revisions.values()) revision.end();
    revisions.clear();
  });

  connection.onDefinition(async ({ textDocument: { uri }, position }) => {
    const model = modelAt(uri);
    if (!model) return [];
    const { document, signal } = model;
    const spans = await runJob(signal, "definitions", document.getText(), document.offsetAt(position));
    return spans.map((span) => Location.create(uri, spanRange(document, span)));
  });

  connection.onDocumentSymbol(async ({ textDocument: { uri } }) => {
    const model = modelAt(uri);
    if (!model) return [];
    // Editors ask at every key, so this waits for the pause too.
    await model.queries;
    return (await runJob(model.signal, "declarations", model.document.getText())).map((one) => ({
      name: one.name.trim() || '""',
      kind: SYMBOL_KINDS[one.kind],
      location: Location.create(uri, spanRange(model.document, one)),
    }));
  });

  connection.onCodeLens(({ textDocument }) => {
    const revision = revisions.get(textDocument.uri);
    return revision ? lensesOf(revision) : [];
  });

  connection.onCodeAction((request) => {
    const revision = revisions.get(request.textDocument.uri);
    return revision ? actionsOf(revision, request) : [];
  });

  connection.onExecuteCommand(async ({ command, arguments: given }, token) => {
    const [uri, name]: unknown[] = given ?? [];
    const revision = revisions.get(String(uri));
    if (command !== CHECK || !revision)
      throw new ResponseError(ErrorCodes.InvalidParams, `the only command is ${CHECK}, on an open model`);
    const queries = (await revision.queries).filter((query) => query.name === (name ?? query.name));
    revision.signal.throwIfAborted();
    if (queries.length === 0)
      throw new ResponseError(LSPErrorCodes.RequestFailed, "the model has an error, or no such query");
    const verdicts: Verdict[] = [];
    for (const query of queries) verdicts.push(await revision.check(query, timeout, token));
    // Messages and diagnostics number their severities alike, from the gravest.
    const [type] = verdicts.map(severityOf).sort();
    await connection.sendNotification(ShowMessageNotification.type, {
      type,
      message: verdicts.map(summary).join("; "),
    });
    return verdicts.map(({ name, verdict }) => ({ name, verdict }));
  });

  documents.listen(connection);
  connection.listen();
}
