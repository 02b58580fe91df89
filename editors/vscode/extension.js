// Starts `lockstep lsp` when VS Code first opens a .lks file.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("lockstep").get("path", "lockstep"), args: ["lsp"] };
  client = new LanguageClient("lockstep", "Lockstep", server, {
    documentSelector: [{ language: "lockstep" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.lks") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
