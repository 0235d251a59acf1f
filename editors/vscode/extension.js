const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { contributes } = require("./package.json");

let client;

exports.activate = () => {
  const [command, ...args] = workspace.getConfiguration("cpds").get("command");
  // On Windows, npm installs a command as a script that only the shell can start.
  const options = { shell: process.platform === "win32" };
  const documentSelector = contributes.languages.map(({ id }) => ({ language: id }));
  client = new LanguageClient("cpds", { command, args, options }, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
