// Starts `mpsgen lsp`, which does all the work.
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let restarts = Promise.resolve();

function program(settings) {
  const chosen = settings.get("path") || "mpsgen";
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  return folder && path.basename(chosen) !== chosen ? path.resolve(folder, chosen) : chosen;
}

async function start(fileEvents, outputChannel) {
  const settings = vscode.workspace.getConfiguration("mpsgen");
  const command = program(settings);
  client = new LanguageClient(
    "mpsgen",
    // Not in the workspace's folder, where Windows would look for the program first.
    { command, args: ["lsp"], options: { cwd: __dirname } },
    {
      documentSelector: ["deck", "mathprog"].flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme })),
      ),
      initializationOptions: { data: settings.get("data") },
      synchronize: { configurationSection: "mpsgen", fileEvents },
      outputChannel,
    },
  );
  try {
    await client.start();
  } catch {
    const message =
      `Could not start "${command} lsp". Install mpsgen with its extra "lsp", ` +
      "and set mpsgen.path to the program if it is not on PATH.";
    vscode.window.showErrorMessage(message, "Open Settings").then((chosen) => {
      if (chosen) vscode.commands.executeCommand("workbench.action.openSettings", "mpsgen.path");
    });
  }
}

async function deactivate() {
  await client?.dispose().catch(() => {}); // it throws if the server never started
}

function activate(context) {
  const output = vscode.window.createOutputChannel("mpsgen");
  const inputs = vscode.workspace.createFileSystemWatcher(
    "**/*.{deck,mod,gmpl,mathprog,dat,txt,csv,tsv,xlsx,xlsm,xls,ods,parquet}",
  );
  // One at a time, or two quick changes of the setting would leave a server behind.
  const restart = () => (restarts = restarts.then(deactivate).then(() => start(inputs, output)));
  context.subscriptions.push(
    output,
    inputs,
    vscode.commands.registerCommand("mpsgen.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("mpsgen.path")) restart();
    }),
  );
  restart();
}

module.exports = { activate, deactivate };
