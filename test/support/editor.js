// An editor: the protocol's own client library, connected to the built program.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { cli } from "./cli.js";

export async function startEditor(...flags) {
  const server = spawn(process.execPath, [cli, "lsp", ...flags], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const news = new EventEmitter();
  const editor = { server, connection, messages: [], faults: [], refreshes: 0, open };
  connection.onError(([error]) => editor.faults.push(error));
  connection.onNotification("textDocument/publishDiagnostics", (params) => news.emit(params.uri, params));
  connection.onNotification("window/showMessage", (params) => editor.messages.push(params));
  connection.onRequest("workspace/codeLens/refresh", () => void editor.refreshes++);
  connection.listen();
  const capabilities = { workspace: { codeLens: { refreshSupport: true } } };
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities });
  await connection.sendNotification("initialized", {});

  /** Resolves when the text has its first diagnostics. */
  async function open(name, text, languageId = "plaintext") {
    const uri = `file:///${name}`;
    let version = 1;
    const published = async () => (await once(news, uri))[0];
    const notify = (method, textDocument, rest) => {
      const next = published();
      connection.sendNotification(`textDocument/${method}`, { textDocument, ...rest });
      return next;
    };
    const ask = (method, rest) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...rest });
    const document = {
      diagnostics: [],
      published,
      ask,
      edit: (change) => notify("didChange", { uri, version: ++version }, { contentChanges: [change] }),
      close: () => notify("didClose", { uri }),
      lenses: async () =>
        (await ask("codeLens")).map(({ range, command }) => [range.start.line, command.title]),
      run: ({ command, arguments: given }, ...token) =>
        connection.sendRequest("workspace/executeCommand", { command, arguments: given }, ...token),
      check: (query, ...token) => document.run({ command: "cpds.check", arguments: [uri, query] }, ...token),
    };
    news.on(uri, ({ diagnostics }) => Object.assign(document, { diagnostics }));
    await notify("didOpen", { uri, languageId, version, text });
    return document;
  }
  return editor;
}
